#include "support/trial.h"

#define SIDE 257

static MrnTerrain *make_mountains(const char *kind)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(SIDE, SIDE);
    flat->spacing_x = flat->spacing_y = 30;
    g_autofree char *script =
        g_strdup_printf("generate kind=%s seed=2 heights=0:1000\nerode deposit=0", kind);
    return trial_run(flat, script);
}

static void test_floors_are_level_and_drain(void)
{
    g_autoptr(MrnTerrain) before = make_mountains("mountains");
    g_autoptr(MrnTerrain) narrow = trial_run(before, "valley-floors width=150 fans=0");
    g_autoptr(MrnTerrain) wide = trial_run(before, "valley-floors width=400 fans=0");
    g_assert_cmpfloat(trial_share(narrow, 0, 0, 0.05), >, trial_share(before, 0, 0, 0.05) + 0.02);
    g_assert_cmpfloat(trial_share(wide, 0, 0, 0.05), >, trial_share(narrow, 0, 0, 0.05) + 0.01);
    g_autoptr(MrnTerrain) filled = trial_run(wide, "fill-pits");
    g_assert_cmpfloat(trial_compare(filled, wide).largest, <, 0.01);
    int marked = 0;
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++) {
            if (trial_at(before, x, y) > 750)
                g_assert_cmpfloat(trial_at(wide, x, y), ==, trial_at(before, x, y));
            marked += *(const uint8_t *)mrn_grid_get_cell(wide->planes[MRN_PLANE_SEDIMENT], x, y) > 200 &&
                      trial_gradient_at(wide, x, y) < 0.05;
        }
    g_assert_cmpfloat(marked, >, 0.7 * SIDE * SIDE * trial_share(wide, 0, 0, 0.05));
}

static void test_fans_lie_on_the_floors(void)
{
    g_autoptr(MrnTerrain) before = make_mountains("mountains");
    g_autoptr(MrnTerrain) bare = trial_run(before, "valley-floors width=400 fans=0");
    g_autoptr(MrnTerrain) fanned = trial_run(before, "valley-floors width=400 fans=0.7");
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            g_assert_cmpfloat(trial_at(fanned, x, y), >=, trial_at(bare, x, y) - 0.1f);
    g_assert_cmpfloat(trial_share(fanned, 0, 0.05, 0.2), >, trial_share(bare, 0, 0.05, 0.2) + 0.03);
    g_assert_cmpint(trial_count_pits(fanned), ==, 0);
}

static void test_resolutions_agree(void)
{
    g_autoptr(MrnTerrain) before = make_mountains("mountains");
    g_autoptr(MrnTerrain) enlarged = trial_run(before, "resize size=641x513");
    g_autoptr(MrnTerrain) coarse = trial_run(before, "valley-floors width=500");
    g_autoptr(MrnTerrain) fine = trial_run(enlarged, "valley-floors width=500");
    g_assert_cmpfloat(trial_compare(coarse, fine).mean_size, <,
                      0.35 * trial_compare(coarse, before).mean_size);
}

static void test_sea_stays(void)
{
    g_autoptr(MrnTerrain) before = make_mountains("island");
    g_autoptr(MrnTerrain) level = trial_run(before, "valley-floors");
    g_autoptr(MrnTerrain) flooded = trial_run(before, "valley-floors sea-level=100");
    g_assert_false(mrn_grid_equal(level->heights, before->heights));
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++) {
            float height = trial_at(before, x, y);
            g_assert_true(height > 0 || trial_at(level, x, y) == 0);
            g_assert_true(height <= 100 ? trial_at(flooded, x, y) == height : trial_at(flooded, x, y) >= 100);
        }
}

/* Rivers used to run on over a plain, on banks of their own gravel. */
static void test_open_plain_stays(void)
{
    g_autoptr(MrnTerrain) plain = ground_plane(SIDE, SIDE, 0, 0.001f, 0.002f);
    g_autoptr(MrnTerrain) before =
        trial_run(plain, "raise path=128,190 radius=50 amount=30\nraise path=30,30 radius=6 amount=-1");
    g_autoptr(MrnTerrain) after = trial_run(before, "valley-floors");
    for (int y = 60; y < 110; y++)
        for (int x = 0; x < SIDE; x++)
            g_assert_cmpfloat_with_epsilon(trial_at(after, x, y), trial_at(before, x, y), 0.02);
    g_assert_cmpfloat(trial_at(after, 30, 30), <, trial_at(plain, 30, 30) - 0.25f);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/valley-floors/floors-are-level-and-drain", test_floors_are_level_and_drain);
    g_test_add_func("/valley-floors/fans-lie-on-the-floors", test_fans_lie_on_the_floors);
    g_test_add_func("/valley-floors/resolutions-agree", test_resolutions_agree);
    g_test_add_func("/valley-floors/sea-stays", test_sea_stays);
    g_test_add_func("/valley-floors/open-plain-stays", test_open_plain_stays);
    return g_test_run();
}
