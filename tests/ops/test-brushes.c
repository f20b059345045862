#include "support/trial.h"

#include "io/export/export.h"

static MrnTerrain *on_slope(const char *script)
{
    g_autoptr(MrnTerrain) slope = ground_plane(201, 161, 0.0f, 0.5f, 0.0f);
    return trial_run(slope, script);
}

static int byte_at(const MrnGrid *grid, int x, int y, int channel)
{
    return ((const uint8_t *)mrn_grid_get_cell(grid, x, y))[channel];
}

static void test_raise(void)
{
    g_autoptr(MrnTerrain) terrain = on_slope("raise path=60,60;140,60 radius=10 amount=-3");
    g_assert_cmpfloat(trial_at(terrain, 100, 60), ==, 47.0f);
    g_assert_cmpfloat(trial_at(terrain, 100, 70), ==, 50.0f);
}

static void test_flatten(void)
{
    g_autoptr(MrnTerrain) terrain =
        on_slope("flatten path=100,20 radius=15 height=50 hardness=1\n"
                 "flatten path=100,60 radius=15 height=50 hardness=1 mode=fill\n"
                 "flatten path=100,100 radius=15 height=50 hardness=1 mode=cut\n"
                 "flatten path=100,140 radius=15 height=50 hardness=1 strength=0.5");
    static const float expected[4][2] = {{50, 50}, {50, 55}, {45, 50}, {47.5f, 52.5f}};
    for (int row = 0; row < 4; row++) {
        g_assert_cmpfloat(trial_at(terrain, 90, 20 + 40 * row), ==, expected[row][0]);
        g_assert_cmpfloat(trial_at(terrain, 110, 20 + 40 * row), ==, expected[row][1]);
    }
}

static void test_smooth(void)
{
    g_autoptr(MrnTerrain) plane = ground_plane(201, 161, 2000.0f, 0.5f, -0.25f);
    g_autoptr(MrnTerrain) kept = trial_run(plane, "smooth path=0,0;200,160;200,0 radius=40 width=30");
    g_assert_cmpfloat(trial_compare(kept, plane).largest, <, 1e-3);

    g_autoptr(MrnTerrain) spike = mrn_terrain_new(65, 65);
    trial_fill(spike, (MrnRect){32, 32, 33, 33}, 25.0f);
    g_autoptr(MrnTerrain) spread = trial_run(spike, "smooth path=32,32 radius=20 width=4 hardness=1");
    g_assert_cmpfloat_with_epsilon(trial_at(spread, 32, 32), 1.0, 1e-5);
    g_assert_cmpfloat_with_epsilon(trial_at(spread, 34, 30), 1.0, 1e-5);
    g_assert_cmpfloat(trial_at(spread, 35, 32), ==, 0.0f);
}

static void test_sharpen(void)
{
    g_autoptr(MrnTerrain) rough = ground_rough(129, 129, 3);
    g_autoptr(MrnTerrain) sharper = trial_run(rough, "sharpen-brush path=64,64,1,0.2 radius=60");
    g_assert_cmpfloat(trial_roughness(sharper), >, 1.2 * trial_roughness(rough));
    g_autoptr(MrnTerrain) held = trial_run(rough, "sharpen-brush path=64,64,1,60 radius=12");
    g_assert_cmpfloat(trial_compare(held, rough).largest, <, 20.0);
}

static void test_ramp(void)
{
    g_autoptr(MrnTerrain) rough = ground_rough(129, 129, 3);
    g_autoptr(MrnTerrain) ramp = trial_run(rough, "ramp path=20,64;50,9;100,64 radius=10 hardness=0.5");
    for (int x = 20; x <= 100; x++)
        g_assert_cmpfloat_with_epsilon(
            trial_at(ramp, x, 68),
            mrn_mix(trial_at(rough, 20, 64), trial_at(rough, 100, 64), (float)(x - 20) / 80), 1e-3);
    g_assert_cmpfloat(trial_at(ramp, 50, 9), ==, trial_at(rough, 50, 9));
    g_autoptr(MrnTerrain) given =
        trial_run(rough, "ramp path=20,64;100,64 radius=10 start-height=0 end-height=8");
    g_assert_cmpfloat_with_epsilon(trial_at(given, 40, 64), 2.0, 1e-5);
    trial_assert_refused(rough, "ramp path=5,5 radius=3", "two different points");
}

static void test_terrace(void)
{
    g_autoptr(MrnTerrain) terrain =
        on_slope("terrace-brush path=20,80;180,80 radius=20 step=10 sharpness=0.6");
    for (int x = 95; x <= 105; x++)
        g_assert_cmpfloat(trial_at(terrain, x, 80), ==, 50.0f);
    g_assert_cmpfloat(trial_at(terrain, 110, 80), ==, 55.0f);
    g_assert_cmpfloat(trial_at(terrain, 116, 80), ==, 60.0f);
}

static void test_noise(void)
{
    g_autoptr(MrnTerrain) plain = on_slope(""),
                          noisy = on_slope("noise-brush path=100,80 radius=70 amount=2 size=9");
    TrialDifference difference = trial_compare(noisy, plain);
    g_assert_cmpfloat(difference.largest, >, 1.0);
    g_assert_cmpfloat(difference.largest, <, 2.8);
    g_assert_cmpfloat(fabs(difference.mean), <, 0.2 * difference.mean_size);
}

static void test_smudge_and_pinch(void)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(129, 129),
                          hill = trial_run(flat, "raise path=50,64 radius=12 amount=10");
    g_autoptr(MrnTerrain) dragged = trial_run(hill, "smudge path=50,64;80,64 radius=25 hardness=0.7");
    g_assert_cmpfloat(trial_at(dragged, 80, 64), >, 9.0f);
    g_assert_cmpfloat(trial_at(dragged, 50, 64), <, 1.0f);

    g_autoptr(MrnTerrain) narrower = trial_run(hill, "pinch path=50,64,1,0.3 radius=25 amount=1");
    g_autoptr(MrnTerrain) wider = trial_run(hill, "pinch path=50,64,1,0.3 radius=25 amount=-1");
    g_assert_cmpfloat(trial_at(narrower, 50, 64), ==, 10.0f);
    g_assert_cmpfloat(trial_at(narrower, 57, 64), <, trial_at(hill, 57, 64) - 2.0f);
    g_assert_cmpfloat(trial_at(wider, 57, 64), >, trial_at(hill, 57, 64) + 2.0f);
}

static void test_clone(void)
{
    g_autoptr(MrnTerrain) rough = ground_rough(129, 129, 3);
    g_autoptr(MrnTerrain) copied = trial_run(rough, "clone path=80,80;100,80 from=20,30 radius=9 hardness=1");
    g_autoptr(MrnTerrain) matched = trial_run(rough, "clone path=80,80 from=20,30 radius=9 match-level=true");
    g_assert_cmpfloat(trial_at(copied, 97, 85), ==, trial_at(rough, 37, 35));
    g_assert_cmpfloat_with_epsilon(trial_at(matched, 80, 80), trial_at(rough, 80, 80), 1e-4);
}

static void test_stamp(void)
{
    g_autoptr(MrnTerrain) rising_south = ground_plane(17, 17, 100.0f, 0.0f, 7.0f);
    g_assert_true(mrn_export(rising_south, "stamp.r32", NULL, NULL, NULL, NULL));
    /* West, east and south of the centre, where the ground is 40, 60 and 50. */
    static const struct {
        const char *settings;
        float expected[3];
    } cases[] = {{"mode=add", {44, 64, 56}},
                 {"mode=add angle=90", {46, 62, 54}},
                 {"mode=max", {54, 60, 56}},
                 {"mode=min", {40, 54, 50}},
                 {"mode=blend base=0", {4, 4, 6}}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *line = g_strconcat("stamp path=100,80 radius=40 hardness=1 amount=8 file=stamp.r32 ",
                                            cases[i].settings, NULL);
        g_autoptr(MrnTerrain) terrain = on_slope(line);
        g_assert_cmpfloat_with_epsilon(trial_at(terrain, 80, 80), cases[i].expected[0], 1e-3);
        g_assert_cmpfloat_with_epsilon(trial_at(terrain, 120, 80), cases[i].expected[1], 1e-3);
        g_assert_cmpfloat_with_epsilon(trial_at(terrain, 100, 100), cases[i].expected[2], 1e-3);
    }
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(129, 129);
    g_autoptr(MrnTerrain) crater =
        trial_run(flat, "stamp path=64,64 radius=50 amount=10 kind=crater hardness=1");
    g_assert_cmpfloat(trial_at(crater, 84, 64), >, trial_at(crater, 64, 64) + 5.0f);
    trial_assert_refused(flat, "stamp path=1,1 radius=5 amount=1 file=absent.png", "stamp: absent.png");
}

static void test_tint(void)
{
    g_autoptr(MrnTerrain) terrain = on_slope("tint path=50,50 radius=10 color=ff0000\n"
                                             "tint path=50,50;150,50 radius=10 color=0000ff strength=0.5\n"
                                             "tint path=100,50 radius=10 erase=true\n"
                                             "tint path=20,120;180,120 radius=10 elevation=50:100");
    g_assert_cmpmem(mrn_grid_get_cell(terrain->color, 50, 50), 4, "\x80\x00\x80\xff", 4);
    g_assert_cmpmem(mrn_grid_get_cell(terrain->color, 140, 50), 4, "\x00\x00\xff\x80", 4);
    g_assert_cmpint(byte_at(terrain->color, 100, 50, 3), ==, 0);
    g_assert_cmpint(byte_at(terrain->color, 95, 120, 3), ==, 0);
    g_assert_cmpint(byte_at(terrain->color, 105, 120, 3), ==, 255);
}

static void test_hole_and_select(void)
{
    g_autoptr(MrnTerrain) terrain =
        on_slope("hole path=40,40;80,40 radius=8 hardness=1\nhole path=80,40 radius=9 erase=true\n"
                 "select path=100,100 radius=10 hardness=1\n"
                 "raise path=60,100;140,100 radius=5 amount=1 selection=true\n"
                 "selection mode=invert");
    g_assert_cmpint(byte_at(terrain->planes[MRN_PLANE_HOLES], 50, 47, 0), ==, 255);
    g_assert_cmpint(byte_at(terrain->planes[MRN_PLANE_HOLES], 50, 49, 0), ==, 0);
    g_assert_cmpint(byte_at(terrain->planes[MRN_PLANE_HOLES], 80, 40, 0), ==, 0);
    g_assert_cmpfloat(trial_at(terrain, 100, 100), ==, 51.0f);
    g_assert_cmpfloat(trial_at(terrain, 120, 100), ==, 60.0f);
    g_assert_cmpint(byte_at(terrain->planes[MRN_PLANE_SELECTION], 100, 100, 0), ==, 0);
    g_assert_cmpint(byte_at(terrain->planes[MRN_PLANE_SELECTION], 0, 0, 0), ==, 255);
}

static void test_scale(void)
{
    g_autoptr(MrnTerrain) terrain =
        on_slope("height-range range=0:100 stretch=false\nlayer-add\nraise path=40,40 radius=9 amount=2\n"
                 "road path=10,100;190,100 width=6 falloff=4\n"
                 "height-range range=1000:1200\nspacing spacing=2");
    g_assert_cmpfloat(trial_at(terrain, 40, 40), ==, 1044.0f);
    g_assert_cmpfloat_with_epsilon(trial_at(terrain, 100, 100), 1100.0, 1e-3);
    g_assert_cmpfloat(terrain->layers[1].spline.points[1].x, ==, 380.0);
    g_assert_cmpfloat(terrain->layers[1].spline.points[1].height, ==, 1190.0);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/brushes/raise", test_raise);
    g_test_add_func("/brushes/flatten", test_flatten);
    g_test_add_func("/brushes/smooth", test_smooth);
    g_test_add_func("/brushes/sharpen", test_sharpen);
    g_test_add_func("/brushes/ramp", test_ramp);
    g_test_add_func("/brushes/terrace", test_terrace);
    g_test_add_func("/brushes/noise", test_noise);
    g_test_add_func("/brushes/smudge-and-pinch", test_smudge_and_pinch);
    g_test_add_func("/brushes/clone", test_clone);
    g_test_add_func("/brushes/stamp", test_stamp);
    g_test_add_func("/brushes/tint", test_tint);
    g_test_add_func("/brushes/hole-and-select", test_hole_and_select);
    g_test_add_func("/brushes/scale", test_scale);
    return g_test_run();
}
