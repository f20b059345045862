#include "ops/sample.h"
#include "support/trial.h"

static MrnTerrain *generate(MrnLandformKind kind, int seed, int side)
{
    MrnSample sample = {side, side, 4096.0 / (side - 1), 100, 600, .kind = kind, .seed = seed};
    return mrn_sample_new(&sample, NULL, NULL);
}

static void test_kinds(void)
{
    for (MrnLandformKind kind = 0; kind < MRN_N_LANDFORMS; kind++) {
        g_autoptr(MrnTerrain) coarse = generate(kind, 3, 129);
        g_autoptr(MrnTerrain) fine = generate(kind, 3, 513);
        g_autoptr(MrnTerrain) other = generate(kind, 4, 129);
        float lowest, highest;
        mrn_grid_find_extremes(fine->heights, &lowest, &highest);
        g_assert_cmpfloat(lowest, >=, 100);
        g_assert_cmpfloat(highest, <=, 600);
        g_assert_cmpfloat(highest - lowest, >, kind == MRN_LANDFORM_MOUNTAINS ? 450 : 100);
        g_assert_cmpfloat(trial_compare(coarse, fine).mean_size, <, 0.01 * (highest - lowest));
        g_assert_cmpfloat(trial_compare(coarse, other).mean_size, >, 0.04 * (highest - lowest));
    }
}

static void test_island_stands_in_the_sea(void)
{
    g_autoptr(MrnTerrain) island = generate(MRN_LANDFORM_ISLAND, 9, 65);
    for (int i = 0; i < 65; i++) {
        g_assert_cmpfloat(trial_at(island, i, 0), ==, 100);
        g_assert_cmpfloat(trial_at(island, 64, i), ==, 100);
    }
    g_assert_cmpfloat(trial_at(island, 32, 32), >, 200);
}

static void test_heights_are_filled_when_given(void)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(129, 97);
    g_autoptr(MrnTerrain) plains = trial_run(flat, "generate kind=plains heights=-50:250");
    float lowest, highest;
    mrn_grid_find_extremes(plains->heights, &lowest, &highest);
    g_assert_cmpfloat_with_epsilon(lowest, -40, 10);
    g_assert_cmpfloat_with_epsilon(highest, 240, 10);
}

static void test_old_traces_go(void)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(65, 65);
    g_autoptr(MrnTerrain) eroded = trial_run(flat, "generate\nerode");
    g_autoptr(MrnTerrain) anew = trial_run(eroded, "generate seed=2");
    g_assert_false(mrn_grid_equal(eroded->planes[MRN_PLANE_FLOW], NULL));
    g_assert_true(mrn_grid_equal(anew->planes[MRN_PLANE_FLOW], NULL));
}

static void test_samples(void)
{
    MrnSample sample = {97, 65, 8, -20, 80, .flat = true};
    g_autoptr(MrnTerrain) flat = mrn_sample_new(&sample, NULL, NULL);
    g_assert_cmpfloat(trial_at(flat, 96, 64), ==, -20);
    g_assert_cmpfloat(mrn_terrain_extent_x(flat), ==, 768);

    sample.flat = false;
    for (sample.kind = 0; sample.kind < MRN_N_LANDFORMS; sample.kind++) {
        sample.eroded = sample.textured = false;
        g_autoptr(MrnTerrain) raw = mrn_sample_new(&sample, NULL, NULL);
        sample.eroded = sample.textured = true;
        g_autoptr(MrnTerrain) finished = mrn_sample_new(&sample, NULL, NULL);
        g_assert_cmpint(mrn_grid_equal(raw->heights, finished->heights), ==,
                        sample.kind == MRN_LANDFORM_DUNES);
    }

    g_autoptr(GError) error = NULL;
    sample.kind = MRN_LANDFORM_MOUNTAINS;
    sample.width = MRN_MAX_SIDE + 1;
    g_assert_null(mrn_sample_new(&sample, NULL, &error));
    g_assert_error(error, MRN_ERROR, MRN_ERROR_LIMIT);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/generate/kinds", test_kinds);
    g_test_add_func("/generate/island-stands-in-the-sea", test_island_stands_in_the_sea);
    g_test_add_func("/generate/heights-are-filled-when-given", test_heights_are_filled_when_given);
    g_test_add_func("/generate/old-traces-go", test_old_traces_go);
    g_test_add_func("/generate/samples", test_samples);
    return g_test_run();
}
