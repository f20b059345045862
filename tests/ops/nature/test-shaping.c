/* Glaciers, shores and snow, on ground where it is plain what they must do. */
#include "support/trial.h"

typedef float (*HeightFunc)(float x, float y);

/* 1,024 m each way. */
static MrnTerrain *new_ground(HeightFunc height_at, int width, int height)
{
    MrnTerrain *terrain = mrn_terrain_new(width, height);
    mrn_terrain_set_spacing(terrain, 1024.0 / (width - 1), 1024.0 / (height - 1));
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            trial_fill(terrain, (MrnRect){x, y, x + 1, y + 1},
                       height_at((float)(x * terrain->spacing_x), (float)(y * terrain->spacing_y)));
    return terrain;
}

static float at(const MrnTerrain *terrain, double x, double y)
{
    return mrn_terrain_height_at(terrain, x, y);
}

static int trace_at(const MrnTerrain *terrain, MrnPlane plane, double x, double y)
{
    return *(const uint8_t *)mrn_grid_get_cell(terrain->planes[plane], (int)lround(x / terrain->spacing_x),
                                               (int)lround(y / terrain->spacing_y));
}

/* A V-shaped valley that falls to the south, and a side valley from the east at y = 700. */
static float valley(float x, float y)
{
    float main = 0.1f * (1024 - y) + 0.6f * fabsf(x - 400);
    return MIN(main, 32.4f + 0.25f * fabsf(x - 400) + 0.6f * fabsf(y - 700) + MAX(400 - x, 0));
}

static void test_ice_makes_a_v_a_u(void)
{
    g_autoptr(MrnTerrain) before = new_ground(valley, 257, 257);
    g_autoptr(MrnTerrain) after = trial_run(before, "glacier snow-line=0 size=240 depth=40 cirques=0");
    float floor = at(after, 400, 900);
    g_assert_cmpfloat(floor, <, at(before, 400, 900) - 25);
    g_assert_cmpfloat(at(after, 440, 900) - floor, <, 0.25 * 40);
    g_assert_cmpfloat(at(after, 520, 900) - at(after, 480, 900), >, 0.65 * 40);
    g_assert_cmpint(trace_at(after, MRN_PLANE_SEDIMENT, 400, 900), >, 200);
    g_assert_cmpint(trace_at(after, MRN_PLANE_WEAR, 500, 900), >, 100);
    /* The side valley is lowered less, and so it hangs. */
    g_assert_cmpfloat(at(before, 700, 700) - at(after, 700, 700), <, 0.8 * (at(before, 400, 900) - floor));

    g_autoptr(MrnTerrain) bowls = trial_run(before, "glacier snow-line=0 size=240 depth=40 cirques=1");
    g_assert_cmpfloat(trial_compare(bowls, after).mean, <, -0.1);
    g_autoptr(MrnTerrain) warm = trial_run(before, "glacier snow-line=900");
    g_assert_true(mrn_terrain_equal(warm, before));
}

/* That valley, which opens on a plain at y = 500. */
static float foot_of_the_mountains(float x, float y)
{
    return 0.002f * (1024 - y) + CLAMP((500 - y) / 150, 0, 1) * (0.15f * (500 - y) + 0.6f * fabsf(x - 512));
}

static void test_a_tongue_ends_on_the_plain_behind_a_moraine(void)
{
    g_autoptr(MrnTerrain) before = new_ground(foot_of_the_mountains, 257, 257);
    g_autoptr(MrnTerrain) after = trial_run(before, "glacier snow-line=150 size=120 depth=15");
    g_autoptr(MrnTerrain) bare = trial_run(before, "glacier snow-line=150 size=120 depth=15 moraines=0");
    g_assert_cmpfloat(trial_compare(after, bare).largest, >, 1.5);
    for (int x = 0; x <= 1024; x += 4)
        g_assert_cmpfloat(at(after, x, 1000), ==, at(before, x, 1000));
}

/* An island that runs north and south, with a bay in its east coast. The sea is at 0. */
static float island(float x, float y)
{
    return MAX(0.5f * MIN(250 - fabsf(x - 512), hypotf(x - 740, y - 512) - 70), -20);
}

static double find_west_coast(const MrnTerrain *terrain, double y)
{
    double x = 0;
    while (at(terrain, x, y) < 8)
        x++;
    return x;
}

static void test_waves_cut_cliffs_and_fill_bays(void)
{
    g_autoptr(MrnTerrain) before = new_ground(island, 257, 257);
    g_autoptr(MrnTerrain) after = trial_run(before, "shore sea-level=0 size=40");
    g_autoptr(MrnTerrain) lee = trial_run(before, "shore sea-level=0 size=40 wind=90");
    double retreat = 0, lee_retreat = 0, cliff = 0;
    for (int y = 300; y < 700; y += 20) {
        double x = find_west_coast(after, y);
        retreat += (x - find_west_coast(before, y)) / 20;
        lee_retreat += (find_west_coast(lee, y) - find_west_coast(before, y)) / 20;
        cliff += (at(after, x + 3, y) - at(after, x - 3, y)) / 6 / 20;
        g_assert_cmpfloat(fabsf(at(after, 270, y)), <, 2);
        g_assert_cmpint(trace_at(after, MRN_PLANE_WEAR, 275, y), >, 200);
    }
    g_assert_cmpfloat(retreat, >, 25);
    g_assert_cmpfloat(lee_retreat, <, retreat / 2);
    g_assert_cmpfloat(cliff, >, 1.2);

    g_assert_cmpfloat(at(before, 680, 512), <, -4);
    g_assert_cmpfloat(fabsf(at(after, 680, 512) - 1), <, 1.5);
    g_assert_cmpint(trace_at(after, MRN_PLANE_SEDIMENT, 680, 512), ==, 255);
    g_assert_true(at(after, 512, 100) == at(before, 512, 100) && at(after, 20, 512) == at(before, 20, 512));

    g_autoptr(MrnTerrain) dry = trial_run(before, "shore sea-level=-30\nshore sea-level=500");
    g_assert_true(mrn_terrain_equal(dry, before));
    g_autoptr(MrnTerrain) calm = trial_run(before, "shore sea-level=0 cliffs=0 beaches=0");
    g_assert_true(mrn_terrain_equal(calm, before));
}

static void test_a_level_sea_gets_no_moat(void)
{
    g_autoptr(MrnTerrain) deep = new_ground(island, 129, 129), before = trial_run(deep, "clamp to=0:500");
    g_autoptr(MrnTerrain) after = trial_run(before, "shore sea-level=0 size=40");
    float lowest = 0, highest = 0;
    mrn_grid_find_extremes(after->heights, &lowest, &highest);
    g_assert_cmpfloat(lowest, >, -1e-3);
    g_assert_cmpfloat(trial_compare(after, before).largest, >, 10);
}

static float low_ridge(float x, float y)
{
    return MAX(30 - 0.3f * fabsf(x - 512), 0);
}

static float low_ridge_across(float x, float y)
{
    return low_ridge(y, x);
}

static void test_snow_drifts_into_the_lee(void)
{
    for (int wind = 0; wind < 360; wind += 90) {
        g_autoptr(MrnTerrain) before = new_ground(wind % 180 ? low_ridge : low_ridge_across, 257, 129);
        g_autofree char *line = g_strdup_printf("snow depth=2 size=40 wind=%d", wind);
        g_autoptr(MrnTerrain) after = trial_run(before, line);
        double lee = wind == 0 || wind == 270 ? 544 : 480, luff = 1024 - lee;
        g_assert_cmpfloat(at(after, lee, lee) - at(before, lee, lee), >, 2.5);
        g_assert_cmpfloat(at(after, luff, luff) - at(before, luff, luff), <, 1.7);
        g_assert_cmpfloat_with_epsilon(trial_compare(after, before).mean, 2, 0.3);
    }
}

static float escarpment(float x, float y)
{
    return CLAMP(2 * (512 - x), 0, 200);
}

static void test_snow_slides_off_a_cliff(void)
{
    g_autoptr(MrnTerrain) before = new_ground(escarpment, 257, 257);
    g_autoptr(MrnTerrain) after = trial_run(before, "snow depth=2 size=40 drift=0");
    g_assert_cmpfloat_with_epsilon(at(after, 200, 512), 202, 0.15);
    g_assert_cmpfloat(at(after, 460, 512), ==, at(before, 460, 512));
    g_assert_cmpfloat(at(after, 520, 512), >, 3);
    g_assert_cmpint(trace_at(after, MRN_PLANE_SEDIMENT, 200, 512), >, 200);
    g_assert_cmpint(trace_at(after, MRN_PLANE_SEDIMENT, 460, 512), ==, 0);
    g_assert_cmpint(trace_at(after, MRN_PLANE_WEAR, 460, 512), ==, 255);
}

static void test_sediment_over_a_half_is_snow(void)
{
    g_autoptr(MrnTerrain) rough = ground_rough(129, 129, 1), before = trial_run(rough, "erode deposit=1");
    g_autoptr(MrnTerrain) after = trial_run(before, "snow depth=0.3 snow-line=9");
    int white = 0, old = 0;
    for (int y = 0; y < 129; y++)
        for (int x = 0; x < 129; x++) {
            float lying = at(after, x, y) - at(before, x, y);
            bool is_white = trace_at(after, MRN_PLANE_SEDIMENT, x, y) > 127;
            g_assert_true(is_white ? lying > 0.03f : lying >= 0 && lying < 0.1f);
            white += is_white;
            old += lying == 0 && trace_at(before, MRN_PLANE_SEDIMENT, x, y) > 127;
        }
    g_assert_true(white > 500 && old > 10);
}

static void test_any_resolution_looks_alike(gconstpointer line)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(513, 513);
    g_autoptr(MrnTerrain) fine = trial_run(flat, "generate kind=island\nerode"),
                          shaped = trial_run(fine, line);
    static const char *const resizes[] = {"resize size=257x257", "resize size=513x200"};
    for (size_t i = 0; i < G_N_ELEMENTS(resizes); i++) {
        g_autoptr(MrnTerrain) coarse = trial_run(fine, resizes[i]), preview = trial_run(coarse, line);
        g_autoptr(MrnTerrain) exact = trial_run(shaped, resizes[i]);
        g_assert_cmpfloat(trial_compare(preview, exact).mean_size, <,
                          0.3 * trial_compare(coarse, exact).mean_size);
    }
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/shaping/ice-makes-a-v-a-u", test_ice_makes_a_v_a_u);
    g_test_add_func("/shaping/a-tongue-ends-on-the-plain-behind-a-moraine",
                    test_a_tongue_ends_on_the_plain_behind_a_moraine);
    g_test_add_func("/shaping/waves-cut-cliffs-and-fill-bays", test_waves_cut_cliffs_and_fill_bays);
    g_test_add_func("/shaping/a-level-sea-gets-no-moat", test_a_level_sea_gets_no_moat);
    g_test_add_func("/shaping/snow-drifts-into-the-lee", test_snow_drifts_into_the_lee);
    g_test_add_func("/shaping/snow-slides-off-a-cliff", test_snow_slides_off_a_cliff);
    g_test_add_func("/shaping/sediment-over-a-half-is-snow", test_sediment_over_a_half_is_snow);
    g_test_add_data_func("/shaping/any-resolution-looks-alike/glacier", "glacier",
                         test_any_resolution_looks_alike);
    g_test_add_data_func("/shaping/any-resolution-looks-alike/shore", "shore",
                         test_any_resolution_looks_alike);
    g_test_add_data_func("/shaping/any-resolution-looks-alike/snow", "snow", test_any_resolution_looks_alike);
    return g_test_run();
}
