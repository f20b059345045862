#include "terrain/resample.h"

#include "base/noise.h"
#include "support/ground.h"
#include "terrain/layers/layers.h"

static void test_a_plane_stays_a_plane(void)
{
    g_autoptr(MrnTerrain) plane = ground_plane(201, 151, 100, 0.5f, -0.25f);
    static const int sizes[][2] = {{401, 301}, {333, 77}, {140, 150}, {17, 400}, {2, 2}, {3, 3}};
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++) {
        g_autoptr(MrnTerrain) result = mrn_terrain_resample(plane, sizes[i][0], sizes[i][1], NULL, NULL);
        g_assert_cmpfloat_with_epsilon(mrn_terrain_extent_x(result), 200, 1e-9);
        g_assert_cmpfloat_with_epsilon(mrn_terrain_extent_y(result), 150, 1e-9);
        for (int y = 0; y < result->height; y++)
            for (int x = 0; x < result->width; x++)
                g_assert_cmpfloat_with_epsilon(
                    mrn_grid_get_float(result->heights, x, y),
                    100 + 0.5 * x * result->spacing_x - 0.25 * y * result->spacing_y, 1e-3);
    }
}

static void test_a_cliff_does_not_ring(void)
{
    g_autoptr(MrnGrid) cliff = mrn_grid_new(64, 64, MRN_CELL_FLOAT);
    for (int y = 0; y < 64; y++)
        for (int x = y / 2 + 10; x < 64; x++)
            mrn_grid_write(cliff, (MrnRect){x, y, x + 1, y + 1}, &(float){50.0f});
    for (int side = 23; side < 400; side *= 3) {
        g_autoptr(MrnGrid) result = mrn_grid_resample(cliff, side, side, NULL, NULL);
        float low, high;
        mrn_grid_find_extremes(result, &low, &high);
        g_assert_cmpfloat(low, ==, 0.0f);
        g_assert_cmpfloat(high, ==, 50.0f);
    }
}

static void test_shrinking_does_not_alias(void)
{
    g_autoptr(MrnGrid) stripes = mrn_grid_new(257, 4, MRN_CELL_FLOAT);
    for (int x = 1; x < 257; x += 2)
        mrn_grid_write(stripes, (MrnRect){x, 0, x + 1, 4}, (float[]){2, 2, 2, 2});
    g_autoptr(MrnGrid) result = mrn_grid_resample(stripes, 65, 4, NULL, NULL);
    for (int x = 2; x < 63; x++)
        g_assert_cmpfloat_with_epsilon(mrn_grid_get_float(result, x, 1), 1.0, 0.02);
}

static void test_sparse_grids_stay_sparse(void)
{
    g_autoptr(MrnGrid) grid = mrn_grid_new(2049, 2049, MRN_CELL_BYTE);
    mrn_grid_write(grid, (MrnRect){1000, 1000, 1001, 1001}, &(uint8_t){200});
    g_autoptr(MrnGrid) result = mrn_grid_resample(grid, 4097, 4097, NULL, NULL);
    g_assert_cmpuint(mrn_grid_unshared_bytes(result, NULL), ==, MRN_TILE_CELLS);
    g_assert_cmpint(*(const uint8_t *)mrn_grid_get_cell(result, 2001, 2000), ==, 100);
}

static void test_transparent_colour_does_not_bleed(void)
{
    g_autoptr(MrnGrid) grid = mrn_grid_new(2, 1, MRN_CELL_RGBA);
    mrn_grid_write(grid, mrn_grid_bounds(grid), (uint8_t[]){200, 0, 0, 254, 0, 255, 0, 0});
    g_autoptr(MrnGrid) result = mrn_grid_resample(grid, 3, 1, NULL, NULL);
    g_assert_cmpmem(mrn_grid_get_cell(result, 1, 0), 4, ((uint8_t[]){200, 0, 0, 127}), 4);
}

static void test_paint_never_adds_up_to_more_than_all(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(40, 40);
    for (int y = 0; y < 40; y++)
        for (int x = 0; x < 40; x++)
            mrn_grid_write(terrain->materials[mrn_hash((uint32_t)x, (uint32_t)y, 1) % 4].painted,
                           (MrnRect){x, y, x + 1, y + 1}, &(uint8_t){255});
    g_autoptr(MrnTerrain) result = mrn_terrain_resample(terrain, 79, 157, NULL, NULL);
    for (int y = 0; y < result->height; y++)
        for (int x = 0; x < result->width; x++) {
            int sum = 0;
            for (int i = 0; i < 4; i++)
                sum += *(const uint8_t *)mrn_grid_get_cell(result->materials[i].painted, x, y);
            g_assert_cmpint(sum, <=, 255);
            g_assert_cmpint(sum, >=, 253);
        }
}

static void test_layers_and_the_georeference_come_along(void)
{
    g_autoptr(MrnTerrain) terrain = ground_plane(33, 33, 1000, 0, 0);
    mrn_terrain_set_georeference(terrain, (double[]){500, 10, 0, 900, 0, -10}, NULL);
    MrnRect cell = {8, 8, 9, 9}, road_cell = {20, 20, 21, 21};
    mrn_grid_write(mrn_layers_add(terrain, "Hill", MRN_LAYER_SCULPT)->heights, cell, &(float){4});
    MrnLayer *road = mrn_layers_add(terrain, "Road", MRN_LAYER_ROAD);
    mrn_grid_write(road->heights, road_cell, &(float){1002});
    mrn_grid_write(road->coverage, road_cell, &(float){1});
    mrn_layers_compose(terrain, mrn_terrain_bounds(terrain));

    g_autoptr(MrnTerrain) result = mrn_terrain_resample(terrain, 65, 65, NULL, NULL);
    g_assert_cmpfloat(mrn_grid_get_float(result->ground, 16, 16), ==, 1000);
    g_assert_cmpfloat(mrn_grid_get_float(result->heights, 16, 16), ==, 1004);
    g_assert_cmpfloat_with_epsilon(mrn_grid_get_float(result->heights, 41, 40), 1001, 1e-3);
    const double expected[6] = {502.5, 5, 0, 897.5, 0, -5};
    for (int i = 0; i < 6; i++)
        g_assert_cmpfloat(result->georeference.transform[i], ==, expected[i]);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/resample/plane", test_a_plane_stays_a_plane);
    g_test_add_func("/resample/cliff", test_a_cliff_does_not_ring);
    g_test_add_func("/resample/aliasing", test_shrinking_does_not_alias);
    g_test_add_func("/resample/sparse", test_sparse_grids_stay_sparse);
    g_test_add_func("/resample/colour", test_transparent_colour_does_not_bleed);
    g_test_add_func("/resample/paint", test_paint_never_adds_up_to_more_than_all);
    g_test_add_func("/resample/layers", test_layers_and_the_georeference_come_along);
    return g_test_run();
}
