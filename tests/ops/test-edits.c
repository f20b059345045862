/* Masks and layers apply to all that an edit writes, and it sees nothing that would leave an imprint. */
#include "support/trial.h"

#include "io/project/project.h"
#include "ops/stroke/stroke.h"

#define SIDE_X 150
#define SIDE_Y 60
#define ERODE_BRUSH "erode-brush path=20,30;135,30 radius=24 streams=1\n"
#define ROAD "road name=r path=5,25;145,35 width=8 falloff=10 heights=40 material=2\n"

static const char *const EROSIONS[] = {"erode seed=9", "thermal talus=10", ERODE_BRUSH,
                                       "thermal-brush path=20,30;135,30 radius=24 talus=10", "generate"};

static MrnTerrain *eroded;

/* What a script makes of ground that has traces already. */
G_GNUC_PRINTF(1, 2) static MrnTerrain *run(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *script = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return trial_run(eroded, script);
}

static int trace_at(const MrnTerrain *terrain, int trace, int x, int y)
{
    return *(const uint8_t *)mrn_grid_get_cell(terrain->planes[MRN_PLANE_FLOW + trace], x, y);
}

/* The most by which any of their traces differ. Frees both. */
static int trace_gap(MrnTerrain *a, MrnTerrain *b)
{
    int gap = 0;
    for (int trace = 0; trace < MRN_N_TRACES; trace++)
        for (int i = 0; i < a->width * a->height; i++)
            gap = MAX(gap, abs(trace_at(a, trace, i % a->width, i / a->width) -
                               trace_at(b, trace, i % a->width, i / a->width)));
    mrn_terrain_free(a);
    mrn_terrain_free(b);
    return gap;
}

static void assert_gap_within(int most, MrnTerrain *a, MrnTerrain *b)
{
    g_assert_cmpint(trace_gap(a, b), <=, most);
}

static void test_a_mask_holds_traces_back(gconstpointer data)
{
    g_autofree char *line = g_strchomp(g_strdup(data));
    g_autoptr(MrnTerrain) masked = run("select path=60,30 radius=20\n%s selection=true", line);
    int changed = 0;
    for (int y = 0; y < SIDE_Y; y++)
        for (int x = 0; x < SIDE_X; x++) {
            bool same = trial_at(masked, x, y) == trial_at(eroded, x, y), same_traces = true;
            for (int trace = 0; trace < MRN_N_TRACES; trace++)
                same_traces &= trace_at(masked, trace, x, y) == trace_at(eroded, trace, x, y);
            g_assert_true((same && same_traces) || hypot(x - 60, y - 30) < 20);
            changed += !same_traces;
        }
    g_assert_cmpint(changed, >, 100);
}

static void test_traces_belong_to_the_layer(gconstpointer data)
{
    const char *line = data;
    g_assert_cmpint(trace_gap(run("%s", line), mrn_terrain_copy(eroded)), >, 50);
    assert_gap_within(0, run("layer-add name=a\n%s", line), run("%s", line));
    assert_gap_within(0, run("layer-add name=a\nlayer-set name=a opacity=0.3\n%s", line), run("%s", line));
    static const char *const removals[] = {"layer-set name=a visible=false", "layer-set name=a opacity=0",
                                           "layer-remove name=a", "erase path=70,30 radius=99 hardness=1"};
    for (size_t i = 0; i < G_N_ELEMENTS(removals); i++)
        assert_gap_within(0, run("layer-add name=a\n%s\n%s", line, removals[i]), mrn_terrain_copy(eroded));

    g_autoptr(MrnTerrain) full = run("%s", line);
    g_autoptr(MrnTerrain) half = run("layer-add name=a\n%s\nlayer-set name=a opacity=0.5", line);
    for (int trace = 0; trace < MRN_N_TRACES; trace++)
        for (int x = 0; x < SIDE_X; x++)
            g_assert_cmpint(abs(2 * trace_at(half, trace, x, 30) - trace_at(full, trace, x, 30) -
                                trace_at(eroded, trace, x, 30)),
                            <=, 3);
}

#define TWO_LAYERS                                                                                           \
    "layer-add name=a\nerode seed=5 elevation=6:99 feather=0.5\nlayer-set name=a opacity=0.7\n"              \
    "layer-add name=b\nthermal talus=10\n"

static void test_traces_follow_their_layers(void)
{
    assert_gap_within(0, run(TWO_LAYERS "layer-merge name=b"), run(TWO_LAYERS));
    assert_gap_within(0, run(TWO_LAYERS "layer-merge name=a\nlayer-merge name=b"), run(TWO_LAYERS));
    assert_gap_within(0, run(TWO_LAYERS "layer-move name=b to=1\nlayer-move name=b to=2"), run(TWO_LAYERS));
    g_assert_cmpint(trace_gap(run(TWO_LAYERS "layer-move name=b to=1"), run(TWO_LAYERS)), >, 50);
    /* Crumbling has no flow, and takes none along from the layer under it. */
    g_autoptr(MrnTerrain) crumbled = run(TWO_LAYERS "layer-remove name=a");
    g_assert_true(mrn_grid_equal(crumbled->planes[MRN_PLANE_FLOW], eroded->planes[MRN_PLANE_FLOW]));

    g_autoptr(MrnTerrain) saved = run(TWO_LAYERS "tint path=9,9 radius=5");
    g_assert_true(mrn_project_save(saved, "traces.moraine", NULL, NULL));
    g_autoptr(MrnTerrain) opened = mrn_project_load("traces.moraine", NULL, NULL);
    g_assert_true(mrn_terrain_equal(opened, saved));
}

static void test_traces_follow_the_grid(void)
{
    static const char *const moves[] = {"flip axis=y", "rotate", "crop west=31", "extend north=9",
                                        "resize size=97x41"};
    for (size_t i = 0; i < G_N_ELEMENTS(moves); i++) {
        assert_gap_within(0, run("layer-add name=a\nerode seed=5\n%s", moves[i]),
                          run("erode seed=5\n%s", moves[i]));
        assert_gap_within(0, run(TWO_LAYERS "%s\nlayer-remove name=a\nlayer-remove name=b", moves[i]),
                          run("%s", moves[i]));
    }
}

static void test_the_erosion_brush_marks_flow_when_asked(void)
{
    g_autoptr(MrnTerrain) rough = ground_rough(SIDE_X, SIDE_Y, 3);
    g_autoptr(MrnTerrain) wet = trial_run(rough, ERODE_BRUSH);
    g_autoptr(MrnTerrain) dry = trial_run(rough, "erode-brush path=20,30;135,30 radius=24");
    g_assert_true(mrn_grid_equal(wet->heights, dry->heights) &&
                  mrn_grid_equal(dry->planes[MRN_PLANE_FLOW], NULL));
    int streams = 0;
    for (int y = 0; y < SIDE_Y; y++)
        for (int x = 0; x < SIDE_X; x++) {
            float moved = trial_at(wet, x, y) - trial_at(rough, x, y);
            g_assert_true(moved < 0 || trace_at(wet, 1, x, y) == 0);
            g_assert_true(moved > 0 || trace_at(wet, 2, x, y) == 0);
            g_assert_true(moved > -0.75f || trace_at(wet, 1, x, y) > 127);
            streams += trace_at(wet, 0, x, y) > 127;
        }
    g_assert_true(streams > 50 && streams < SIDE_X * SIDE_Y / 8);
}

static void assert_same(MrnTerrain *a, MrnTerrain *b, double tolerance, const char *line)
{
    if (trial_compare(a, b).largest > tolerance || trace_gap(a, b) > 0)
        g_error("“%s” leaves an imprint", line);
}

static void test_operations_see_nothing_above(void)
{
    static const char *const lines[] = {"generate",         "erode",
                                        "thermal talus=10", "blur radius=9 slope=5:90",
                                        "normalize",        "terrace on-material=1",
                                        "fill-pits",        "make-tileable"};
    const char *above = ROAD "layer-add name=top\nraise path=70,30 radius=25 amount=30\nerode seed=2\n";
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
        assert_same(run("%slayer-select\n%s\nlayer-remove name=top\nlayer-remove name=r", above, lines[i]),
                    run("%s", lines[i]), 0, lines[i]);
        assert_same(
            run("layer-add name=a\n%slayer-select name=a\n%s\nlayer-remove name=top\nlayer-remove name=r",
                above, lines[i]),
            run("%s", lines[i]), 1e-4, lines[i]);
    }
    g_autoptr(MrnTerrain) covered = run(ROAD "generate");
    g_assert_cmpfloat(trial_at(covered, 75, 30), ==, 40);
}

static void test_brushes_see_no_road_above(void)
{
    static const char *const lines[] = {"smooth",
                                        "flatten height=3 paint=3",
                                        "clone from=20,10",
                                        "smudge",
                                        "erode-brush streams=1",
                                        "thermal-brush talus=10",
                                        "raise amount=2 slope=5:90"};
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
        g_autofree char *line = g_strconcat(lines[i], " path=100,15;140,45 radius=20", NULL);
        assert_same(run(ROAD "%s\nlayer-remove name=r", line), run("%s", line), 0, line);

        /* In the window the road stays on top all along, and the end is the script's. */
        g_autoptr(MrnTerrain) live = run("layer-add\n" ROAD), replayed = trial_run(live, line);
        g_autoptr(MrnOperation) operation = mrn_operation_parse(line, NULL);
        g_autoptr(MrnStroke) stroke = mrn_stroke_new(operation, live, 100, 15, NULL);
        mrn_stroke_move(stroke, 100, 15, 1);
        mrn_stroke_take_change(stroke);
        mrn_stroke_move(stroke, 140, 45, 1);
        mrn_stroke_take_change(stroke);
        g_assert_cmpfloat(trial_at(live, 124, 33), ==, 40);
        g_assert_false(mrn_grid_equal(live->layers[0].heights, NULL));
        mrn_stroke_finish(stroke, NULL);
        g_assert_true(mrn_terrain_equal(live, replayed));
    }
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_autoptr(MrnTerrain) rough = ground_rough(SIDE_X, SIDE_Y, 3);
    g_autoptr(MrnTerrain) start = trial_run(rough, "erode duration=0.3");
    eroded = start;
    for (size_t i = 0; i < G_N_ELEMENTS(EROSIONS); i++) {
        int length = (int)strcspn(EROSIONS[i], " ");
        g_autofree char *masks = g_strdup_printf("/edits/a-mask-holds-traces-back/%.*s", length, EROSIONS[i]);
        g_autofree char *layers =
            g_strdup_printf("/edits/traces-belong-to-the-layer/%.*s", length, EROSIONS[i]);
        g_test_add_data_func(masks, EROSIONS[i], test_a_mask_holds_traces_back);
        g_test_add_data_func(layers, EROSIONS[i], test_traces_belong_to_the_layer);
    }
    g_test_add_func("/edits/traces-follow-their-layers", test_traces_follow_their_layers);
    g_test_add_func("/edits/traces-follow-the-grid", test_traces_follow_the_grid);
    g_test_add_func("/edits/the-erosion-brush-marks-flow-when-asked",
                    test_the_erosion_brush_marks_flow_when_asked);
    g_test_add_func("/edits/operations-see-nothing-above", test_operations_see_nothing_above);
    g_test_add_func("/edits/brushes-see-no-road-above", test_brushes_see_no_road_above);
    return g_test_run();
}
