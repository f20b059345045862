/* Laying another heightmap on the ground. */
#include "ops/live/alike.h"

#include "io/project/project.h"

#include <unistd.h>

/* 100 m by 60 m, rising from 500 m by 1 for each metre east and 2 for each metre south. */
static void save_ramp(void)
{
    g_autoptr(MrnTerrain) ramp = ground_plane(51, 21, 500.0f, 2.0f, 6.0f);
    mrn_terrain_set_spacing(ramp, 2.0, 3.0);
    g_assert_true(mrn_project_save(ramp, "ramp.moraine", NULL, NULL));
}

static void test_it_keeps_its_true_measures(void)
{
    save_ramp();
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(301, 201),
                          placed = trial_run(flat, "place file=ramp.moraine fade=0");
    g_assert_cmpfloat_with_epsilon(trial_at(placed, 100, 70), 500.0, 1e-3);
    g_assert_cmpfloat_with_epsilon(trial_at(placed, 200, 130), 720.0, 1e-3);
    g_assert_cmpfloat_with_epsilon(trial_at(placed, 131, 80), 551.0, 1e-3);
    g_assert_true(trial_at(placed, 99, 100) == 0.0f && trial_at(placed, 150, 131) == 0.0f);
    g_autoptr(MrnTerrain) faded = trial_run(flat, "place file=ramp.moraine fade=0.5");
    g_assert_true(trial_at(faded, 100, 100) == 0.0f &&
                  trial_at(faded, 150, 100) == trial_at(placed, 150, 100));
    g_assert_cmpfloat_with_epsilon(trial_at(faded, 107, 100) / trial_at(placed, 107, 100), 0.45, 0.02);
}

static void test_it_is_moved_turned_and_scaled(void)
{
    save_ramp();
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(301, 201);
    g_autoptr(MrnTerrain) placed =
        trial_run(flat, "place file=ramp.moraine fade=0 at=60,100 radius=25 angle=90 amount=22 base=3");
    /* Its north-west corner has gone to the north-east. */
    g_assert_cmpfloat_with_epsilon(trial_at(placed, 75, 75), 3.0, 1e-3);
    g_assert_cmpfloat_with_epsilon(trial_at(placed, 75, 125), 13.0, 1e-3);
    g_assert_cmpfloat_with_epsilon(trial_at(placed, 45, 75), 15.0, 1e-3);
    g_autoptr(MrnTerrain) tiny = trial_run(flat, "place file=ramp.moraine fade=0 radius=4");
    g_assert_cmpfloat_with_epsilon(trial_at(tiny, 150, 100), 610.0, 0.01);
    g_assert_cmpfloat(
        alike_measure_scripts(
            flat, "place file=ramp.moraine angle=20 layer=L\ncrop west=70\nrotate\nflip\nspacing spacing=2",
            "place file=ramp.moraine angle=20\ncrop west=70\nrotate\nflip\nspacing spacing=2"),
        <, 0.01);
}

static void test_the_project_holds_the_file(void)
{
    save_ramp();
    g_autoptr(MrnTerrain) hills = ground_rough(301, 201, 2);
    g_autoptr(MrnTerrain) live = trial_run(
        hills, "place file=ramp.moraine layer=P\n"
               "stamp path=50,50 radius=40 amount=9 file=ramp.moraine shape-file=ramp.moraine layer=S");
    g_autoptr(MrnTerrain) plain =
        trial_run(hills, "raise path=99,70 radius=50 amount=5\nplace file=ramp.moraine angle=30\n"
                         "stamp path=50,50 radius=40 amount=9 file=ramp.moraine shape-file=ramp.moraine");
    g_assert_true(mrn_project_save(live, "live.moraine", NULL, NULL));
    g_assert_cmpint(unlink("ramp.moraine"), ==, 0);
    g_autoptr(MrnTerrain) opened = mrn_project_load("live.moraine", NULL, NULL);
    g_autoptr(MrnTerrain) changed =
        trial_run(opened, "raise path=99,70 radius=50 amount=5\nplace file=ramp.moraine angle=30 layer=P");
    g_assert_true(alike_show_the_same(changed, plain));
    trial_assert_refused(opened, "place file=other.png layer=P", "other.png");
}

static void test_a_project_cannot_name_a_file_to_read(void)
{
    save_ramp();
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(40, 40);
    static const char *const lines[] = {"place file=ramp.moraine", "color-map file=ramp.moraine", "volcano",
                                        "blur", "blur radius=1 layer=L"};
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
        g_autoptr(MrnTerrain) terrain = trial_run(flat, "blur radius=1 layer=L");
        g_ref_string_release(terrain->layers[0].recipe.line);
        terrain->layers[0].recipe.line = g_ref_string_new(lines[i]);
        trial_assert_refused(terrain, "flip", "the layer “L”: its operation is damaged");
    }
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/place/it-keeps-its-true-measures", test_it_keeps_its_true_measures);
    g_test_add_func("/place/it-is-moved-turned-and-scaled", test_it_is_moved_turned_and_scaled);
    g_test_add_func("/place/the-project-holds-the-file", test_the_project_holds_the_file);
    g_test_add_func("/place/a-project-cannot-name-a-file-to-read", test_a_project_cannot_name_a_file_to_read);
    return g_test_run();
}
