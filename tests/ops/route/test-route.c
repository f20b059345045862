/* Roads that find their own way, and what is measured of roads. */
#include "support/trial.h"

#include "ops/route/measure.h"
#include "ops/route/profile.h"
#include "terrain/layers/spline.h"

#define LANE " width=6 falloff=6 grade=8"
#define WIDTH 6.0

static const MrnSpline *get_road(const MrnTerrain *terrain)
{
    return &terrain->layers[terrain->n_layers - 1].spline;
}

static MrnRoadMeasures measure(const MrnTerrain *terrain)
{
    MrnRoadMeasures measures;
    g_assert_true(mrn_road_measure(terrain, terrain->n_layers - 1, &measures, NULL, NULL));
    return measures;
}

/* Within the grade, on the terrain and off its holes, with no bend tighter than `radius` and no leg on
 * another. */
static void assert_drivable(const MrnTerrain *terrain, double grade, double radius)
{
    const MrnSpline *road = get_road(terrain);
    for (const MrnSplinePoint *at = road->points; at < road->points + road->n_points - 1; at++)
        g_assert_cmpfloat(fabs(at[1].height - at->height), <=,
                          0.010001 * grade * mrn_way_distance(at, at + 1));
    g_autoptr(GArray) curve = mrn_spline_trace(road, 1.5);
    const MrnSplinePoint *points = mrn_way_points(curve);
    g_autofree double *along = g_new0(double, curve->len);
    for (guint i = 1; i < curve->len; i++) {
        const MrnSplinePoint *at = &points[i];
        along[i] = along[i - 1] + mrn_way_distance(at - 1, at);
        g_assert_true(at->x > -1 && at->x < mrn_terrain_extent_x(terrain) + 1);
        g_assert_true(at->y > -1 && at->y < mrn_terrain_extent_y(terrain) + 1);
        if (i >= 2 && i + 2 < curve->len)
            g_assert_cmpfloat(fabs(mrn_way_curvature(at - 2, at, at + 2)), <, 1 / radius);
        for (guint earlier = 0; along[earlier] < along[i] - 3 * at->width; earlier++)
            g_assert_cmpfloat(mrn_way_distance(at, &points[earlier]), >, 1.3 * at->width);
    }
    const MrnLayer *layer = &terrain->layers[terrain->n_layers - 1];
    for (int y = 0; y < terrain->height; y++)
        for (int x = 0; x < terrain->width; x++)
            if (*(const uint8_t *)mrn_grid_get_cell(terrain->planes[MRN_PLANE_HOLES], x, y) >=
                MRN_HOLE_THRESHOLD)
                g_assert_cmpfloat(mrn_grid_get_float(layer->coverage, x, y), <, 1.0f);
}

static void cut_hole(MrnTerrain *terrain, MrnRect rect)
{
    g_autofree uint8_t *cells = memset(g_malloc(mrn_rect_area(rect)), 255, mrn_rect_area(rect));
    mrn_grid_write(terrain->planes[MRN_PLANE_HOLES], rect, cells);
}

static void test_level_ground_gives_a_straight_road(void)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(200, 200);
    g_autoptr(MrnTerrain) after = trial_run(flat, "route name=Lane from=20,30 to=170,141 material=2" LANE);
    const MrnSpline *road = get_road(after);
    g_assert_true(after->layers[0].kind == MRN_LAYER_ROAD && g_str_equal(after->layers[0].name, "Lane"));
    g_assert_cmpint(road->n_points, ==, 2);
    g_assert_true(road->points[0].x == 20 && road->points[1].y == 141 && road->points[1].width == WIDTH);
    g_assert_true(road->falloff == 6 && road->material == 2);
    g_autoptr(MrnTerrain) tilted = ground_plane(129, 129, 2.0f, 0.05f, 0.0f);
    for (int x = 90; x < 120; x += 3) {
        g_autofree char *line = g_strdup_printf("route from=20,60 to=%d,64 width=3 falloff=3", x);
        g_autoptr(MrnTerrain) gentle = trial_run(tilted, line);
        g_assert_cmpint(get_road(gentle)->n_points, ==, 2);
    }
    g_autoptr(MrnTerrain) near = trial_run(flat, "route from=20,30 to=21,30" LANE);
    g_assert_cmpint(get_road(near)->n_points, ==, 2);
}

static void test_a_slope_is_climbed_in_bends(void)
{
    static const double cells[][2] = {{2, 2}, {1, 4}, {4, 1}};
    for (size_t i = 0; i < G_N_ELEMENTS(cells); i++) {
        g_autoptr(MrnTerrain) slope = ground_plane((int)(200 / cells[i][0]) + 1, (int)(400 / cells[i][1]) + 1,
                                                   0, 0, (float)(0.25 * cells[i][1]));
        mrn_terrain_set_spacing(slope, cells[i][0], cells[i][1]);
        g_autoptr(MrnTerrain) after = trial_run(slope, "route from=100,20 to=100,380" LANE);
        assert_drivable(after, 8, 1.2 * WIDTH);
        g_assert_cmpfloat(measure(after).length, <, 1.15 * 90 / 0.08);
        g_assert_cmpint(get_road(after)->n_points, <, 70);
        g_assert_cmpfloat(trial_compare(after, slope).largest, <, 5);
        g_assert_true(get_road(after)->points[0].y == 20 && get_road(after)->points[0].height == 5);
    }
}

static void test_mountains(void)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(257, 257);
    g_autoptr(MrnTerrain) before = trial_run(flat, "spacing spacing=4\ngenerate seed=3 heights=0:150\nerode");
    g_autoptr(MrnTerrain) straight = trial_run(before, "road path=60,80;950,900 width=6 falloff=6");
    g_autoptr(MrnTerrain) after = trial_run(before, "route from=60,80 to=950,900" LANE);
    assert_drivable(after, 8, 1.2 * WIDTH);
    MrnRoadMeasures found = measure(after), direct = measure(straight);
    g_assert_cmpfloat(found.cut + found.fill, <, (direct.cut + direct.fill) / 4);

    g_autoptr(MrnTerrain) wide = trial_run(before, "route from=60,80 to=950,900 bend=25" LANE);
    assert_drivable(wide, 8, 0.85 * 25);
    g_autoptr(MrnTerrain) shallow = trial_run(before, "route from=60,80 to=950,900 cut=9" LANE);
    g_assert_cmpfloat(mrn_road_find_depth(get_road(shallow), before, 1), <, 9.3);
    trial_assert_refused(before, "route from=60,80 to=950,900 cut=3" LANE, "at most 3 m");

    mrn_parallel_limit_threads(1);
    g_autoptr(MrnTerrain) alone = trial_run(before, "route from=60,80 to=950,900" LANE);
    mrn_parallel_limit_threads(0);
    g_assert_true(mrn_terrain_equal(alone, after));
}

static void test_a_cliff_is_taken_on_without_wandering(void)
{
    g_autoptr(MrnTerrain) mesa = mrn_terrain_new(400, 600);
    for (int x = 0; x < 210; x++)
        trial_fill(mesa, (MrnRect){x, 0, x + 1, 600}, MIN(2.5f * (float)(210 - x), 30.0f));
    g_autoptr(MrnTerrain) after = trial_run(mesa, "route from=150,100 to=260,500" LANE);
    assert_drivable(after, 8, 1.2 * WIDTH);
    g_assert_cmpfloat(measure(after).length, <, 600);
}

static void test_a_gap_between_holes_is_found(void)
{
    /* The second lies far beyond the ground that is searched first. */
    static const int gaps[] = {150, 1400};
    for (size_t i = 0; i < G_N_ELEMENTS(gaps); i++) {
        g_autoptr(MrnTerrain) flat = mrn_terrain_new(300, 1500);
        cut_hole(flat, (MrnRect){150, 0, 151, gaps[i]});
        cut_hole(flat, (MrnRect){150, gaps[i] + 14, 151, 1500});
        g_autoptr(MrnTerrain) after = trial_run(flat, "route from=100,40 to=200,40" LANE);
        assert_drivable(after, 8, 1.2 * WIDTH);
        g_assert_cmpfloat(measure(after).length, <, 2.1 * gaps[i]);
    }
}

static void test_no_way(void)
{
    g_autoptr(MrnTerrain) walled = mrn_terrain_new(150, 150), cliff = mrn_terrain_copy(walled);
    for (int i = 0; i < 150; i++)
        cut_hole(walled, (MrnRect){i, i, i + 1, i + 1});
    trial_assert_refused(walled, "route from=20,100 to=100,20" LANE, "there is no way");
    trial_assert_refused(walled, "route from=20,100 to=60,61" LANE, "would touch a hole at 60,61");
    trial_fill(cliff, (MrnRect){75, 0, 150, 150}, 80);
    trial_assert_refused(cliff, "route from=20,70 to=130,70" LANE, "no way within a grade of 8 %");
    trial_assert_refused(cliff, "route from=20,70 to=20,70" LANE, "the same place");
    trial_assert_refused(cliff, "route from=20,70 to=20,700" LANE, "to lies outside the terrain");
    trial_assert_refused(cliff, "route from=1,1 to=9,9 width=6 falloff=6 grade=0", "grade");
    trial_assert_refused(cliff, "layer-add name=a\nroute name=a from=1,1 to=9,9" LANE, "already a layer");
}

static void test_odd_terrains(void)
{
    static const struct {
        int width, height;
        double spacing_x, spacing_y;
    } shapes[] = {{2, 2, 1, 1}, {2, 400, 1, 1}, {40, 3, 1e-6, 1e6}, {33, 33, 1e6, 1e6}, {33, 33, 1e-6, 1e-6}};
    static const double widths[] = {1e-3, 2, 1e9};
    for (size_t i = 0; i < G_N_ELEMENTS(shapes) * G_N_ELEMENTS(widths); i++) {
        g_autoptr(MrnTerrain) terrain = mrn_terrain_new(shapes[i / 3].width, shapes[i / 3].height);
        mrn_terrain_set_spacing(terrain, shapes[i / 3].spacing_x, shapes[i / 3].spacing_y);
        double east = mrn_terrain_extent_x(terrain), south = mrn_terrain_extent_y(terrain);
        g_autofree char *line =
            g_strdup_printf("route from=0,0 to=%.17g,%.17g width=%g falloff=0", east, south, widths[i % 3]);
        g_autoptr(MrnTerrain) after = trial_run(terrain, line);
        g_assert_cmpfloat(measure(after).length, <, 1.01 * hypot(east, south));
    }
}

static void test_a_huge_terrain_is_not_read_whole(void)
{
    g_autoptr(MrnTerrain) huge = mrn_terrain_new(MRN_MAX_SIDE, MRN_MAX_SIDE);
    cut_hole(huge, (MrnRect){30000, 29900, 30010, 30100});
    g_autoptr(MrnTerrain) after = trial_run(huge, "route from=100,30000 to=65000,30000" LANE);
    g_assert_cmpfloat_with_epsilon(measure(after).length, 64900, 100);
}

static void test_cancelling(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(150, 150, 1);
    g_autoptr(MrnOperation) operation = mrn_operation_parse("route from=9,9 to=140,140" LANE, NULL);
    g_autoptr(GError) error = NULL;
    MrnProgress progress = {0};
    mrn_progress_cancel(&progress);
    g_assert_false(mrn_operation_apply(operation, terrain, &progress, &error));
    g_assert_error(error, MRN_ERROR, MRN_ERROR_CANCELLED);
    g_assert_cmpint(terrain->n_layers, ==, 0);
}

/* No run of neighbouring heights can be raised or lowered together to fit better. */
static void test_heights_fit_best(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(GArray) way = mrn_way_new();
    double ground[60];
    for (int i = 0; i < 60; i++) {
        ground[i] = 4 * sin(i / 5.0) + g_rand_double(random);
        g_array_append_vals(way, &(MrnSplinePoint){i, 0, ground[i]}, 1);
    }
    g_assert_false(mrn_way_limit_grade(way, 0.01));
    g_assert_true(mrn_way_limit_grade(way, 0.5));
    const MrnSplinePoint *points = mrn_way_points(way);
    g_assert_true(points[0].height == ground[0] && points[59].height == ground[59]);
    for (int first = 1; first < 59; first++) {
        double entry = points[first].height - points[first - 1].height, excess = 0;
        g_assert_cmpfloat(fabs(entry), <, 0.5 + 1e-9);
        for (int last = first; last < 59; last++) {
            excess += points[last].height - ground[last];
            double exit = points[last].height - points[last + 1].height, sign = excess > 0 ? -1 : 1;
            g_assert_true(fabs(excess) < 1e-3 || MAX(sign * entry, sign * exit) > 0.499);
        }
    }
}

static void test_measures(void)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(201, 41);
    g_autoptr(MrnTerrain) after =
        trial_run(flat, "spacing spacing=1:2\nlayer-add\nclamp to=10:20\n"
                        "road name=a path=0,41;200,41 width=8 falloff=0 heights=8;16\n"
                        "layer-set name=a opacity=0.5");
    MrnRoadMeasures measures = measure(after);
    g_assert_cmpfloat_with_epsilon(measures.length, 200, 1e-6);
    g_assert_cmpfloat_with_epsilon(measures.steepest_grade, 4, 1e-6);
    g_assert_cmpfloat_with_epsilon(measures.cut, 8 * 50 * 2 / 2.0, 10);
    g_assert_cmpfloat_with_epsilon(measures.fill, 8 * 150 * 6 / 2.0, 30);
    g_assert_cmpfloat_with_epsilon(measures.deepest_cut, 2, 1e-4);
    g_assert_cmpfloat_with_epsilon(measures.highest_fill, 6, 1e-4);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/route/level-ground-gives-a-straight-road", test_level_ground_gives_a_straight_road);
    g_test_add_func("/route/a-slope-is-climbed-in-bends", test_a_slope_is_climbed_in_bends);
    g_test_add_func("/route/mountains", test_mountains);
    g_test_add_func("/route/a-cliff-is-taken-on-without-wandering",
                    test_a_cliff_is_taken_on_without_wandering);
    g_test_add_func("/route/a-gap-between-holes-is-found", test_a_gap_between_holes_is_found);
    g_test_add_func("/route/no-way", test_no_way);
    g_test_add_func("/route/odd-terrains", test_odd_terrains);
    g_test_add_func("/route/a-huge-terrain-is-not-read-whole", test_a_huge_terrain_is_not_read_whole);
    g_test_add_func("/route/cancelling", test_cancelling);
    g_test_add_func("/route/heights-fit-best", test_heights_fit_best);
    g_test_add_func("/route/measures", test_measures);
    return g_test_run();
}
