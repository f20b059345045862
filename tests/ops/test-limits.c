/* No edit leaves a terrain that could not be saved and opened again. */
#include "support/trial.h"

#include "io/project/journal.h"
#include "io/project/project.h"
#include "ops/stroke/stroke.h"
#include "support/extremes.h"
#include "terrain/layers/cache.h"

#define N_RUNS 4
#define N_STEPS 40
#define STEPS_A_SAVE 8

#define TOO_HIGH "heights would pass the limit"

static float find_peak(const MrnTerrain *terrain)
{
    float lowest = 0, highest = 0;
    mrn_grid_find_extremes(terrain->heights, &lowest, &highest);
    return MAX(-lowest, highest);
}

static void test_sharpening_stops_at_the_limit(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(140, 40, 1);
    g_autoptr(MrnOperation) sharpen = mrn_operation_parse("sharpen radius=8 amount=20", NULL);
    g_autoptr(GError) error = NULL;
    for (int step = 0; step < 30 && mrn_operation_apply(sharpen, terrain, NULL, &error); step++)
        continue;
    assert_error_says(error, "sharpen: " TOO_HIGH);
    g_assert_cmpfloat(find_peak(terrain), >, MRN_MAX_METRES / 42);
    g_assert_cmpfloat(find_peak(terrain), <=, MRN_MAX_METRES);
}

#define PEAK "raise path=9,9 radius=5 amount=9e8\n"

static void test_every_grid_is_bounded(void)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(140, 40);
    trial_assert_refused(flat, PEAK PEAK, TOO_HIGH);
    /* In the layer alone, in the ground alone, and in the composite alone. */
    trial_assert_refused(flat, "layer-add name=a\nlayer-set name=a opacity=0.1\n" PEAK, TOO_HIGH);
    trial_assert_refused(flat, "road path=0,9;40,9 width=20 falloff=0\n" PEAK PEAK, TOO_HIGH);
    trial_assert_refused(flat,
                         "layer-add name=a\n" PEAK "layer-set name=a visible=false\nlayer-select\n" PEAK
                         "layer-set name=a visible=true",
                         "layer-set: " TOO_HIGH);
    trial_assert_refused(flat, "river path=0,9;40,9 width=20 falloff=0 heights=-1e9 depth=1e9", TOO_HIGH);
}

static void test_splines_are_bounded(void)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(20, 20);
    g_autoptr(GString) script = g_string_new("road name=Lane path=0,9;19,9 width=2 falloff=1\n");
    for (int turn = 0; turn < 3; turn++)
        g_string_append(script, "spacing spacing=1e6:1e-6\nspacing spacing=1e-6:1e6\n");
    trial_assert_refused(flat, script->str, "“Lane” would pass what a project can hold");
}

static void test_a_live_stroke_is_taken_back(void)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(140, 40);
    g_autoptr(MrnTerrain) before = trial_run(flat, "layer-add\n" PEAK), terrain = mrn_terrain_copy(before);
    g_autoptr(MrnOperation) raise = mrn_operation_parse("raise radius=5 amount=9e8 paint=2", NULL);
    g_autoptr(MrnStroke) stroke = mrn_stroke_new(raise, terrain, 9, 9, NULL);
    mrn_stroke_move(stroke, 9, 9, 1);
    mrn_stroke_move(stroke, 135, 9, 1);
    g_autoptr(GError) error = NULL;
    g_assert_null(mrn_stroke_finish(stroke, &error));
    assert_error_says(error, TOO_HIGH);
    g_assert_true(mrn_terrain_equal(terrain, before));
}

/* As release 1 could save it. */
static MrnTerrain *new_runaway_terrain(uint32_t seed, float height)
{
    MrnTerrain *terrain = extremes_new_terrain(seed);
    trial_fill(terrain, (MrnRect){4, 4, 8, 8}, height);
    trial_fill(terrain, (MrnRect){8, 4, 12, 8}, -height);
    return terrain;
}

static void test_huge_heights_can_be_brought_back(void)
{
    g_autoptr(MrnTerrain) huge = new_runaway_terrain(2, 1e30f);
    g_autoptr(MrnTerrain) edited =
        trial_run(huge, "raise path=40,9 radius=5 amount=3\nsmooth path=8,6 radius=9\nflip\nblur radius=3\n"
                        "layer-add name=a\nlayer-remove name=a\nresize size=70x20");
    g_assert_cmpfloat(find_peak(edited), >, 1e20f);
    trial_assert_refused(huge, "sharpen radius=3 amount=5", TOO_HIGH);
    static const char *const cures[] = {"clamp to=0:20", "normalize to=0:20", "generate heights=0:20",
                                        "flatten path=8,6 radius=20 hardness=1 height=5"};
    for (size_t i = 0; i < G_N_ELEMENTS(cures); i++) {
        g_autoptr(MrnTerrain) cured = trial_run(huge, cures[i]);
        g_assert_cmpfloat(find_peak(cured), <, 30);
    }
}

static void assert_comes_back(const MrnTerrain *terrain, MrnJournal *journal)
{
    g_autoptr(GError) error = NULL;
    mrn_project_save(terrain, "wild.moraine", NULL, &error);
    g_assert_no_error(error);
    g_autoptr(MrnTerrain) opened = mrn_project_load("wild.moraine", NULL, &error);
    g_assert_no_error(error);
    g_assert_true(mrn_terrain_equal(opened, terrain));
    mrn_journal_record(journal, terrain, NULL, true);
    mrn_journal_flush(journal);
    mrn_journal_check(journal, &error);
    g_assert_no_error(error);
}

static void check_run(uint32_t seed)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(MrnTerrain) terrain = seed % 4 ? extremes_new_terrain(seed) : new_runaway_terrain(seed, 3e38f);
    MrnJournal *journal = mrn_journal_new("recovery");
    for (int step = 1; step <= N_STEPS; step++) {
        extremes_step(random, terrain);
        g_assert_true(seed % 4 == 0 || find_peak(terrain) <= MRN_MAX_METRES);
        if (step % STEPS_A_SAVE == 0)
            assert_comes_back(terrain, journal);
    }
    mrn_journal_free(journal);
    g_autoptr(GPtrArray) abandoned = mrn_journal_claim_abandoned("recovery");
    g_assert_cmpuint(abandoned->len, ==, 1);
    g_autoptr(MrnTerrain) recovered = mrn_journal_load(abandoned->pdata[0], NULL, NULL);
    /* A journal leaves out what live layers can work out anew. */
    if (mrn_cache_forget(terrain))
        mrn_cache_restore(terrain, NULL);
    g_assert_true(recovered && mrn_terrain_equal(recovered, terrain));
    mrn_journal_discard(g_ptr_array_steal_index(abandoned, 0));
}

static void test_whatever_results_comes_back(void)
{
    for (uint32_t seed = 1; seed <= (g_test_thorough() ? 100 * N_RUNS : N_RUNS); seed++) {
        g_test_message("seed %u", seed);
        check_run(seed);
    }
}

static void test_what_needs_the_whole_terrain_says_what_fits(void)
{
    const MrnOperationType greedy = {.working_bytes = 1 << 20};
    g_autoptr(GError) error = NULL;
    g_assert_false(mrn_operation_check_fit(&greedy, MRN_MAX_SIDE, MRN_MAX_SIDE, &error));
    const char *size = strstr(error->message, "up to ");
    g_assert_nonnull(size);
    int width = (int)g_ascii_strtoll(size + strlen("up to "), NULL, 10);
    g_assert_true(mrn_operation_check_fit(&greedy, width * 3 / 4, width * 3 / 4, NULL));
    g_assert_false(mrn_operation_check_fit(&greedy, width * 4 / 3, width * 4 / 3, NULL));
    for (const MrnOperationType *const *type = mrn_operation_types(); *type; type++)
        g_assert_true((*type)->working_bytes == 0 || (*type)->reach == MRN_REACH_WHOLE);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/limits/sharpening-stops-at-the-limit", test_sharpening_stops_at_the_limit);
    g_test_add_func("/limits/every-grid-is-bounded", test_every_grid_is_bounded);
    g_test_add_func("/limits/splines-are-bounded", test_splines_are_bounded);
    g_test_add_func("/limits/a-live-stroke-is-taken-back", test_a_live_stroke_is_taken_back);
    g_test_add_func("/limits/huge-heights-can-be-brought-back", test_huge_heights_can_be_brought_back);
    g_test_add_func("/limits/whatever-results-comes-back", test_whatever_results_comes_back);
    g_test_add_func("/limits/what-needs-the-whole-terrain-says-what-fits",
                    test_what_needs_the_whole_terrain_says_what_fits);
    return g_test_run();
}
