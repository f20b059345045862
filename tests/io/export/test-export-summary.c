#include "exported.h"
#include "io/export/export-summary.h"
#include "mesh/mesh.h"

static MrnExportSummary *summarize(const MrnTerrain *terrain, const char *path, const char *line,
                                   GError **error)
{
    MrnExportOptions options = {0};
    g_assert_true(mrn_export_options_parse(&options, line, NULL));
    int entries = scratch_count_entries(".");
    MrnExportSummary *summary = mrn_export_summarize(terrain, path, &options, NULL, error);
    g_assert_cmpint(scratch_count_entries("."), ==, entries);
    return summary;
}

static void test_meshes(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(150, 101, 1);
    static const char *const lines[] = {"", "step=9 base=2", "max-error=0.05", "max-triangles=900 base=2"};
    static const char *const paths[] = {"m.stl", "m.ply", "m.obj"};
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++)
        for (size_t k = 0; k < G_N_ELEMENTS(paths); k++) {
            g_autoptr(MrnExportSummary) summary = summarize(terrain, paths[k], lines[i], NULL);
            export_as(terrain, paths[k], lines[i]);
            size_t size = 0;
            g_free(read_file(paths[k], &size));
            g_autoptr(GArray) facets = read_stl("m.stl");
            g_assert_cmpuint(summary->triangles, ==, facets->len);
            g_assert_cmpfloat_with_epsilon((double)summary->bytes / (double)size, 1.0, k == 2 ? 0.3 : 0.03);
            g_assert_cmpuint(summary->corners->len / 3, >, 300);
            g_assert_cmpuint(summary->corners->len / 3, <=, 6000);
        }
}

static void test_print_size(void)
{
    g_autoptr(MrnTerrain) terrain = ground_plane(101, 51, 0.0f, 0.25f, 0.0f);
    g_autoptr(MrnExportSummary) summary =
        summarize(terrain, ".3mf", "max-error=1 base=5 print-width=200 exaggeration=2", NULL);
    g_assert_cmpfloat(summary->size[0], ==, 200);
    g_assert_cmpfloat(summary->size[1], ==, 100);
    g_assert_cmpfloat(summary->size[2], ==, 110);
    g_assert_cmpuint(summary->corners->len, ==, 6);
}

static void test_pictures(void)
{
    g_autoptr(MrnTerrain) terrain = ground_plane(801, 401, 0.0f, 0.125f, 0.0f);
    g_autoptr(MrnExportSummary) tiles = summarize(terrain, ".r32", "tiles=2x1", NULL);
    g_assert_cmpint(tiles->width, ==, 401);
    g_assert_cmpuint(tiles->bytes, ==, 2 * 401 * 401 * 4);
    g_assert_cmpint(tiles->picture[0], ==, 0);
    g_assert_cmpint(tiles->picture[3 * tiles->picture_width - 1], ==, 255);

    g_autoptr(MrnExportSummary) engine = summarize(terrain, "", "preset=unreal", NULL);
    g_assert_cmpint(engine->width, ==, 883);
    g_assert_cmpint(engine->height, ==, 442);
    g_assert_cmpstr(engine->contents, ==, "the folder holds: heights, material weights, textures, normals");
    g_assert_cmpuint(engine->notes->len, ==, 1);
}

static void test_refusal(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(12000, 12000);
    GError *error = NULL;
    g_assert_null(summarize(terrain, ".glb", "", &error));
    assert_error_says(error, "too many for this format");
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/export/summary/meshes", test_meshes);
    g_test_add_func("/export/summary/print-size", test_print_size);
    g_test_add_func("/export/summary/pictures", test_pictures);
    g_test_add_func("/export/summary/refusal", test_refusal);
    return g_test_run();
}
