#include "support/trial.h"

#include "terrain/layers/spline.h"
#include "terrain/weights.h"

#define MOUND "layer-add name=a\nraise path=60,60 radius=30 amount=8\n"

static MrnTerrain *on_hills(const char *script)
{
    g_autoptr(MrnTerrain) hills = ground_rough(257, 200, 11);
    return trial_run(hills, script);
}

static void assert_same_heights(const char *script, const char *other, double tolerance)
{
    g_autoptr(MrnTerrain) a = on_hills(script), b = on_hills(other);
    g_assert_cmpfloat(trial_compare(a, b).largest, <=, tolerance);
}

static void test_the_ground_comes_back(void)
{
    assert_same_heights(MOUND "smooth path=70,70 radius=40\nlayer-set name=a visible=false", "", 0);
    assert_same_heights(MOUND "blur radius=5\nlayer-remove name=a", "", 0);
    assert_same_heights(MOUND "erase path=60,60 radius=40 hardness=1", "", 0);
    assert_same_heights(MOUND "layer-set name=a opacity=0.25", "raise path=60,60 radius=30 amount=2", 1e-4);
    g_autoptr(MrnTerrain) erased = on_hills(MOUND "erase path=60,60 radius=40 hardness=1");
    g_assert_cmpuint(mrn_grid_unshared_bytes(erased->layers[0].heights, NULL), ==, 0);
}

static void test_edits_act_on_what_is_seen(void)
{
    g_autoptr(MrnTerrain) terrain = on_hills(
        MOUND "layer-add name=b\nlayer-set name=b opacity=0.5\nflatten path=60,60 radius=9 height=3\n"
              "layer-select\nflatten path=75,60 radius=4 height=7");
    g_assert_cmpfloat_with_epsilon(trial_at(terrain, 60, 60), 3.0, 1e-4);
    g_assert_cmpfloat_with_epsilon(trial_at(terrain, 75, 60), 7.0, 1e-4);
    g_assert_cmpfloat(mrn_grid_get_float(terrain->layers[1].heights, 75, 60), ==, 0.0f);
}

static void test_merging_keeps_the_look(void)
{
    const char *stack =
        MOUND "layer-set name=a opacity=0.5\nlayer-add name=b\nraise path=80,60 radius=30 amount=-3\n"
              "road name=c path=20,60;200,90 width=9 falloff=9 material=3\n";
    g_autofree char *merged =
        g_strconcat(stack, "layer-merge name=c\nlayer-merge name=b\nlayer-merge name=a", NULL);
    assert_same_heights(merged, stack, 1e-4);
    g_autoptr(MrnTerrain) terrain = on_hills(merged);
    g_assert_cmpint(terrain->n_layers, ==, 0);
    g_assert_cmpint(mrn_weights_strongest_at(terrain, 110, 75), ==, 2);
}

static void test_order_matters_with_a_road(void)
{
    const char *under = MOUND "road name=r path=10,60;240,60 width=9 falloff=9 heights=5\n";
    g_autoptr(MrnTerrain) level = on_hills(under), lifted = trial_run(level, "layer-move name=a to=2");
    g_assert_cmpfloat(trial_at(level, 60, 60), ==, 5.0f);
    g_assert_cmpfloat_with_epsilon(trial_at(lifted, 60, 60), 13.0, 1e-4);
    g_assert_cmpint(lifted->active_layer, ==, 1);
}

static void test_refusals(void)
{
    g_autoptr(MrnTerrain) locked =
        on_hills(MOUND "layer-set name=a locked=true\nroad name=r path=1,1;9,9 width=2 falloff=1");
    trial_assert_refused(locked, "raise path=1,1 radius=3 amount=1", "“a” is locked");
    trial_assert_refused(locked, "blur radius=3", "“a” is locked");
    trial_assert_refused(locked, "layer-remove name=a", "“a” is locked");
    trial_assert_refused(locked, "layer-merge name=r", "“a” is locked");
    trial_assert_refused(locked, "layer-set name=a locked=false visible=false\nsmooth path=1,1 radius=3",
                         "is hidden");
    trial_assert_refused(locked, "layer-set name=b opacity=1", "no layer “b”");
    trial_assert_refused(locked, "layer-add name=a", "already a layer “a”");
    trial_assert_refused(locked, "layer-set name=r rename=a", "already a layer “a”");
    trial_assert_refused(locked, "layer-select name=r", "holds a spline");
    trial_assert_refused(locked, "layer-select\nerase path=1,1 radius=3", "choose a layer");
    trial_assert_refused(locked, "spline-set name=r width=1;2;3", "3 values for 2 points");
    trial_assert_refused(locked, "road path=1,1 width=2 falloff=1", "from 2 to");
}

static void test_a_curved_road_is_level_across_and_evenly_graded(void)
{
    g_autoptr(MrnTerrain) terrain =
        on_hills("road path=20,30;120,150;230,40 heights=0;10;4 width=10;14;10 falloff=12");
    g_autoptr(GArray) curve = mrn_spline_trace(&terrain->layers[0].spline, 2.0);
    double first_grade = NAN;
    for (guint index = 1; index + 1 < curve->len; index++) {
        const MrnSplinePoint *at = &g_array_index(curve, MrnSplinePoint, index), *next = at + 1;
        double run = hypot(next->x - at->x, next->y - at->y), east = (next->y - at->y) / run,
               south = (at->x - next->x) / run;
        for (int side = -3; side <= 3; side += 3)
            g_assert_cmpfloat_with_epsilon(
                mrn_terrain_height_at(terrain, at->x + side * east, at->y + side * south), at->height, 0.05);
        first_grade = isnan(first_grade) ? (next->height - at->height) / run : first_grade;
        if (next->x < 120)
            g_assert_cmpfloat_with_epsilon((next->height - at->height) / run, first_grade, 1e-9);
    }
}

static void test_a_hairpin_has_no_cliff(void)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(200, 120);
    g_autoptr(MrnTerrain) terrain =
        trial_run(flat, "road path=10,45;100,45;170,60;100,75;10,75 heights=0;5;10;15;20 width=6 falloff=25");
    for (int y = 40; y < 80; y++)
        g_assert_cmpfloat(fabsf(trial_at(terrain, 30, y + 1) - trial_at(terrain, 30, y)), <, 2.5f);
}

static void test_moving_a_road_restores_the_ground(void)
{
    const char *there = "road path=20,160;230,170 width=8 falloff=6";
    assert_same_heights(
        "road name=r path=20,30;120,90;230,40 width=8 falloff=6\nspline-set name=r path=20,160;230,170",
        there, 0);
}

static void test_a_river_never_runs_uphill(void)
{
    g_autoptr(MrnTerrain) hills = on_hills("");
    g_autoptr(MrnTerrain) terrain =
        trial_run(hills, "river path=10,100;130,100;245,100 width=8 falloff=10 depth=2");
    int direction = trial_at(hills, 10, 100) >= trial_at(hills, 245, 100) ? 1 : -1;
    for (int x = 11; x < 245; x++) {
        g_assert_cmpfloat(trial_at(terrain, x + direction, 100), <=, trial_at(terrain, x, 100) + 1e-4f);
        g_assert_cmpfloat(trial_at(terrain, x, 100), <=, trial_at(hills, x, 100) - 1.9f);
        for (int y = 80; y < 120; y++)
            g_assert_cmpfloat(trial_at(terrain, x, y), <=, trial_at(hills, x, y));
    }
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/layers/the-ground-comes-back", test_the_ground_comes_back);
    g_test_add_func("/layers/edits-act-on-what-is-seen", test_edits_act_on_what_is_seen);
    g_test_add_func("/layers/merging-keeps-the-look", test_merging_keeps_the_look);
    g_test_add_func("/layers/order-matters-with-a-road", test_order_matters_with_a_road);
    g_test_add_func("/layers/refusals", test_refusals);
    g_test_add_func("/layers/a-curved-road-is-level-across-and-evenly-graded",
                    test_a_curved_road_is_level_across_and_evenly_graded);
    g_test_add_func("/layers/a-hairpin-has-no-cliff", test_a_hairpin_has_no_cliff);
    g_test_add_func("/layers/moving-a-road-restores-the-ground", test_moving_a_road_restores_the_ground);
    g_test_add_func("/layers/a-river-never-runs-uphill", test_a_river_never_runs_uphill);
    return g_test_run();
}
