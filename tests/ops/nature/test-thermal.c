#include "support/trial.h"

/* 20 m square and 40 m high, on samples that are 1 m apart eastward and 0.5 m southward. */
static MrnTerrain *make_tower(void)
{
    MrnTerrain *terrain = mrn_terrain_new(101, 201);
    terrain->spacing_y = 0.5;
    trial_fill(terrain, (MrnRect){40, 80, 60, 120}, 40);
    return terrain;
}

static double steepest_degrees(const MrnTerrain *terrain)
{
    double steepest = 0;
    for (int y = 0; y < terrain->height; y++)
        for (int x = 0; x < terrain->width; x++)
            steepest =
                MAX(steepest,
                    hypot((trial_at(terrain, x + 1, y) - trial_at(terrain, x, y)) / terrain->spacing_x,
                          (trial_at(terrain, x, y + 1) - trial_at(terrain, x, y)) / terrain->spacing_y));
    return atan(steepest) * MRN_DEGREES_PER_RADIAN;
}

static void test_tower_becomes_a_round_cone(void)
{
    g_autoptr(MrnTerrain) tower = make_tower();
    g_autoptr(MrnTerrain) cone = trial_run(tower, "thermal talus=30");
    g_assert_cmpfloat_with_epsilon(trial_compare(cone, tower).mean, 0, 1e-4);
    g_assert_cmpfloat_with_epsilon(steepest_degrees(cone), 30, 1);
    double gradient = tan(G_PI / 6), summit = cbrt(3 * 20 * 20 * 40 * gradient * gradient / G_PI);
    for (int turn = 0; turn < 16; turn++) {
        double x = 49.5 + 15 * cos(turn * G_PI / 8), y = 49.75 + 15 * sin(turn * G_PI / 8);
        g_assert_cmpfloat_with_epsilon(mrn_terrain_height_at(cone, x, y), summit - 15 * gradient, 0.5);
    }
    g_assert_cmpfloat(trial_at(cone, 2, 2), ==, 0);
    g_assert_cmpint(*(const uint8_t *)mrn_grid_get_cell(cone->planes[MRN_PLANE_WEAR], 50, 100), >, 128);
    g_assert_cmpint(*(const uint8_t *)mrn_grid_get_cell(cone->planes[MRN_PLANE_SEDIMENT], 65, 100), >, 128);
}

static void test_long_slopes_come_to_rest(void)
{
    g_autoptr(MrnTerrain) wall = ground_plane(400, 40, 3000, 2, 0);
    g_autoptr(MrnTerrain) after = trial_run(wall, "thermal talus=20");
    g_assert_cmpfloat_with_epsilon(trial_compare(after, wall).mean, 0, 0.01);
    g_assert_cmpfloat_with_epsilon(steepest_degrees(after), 20, 1);
}

static void test_resting_ground_stays(void)
{
    g_autoptr(MrnTerrain) slope = ground_plane(90, 70, 5, 0.3f, 0.4f);
    g_autoptr(MrnTerrain) after = trial_run(slope, "thermal talus=27");
    g_assert_true(mrn_terrain_equal(slope, after));
}

static void test_brush_keeps_the_mass(void)
{
    g_autoptr(MrnTerrain) tower = make_tower();
    g_autoptr(MrnTerrain) after = trial_run(tower, "thermal-brush path=40,45;40,55;40,45 radius=15");
    g_assert_cmpfloat_with_epsilon(trial_compare(after, tower).mean, 0, 1e-4);
    g_assert_cmpfloat(trial_at(after, 37, 100), >, 5);
    g_assert_cmpfloat(trial_at(after, 42, 100), <, 35);
    g_assert_cmpfloat(trial_at(after, 59, 100), ==, 40);
    g_assert_cmpfloat(trial_at(after, 60, 100), ==, 0);
    float lowest, highest;
    mrn_grid_find_extremes(after->heights, &lowest, &highest);
    g_assert_cmpfloat(lowest, >, -0.01);
    g_assert_cmpfloat(highest, <, 40.01);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/thermal/tower-becomes-a-round-cone", test_tower_becomes_a_round_cone);
    g_test_add_func("/thermal/long-slopes-come-to-rest", test_long_slopes_come_to_rest);
    g_test_add_func("/thermal/resting-ground-stays", test_resting_ground_stays);
    g_test_add_func("/thermal/brush-keeps-the-mass", test_brush_keeps_the_mass);
    return g_test_run();
}
