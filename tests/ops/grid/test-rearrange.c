#include "support/trial.h"
#include "terrain/layers/layers.h"

/* Everything marks the sample (140, 30), which is 280 m east and 120 m south. */
static MrnTerrain *make_marked(void)
{
    MrnTerrain *terrain = ground_rough(201, 151, 1);
    MrnRect mark = {140, 30, 141, 31};
    terrain->spacing_x = 2;
    terrain->spacing_y = 4;
    mrn_terrain_set_georeference(terrain, (double[]){1000, 2, 0, 9000, 0, -4}, NULL);
    mrn_grid_write(terrain->materials[2].painted, mark, &(uint8_t){200});
    mrn_grid_write(terrain->planes[MRN_PLANE_HOLES], mark, &(uint8_t){255});
    terrain->color = mrn_grid_new(400, 300, MRN_CELL_RGBA);
    mrn_grid_write(terrain->color, (MrnRect){279, 59, 281, 61}, (uint32_t[]){7, 7, 7, 7});
    mrn_grid_write(mrn_layers_add(terrain, "Hill", MRN_LAYER_SCULPT)->heights, mark, &(float){500});
    MrnSpline *spline = &mrn_layers_add(terrain, "Road", MRN_LAYER_ROAD)->spline;
    spline->points = g_memdup2(&(MrnSplinePoint){280, 120, 3, 5}, sizeof(MrnSplinePoint));
    spline->n_points = 1;
    mrn_layers_compose(terrain, mrn_terrain_bounds(terrain));
    return terrain;
}

static void assert_moves(const char *line, int width, int height, int x, int y)
{
    g_autoptr(MrnTerrain) before = make_marked();
    g_autoptr(MrnTerrain) after = trial_run(before, line);
    g_assert_cmpint(after->width, ==, width);
    g_assert_cmpint(after->height, ==, height);
    g_assert_cmpfloat(trial_at(after, x, y), ==, trial_at(before, 140, 30));
    g_assert_cmpfloat(mrn_grid_get_float(after->layers[0].heights, x, y), ==, 500);
    g_assert_cmpint(*(const uint8_t *)mrn_grid_get_cell(after->materials[2].painted, x, y), ==, 200);
    g_assert_cmpint(*(const uint8_t *)mrn_grid_get_cell(after->planes[MRN_PLANE_HOLES], x, y), ==, 255);
    g_assert_cmpint(after->color->width, ==, 2 * (width - 1));
    g_assert_cmpint(*(const uint32_t *)mrn_grid_get_cell(after->color, 2 * x, 2 * y), ==, 7);
    g_assert_cmpint(*(const uint32_t *)mrn_grid_get_cell(after->color, 2 * x - 1, 2 * y - 1), ==, 7);
    g_assert_cmpfloat(after->layers[1].spline.points[0].x, ==, x * after->spacing_x);
    g_assert_cmpfloat(after->layers[1].spline.points[0].y, ==, y * after->spacing_y);
    const double *map = after->georeference.transform;
    g_assert_true(map[1] == after->spacing_x && map[2] == 0 && map[4] == 0 && map[5] == -after->spacing_y);
    if (g_str_has_prefix(line, "crop") || g_str_has_prefix(line, "extend"))
        g_assert_true(map[0] + (x + 0.5) * map[1] == 1281 && map[3] + (y + 0.5) * map[5] == 8878);
    else
        g_assert_true(map[0] + width * map[1] / 2 == 1201 && map[3] + height * map[5] / 2 == 8698);
}

static void test_everything_moves_together(void)
{
    assert_moves("flip axis=x", 201, 151, 60, 30);
    assert_moves("flip axis=y", 201, 151, 140, 120);
    assert_moves("rotate angle=90", 151, 201, 120, 140);
    assert_moves("rotate angle=180", 201, 151, 60, 120);
    assert_moves("rotate angle=270", 151, 201, 30, 60);
    assert_moves("crop west=20 east=40 north=40", 171, 141, 130, 20);
    assert_moves("extend west=20 north=400 south=4", 211, 252, 150, 130);
}

static void test_round_trips(void)
{
    g_autoptr(MrnTerrain) before = make_marked();
    const char *const scripts[] = {"flip\nflip", "rotate\nrotate\nrotate angle=180",
                                   "extend east=900 north=40\ncrop east=900 north=40"};
    for (size_t i = 0; i < G_N_ELEMENTS(scripts); i++) {
        g_autoptr(MrnTerrain) after = trial_run(before, scripts[i]);
        g_assert_true(mrn_terrain_equal(after, before));
    }
}

static void test_what_extending_repeats(void)
{
    g_autoptr(MrnTerrain) before = make_marked();
    g_autoptr(MrnTerrain) mirrored = trial_run(before, "extend east=200");
    g_autoptr(MrnTerrain) edged = trial_run(before, "extend east=200 fill=edge");
    g_assert_cmpfloat(trial_at(mirrored, 260, 30), ==, trial_at(before, 140, 30));
    g_assert_cmpint(*(const uint8_t *)mrn_grid_get_cell(mirrored->planes[MRN_PLANE_HOLES], 260, 30), ==, 0);
    g_assert_cmpfloat(trial_at(edged, 260, 30), ==, trial_at(before, 200, 30));
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/rearrange/everything-moves-together", test_everything_moves_together);
    g_test_add_func("/rearrange/round-trips", test_round_trips);
    g_test_add_func("/rearrange/what-extending-repeats", test_what_extending_repeats);
    return g_test_run();
}
