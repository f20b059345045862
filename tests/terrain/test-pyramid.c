/* The pyramid's bounds, and picking through them. */
#include "support/ground.h"
#include "terrain/pick.h"

#include <math.h>

/* The height of the mesh with a vertex at every `step`th sample. */
static double mesh_height(const MrnTerrain *terrain, int step, double x, double y)
{
    int west = (int)x / step * step, north = (int)y / step * step;
    double u = (x - west) / step, v = (y - north) / step;
    double east = mrn_grid_get_float(terrain->heights, west + step, north);
    double south = mrn_grid_get_float(terrain->heights, west, north + step);
    if (u + v <= 1.0)
        return mrn_grid_get_float(terrain->heights, west, north) * (1.0 - u - v) + east * u + south * v;
    return mrn_grid_get_float(terrain->heights, west + step, north + step) * (u + v - 1.0) +
           east * (1.0 - v) + south * (1.0 - u);
}

static void check_node(const MrnPyramid *pyramid, int level, int x, int y)
{
    const MrnTerrain *terrain = mrn_pyramid_get_terrain(pyramid);
    int size = MRN_NODE_CELLS << level;
    MrnRect rect = mrn_terrain_square(terrain, x, y, size);
    double low = INFINITY, high = -INFINITY, error = 0.0;
    for (int row = rect.y0; row < rect.y1; row++) {
        for (int column = rect.x0; column < rect.x1; column++) {
            double height = mrn_grid_get_float(terrain->heights, column, row);
            low = fmin(low, height);
            high = fmax(high, height);
            error = fmax(error, fabs(height - mesh_height(terrain, 1 << level, column, row)));
        }
    }
    MrnBounds node = mrn_pyramid_get_node(pyramid, level, x / size, y / size);
    g_assert_cmpfloat(node.low, ==, low);
    g_assert_cmpfloat(node.high, ==, high);
    g_assert_cmpfloat(node.error, >=, error - 1e-4);
    if (mrn_rect_width(rect) > size && mrn_rect_height(rect) > size)
        g_assert_cmpfloat(node.error, <=, 1.6 * error);
}

static void test_bounds_are_tight(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(333, 270, 3);
    g_autoptr(MrnPyramid) pyramid = mrn_pyramid_new(terrain);
    g_assert_cmpint(mrn_pyramid_get_top(pyramid), ==, 5);
    for (int level = 0; level <= 5; level++)
        for (int y = 0; y < terrain->height - 1; y += MRN_NODE_CELLS << level)
            for (int x = 0; x < terrain->width - 1; x += MRN_NODE_CELLS << level)
                check_node(pyramid, level, x, y);
}

static void assert_same_nodes(const MrnPyramid *a, const MrnPyramid *b)
{
    for (int level = 0; level <= mrn_pyramid_get_top(a); level++) {
        for (int node = 0; node < 32 * 32; node++) {
            MrnBounds p = mrn_pyramid_get_node(a, level, node % 32, node / 32);
            MrnBounds q = mrn_pyramid_get_node(b, level, node % 32, node / 32);
            g_assert_true(p.low == q.low && p.high == q.high && p.error == q.error);
        }
    }
}

static void test_updates_equal_a_rebuild(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(333, 257, 4);
    g_autoptr(MrnPyramid) pyramid = mrn_pyramid_new(terrain), first = mrn_pyramid_new(terrain);
    g_autoptr(MrnPyramid) copy = mrn_pyramid_copy(pyramid);
    g_autoptr(GRand) random = g_rand_new_with_seed(9);
    for (int edit = 0; edit < 150; edit++) {
        /* On, and next to, the borders of nodes and of the terrain. */
        int x = 16 * g_rand_int_range(random, 0, 23) + g_rand_int_range(random, -1, 2);
        int y = 16 * g_rand_int_range(random, 0, 18) + g_rand_int_range(random, -1, 2);
        x = CLAMP(x, 0, 332);
        y = CLAMP(y, 0, 256);
        MrnRect rect = {x, y, x + 1, y + 1};
        mrn_grid_write(terrain->heights, rect, &(float){(float)g_rand_double_range(random, -99.0, 99.0)});
        mrn_pyramid_update(pyramid, terrain, (MrnChange){MRN_CHANGE_HEIGHTS, rect});
    }
    g_autoptr(MrnPyramid) rebuilt = mrn_pyramid_new(terrain);
    assert_same_nodes(pyramid, rebuilt);
    assert_same_nodes(copy, first);
}

static void test_pick_finds_the_first_hit(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(150, 97, 6);
    terrain->spacing_x = 2.0;
    terrain->spacing_y = 0.5;
    g_autoptr(MrnPyramid) pyramid = mrn_pyramid_new(terrain);
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    for (int i = 0; i < 300; i++) {
        double from[2] = {g_rand_double_range(random, 0, 298), g_rand_double_range(random, 0, 48)};
        double to[2] = {g_rand_double_range(random, 0, 298), g_rand_double_range(random, 0, 48)};
        double top = mesh_height(terrain, 1, from[0] / 2.0, from[1] / 0.5) + 3.0;
        double under = mesh_height(terrain, 1, to[0] / 2.0, to[1] / 0.5) - 0.1;
        MrnRay ray = {{from[0], from[1], top}, {to[0] - from[0], to[1] - from[1], under - top}};
        double hit[3];
        g_assert_true(mrn_pick(pyramid, &ray, hit));
        g_assert_cmpfloat_with_epsilon(hit[2], mesh_height(terrain, 1, hit[0] / 2.0, hit[1] / 0.5), 1e-6);
        for (int step = 0; step < 200; step++) {
            double share = step / 200.0;
            g_assert_cmpfloat(top + (hit[2] - top) * share, >,
                              mesh_height(terrain, 1, (from[0] + (hit[0] - from[0]) * share) / 2.0,
                                          (from[1] + (hit[1] - from[1]) * share) / 0.5));
        }
    }
}

static void test_pick_on_flat_ground(void)
{
    g_autoptr(MrnTerrain) terrain = ground_plane(33, 2, 7.0f, 0.0f, 0.0f);
    g_autoptr(MrnPyramid) pyramid = mrn_pyramid_new(terrain);
    double hit[3];
    for (int x = 0; x <= 32; x += 16) {
        g_assert_true(mrn_pick(pyramid, &(MrnRay){{x, 1.0, 50.0}, {0.0, 0.0, -1.0}}, hit));
        g_assert_true(hit[0] == x && hit[1] == 1.0 && hit[2] == 7.0);
    }
    g_assert_false(mrn_pick(pyramid, &(MrnRay){{32.1, 1.0, 50.0}, {0.0, 0.0, -1.0}}, hit));
    g_assert_false(mrn_pick(pyramid, &(MrnRay){{5.0, 0.5, 50.0}, {0.0, 0.0, 1.0}}, hit));
    g_assert_false(mrn_pick(pyramid, &(MrnRay){{-5.0, 0.5, 8.0}, {1.0, 0.0, 0.0}}, hit));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/pyramid/bounds", test_bounds_are_tight);
    g_test_add_func("/pyramid/updates", test_updates_equal_a_rebuild);
    g_test_add_func("/pick/first-hit", test_pick_finds_the_first_hit);
    g_test_add_func("/pick/flat", test_pick_on_flat_ground);
    return g_test_run();
}
