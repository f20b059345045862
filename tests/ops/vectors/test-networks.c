/* Layers of many roads or rivers. */
#include "support/shapes.h"

#include "io/project/journal.h"
#include "io/project/project.h"
#include "io/project/settings.h"
#include "terrain/layers/network.h"

#define ROADS "roads name=Net file=map.geojson width=8 falloff=6 material=2"
#define CROSS "[10,70],[190,70]|[100,10],[100,130]"

static MrnTerrain *lay(const char *lines, const char *script)
{
    g_autoptr(MrnTerrain) slope = ground_plane(200, 140, 10.0f, 0.1f, 0.2f);
    shapes_save("LineString", lines);
    return trial_run(slope, script);
}

static void assert_level(const MrnTerrain *terrain, int x, int y)
{
    for (int i = 0; i < 81; i++)
        g_assert_cmpfloat_with_epsilon(trial_at(terrain, x + i % 9 - 4, y + i / 9 - 4),
                                       trial_at(terrain, x, y), 0.02);
}

static void test_junctions_are_level(void)
{
    static const struct {
        const char *lines;
        int count;
    } cases[] = {
        {CROSS, 4},
        {"[10,70],[100,70],[190,70]|[100,10],[100,70],[100,130]", 4},
        {"[10,70],[100,70]|[190,70],[100,70]|[100,10],[100,70]", 3},
        {"[10,70],[190,70]|[100,10],[100,67]", 3},
        {"[10,70],[190,70]|[100,10],[100,72]", 3},
        {"[10,70],[150,70],[150,20],[100,20],[100,130]", 3},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(MrnTerrain) terrain = lay(cases[i].lines, ROADS);
        g_assert_cmpint(terrain->n_layers, ==, 1);
        g_assert_cmpint(shapes_measure(terrain).junctions, ==, 1);
        g_assert_cmpint(shapes_measure(terrain).lines, ==, cases[i].count);
        assert_level(terrain, 100, 70);
        g_assert_cmpfloat_with_epsilon(trial_at(terrain, 100, 70), 34, 0.25);
        /* Level across, at the ground's own grade away from the junction, and without a step between. */
        g_assert_cmpfloat_with_epsilon(trial_at(terrain, 40, 67), 28, 0.1);
        g_assert_cmpfloat_with_epsilon(trial_at(terrain, 40, 73), 28, 0.1);
        for (int y = 30; y < 70; y++)
            g_assert_cmpfloat(trial_gradient_at(terrain, 100, y), <, 0.3);
    }
}

static void test_roads_that_overlap_make_no_step(void)
{
    g_autoptr(MrnTerrain) terrain = lay("[0,70],[199,70]|[0,76.5],[199,76.5]", ROADS);
    /* They are 1.3 m apart in height. */
    for (int y = 66; y < 80; y++)
        g_assert_cmpfloat(trial_gradient_at(terrain, 100, y), <, 1.3 * 0.55);
}

static void test_roads_even_out_bumps_and_keep_to_hills(void)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(400, 40);
    g_autoptr(MrnTerrain) hill = trial_run(flat, "raise path=260,20 radius=130 amount=20");
    trial_fill(hill, (MrnRect){62, 0, 67, 40}, 3.0f);
    shapes_save("LineString", "[0,20],[399,20]");
    g_autoptr(MrnTerrain) terrain = trial_run(hill, ROADS);
    g_assert_cmpfloat(trial_at(terrain, 64, 20), <, 1.2);
    g_assert_cmpfloat_with_epsilon(trial_at(terrain, 260, 20), trial_at(hill, 260, 20), 1.0);
}

static void test_rivers_never_run_uphill(void)
{
    g_autoptr(MrnTerrain) slope = ground_plane(200, 140, 10.0f, 0.1f, 0.0f);
    g_autoptr(MrnTerrain) ground =
        trial_run(slope, "raise path=60,70 radius=15 amount=9\nraise path=100,70 radius=12 amount=9\nraise "
                         "path=100,30 radius=12 amount=-5");
    /* Drawn in any direction, and with a brook whose hollow is lower than the confluence. */
    shapes_save("LineString", "[10,70],[100,70]|[190,70],[100,70]|[100,70],[100,5]");
    g_autoptr(MrnTerrain) terrain = trial_run(ground, "streams file=map.geojson width=6 falloff=6 depth=2");
    for (int x = 10; x < 190; x++)
        g_assert_cmpfloat(trial_at(terrain, x, 70), <=, trial_at(terrain, x + 1, 70) + 1e-4);
    for (int y = 5; y < 70; y++)
        g_assert_cmpfloat(trial_at(terrain, 100, y + 1), <=, trial_at(terrain, 100, y) + 1e-4);
    g_assert_cmpfloat_with_epsilon(trial_at(terrain, 170, 70), 25, 0.7);
    for (int i = 0; i < 200 * 140; i++)
        g_assert_cmpfloat(trial_at(terrain, i % 200, i / 200), <=, trial_at(ground, i % 200, i / 200));
}

static void test_rivers_find_their_mouths(void)
{
    static const char *const networks[] = {"[190,20],[0,70]|[150,120],[0,70]",    /* they meet at the edge */
                                           "[190,20],[30,70]|[150,120],[30,70]",  /* they end in one place */
                                           "[210,70],[197,70]|[197,70],[20,70]"}; /* it enters over a bump */
    g_autoptr(MrnTerrain) slope = ground_plane(200, 140, 10.0f, 0.5f, 0.0f);
    g_autoptr(MrnTerrain) ground = trial_run(slope, "raise path=197,70 radius=2 amount=2");
    for (size_t i = 0; i < G_N_ELEMENTS(networks); i++) {
        shapes_save("LineString", networks[i]);
        g_autoptr(MrnTerrain) terrain =
            trial_run(ground, "streams file=map.geojson width=2 falloff=2 depth=2");
        double deepest = trial_compare(terrain, ground).largest;
        g_assert_true(deepest >= 2 && deepest < 7);
    }
}

static void test_the_lines_move_with_the_ground(void)
{
    static const char *const moves[] = {"flip",
                                        "rotate",
                                        "crop west=30 north=11",
                                        "extend west=9",
                                        "spacing spacing=3",
                                        "rotate\nflip\ncrop west=5",
                                        "height-range range=100:150"};
    for (size_t i = 0; i < G_N_ELEMENTS(moves); i++) {
        g_autoptr(MrnTerrain) laid = lay("[20,50],[180,60]|[70,20],[80,120]", ROADS),
                              moved = trial_run(laid, moves[i]);
        g_autoptr(MrnTerrain) redrawn = trial_run(moved, "spline-set name=Net");
        g_assert_cmpfloat(trial_compare(moved, redrawn).largest, <, 0.05);
    }
    g_autoptr(MrnTerrain) finer = lay(CROSS, ROADS "\nresize spacing=0.5");
    g_autoptr(MrnTerrain) again = trial_run(finer, "spline-set name=Net");
    g_assert_true(mrn_terrain_equal(finer, again));
    g_assert_true(shapes_is_paved(finer, 60, 147) && !shapes_is_paved(finer, 60, 149));
}

static void test_settings_change_and_points_do_not(void)
{
    g_autoptr(MrnTerrain) terrain = lay(CROSS, ROADS);
    g_autoptr(MrnTerrain) wider = trial_run(terrain, "spline-set name=Net width=20 falloff=0 material=3");
    g_assert_true(shapes_is_paved(wider, 40, 79) && !shapes_is_paved(terrain, 40, 79));
    g_autoptr(MrnTerrain) back = trial_run(wider, "spline-set name=Net width=8 falloff=6 material=2");
    g_assert_true(mrn_terrain_equal(back, terrain));
    trial_assert_refused(terrain, "spline-set name=Net path=1,1;9,9", "holds the lines of a map");
    trial_assert_refused(terrain, "spline-set name=Net width=1;2", "holds the lines of a map");
    trial_assert_refused(terrain, "spline-set name=Net heights=4", "holds the lines of a map");
}

#define HILL "\nraise path=100,70 radius=50 amount=9\n"

static void test_following_masks_and_merging(void)
{
    g_autoptr(MrnTerrain) fixed = lay(CROSS, ROADS HILL), following = lay(CROSS, ROADS " follow=true" HILL),
                          after = lay(CROSS, HILL ROADS);
    g_assert_cmpfloat_with_epsilon(trial_at(fixed, 100, 70), 34, 1e-3);
    g_assert_true(mrn_grid_equal(following->heights, after->heights));

    g_autoptr(MrnTerrain) masked = trial_run(fixed, "layer-mask name=Net path=100,70 radius=20 hardness=1");
    g_assert_cmpfloat_with_epsilon(trial_at(masked, 100, 70), 43, 0.1);
    g_autoptr(MrnTerrain) merged = trial_run(masked, "layer-merge name=Net");
    g_assert_true(merged->n_layers == 0 && mrn_grid_equal(merged->heights, masked->heights));
    g_assert_cmpint(shapes_byte_at(merged->materials[1].painted, 40, 70), ==, 255);
}

static void test_projects_journals_and_undo(void)
{
    g_autoptr(MrnTerrain) terrain = lay(CROSS, ROADS " follow=true\nrotate\nlayer-duplicate name=Net");
    g_assert_true(mrn_project_save(terrain, "net.moraine", NULL, NULL));
    g_autoptr(MrnTerrain) opened = mrn_project_load("net.moraine", NULL, NULL);
    g_assert_true(mrn_terrain_equal(opened, terrain));
    g_autoptr(MrnTerrain) undone =
        lay(CROSS, ROADS " follow=true\nrotate\nlayer-duplicate name=Net" HILL "undo");
    g_assert_true(mrn_terrain_equal(undone, terrain));

    MrnJournal *journal = mrn_journal_new("recovery");
    mrn_journal_record(journal, terrain, NULL, true);
    mrn_journal_flush(journal);
    mrn_journal_free(journal);
    g_autoptr(GPtrArray) left = mrn_journal_claim_abandoned("recovery");
    g_autoptr(MrnTerrain) recovered = mrn_journal_load(left->pdata[0], NULL, NULL);
    /* The file is no longer needed. */
    shapes_save_text("map.geojson", "");
    g_autoptr(MrnTerrain) edited = trial_run(recovered, HILL), expected = trial_run(terrain, HILL);
    g_assert_true(mrn_terrain_equal(edited, expected));

    g_autoptr(MrnTerrain) single = lay(CROSS, "road path=1,1;9,9 width=2 falloff=1");
    g_autofree char *settings = mrn_settings_to_text(single);
    g_assert_true(!strstr(settings, "line-points") && !strstr(settings, "move") &&
                  !strstr(settings, "width"));
}

static void test_a_stored_project_opens(void)
{
    g_autoptr(MrnTerrain) stored = mrn_project_load(FIXTURES "/format-2-lines.moraine", NULL, NULL);
    g_assert_true(shapes_measure(stored).lines == 4 && shapes_measure(stored).junctions == 1);
    g_autoptr(MrnTerrain) redrawn = trial_run(stored, "spline-set name=Net");
    g_assert_cmpfloat(trial_compare(stored, redrawn).largest, <, 0.05);
}

static void test_thousands_on_any_number_of_cores(void)
{
    g_autoptr(GString) lines = g_string_new("[0,0],[1,1]");
    for (int i = 0; i < 40 * 40; i++) {
        int x = 10 + i % 40 * 12, y = 10 + i / 40 * 12;
        g_string_append_printf(lines, "|[%d,%d],[%d,%d]|[%d,%d],[%d,%d]", x, y, x + 12, y, x, y, x, y + 12);
    }
    shapes_save("LineString", lines->str);
    g_autoptr(MrnTerrain) rough = ground_rough(520, 520, 1);
    g_autoptr(MrnTerrain) terrain = trial_run(rough, "roads file=map.geojson width=3 falloff=3");
    g_assert_cmpint(shapes_measure(terrain).lines, ==, 3201);
    g_assert_cmpint(shapes_measure(terrain).junctions, ==, 40 * 40 - 1);
    mrn_parallel_limit_threads(1);
    g_autoptr(MrnTerrain) alone = trial_run(rough, "roads file=map.geojson width=3 falloff=3");
    mrn_parallel_limit_threads(0);
    g_assert_true(mrn_terrain_equal(alone, terrain));

    MrnProgress progress = {0};
    mrn_progress_cancel(&progress);
    g_autoptr(MrnOperation) operation = mrn_operation_parse(ROADS, NULL);
    g_autoptr(GError) error = NULL;
    g_assert_false(mrn_operation_apply(operation, alone, &progress, &error));
    g_assert_error(error, MRN_ERROR, MRN_ERROR_CANCELLED);
}

static void test_extremes(void)
{
    static const char *const sizes[] = {"width=0.001 falloff=0", "width=1e9 falloff=1e9",
                                        "width=1 falloff=1e9", "width=1e9 falloff=0"};
    shapes_save("LineString", "[-1e15,0.5],[1e15,0.5]|[0,0],[0,0],[1,1],[1,1],[0,0]|[0.5,0.5],[0.5,0.5]|[1,0]"
                              "|[1,0],[1,1e-12]|[0,1e300],[0,0]");
    g_autoptr(MrnTerrain) tiny = ground_plane(2, 2, 5.0f, 1.0f, 1.0f);
    mrn_terrain_set_spacing(tiny, 1.0, 30.0);
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++) {
        g_autofree char *script = g_strdup_printf(
            "roads file=map.geojson %s\nstreams file=map.geojson depth=1 %s", sizes[i], sizes[i]);
        g_autoptr(MrnTerrain) terrain = trial_run(tiny, script);
        g_assert_cmpfloat(trial_compare(terrain, tiny).largest, <=, 3.01);
    }
}

/* As a damaged project could hold them. */
static void test_any_cells_make_sound_lines(void)
{
    static const float odd[] = {0, 0, 0, 1, 2, 50, 90, -3, 1e30f, NAN, INFINITY};
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int run = 0; run < 40; run++) {
        g_autoptr(MrnTerrain) terrain =
            lay(CROSS, run % 2 ? ROADS : "streams name=Net file=map.geojson width=8 falloff=6 depth=1");
        for (int x = 0; x < 200; x++)
            mrn_grid_write(terrain->layers[0].spline.network.points, (MrnRect){x, 0, x + 1, 1},
                           &odd[g_rand_int_range(random, 0, run < 2 ? 1 : G_N_ELEMENTS(odd))]);
        g_autoptr(MrnTerrain) redrawn = trial_run(terrain, "spline-set name=Net follow=true");
        g_assert_cmpfloat(trial_compare(redrawn, terrain).largest, <, 60);
    }
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/networks/junctions-are-level", test_junctions_are_level);
    g_test_add_func("/networks/roads-that-overlap-make-no-step", test_roads_that_overlap_make_no_step);
    g_test_add_func("/networks/roads-even-out-bumps-and-keep-to-hills",
                    test_roads_even_out_bumps_and_keep_to_hills);
    g_test_add_func("/networks/rivers-never-run-uphill", test_rivers_never_run_uphill);
    g_test_add_func("/networks/the-lines-move-with-the-ground", test_the_lines_move_with_the_ground);
    g_test_add_func("/networks/settings-change-and-points-do-not", test_settings_change_and_points_do_not);
    g_test_add_func("/networks/following-masks-and-merging", test_following_masks_and_merging);
    g_test_add_func("/networks/projects-journals-and-undo", test_projects_journals_and_undo);
    g_test_add_func("/networks/thousands-on-any-number-of-cores", test_thousands_on_any_number_of_cores);
    g_test_add_func("/networks/a-stored-project-opens", test_a_stored_project_opens);
    g_test_add_func("/networks/rivers-find-their-mouths", test_rivers_find_their_mouths);
    g_test_add_func("/networks/extremes", test_extremes);
    g_test_add_func("/networks/any-cells-make-sound-lines", test_any_cells_make_sound_lines);
    return g_test_run();
}
