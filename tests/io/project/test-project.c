#include "support/showcase.h"

#include "io/project/project.h"
#include "io/project/settings.h"
#include "io/project/state.h"
#include "terrain/layers/cache.h"
#include "terrain/layers/layers.h"
#include "terrain/weights.h"

#include <unistd.h>

static MrnTerrain *load_bytes(const char *bytes, size_t size, GError **error)
{
    unlink("bytes.moraine");
    g_assert_true(
        g_file_set_contents_full("bytes.moraine", bytes, (gssize)size, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
    return mrn_project_load("bytes.moraine", NULL, error);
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
    g_autoptr(GArray) grids = mrn_terrain_name_grids(terrain);
    for (guint index = 0; index < grids->len; index++) {
        const MrnNamedGrid *named = &g_array_index(grids, MrnNamedGrid, index);
        /* Release 1 had no masks, and no traces of the ground or of a layer. */
        if (g_regex_match_simple("/(mask|flow|wear|sediment|cover|slack)$", named->name, 0, 0))
            continue;
        const MrnGrid *grid = *named->slot;
        size_t size = mrn_rect_area(mrn_grid_bounds(grid)) * grid->cell_bytes;
        g_autofree guchar *cells = g_malloc(size);
        mrn_grid_read(grid, mrn_grid_bounds(grid), cells);
        g_checksum_update(sum, cells, (gssize)size);
    }
    return g_strdup(g_checksum_get_string(sum));
}

/* The files are never to be written again: every release must open them as they are. */
static void test_released_format_opens(const void *path)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MrnTerrain) terrain = mrn_project_load(path, NULL, &error);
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

/* It is wide enough to have overviews, and its layer holds the traces of erosion. */
static void test_wide_format_2_opens(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_project_load(FIXTURES "/format-2-wide.moraine", NULL, NULL);
    g_assert_cmpstr(terrain->view, ==, "shading=clay sun-azimuth=120");
    float far[3];
    mrn_grid_read_lattice(terrain->heights, (MrnLattice){32000, 0, 3, 1, 32}, far);
    g_assert_true(far[0] == 8010.0f && far[1] == 8018.0f && far[2] == 8026.0f);
    g_autoptr(MrnTerrain) plain = ground_plane(41100, 5, 10.0f, 0.25f, 0.5f);
    g_autoptr(MrnTerrain) built =
        trial_run(plain, "layer-add name=Scree\nraise path=60,2 radius=9 amount=30\nthermal");
    g_assert_true(mrn_terrain_equal(terrain, built));
}

/* It has a live, a placed, a frozen and a paint layer, a mask, and a road that follows the ground. */
static void test_live_layers_open(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_project_load(FIXTURES "/format-2-live.moraine", NULL, NULL);
    g_assert_cmpint(terrain->n_layers, ==, 6);
    g_assert_cmpint(mrn_layers_find_stale(terrain), ==, -1);
    const MrnLayer *layers = terrain->layers;
    g_assert_true(layers[1].recipe.blend == MRN_BLEND_HIGHEST &&
                  layers[1].recipe.heightmaps[0].heights->width == 9);
    g_assert_true(layers[2].frozen && layers[3].recipe.reads_materials &&
                  layers[3].recipe.move.scale_x == -1.0);
    g_assert_true(mrn_layer_follows(&layers[4]) && terrain->paint_layer == layers[5].id);
    g_assert_cmpint(mrn_weights_strongest_at(terrain, 10, 10), ==, 3);
    /* Worked out anew, the layers give what was stored. */
    g_autoptr(MrnTerrain) again = trial_run(terrain, "flip\nflip");
    g_assert_true(mrn_terrain_equal(again, terrain));
}

static void test_damage_to_format_1_is_always_noticed(void)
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
}

/* Damage to one of the header's two pointers costs nothing. */
static void test_damage_is_noticed_or_harmless(void)
{
    g_autoptr(MrnTerrain) saved = showcase_new(14, 9);
    g_clear_pointer(&saved->materials[1].texture, g_bytes_unref);
    g_assert_true(mrn_project_save(saved, "sound.moraine", NULL, NULL));
    g_autofree char *bytes = NULL;
    gsize size = 0, harmless = 0;
    g_assert_true(g_file_get_contents("sound.moraine", &bytes, &size, NULL));
    for (size_t at = 0; at < size; at++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(load_bytes(bytes, at, &error));
        assert_error_says(error, "bytes.moraine: the project is cut off");
        bytes[at] ^= (char)(1 << at % 8);
        g_autoptr(MrnTerrain) loaded = load_bytes(bytes, size, &error);
        g_assert_true(loaded ? mrn_terrain_equal(loaded, saved)
                             : g_str_has_prefix(error->message, "bytes.moraine: "));
        harmless += loaded != NULL;
        bytes[at] ^= (char)(1 << at % 8);
    }
    g_assert_cmpuint(harmless, ==, 56);
    g_autoptr(GError) error = NULL;
    bytes[8] = MRN_FORMAT_VERSION + 1;
    g_assert_null(load_bytes(bytes, size, &error));
    assert_error_says(error, "a newer version of Moraine");
}

/* Release 1 saved it after forty `sharpen` lines, and then refused it. */
static void test_format_1_with_infinite_heights_opens(void)
{
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(MrnTerrain) terrain =
        mrn_project_open(FIXTURES "/format-1-infinite.moraine", notes, NULL, NULL);
    g_assert_cmpuint(notes->len, ==, 1);
    g_assert_cmpint(mrn_weights_strongest_at(terrain, 8, 8), ==, 2);
    g_assert_cmpfloat(trial_compare(terrain, terrain).largest, ==, 0.0);
    g_assert_true(mrn_project_save(terrain, "finite.moraine", NULL, NULL));
}

static void test_identities_last(void)
{
    g_autoptr(MrnTerrain) first = showcase_new(14, 9);
    uint32_t sand = first->materials[4].id, mound = first->layers[0].id, top = first->layers[4].id;
    g_autoptr(MrnTerrain) moved = trial_run(first, "material-move material=5 to=1\nlayer-remove name=Top\n"
                                                   "layer-move name=Mound to=3");
    g_assert_true(mrn_project_save(moved, "moved.moraine", NULL, NULL));
    g_autoptr(MrnTerrain) loaded = mrn_project_load("moved.moraine", NULL, NULL);
    g_autoptr(MrnTerrain) grown = trial_run(loaded, "layer-add");
    g_assert_cmpuint(grown->materials[0].id, ==, sand);
    g_assert_cmpint(mrn_layers_find_id(grown, mound), ==, 2);
    g_assert_cmpuint(grown->layers[4].id, >, top);
}

static void test_what_would_not_open_is_not_written(void)
{
    g_autoptr(MrnTerrain) terrain = ground_plane(9, 9, 1, 0, 0);
    g_autoptr(GError) error = NULL;
    terrain->spacing_x = 0.0;
    g_assert_false(mrn_project_save(terrain, "unsound.moraine", NULL, &error));
    assert_error_says(error, "unsound.moraine: it was not written");
    terrain->spacing_x = 1.0;
    trial_fill(terrain, (MrnRect){3, 3, 4, 4}, NAN);
    g_assert_false(mrn_project_save(terrain, "unsound.moraine", NULL, &error));
    assert_error_says(error, "unsound.moraine: some heights are not finite");
    g_assert_false(g_file_test("unsound.moraine", G_FILE_TEST_EXISTS));
}

/* Saves as a later release would that has one more record. */
static void save_with_record(const char *path, const char *record, size_t size)
{
    g_autoptr(MrnTerrain) terrain = ground_plane(9, 9, 1, 0, 0);
    terrain->unknown_records = g_bytes_new(record, size);
    g_assert_true(mrn_project_save(terrain, path, NULL, NULL));
}

static void test_records_of_later_releases(void)
{
    static const char optional[] = "mark\5\0\0\0north", needed[] = "LAKE\1\0\0\0x",
                      grid[] = "GRID\6\0\0\0water";
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    save_with_record("later.moraine", optional, sizeof optional - 1);
    g_autoptr(MrnTerrain) opened = mrn_project_open("later.moraine", notes, NULL, NULL);
    g_assert_nonnull(strstr(notes->pdata[0], "A newer version"));
    g_autoptr(MrnTerrain) edited = trial_run(opened, "resize size=5x5\nflip axis=x");
    g_assert_true(mrn_project_save(edited, "later.moraine", NULL, NULL));
    g_autoptr(MrnTerrain) again = mrn_project_load("later.moraine", NULL, NULL);
    g_assert_cmpmem(g_bytes_get_data(again->unknown_records, NULL), g_bytes_get_size(again->unknown_records),
                    optional, sizeof optional - 1);

    g_autoptr(GError) error = NULL;
    save_with_record("later.moraine", needed, sizeof needed - 1);
    g_assert_null(mrn_project_load("later.moraine", NULL, &error));
    assert_error_says(error, "does not know “LAKE”");
    save_with_record("later.moraine", grid, sizeof grid);
    g_assert_null(mrn_project_load("later.moraine", NULL, &error));
    assert_error_says(error, "does not know “water”");

    g_autofree char *settings = mrn_settings_to_text(opened),
                    *more = g_strconcat(settings, "wetness=1\n", NULL);
    g_assert_null(mrn_settings_parse(more, strlen(more), &error));
    assert_error_says(error, "does not know “wetness”");
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/project/round-trip", test_round_trip);
    g_test_add_data_func("/project/format-1-opens", FIXTURES "/format-1.moraine", test_released_format_opens);
    g_test_add_data_func("/project/format-2-opens", FIXTURES "/format-2.moraine", test_released_format_opens);
    g_test_add_func("/project/live-layers-open", test_live_layers_open);
    g_test_add_func("/project/wide-format-2-opens", test_wide_format_2_opens);
    g_test_add_func("/project/damage-to-format-1-is-always-noticed",
                    test_damage_to_format_1_is_always_noticed);
    g_test_add_func("/project/damage-is-noticed-or-harmless", test_damage_is_noticed_or_harmless);
    g_test_add_func("/project/format-1-with-infinite-heights-opens",
                    test_format_1_with_infinite_heights_opens);
    g_test_add_func("/project/identities-last", test_identities_last);
    g_test_add_func("/project/what-would-not-open-is-not-written", test_what_would_not_open_is_not_written);
    g_test_add_func("/project/records-of-later-releases", test_records_of_later_releases);
    return g_test_run();
}
