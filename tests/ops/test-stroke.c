#include "support/trial.h"

#include "io/export/export.h"
#include "ops/stroke/stroke.h"
#include "terrain/weights.h"

static MrnTerrain *on_flat(const char *script)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(201, 141);
    return trial_run(flat, script);
}

static void test_event_rate_does_not_matter(void)
{
    g_autoptr(GString) many = g_string_new("raise radius=12 amount=5 build-up=true path=30,64");
    for (int x = 31; x <= 170; x++)
        g_string_append_printf(many, ";%d,64", x);
    g_autoptr(MrnTerrain) fine = on_flat(many->str);
    g_autoptr(MrnTerrain) coarse = on_flat("raise radius=12 amount=5 build-up=true path=30,64;170,64");
    g_assert_cmpfloat(trial_compare(fine, coarse).largest, <, 1e-3);
    g_assert_cmpfloat_with_epsilon(trial_at(fine, 80, 64), trial_at(fine, 121, 64), 0.05);
}

static void test_build_up(void)
{
    g_autoptr(MrnTerrain) level = on_flat("raise radius=12 amount=5 path=30,64;170,64;30,64");
    g_autoptr(MrnTerrain) once = on_flat("raise radius=12 amount=5 path=30,64;170,64 build-up=true");
    g_autoptr(MrnTerrain) twice = on_flat("raise radius=12 amount=5 path=30,64;170,64;30,64 build-up=true");
    g_autoptr(MrnTerrain) held = on_flat("raise radius=12 amount=5 path=30,64,1,2");
    g_assert_cmpfloat(trial_at(level, 100, 64), ==, 5.0f);
    g_assert_cmpfloat(trial_at(twice, 100, 64), >, trial_at(once, 100, 64) + 4.0f);
    g_assert_cmpfloat_with_epsilon(trial_at(held, 30, 64), 5.0 + 2 * 3 * 5.0, 1e-3);
}

static void test_round_in_metres_and_between_samples(void)
{
    g_autoptr(MrnTerrain) oblong = on_flat("spacing spacing=1:4\nraise path=100,200 radius=40 amount=1");
    g_assert_cmpfloat(trial_at(oblong, 124, 50), >, 0.1f);
    g_assert_cmpfloat_with_epsilon(trial_at(oblong, 124, 50), trial_at(oblong, 100, 56), 1e-5);
    g_autoptr(MrnTerrain) between = on_flat("raise path=10.5,10 radius=1.2 amount=1");
    g_assert_cmpfloat(trial_at(between, 10, 10), >, 0.5f);
    g_assert_cmpfloat_with_epsilon(trial_at(between, 10, 10), trial_at(between, 11, 10), 1e-5);
}

static void test_falloffs(void)
{
    static const struct {
        const char *settings;
        float at_three_quarters;
    } cases[] = {{"hardness=0", 0.15625f},
                 {"hardness=0 falloff=linear", 0.25f},
                 {"hardness=0 falloff=sharp", 0.0625f},
                 {"hardness=0 falloff=round", 0.6614f},
                 {"hardness=0.5", 0.5f},
                 {"hardness=1", 1.0f}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *line = g_strconcat("raise path=100,70 radius=40 amount=1 ", cases[i].settings, NULL);
        g_autoptr(MrnTerrain) terrain = on_flat(line);
        g_assert_cmpfloat_with_epsilon(trial_at(terrain, 130, 70), cases[i].at_three_quarters, 1e-3);
        g_assert_cmpfloat(trial_at(terrain, 140, 70), ==, 0.0f);
    }
}

static void test_pressure(void)
{
    g_autoptr(MrnTerrain) light = on_flat("raise path=100,70,0.5 radius=40 amount=2 hardness=1");
    g_autoptr(MrnTerrain) small =
        on_flat("raise path=100,70,0.5 radius=40 amount=2 hardness=1 pressure=size");
    g_assert_cmpfloat(trial_at(light, 130, 70), ==, 1.0f);
    g_assert_cmpfloat(trial_at(small, 115, 70), ==, 2.0f);
    g_assert_cmpfloat(trial_at(small, 125, 70), ==, 0.0f);
}

static void test_shapes(void)
{
    g_autoptr(MrnTerrain) square = on_flat("raise path=100,70 radius=40 amount=1 hardness=1 shape=square");
    g_autoptr(MrnTerrain) turned =
        on_flat("raise path=100,70 radius=40 amount=1 hardness=1 shape=square angle=45");
    g_assert_cmpfloat(trial_at(square, 135, 105), ==, 1.0f);
    g_assert_cmpfloat(trial_at(turned, 135, 105), ==, 0.0f);
    g_assert_cmpfloat(trial_at(turned, 150, 70), ==, 1.0f);

    g_autoptr(MrnTerrain) rising_east = ground_plane(9, 9, 0, 1, 0);
    g_assert_true(mrn_export(rising_east, "tip.png", NULL, NULL, NULL, NULL));
    g_autoptr(MrnTerrain) own =
        on_flat("raise path=100,70 radius=40 amount=1 hardness=1 shape-file=tip.png angle=90");
    g_assert_cmpfloat_with_epsilon(trial_at(own, 100, 90), 0.75, 0.01);
    g_assert_cmpfloat_with_epsilon(trial_at(own, 120, 50), 0.25, 0.01);
    trial_assert_refused(own, "raise path=1,1 radius=4 amount=1 shape-file=absent.png", "absent.png");

    g_autoptr(MrnTerrain) round = on_flat("raise path=100,70 radius=40 amount=1");
    g_autoptr(MrnTerrain) spattered = on_flat("raise path=100,70 radius=40 amount=1 shape=spatter");
    g_assert_cmpfloat(trial_roughness(spattered), >, 3 * trial_roughness(round));
}

static void test_spacing_and_jitter(void)
{
    g_autoptr(MrnTerrain) dotted = on_flat("raise path=20,70;180,70 radius=10 amount=1 spacing=4");
    for (int x = 20; x <= 180; x += 20)
        g_assert_cmpfloat(trial_at(dotted, x, 70), ==, x % 40 == 20 ? 1.0f : 0.0f);
    g_autoptr(MrnTerrain) first =
        on_flat("raise path=20,70;180,70 radius=10 amount=1 spacing=4 jitter=1 seed=1");
    g_autoptr(MrnTerrain) again =
        on_flat("raise path=20,70;180,70 radius=10 amount=1 spacing=4 jitter=1 seed=1");
    g_autoptr(MrnTerrain) other =
        on_flat("raise path=20,70;180,70 radius=10 amount=1 spacing=4 jitter=1 seed=2");
    g_assert_true(mrn_terrain_equal(first, again));
    g_assert_cmpfloat(trial_compare(first, other).largest, >, 0.5);
}

static void test_mirror(void)
{
    g_autoptr(MrnTerrain) terrain =
        on_flat("raise path=30,20;110,40 radius=15 amount=3 shape=clouds angle=20 mirror=both\n"
                "stamp path=50,30 radius=25 amount=9 angle=30 mirror=both\n"
                "noise-brush path=40,30 radius=20 amount=1 mirror=both");
    g_assert_cmpfloat(trial_at(terrain, 150, 110), >, 1.0f);
    for (int y = 0; y < 141; y++) {
        for (int x = 0; x < 201; x++) {
            g_assert_cmpfloat_with_epsilon(trial_at(terrain, x, y), trial_at(terrain, 200 - x, y), 1e-3);
            g_assert_cmpfloat_with_epsilon(trial_at(terrain, x, y), trial_at(terrain, x, 140 - y), 1e-3);
        }
    }
}

static void test_sculpting_and_painting_at_once(void)
{
    g_autoptr(MrnTerrain) terrain =
        on_flat("raise path=50,50 radius=9 amount=3 paint=Rock\nsmooth path=99,99 radius=9 paint=4");
    g_assert_cmpfloat(trial_at(terrain, 50, 50), ==, 3.0f);
    g_assert_cmpint(mrn_weights_strongest_at(terrain, 50, 50), ==, 2);
    g_assert_cmpint(mrn_weights_strongest_at(terrain, 99, 99), ==, 3);
    g_assert_cmpint(mrn_weights_strongest_at(terrain, 70, 70), ==, 0);
}

static void test_far_outside(void)
{
    g_autoptr(MrnTerrain) terrain = on_flat("raise path=-1e9,70;1e9,70;1e9,-1e9 radius=4 amount=2");
    for (int x = 0; x < 201; x++)
        g_assert_cmpfloat_with_epsilon(trial_at(terrain, x, 70), 2.0, 1e-4);
    g_assert_cmpfloat(trial_at(terrain, 100, 20), ==, 0.0f);

    /* Dabs a quarter of the narrow side apart would never get there. */
    g_autoptr(MrnTerrain) slivers =
        on_flat("spacing spacing=1e-6:1e6\nraise path=0,0;0,1e8 radius=1e-6 amount=2");
    g_assert_cmpfloat(trial_at(slivers, 0, 0), ==, 2.0f);
}

static void test_live_stroke_replays_and_reports_its_changes(void)
{
    static const char *const brushes[] = {"raise amount=2 slope=5:60 feather=0.3", "smooth", "smudge paint=2",
                                          "raise amount=2 jitter=0.5 shape=ridges mirror=x"};
    g_autoptr(MrnTerrain) rough = ground_rough(300, 200, 5), start = trial_run(rough, "layer-add");
    for (size_t i = 0; i < G_N_ELEMENTS(brushes); i++) {
        g_autofree char *line = g_strconcat(brushes[i], " radius=14 build-up=true", NULL);
        g_autoptr(MrnOperation) operation = mrn_operation_parse(line, NULL);
        g_autoptr(MrnTerrain) live = mrn_terrain_copy(start);
        g_autoptr(MrnStroke) stroke = mrn_stroke_new(operation, live, 40.25, 50, NULL);
        for (int step = 0; step < 30; step++) {
            g_autoptr(MrnGrid) seen = mrn_grid_copy(live->heights);
            mrn_stroke_move(stroke, 40.25 + step * 7.1, 50 + 30 * sin(step), 1.0 - step / 47.0);
            for (int tick = 0; tick < step % 3; tick++)
                mrn_stroke_rest(stroke);
            MrnRect rect = mrn_stroke_take_change(stroke).rect;
            g_autofree float *cells = g_new(float, mrn_rect_area(rect) + 1);
            mrn_grid_read(live->heights, rect, cells);
            mrn_grid_write(seen, rect, cells);
            g_assert_true(mrn_grid_equal(seen, live->heights));
        }
        g_autofree char *recorded = mrn_operation_dup_line(mrn_stroke_finish(stroke, NULL));
        g_autoptr(MrnTerrain) replayed = trial_run(start, recorded);
        g_assert_true(mrn_terrain_equal(live, replayed));
        g_assert_false(mrn_terrain_equal(live, start));
    }
}

static void test_memory_follows_the_area(void)
{
    g_autoptr(MrnTerrain) large = mrn_terrain_new(8193, 8193);
    g_autoptr(MrnTerrain) touched = trial_run(large, "layer-add\nraise path=4030,4030 radius=20 amount=1");
    g_assert_cmpuint(mrn_grid_unshared_bytes(touched->heights, large->heights), ==, 4 * MRN_TILE_CELLS);
    g_assert_cmpuint(mrn_grid_unshared_bytes(touched->layers[0].heights, NULL), ==, 4 * MRN_TILE_CELLS);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/stroke/event-rate-does-not-matter", test_event_rate_does_not_matter);
    g_test_add_func("/stroke/build-up", test_build_up);
    g_test_add_func("/stroke/round-in-metres-and-between-samples", test_round_in_metres_and_between_samples);
    g_test_add_func("/stroke/falloffs", test_falloffs);
    g_test_add_func("/stroke/pressure", test_pressure);
    g_test_add_func("/stroke/shapes", test_shapes);
    g_test_add_func("/stroke/spacing-and-jitter", test_spacing_and_jitter);
    g_test_add_func("/stroke/mirror", test_mirror);
    g_test_add_func("/stroke/sculpting-and-painting-at-once", test_sculpting_and_painting_at_once);
    g_test_add_func("/stroke/far-outside", test_far_outside);
    g_test_add_func("/stroke/live-stroke-replays-and-reports-its-changes",
                    test_live_stroke_replays_and_reports_its_changes);
    g_test_add_func("/stroke/memory-follows-the-area", test_memory_follows_the_area);
    return g_test_run();
}
