/* Terrains that are larger than the memory for tiles, and sides past 16 bits. */
#include "exported.h"
#include "io/export/export-summary.h"
#include "mesh/adaptive.h"
#include "support/samples.h"
#include "tiles/store.h"

#include <sys/resource.h>

#define MEGABYTE ((uint64_t)1 << 20)

static void test_paging_changes_no_byte(void)
{
    /* The file to compare comes last; a preset's list has the checksums of all the others. */
    static const char *const cases[][3] = {
        {"t.r16", "", "t.r16"},
        {"t.png", "map=color", "t.png"},
        {"t.ply", "step=2 base=1", "t.ply"},
        {"t.glb", "max-error=0.2 texture-size=128", "t.glb"},
        {"t.stl", "max-error=0.5 base=1", "t.stl"},
        {"unreal", "preset=unreal", "unreal/.moraine.files"},
    };
    g_autoptr(MrnTerrain) terrain = ground_rough(520, 270, 1);
    use_flat_textures(terrain);
    paint_rect(terrain, 2, (MrnRect){100, 100, 400, 200}, 200);
    surface_cut_hole(terrain, (MrnRect){120, 120, 140, 140});
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_test_message("%s %s", cases[i][0], cases[i][1]);
        size_t sizes[2];
        export_as(terrain, cases[i][0], cases[i][1]);
        g_autofree char *plain = read_file(cases[i][2], &sizes[0]);
        mrn_store_set_budget(0);
        export_as(terrain, cases[i][0], cases[i][1]);
        mrn_store_set_budget(MRN_AUTOMATIC_BUDGET);
        g_autofree char *paged = read_file(cases[i][2], &sizes[1]);
        g_assert_cmpmem(plain, sizes[0], paged, sizes[1]);
    }
}

static void test_an_adaptive_mesh_leaves_memory(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(400, 400, 1);
    mrn_store_set_budget(0);
    uint64_t before = mrn_store_get_usage().in_swap;
    g_autoptr(MrnAdaptive) adaptive = mrn_adaptive_new(terrain, &(MrnAdaptiveRequest){1, 1}, NULL, NULL);
    g_autoptr(MrnMesh) mesh = mrn_adaptive_make_tile(adaptive, 0, NULL);
    g_assert_cmpuint(mesh->n_triangles, >, 300000);
    g_assert_cmpuint(mrn_store_get_usage().in_swap - before, >, 2 * mesh->n_triangles * sizeof(MrnTriangle));
    mrn_store_set_budget(MRN_AUTOMATIC_BUDGET);
}

static void test_a_hopeless_mesh_is_refused_at_once(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(700, 700, 1);
    GError *error = NULL;
    g_assert_null(mrn_adaptive_new(terrain, &(MrnAdaptiveRequest){1, 1, .capacity = 5000}, NULL, &error));
    assert_error_says(error, "too many for this format; --max-triangles=5000 would fit");

    /* The limit on a file's size holds for the swap file too. */
    struct rlimit usual;
    g_assert_cmpint(getrlimit(RLIMIT_FSIZE, &usual), ==, 0);
    mrn_store_set_budget(MEGABYTE);
    g_assert_cmpint(setrlimit(RLIMIT_FSIZE, &(struct rlimit){8 * MEGABYTE, usual.rlim_max}), ==, 0);
    g_autoptr(GError) refusal = NULL;
    g_assert_false(try_export(terrain, "t.ply", "max-error=0", &refusal));
    g_assert_nonnull(strstr(refusal->message, "fits neither in memory nor on the swap disk"));
    const char *advice = strstr(refusal->message, "max-triangles=");
    g_autofree char *line = g_strndup(advice, strcspn(advice, " "));
    export_as(terrain, "t.ply", line);
    g_assert_cmpint(setrlimit(RLIMIT_FSIZE, &usual), ==, 0);
    mrn_store_set_budget(MRN_AUTOMATIC_BUDGET);
}

static void check_longest_side(int width, int height)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(width, height);
    int x = width - 1, y = height - 1;
    mrn_grid_write(terrain->heights, (MrnRect){x, y, width, height}, &(float){50});
    surface_cut_hole(terrain, (MrnRect){x - 2, y - 2, x - 1, y - 1});
    static const char *const pictures[] = {"l.png", "l.r16", "l.exr", "l.tif"};
    for (size_t i = 0; i < G_N_ELEMENTS(pictures); i++) {
        export_as(terrain, pictures[i], "");
        g_autoptr(MrnTerrain) back = samples_open(pictures[i], "", NULL);
        g_assert_true(back->width == width && back->height == height);
        g_assert_cmpfloat_with_epsilon(mrn_grid_get_float(back->heights, x, y), 50, 0.01);
    }
    export_as(terrain, "l.stl", "max-error=0");
    g_autoptr(GArray) open = read_stl("l.stl");
    g_assert_cmpfloat(surface_get_area(open), ==, x * y - 4);
    export_as(terrain, "l.stl", "max-error=0 base=1");
    g_autoptr(GArray) solid = read_stl("l.stl");
    g_assert_cmpint(surface_count_open_edges(solid, false), ==, 0);
}

static void test_longest_side(void)
{
    check_longest_side(MRN_MAX_SIDE, 5);
    check_longest_side(5, MRN_MAX_SIDE);
}

static void test_the_preview_of_the_largest_terrain(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(MRN_MAX_SIDE, MRN_MAX_SIDE);
    paint_rect(terrain, 1, (MrnRect){MRN_MAX_SIDE - 600, 0, MRN_MAX_SIDE, 600}, 255);
    MrnExportOptions options = {0};
    g_assert_true(mrn_export_options_parse(&options, "map=weights", NULL));
    g_autoptr(MrnExportSummary) summary = mrn_export_summarize(terrain, ".png", &options, NULL, NULL);
    g_assert_true(summary->width == MRN_MAX_SIDE && summary->picture_width == 400);
    g_assert_true(summary->picture[1] == 0 && summary->picture[3 * 399 + 1] == 255);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_setenv("MORAINE_SWAP", ".", TRUE);
    g_test_add_func("/export/large/paging-changes-no-byte", test_paging_changes_no_byte);
    g_test_add_func("/export/large/an-adaptive-mesh-leaves-memory", test_an_adaptive_mesh_leaves_memory);
    g_test_add_func("/export/large/a-hopeless-mesh-is-refused-at-once",
                    test_a_hopeless_mesh_is_refused_at_once);
    g_test_add_func("/export/large/longest-side", test_longest_side);
    g_test_add_func("/export/large/preview", test_the_preview_of_the_largest_terrain);
    return g_test_run();
}
