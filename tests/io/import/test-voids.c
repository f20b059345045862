#include "exported.h"
#include "io/export/export.h"
#include "io/gdal/module.h"
#include "io/import/voids.h"
#include "support/ground.h"
#include "support/samples.h"
#include "support/scratch.h"

#include <math.h>

static void punch(MrnGrid *grid, MrnRect rect)
{
    for (int y = rect.y0; y < rect.y1; y++)
        for (int x = rect.x0; x < rect.x1; x++)
            mrn_grid_write(grid, (MrnRect){x, y, x + 1, y + 1}, &(float){NAN});
}

static void test_a_slope_is_carried_across(void)
{
    g_autoptr(MrnTerrain) plane = ground_plane(400, 300, 100, 0.5f, -0.25f);
    g_autoptr(MrnGrid) grid = mrn_grid_copy(plane->heights);
    punch(grid, (MrnRect){71, 53, 300, 251});
    g_assert_true(mrn_voids_fill(grid, NULL, NULL));
    for (int y = 0; y < 300; y++)
        for (int x = 0; x < 400; x++)
            g_assert_cmpfloat_with_epsilon(mrn_grid_get_float(grid, x, y),
                                           mrn_grid_get_float(plane->heights, x, y), 2);
}

static void test_half_void(void)
{
    g_autoptr(MrnTerrain) rough = ground_rough(513, 301, 3);
    g_autoptr(MrnGrid) grid = mrn_grid_copy(rough->heights);
    punch(grid, (MrnRect){256, 0, 513, 301});
    g_autoptr(MrnGrid) alone = mrn_grid_copy(grid);
    g_assert_true(mrn_voids_fill(grid, NULL, NULL));
    float lowest, highest;
    mrn_grid_find_extremes(rough->heights, &lowest, &highest);
    for (int y = 0; y < 301; y++) {
        for (int x = 0; x < 513; x++) {
            float here = mrn_grid_get_float(grid, x, y);
            g_assert_true(x < 256 ? here == mrn_grid_get_float(rough->heights, x, y)
                                  : here >= lowest && here <= highest);
            float bend = mrn_grid_get_float(grid, x - 1, y) + mrn_grid_get_float(grid, x + 1, y) +
                         mrn_grid_get_float(grid, x, y - 1) + mrn_grid_get_float(grid, x, y + 1) - 4 * here;
            g_assert_true(x < 256 || fabsf(bend) < 0.1f);
        }
    }
    mrn_parallel_limit_threads(1);
    g_assert_true(mrn_voids_fill(alone, NULL, NULL));
    mrn_parallel_limit_threads(0);
    g_assert_true(mrn_grid_equal(alone, grid));
}

static void test_undeclared_marks(void)
{
    const float samples[] = {50, NAN, 50, -3.4028235e38f, -9999, -32767, -32768, INFINITY, 50};
    samples_save("a.r32", g_bytes_new(samples, sizeof samples));
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) terrain = samples_open("a.r32", "raw-size=3x3 raw-order=little", &report);
    g_assert_cmpint(report.voids, ==, 6);
    samples_assert_hill(terrain, 50, 50, 0);
}

static void test_a_trench_is_no_void(void)
{
    for (int i = 0; i < 2; i++) {
        const float samples[] = {-9000, -9999, i ? -20000 : -10400, -8000};
        samples_save("a.r32", g_bytes_new(samples, sizeof samples));
        g_autoptr(MrnTerrain) terrain = samples_open("a.r32", "raw-size=2x2 raw-order=little", NULL);
        g_assert_cmpfloat(mrn_grid_get_float(terrain->heights, 1, 0), ==, -9999);
    }
}

static void test_voids_stay_holes(void)
{
    samples_save_text("island.asc", "ncols 3\nnrows 2\ncellsize 5\nnodata_value 0\n0 2 3\n4 5 0\n");
    g_autoptr(MrnTerrain) filled = samples_open("island.asc", "voids=fill", NULL),
                          island = samples_open("island.asc", "voids=holes", NULL);
    uint8_t holes[6];
    mrn_grid_read(island->planes[MRN_PLANE_HOLES], mrn_terrain_bounds(island), holes);
    g_assert_cmpmem(holes, 6, "\xff\0\0\0\0\xff", 6);
    g_assert_true(mrn_grid_equal(filled->heights, island->heights) &&
                  mrn_grid_equal(filled->planes[MRN_PLANE_HOLES], NULL));

    const char *paths[] = {"out.asc", "out.exr", "out.r32", mrn_gdal_load(NULL) ? "out.tif" : NULL, NULL};
    for (const char **path = paths; *path; path++) {
        export_as(island, *path, "holes=voids");
        g_autoptr(MrnTerrain) again = samples_open(*path, "voids=holes", NULL);
        g_assert_true(mrn_grid_equal(again->heights, island->heights) &&
                      mrn_grid_equal(again->planes[MRN_PLANE_HOLES], island->planes[MRN_PLANE_HOLES]));
        export_as(island, *path, "holes=keep");
        g_auto(MrnImportReport) report = {0};
        mrn_terrain_free(samples_open(*path, "", &report));
        g_assert_cmpint(report.voids, ==, 0);
    }
    MrnExportOptions options = {0};
    g_assert_true(mrn_export_options_parse(&options, "holes=voids", NULL));
    g_assert_false(mrn_export_check("out.png", &options, NULL) ||
                   mrn_export_check("out.stl", &options, NULL));
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/voids/a-slope-is-carried-across", test_a_slope_is_carried_across);
    g_test_add_func("/voids/half-void", test_half_void);
    g_test_add_func("/voids/undeclared-marks", test_undeclared_marks);
    g_test_add_func("/voids/a-trench-is-no-void", test_a_trench_is_no_void);
    g_test_add_func("/voids/voids-stay-holes", test_voids_stay_holes);
    return g_test_run();
}
