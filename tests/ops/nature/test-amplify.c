#include "ops/nature/detail/detection.h"
#include "support/trial.h"

#define SIDE 257
#define SURVEY "blur radius=180\nresize size=33x33\n"
#define ENLARGE "resize size=257x257\n"

/* Eroded mountains with samples 30 m apart, and what is left of them at every eighth. */
static MrnTerrain *truth, *putty;

static void make_ground(void)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(SIDE, SIDE);
    flat->spacing_x = flat->spacing_y = 30;
    truth = trial_run(flat, "generate seed=3 heights=100:1100\nerode deposit=0 gullies=0.4");
    putty = trial_run(truth, SURVEY ENLARGE);
}

static double find_mean_slope(const MrnTerrain *terrain)
{
    double sum = 0;
    for (int y = 1; y < terrain->height - 1; y++)
        for (int x = 1; x < terrain->width - 1; x++)
            sum +=
                atan(hypot((trial_at(terrain, x + 1, y) - trial_at(terrain, x - 1, y)) / terrain->spacing_x,
                           (trial_at(terrain, x, y + 1) - trial_at(terrain, x, y - 1)) / terrain->spacing_y) /
                     2);
    return MRN_DEGREES_PER_RADIAN * sum / ((terrain->width - 2) * (terrain->height - 2));
}

static void test_brings_back_the_slopes(void)
{
    g_autoptr(MrnTerrain) after = trial_run(putty, "amplify from=240");
    double lost = find_mean_slope(truth) - find_mean_slope(putty);
    g_assert_cmpfloat(lost, >, 5);
    g_assert_cmpfloat_with_epsilon(find_mean_slope(after), find_mean_slope(truth), 0.45 * lost);
    g_assert_cmpfloat(trial_compare(after, truth).mean_size, <, 1.25 * trial_compare(putty, truth).mean_size);
    g_assert_cmpint(trial_count_pits(after), <=, 2 * trial_count_pits(putty));
}

static void test_keeps_the_place(void)
{
    g_autoptr(MrnTerrain) after = trial_run(putty, "amplify from=240");
    g_autoptr(MrnTerrain) surveyed = trial_run(after, SURVEY ENLARGE);
    TrialDifference moved = trial_compare(after, putty);
    g_assert_cmpfloat(fabs(moved.mean), <, 1);
    g_assert_cmpfloat(trial_compare(surveyed, putty).mean_size, <, 0.35 * moved.mean_size);
}

static void test_amount_and_seed_count(void)
{
    g_autoptr(MrnTerrain) none = trial_run(putty, "amplify amount=0\namplify from=30");
    g_autoptr(MrnTerrain) half = trial_run(putty, "amplify amount=0.5");
    g_autoptr(MrnTerrain) usual = trial_run(putty, "amplify");
    g_autoptr(MrnTerrain) twice = trial_run(putty, "amplify amount=2");
    g_autoptr(MrnTerrain) other = trial_run(putty, "amplify seed=2");
    g_assert_true(mrn_grid_equal(none->heights, putty->heights));
    g_assert_cmpfloat(trial_roughness(usual), >, 1.3 * trial_roughness(half));
    g_assert_cmpfloat(trial_roughness(twice), >, 1.3 * trial_roughness(usual));
    g_assert_cmpfloat(trial_compare(other, usual).mean_size, >, 3);
}

static void test_resolutions_agree(void)
{
    g_autoptr(MrnTerrain) fine = trial_run(truth, SURVEY "resize size=513x513\namplify");
    g_autoptr(MrnTerrain) coarse = trial_run(putty, "amplify");
    g_autoptr(MrnTerrain) other = trial_run(putty, "amplify seed=2");
    g_assert_cmpfloat(trial_compare(coarse, fine).mean_size, <, 0.5 * trial_compare(coarse, other).mean_size);
}

static void test_oblong_cells(void)
{
    g_autoptr(MrnTerrain) square = trial_run(putty, "amplify from=240");
    g_autoptr(MrnTerrain) oblong = trial_run(truth, SURVEY "resize size=385x193\namplify from=240");
    g_assert_cmpfloat_with_epsilon(find_mean_slope(oblong), find_mean_slope(square), 1.5);
}

static void test_water_stays_level(void)
{
    g_autoptr(MrnTerrain) before = trial_run(truth, SURVEY "clamp to=330:2000");
    trial_fill(before, (MrnRect){20, 6, 23, 9}, 500);
    g_autoptr(MrnTerrain) enlarged = trial_run(before, ENLARGE);
    g_autoptr(MrnTerrain) after = trial_run(enlarged, "amplify from=240");
    int sea = 0;
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++) {
            bool in_lake = x >= 160 && x <= 176 && y >= 48 && y <= 64,
                 in_sea = trial_at(enlarged, x, y) == 330;
            sea += in_sea;
            g_assert_cmpfloat(trial_at(after, x, y), >=, 330);
            if (in_lake || in_sea)
                g_assert_cmpfloat(trial_at(after, x, y), ==, trial_at(enlarged, x, y));
        }
    g_assert_cmpint(sea, >, 2000);
}

static void test_plains_stay_plain(void)
{
    g_autoptr(MrnTerrain) before = trial_run(truth, SURVEY);
    for (int x = 0; x < 16; x++)
        trial_fill(before, (MrnRect){x, 0, x + 1, 33}, 100.0f + 2.0f * (float)x);
    g_autoptr(MrnTerrain) enlarged = trial_run(before, ENLARGE);
    g_autoptr(MrnTerrain) after = trial_run(enlarged, "amplify from=240");
    g_assert_cmpfloat(trial_compare(after, enlarged).mean_size, >, 3);
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x <= 12 * 8; x++)
            g_assert_cmpfloat_with_epsilon(trial_at(after, x, y), trial_at(enlarged, x, y), 1.0);
}

static void test_crater_stays_closed(void)
{
    g_autoptr(MrnTerrain) cone =
        trial_run(putty, "clamp to=0:0\nraise path=3840,3840 radius=3500 amount=900 hardness=0\n"
                         "raise path=3840,3840 radius=1200 amount=-600 hardness=0");
    g_autoptr(MrnTerrain) after = trial_run(cone, "amplify from=240\nfill-pits");
    g_assert_cmpfloat(trial_at(after, 128, 128), >, trial_at(cone, 128, 128) + 200);
    g_autoptr(MrnTerrain) dry = trial_run(cone, "amplify from=240");
    g_assert_cmpfloat_with_epsilon(trial_at(dry, 128, 128), trial_at(cone, 128, 128), 50);
}

static void test_detects_the_survey(void)
{
    static const char *const enlargements[] = {ENLARGE, "resize size=97x97", "resize size=1000x1000",
                                               "resize size=300x170",
                                               "resize size=257x257\ncrop west=90 south=400"};
    for (size_t i = 0; i < G_N_ELEMENTS(enlargements); i++) {
        g_autofree char *script = g_strconcat(SURVEY, enlargements[i], NULL);
        g_autoptr(MrnTerrain) enlarged = trial_run(truth, script);
        MrnSurveySpacing found = mrn_detect_survey_spacing(enlarged, mrn_terrain_bounds(enlarged));
        g_assert_true(found.is_certain);
        g_assert_cmpfloat_with_epsilon(found.x, 240, 3);
        g_assert_cmpfloat_with_epsilon(found.y, 240, 3);
    }
    g_autoptr(MrnTerrain) told = trial_run(putty, "amplify from=240");
    g_autoptr(MrnTerrain) untold = trial_run(putty, "amplify");
    g_assert_true(mrn_grid_equal(told->heights, untold->heights));
}

static void test_guesses_without_a_survey(void)
{
    g_autoptr(MrnTerrain) blurred = trial_run(truth, "blur radius=200");
    MrnSurveySpacing sharp = mrn_detect_survey_spacing(truth, mrn_terrain_bounds(truth));
    MrnSurveySpacing smooth = mrn_detect_survey_spacing(blurred, mrn_terrain_bounds(blurred));
    g_assert_false(sharp.is_certain || smooth.is_certain);
    g_assert_cmpfloat(sharp.x, <, 90);
    g_assert_cmpfloat_with_epsilon(smooth.x, 240, 90);
}

/* The stroke crosses the borders of its blocks. */
static void test_brush_uncovers_the_same_ground(void)
{
    g_autoptr(MrnTerrain) whole = trial_run(putty, "amplify");
    g_autoptr(MrnTerrain) brushed =
        trial_run(putty, "amplify-brush path=0,2880;7680,2880 radius=1500 hardness=0.8 seed=1");
    double apart = 0, moved = 0;
    for (int x = 0; x < SIDE; x++) {
        for (int y = 66; y < 126; y++) {
            apart += fabsf(trial_at(brushed, x, y) - trial_at(whole, x, y));
            moved += fabsf(trial_at(putty, x, y) - trial_at(whole, x, y));
        }
        for (int y = 147; y < SIDE; y++)
            g_assert_cmpfloat(trial_at(brushed, x, y), ==, trial_at(putty, x, y));
    }
    g_assert_cmpfloat(apart, <, 0.5 * moved);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    make_ground();
    g_test_add_func("/amplify/brings-back-the-slopes", test_brings_back_the_slopes);
    g_test_add_func("/amplify/keeps-the-place", test_keeps_the_place);
    g_test_add_func("/amplify/amount-and-seed-count", test_amount_and_seed_count);
    g_test_add_func("/amplify/resolutions-agree", test_resolutions_agree);
    g_test_add_func("/amplify/oblong-cells", test_oblong_cells);
    g_test_add_func("/amplify/water-stays-level", test_water_stays_level);
    g_test_add_func("/amplify/plains-stay-plain", test_plains_stay_plain);
    g_test_add_func("/amplify/crater-stays-closed", test_crater_stays_closed);
    g_test_add_func("/amplify/detects-the-survey", test_detects_the_survey);
    g_test_add_func("/amplify/guesses-without-a-survey", test_guesses_without_a_survey);
    g_test_add_func("/amplify/brush-uncovers-the-same-ground", test_brush_uncovers_the_same_ground);
    int status = g_test_run();
    mrn_terrain_free(truth);
    mrn_terrain_free(putty);
    return status;
}
