/* The choice of quality and resolution, on imagined machines. */
#include "app/view/governor.h"

#include <glib.h>

#define LAG 3

/* Runs frames whose times come in late. `costs` are the milliseconds of a full frame at each quality. Returns
 * how often the quality changed. */
static int run(MrnGovernor *governor, const double costs[MRN_N_QUALITIES], int frames)
{
    MrnGovernor drawn[LAG];
    int changes = 0;
    for (int frame = 0; frame < frames; frame++) {
        MrnGovernor *old = &drawn[frame % LAG];
        MrnQuality before = governor->quality;
        if (frame >= LAG)
            mrn_governor_judge(governor, old->quality, old->share,
                               costs[old->quality] * old->share * old->share);
        changes += governor->quality != before;
        *old = *governor;
    }
    return changes;
}

static void test_machines_find_their_level(void)
{
    static const struct {
        double costs[MRN_N_QUALITIES];
        MrnQuality quality;
        double share;
    } machines[] = {
        {{0.4, 1, 6}, MRN_QUALITY_FINE, 1.0},         {{3, 8, 50}, MRN_QUALITY_BALANCED, 1.0},
        {{12, 40, 200}, MRN_QUALITY_FAST, 1.0},       {{68, 200, 1000}, MRN_QUALITY_FAST, 0.5},
        {{5000, 9000, 50000}, MRN_QUALITY_FAST, 0.3},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(machines); i++) {
        for (MrnQuality first = 0; first < MRN_N_QUALITIES; first++) {
            MrnGovernor governor = mrn_governor_make(true, first);
            g_assert_cmpint(run(&governor, machines[i].costs, 60), <=, 2);
            g_assert_cmpint(governor.quality, ==, machines[i].quality);
            g_assert_cmpfloat_with_epsilon(governor.share, machines[i].share, 0.051);
        }
    }
}

static void test_it_seldom_retries_what_was_too_slow(void)
{
    MrnGovernor governor = mrn_governor_make(true, MRN_QUALITY_FAST);
    g_assert_cmpint(run(&governor, (double[]){2, 30, 200}, 3600), ==, 6);
    g_assert_cmpint(governor.quality, ==, MRN_QUALITY_FAST);
}

static void test_one_slow_frame_counts_little(void)
{
    MrnGovernor governor = mrn_governor_make(true, MRN_QUALITY_FINE);
    mrn_governor_judge(&governor, MRN_QUALITY_FINE, 1.0, 5000);
    g_assert_true(governor.quality == MRN_QUALITY_FINE && governor.share == 1.0);
    governor = mrn_governor_make(true, MRN_QUALITY_FAST);
    mrn_governor_judge(&governor, MRN_QUALITY_FAST, 1.0, 5000);
    g_assert_cmpfloat_with_epsilon(governor.share, 0.85, 1e-9);
    run(&governor, (double[]){16.5, 60, 300}, 10);
    g_assert_cmpfloat(governor.share, ==, 1.0);
}

static void test_a_chosen_quality_gives_up_pixels(void)
{
    MrnGovernor governor = mrn_governor_make(false, MRN_QUALITY_FINE);
    g_assert_cmpint(run(&governor, (double[]){3, 10, 68}, 100), ==, 0);
    g_assert_cmpfloat_with_epsilon(governor.share, 0.5, 0.051);
    governor = mrn_governor_make(false, MRN_QUALITY_FAST);
    g_assert_cmpint(run(&governor, (double[]){0.1, 0.2, 1}, 100), ==, 0);
}

static void test_resolution(void)
{
    static const struct {
        int width, height, factor;
        double scale;
        MrnResolution expected;
    } cases[] = {
        {801, 600, 1, 1.0, {801, 600, 1.0}},
        {801, 600, 2, 2.0, {1602, 1200, 2.0}},
        {800, 600, 2, 1.25, {1000, 750, 1.25}},
        {801, 601, 2, 1.5, {1202, 902, 1.5}},
        {4096, 1000, 2, 2.0, {4096, 1000, 1.0}},
        {100, 8192, 1, 1.0, {50, 4096, 0.5}},
        {0, 0, 1, 1.0, {1, 1, 1.0}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        MrnResolution fit =
            mrn_resolution_fit(cases[i].width, cases[i].height, cases[i].factor, cases[i].scale, 4096);
        g_assert_cmpint(fit.width, ==, cases[i].expected.width);
        g_assert_cmpint(fit.height, ==, cases[i].expected.height);
        g_assert_cmpfloat(fit.density, ==, cases[i].expected.density);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/governor/machines", test_machines_find_their_level);
    g_test_add_func("/governor/retries", test_it_seldom_retries_what_was_too_slow);
    g_test_add_func("/governor/one-slow-frame", test_one_slow_frame_counts_little);
    g_test_add_func("/governor/chosen", test_a_chosen_quality_gives_up_pixels);
    g_test_add_func("/governor/resolution", test_resolution);
    return g_test_run();
}
