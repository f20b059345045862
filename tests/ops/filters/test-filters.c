#include "support/trial.h"

/* Runs `line` on ground whose height is its column, from 0 to 100, and compares at five heights. */
static void assert_maps(const char *line, const float expected[5])
{
    g_autoptr(MrnTerrain) ramp = ground_plane(101, 3, 0, 1, 0);
    ramp->range_max = 100;
    g_autoptr(MrnTerrain) after = trial_run(ramp, line);
    for (int i = 0; i < 5; i++)
        g_assert_cmpfloat_with_epsilon(trial_at(after, 25 * i, 1), expected[i], 1e-3);
}

static void test_remapping(void)
{
    assert_maps("invert", (float[]){100, 75, 50, 25, 0});
    assert_maps("normalize to=-10:30", (float[]){-10, 0, 10, 20, 30});
    assert_maps("levels from=25:75 to=0:10", (float[]){-5, 0, 5, 10, 15});
    assert_maps("levels gamma=0.5", (float[]){0, 6.25f, 25, 56.25f, 100});
    assert_maps("clamp to=25:60", (float[]){25, 25, 50, 60, 60});
    assert_maps("clamp to=25:75 softness=0.8", (float[]){25, 30, 50, 70, 75});
    assert_maps("curve points=0;1", (float[]){0, 25, 50, 75, 100});
    assert_maps("curve points=0;0;1", (float[]){0, 0, 0, 37.5f, 100});
    assert_maps("terrace step=60 sharpness=1", (float[]){0, 0, 60, 60, 120});
    assert_maps("terrace step=60 sharpness=1 strength=0.5", (float[]){0, 12.5f, 55, 67.5f, 110});

    g_autoptr(MrnTerrain) flat = mrn_terrain_new(9, 9);
    trial_assert_refused(flat, "normalize", "no range of heights");
}

static void test_uneven_terraces_do_not_tear(void)
{
    g_autoptr(MrnTerrain) ramp = ground_plane(2001, 3, -50, 0.05f, 0);
    g_autoptr(MrnTerrain) after = trial_run(ramp, "terrace step=10 sharpness=0.2 variation=1");
    for (int x = 0; x < 2000; x++)
        g_assert_cmpfloat_with_epsilon(trial_at(after, x + 1, 1), trial_at(after, x, 1), 0.3);
}

static void test_blur_is_round_in_metres(void)
{
    g_autoptr(MrnTerrain) spike = mrn_terrain_new(81, 41);
    spike->spacing_y = 2;
    trial_fill(spike, (MrnRect){40, 20, 41, 21}, 1);
    g_autoptr(MrnTerrain) after = trial_run(spike, "blur radius=10");
    double mass = 0, east = 0, south = 0;
    for (int y = 0; y < 41; y++)
        for (int x = 0; x < 81; x++) {
            mass += trial_at(after, x, y);
            east += trial_at(after, x, y) * pow(x - 40, 2);
            south += trial_at(after, x, y) * pow(2 * (y - 20), 2);
        }
    g_assert_cmpfloat_with_epsilon(mass, 1, 1e-5);
    g_assert_cmpfloat_with_epsilon(east, 25, 1e-3);
    g_assert_cmpfloat_with_epsilon(south, 25, 1e-3);
}

static void test_planes_stay(void)
{
    g_autoptr(MrnTerrain) plane = ground_plane(50, 37, 100, 0.5f, -0.25f);
    const char *const lines[] = {"blur radius=7", "blur radius=1e9", "sharpen radius=7 amount=2",
                                 "unstep step=0.25", "fill-pits"};
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
        g_autoptr(MrnTerrain) after = trial_run(plane, lines[i]);
        g_assert_cmpfloat(trial_compare(after, plane).largest, <, 1e-3);
    }
}

static void test_sharpen_adds_what_blur_takes(void)
{
    g_autoptr(MrnTerrain) rough = ground_rough(60, 60, 1);
    g_autoptr(MrnTerrain) blurred = trial_run(rough, "blur radius=5");
    g_autoptr(MrnTerrain) sharpened = trial_run(rough, "sharpen radius=5 amount=1");
    g_assert_cmpfloat(trial_roughness(blurred), <, 0.5 * trial_roughness(rough));
    for (int i = 0; i < 60; i++)
        g_assert_cmpfloat_with_epsilon(trial_at(sharpened, i, i) + trial_at(blurred, i, i),
                                       2 * trial_at(rough, i, i), 1e-4);
}

static void test_unstep_recovers_the_slopes(void)
{
    g_autoptr(MrnTerrain) truth = mrn_terrain_new(200, 150);
    g_autoptr(MrnTerrain) rounded = mrn_terrain_new(200, 150);
    rounded->source_step = 2;
    rounded->range_max = 510;
    for (int y = 0; y < 150; y++)
        for (int x = 0; x < 200; x++) {
            float height = (float)(100 + 9 * sin(x / 31.0) * cos(y / 43.0) + 0.05 * y);
            trial_fill(truth, (MrnRect){x, y, x + 1, y + 1}, height);
            trial_fill(rounded, (MrnRect){x, y, x + 1, y + 1}, 2 * roundf(height / 2));
        }
    g_autoptr(MrnTerrain) after = trial_run(rounded, "unstep");
    g_assert_cmpfloat(trial_compare(after, rounded).largest, <=, 1);
    g_assert_cmpfloat(trial_compare(after, truth).mean_size, <, trial_compare(rounded, truth).mean_size / 4);
    g_assert_cmpfloat(trial_roughness(after), <, trial_roughness(rounded) / 20);
}

static void test_fill_pits(void)
{
    g_autoptr(MrnTerrain) bowl = ground_plane(30, 30, 10, 0, 0);
    trial_fill(bowl, (MrnRect){10, 10, 20, 20}, 2);
    trial_fill(bowl, (MrnRect){20, 15, 30, 16}, 7);
    g_autoptr(MrnTerrain) level = trial_run(bowl, "fill-pits");
    g_autoptr(MrnTerrain) falling = trial_run(bowl, "fill-pits fall=1");
    g_autoptr(MrnTerrain) sea = trial_run(bowl, "fill-pits sea-level=2");
    g_assert_cmpfloat(trial_at(level, 12, 12), ==, 7);
    g_assert_cmpfloat(trial_at(level, 5, 5), ==, 10);
    g_assert_cmpfloat(trial_at(falling, 12, 15), >, trial_at(falling, 25, 15));
    g_assert_true(mrn_terrain_equal(sea, bowl));
}

static void test_tiles_meet(void)
{
    g_autoptr(MrnTerrain) rough = ground_rough(121, 101, 3);
    g_autoptr(MrnTerrain) before = trial_run(rough, "blur radius=8");
    g_autoptr(MrnTerrain) after = trial_run(before, "make-tileable");
    double crease = 0, former_crease = 0;
    for (int i = 0; i < 101; i++) {
        g_assert_cmpfloat(trial_at(after, 0, i), ==, trial_at(after, 120, i));
        g_assert_cmpfloat(trial_at(after, i, 0), ==, trial_at(after, i, 100));
        crease += fabsf(trial_at(after, 1, i) + trial_at(after, 119, i) - 2 * trial_at(after, 0, i));
        former_crease += fabsf(trial_at(before, 1, i) - trial_at(before, 0, i) + trial_at(before, 119, i) -
                               trial_at(before, 120, i));
    }
    g_assert_cmpfloat(crease, <, 0.3 * former_crease);
    g_assert_cmpfloat(trial_at(after, 60, 50), ==, trial_at(before, 60, 50));
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/filters/remapping", test_remapping);
    g_test_add_func("/filters/uneven-terraces-do-not-tear", test_uneven_terraces_do_not_tear);
    g_test_add_func("/filters/blur-is-round-in-metres", test_blur_is_round_in_metres);
    g_test_add_func("/filters/planes-stay", test_planes_stay);
    g_test_add_func("/filters/sharpen-adds-what-blur-takes", test_sharpen_adds_what_blur_takes);
    g_test_add_func("/filters/unstep-recovers-the-slopes", test_unstep_recovers_the_slopes);
    g_test_add_func("/filters/fill-pits", test_fill_pits);
    g_test_add_func("/filters/tiles-meet", test_tiles_meet);
    return g_test_run();
}
