#include "support/showcase.h"

#include "io/project/project.h"
#include "terrain/weights.h"

#include <stdio.h>

static MrnTerrain *load_bytes(const char *bytes, size_t size, GError **error)
{
    FILE *file = fmemopen((void *)bytes, size, "rb");
    MrnTerrain *terrain = mrn_project_read(file, NULL, error);
    fclose(file);
    return terrain;
}

static void test_round_trip(void)
{
    static const int sizes[][2] = {{2, 2}, {14, 9}, {128, 129}, {300, 260}};
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++) {
        g_autoptr(MrnTerrain) saved = showcase_new(sizes[i][0], sizes[i][1]);
        g_assert_true(mrn_project_save(saved, "all.moraine", NULL, NULL));
        g_autoptr(MrnTerrain) loaded = mrn_project_load("all.moraine", NULL, NULL);
        g_assert_true(mrn_terrain_equal(loaded, saved));
        g_assert_cmpstr(loaded->last_export, ==, saved->last_export);
        g_assert_cmpstr(loaded->view, ==, saved->view);
    }
}

static char *dup_digest(MrnTerrain *terrain)
{
    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_SHA1);
    g_autoptr(GPtrArray) slots = mrn_terrain_list_grids(terrain);
    /* Release 1 had no grids for the traces of the ground and of each layer, which come last. */
    guint known = slots->len;
    g_ptr_array_find(slots, terrain->ground_traces, &known);
    g_ptr_array_set_size(slots, (int)known);
    g_ptr_array_add(slots, &terrain->color);
    for (guint index = 0; index < slots->len; index++) {
        const MrnGrid *grid = *(MrnGrid **)slots->pdata[index];
        size_t size = mrn_rect_area(mrn_grid_bounds(grid)) * grid->cell_bytes;
        g_autofree guchar *cells = g_malloc(size);
        mrn_grid_read(grid, mrn_grid_bounds(grid), cells);
        g_checksum_update(sum, cells, (gssize)size);
    }
    return g_strdup(g_checksum_get_string(sum));
}

/* The file is never to be written again: every release must open it as it is. */
static void test_format_1_opens(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MrnTerrain) terrain = mrn_project_load(FIXTURES "/format-1.moraine", NULL, &error);
    g_assert_no_error(error);
    g_assert_true(terrain->width == 132 && terrain->height == 9 && terrain->spacing_x == 2 &&
                  terrain->spacing_y == 3);
    g_assert_true(terrain->range_min == -5 && terrain->range_max == 60 && terrain->source_step == 0.125);
    g_assert_true(terrain->color_balance == 0.375f && terrain->base_material == 4 &&
                  terrain->active_layer == 4);
    g_assert_cmpfloat(terrain->georeference.transform[3], ==, 4100000.25);
    g_assert_cmpstr(terrain->georeference.wkt, ==, "LOCAL_CS[\"a; b\nc\"]");
    g_assert_cmpstr(terrain->last_export, ==, "/exports/hills.glb\nmax-error=0.5");

    const MrnMaterial *sand = &terrain->materials[4];
    g_assert_cmpstr(sand->name, ==, "Glühender Sand");
    g_assert_true(sand->pattern == MRN_PATTERN_SAND && sand->tint == 0xff8040 && sand->tile_size == 7.5);
    g_assert_cmpmem(g_bytes_get_data(terrain->materials[1].texture, NULL), 4, "\x00\x3c\x78\xb4", 4);
    const MrnMask *rule = &terrain->materials[2].rule;
    g_assert_true(terrain->materials[2].has_rule && rule->noise_size == 11 && rule->roughness == 0.25f);
    g_assert_true(rule->bands[MRN_MEASURE_SLOPE].feather == 12.5f &&
                  rule->bands[MRN_MEASURE_SEDIMENT].max == 0.75f);

    const MrnLayer *layers = terrain->layers;
    g_assert_cmpstr(layers[1].name, ==, "Hidden 언덕");
    g_assert_true(layers[0].locked && layers[0].opacity == 0.5f && !layers[1].visible);
    g_assert_true(layers[2].kind == MRN_LAYER_ROAD && layers[2].spline.material == 4 &&
                  layers[2].spline.falloff == 2);
    g_assert_true(layers[2].spline.points[2].x == 24 && layers[2].spline.points[2].width == 5);
    g_assert_true(layers[3].kind == MRN_LAYER_RIVER && layers[3].spline.depth == 1.5);

    g_assert_cmpfloat(trial_at(terrain, 130, 8), ==, 46.5f);
    g_assert_cmpint(mrn_weights_strongest_at(terrain, 12, 6), ==, 3);
    g_autofree char *digest = dup_digest(terrain);
    g_assert_cmpstr(digest, ==, "336f32fba11a28c2e3acf65355516ea8f643599a");
}

static void test_damage_is_always_noticed(void)
{
    g_autofree char *bytes = NULL;
    gsize size = 0;
    g_assert_true(g_file_get_contents(FIXTURES "/format-1.moraine", &bytes, &size, NULL));
    for (size_t at = 0; at < size; at++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(load_bytes(bytes, at, &error));
        assert_error_says(error, "cut off");
        bytes[at] ^= (char)(1 << at % 8);
        g_assert_null(load_bytes(bytes, size, &error));
        g_assert_nonnull(error);
        bytes[at] ^= (char)(1 << at % 8);
    }
    g_autoptr(GError) error = NULL;
    bytes[8] = 2;
    g_assert_null(load_bytes(bytes, size, &error));
    assert_error_says(error, "a newer version of Moraine");
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/project/round-trip", test_round_trip);
    g_test_add_func("/project/format-1-opens", test_format_1_opens);
    g_test_add_func("/project/damage-is-always-noticed", test_damage_is_always_noticed);
    return g_test_run();
}
