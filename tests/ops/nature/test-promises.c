/* What every generator, erosion and filter promises. */
#include "support/trial.h"
#include "terrain/layers/layers.h"

static const char *const EDITS[] = {
    "generate kind=canyon",
    "erode",
    "thermal talus=12 variation=0.5",
    "glacier size=20",
    "shore size=6 sea-level=14",
    "snow size=6",
    "erode strata=1 dip=20 patches=1 hard-material=2",
    "thermal talus=12 strata=0.5 patches=1 hard-material=2",
    "valley-floors width=5",
    "amplify",
    "amplify from=7 amount=2",
    "unstep step=1",
    "blur radius=6",
    "sharpen radius=6",
    "terrace variation=0.5",
    "levels gamma=2",
    "curve",
    "normalize to=0:90",
    "invert",
    "clamp to=2:9 softness=0.3",
    "fill-pits",
    "make-tileable",
    "erode-brush path=1,1;30,20 radius=70",
    "thermal-brush path=1,1;30,20 radius=70 talus=10",
    "amplify-brush path=1,1;30,20 radius=70 from=6",
};

static void test_same_bits_on_any_number_of_cores(gconstpointer line)
{
    g_autoptr(MrnTerrain) before = ground_rough(190, 140, 2);
    g_autoptr(MrnTerrain) shared = trial_run(before, line);
    mrn_parallel_limit_threads(1);
    g_autoptr(MrnTerrain) alone = trial_run(before, line);
    mrn_parallel_limit_threads(0);
    g_assert_true(mrn_terrain_equal(shared, alone));
    g_assert_false(mrn_grid_equal(shared->heights, before->heights));
}

static void test_cancelling_changes_nothing(gconstpointer line)
{
    g_autoptr(MrnTerrain) before = ground_rough(70, 50, 2);
    g_autoptr(MrnTerrain) terrain = mrn_terrain_copy(before);
    g_autoptr(MrnOperation) operation = mrn_operation_parse(line, NULL);
    g_autoptr(GError) error = NULL;
    MrnProgress progress = {0};
    mrn_progress_cancel(&progress);
    g_assert_false(mrn_operation_apply(operation, terrain, &progress, &error));
    g_assert_error(error, MRN_ERROR, MRN_ERROR_CANCELLED);
    g_assert_true(mrn_terrain_equal(terrain, before));
}

static void test_goes_into_the_layer(gconstpointer line)
{
    g_autoptr(MrnTerrain) before = ground_rough(70, 50, 2);
    g_autoptr(MrnTerrain) plain = trial_run(before, line);
    mrn_layers_add(before, "Weather", MRN_LAYER_SCULPT);
    before->active_layer = 0;
    g_autoptr(MrnTerrain) layered = trial_run(before, line);
    g_assert_true(mrn_grid_equal(layered->ground, before->heights));
    g_assert_cmpfloat(trial_compare(layered, plain).largest, <, 1e-4);
}

static void test_odd_shapes_stay_finite(gconstpointer line)
{
    static const struct {
        int width, height;
        double spacing_x, spacing_y;
        float base;
    } shapes[] = {{2, 2, 1, 1},       {3, 3, 1, 1},       {2, 150, 1, 1},       {150, 3, 1, 1},
                  {4, 70, 1e-6, 1e6}, {33, 33, 1e6, 1e6}, {33, 33, 1e-6, 1e-6}, {40, 40, 1, 1, 1e6f}};
    for (size_t i = 0; i < G_N_ELEMENTS(shapes); i++) {
        g_autoptr(MrnTerrain) before =
            ground_plane(shapes[i].width, shapes[i].height, shapes[i].base, 0.3f, 0.2f);
        trial_fill(before, (MrnRect){1, 1, 2, 2}, shapes[i].base + 20);
        before->spacing_x = shapes[i].spacing_x;
        before->spacing_y = shapes[i].spacing_y;
        g_autoptr(MrnTerrain) after = trial_run(before, line);
        g_assert_cmpfloat(trial_compare(after, before).largest, <, 200 + shapes[i].base);
    }
}

static void test_masks(void)
{
    g_autoptr(MrnTerrain) before = ground_rough(90, 70, 2);
    g_autoptr(MrnTerrain) after = trial_run(before, "erode elevation=8:1000");
    g_assert_false(mrn_grid_equal(after->heights, before->heights));
    int low = 0;
    for (int y = 0; y < 70; y++)
        for (int x = 0; x < 90; x++)
            if (trial_at(before, x, y) < 7.9f) {
                g_assert_cmpfloat(trial_at(after, x, y), ==, trial_at(before, x, y));
                low++;
            }
    g_assert_cmpint(low, >, 100);
}

static void test_refusals_name_the_value(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(20, 20, 2);
    trial_assert_refused(terrain, "thermal talus=90", "talus");
    trial_assert_refused(terrain, "erode duration=-1", "duration");
    trial_assert_refused(terrain, "erode hard-material=Granite", "Granite");
    trial_assert_refused(terrain, "amplify from=0", "from");
    trial_assert_refused(terrain, "generate kind=moon", "kind");
    trial_assert_refused(terrain, "resize size=1x9", "size");
    trial_assert_refused(terrain, "curve points=0.5", "points");
    trial_assert_refused(terrain, "crop west=10 east=9", "west, east");
    trial_assert_refused(terrain, "extend south=1e9", "65537");
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    static const struct {
        const char *name;
        GTestDataFunc func;
    } promises[] = {
        {"same-bits-on-any-number-of-cores", test_same_bits_on_any_number_of_cores},
        {"cancelling-changes-nothing", test_cancelling_changes_nothing},
        {"goes-into-the-layer", test_goes_into_the_layer},
        {"odd-shapes-stay-finite", test_odd_shapes_stay_finite},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(promises); i++)
        for (size_t edit = 0; edit < G_N_ELEMENTS(EDITS); edit++) {
            g_autofree char *path = g_strdup_printf("/promises/%s/%zu-%.*s", promises[i].name, edit,
                                                    (int)strcspn(EDITS[edit], " "), EDITS[edit]);
            g_test_add_data_func(path, EDITS[edit], promises[i].func);
        }
    g_test_add_func("/promises/masks", test_masks);
    g_test_add_func("/promises/refusals-name-the-value", test_refusals_name_the_value);
    return g_test_run();
}
