/* Scattered points and point clouds. */
#include "io/gdal/module.h"
#include "io/import/surfaces/delaunay.h"
#include "support/las.h"
#include "support/samples.h"
#include "support/scratch.h"
#include "support/trial.h"
#include "tiles/store.h"

#include <glib/gstdio.h>

/* Each triangle's circle is empty, and together they have the area of the square around the points. */
static void assert_delaunay(MrnSpot *spots, uint32_t count, int64_t side)
{
    g_auto(MrnDelaunay) joined = mrn_delaunay(spots, count, NULL);
    int64_t area = 0;
    size_t outer = 0;
    for (size_t i = 0; i < joined.count; i++) {
        MrnSpot a = spots[joined.triangles[i][0]], b = spots[joined.triangles[i][1]],
                c = spots[joined.triangles[i][2]];
        area += mrn_spots_turn(a, b, c);
        double bx = b.x - a.x, by = b.y - a.y, cx = c.x - a.x, cy = c.y - a.y,
               twice = 2 * (bx * cy - by * cx);
        double x = (cy * (bx * bx + by * by) - by * (cx * cx + cy * cy)) / twice,
               y = (bx * (cx * cx + cy * cy) - cx * (bx * bx + by * by)) / twice;
        for (uint32_t other = 0; other < count; other++)
            g_assert_cmpfloat(hypot(spots[other].x - a.x - x, spots[other].y - a.y - y), >,
                              hypot(x, y) * (1 - 1e-9));
    }
    for (uint32_t i = 0; i < count; i++)
        outer += joined.is_outer[i];
    g_assert_true(area == 2 * side * side && joined.count == 2 * count - 2 - outer);
}

/* Lattices are full of points on one line and on one circle. */
static void test_triangles(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int trial = 0; trial < 200; trial++) {
        int cells = 1 + trial % 16, unit = trial % 2 ? 1 : (1 << 30) / cells;
        MrnSpot spots[17 * 17];
        uint32_t count = 0;
        for (int y = 0; y <= cells; y++) {
            for (int x = 0; x <= cells; x++) {
                bool is_corner = x % cells == 0 && y % cells == 0;
                int shift = trial % 4 == 2 && x % cells && y % cells ? g_rand_int_range(random, 0, unit) : 0;
                if (is_corner || g_rand_int_range(random, 0, 100) < trial / 2)
                    spots[count++] = (MrnSpot){MRN_LEAST_SPOT + x * unit + shift, MRN_LEAST_SPOT + y * unit};
            }
        }
        assert_delaunay(spots, count, (int64_t)cells * unit);
    }
}

static double slope(double east, double north)
{
    return 200 + 0.1 * east + 0.3 * north;
}

/* Ground on the slope, whose first four points are its corners. */
static LasPoint *scatter(size_t count, double width, double height)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    LasPoint *points = g_new(LasPoint, count);
    for (size_t i = 0; i < count; i++) {
        double x = round(100 * width * (i < 4 ? (double)(i & 1) : g_rand_double(random))) / 100,
               y = round(100 * height * (i < 4 ? (double)(i >> 1) : g_rand_double(random))) / 100;
        points[i] = (LasPoint){x, y, slope(x, y), 2};
    }
    return points;
}

static void assert_slope(const MrnTerrain *terrain, int width, int height, double spacing)
{
    const double *transform = terrain->georeference.transform;
    g_assert_true(terrain->width == width && terrain->height == height && terrain->spacing_x == spacing);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            g_assert_cmpfloat_with_epsilon(trial_at(terrain, x, y),
                                           slope(transform[0] + (x + 0.5) * transform[1] - 1000,
                                                 transform[3] + (y + 0.5) * transform[5] - 2000),
                                           0.002);
}

static const char *save_list(const char *title, const LasPoint *points, size_t count, bool are_numbered)
{
    g_autoptr(GString) text = g_string_new(title);
    for (size_t i = 0; i < count; i++) {
        if (are_numbered)
            g_string_append_printf(text, "%zu,%.2f,%.2f,%.3f,GND\n", i + 1, points[i].y + 2000,
                                   points[i].x + 1000, points[i].z);
        else
            g_string_append_printf(text, "%.2f %.2f %.3f 90 120 70\n", points[i].x + 1000, points[i].y + 2000,
                                   points[i].z);
    }
    return samples_save_text("survey.txt", text->str);
}

static void test_a_survey(void)
{
    g_autofree LasPoint *points = scatter(500, 100, 60);
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) given = samples_open(save_list("", points, 500, false), "spacing=2", &report);
    assert_slope(given, 51, 31, 2);
    g_assert_true(report.voids == 0 && report.guessed == 0 && given->georeference.transform[0] == 999);
    g_autoptr(MrnTerrain) guessed = samples_open("survey.txt", "", &report),
                          oblong = samples_open("survey.txt", "spacing=3:7", NULL),
                          part = samples_open("survey.txt", "spacing=2 bounds=1010,2010,1020,2030", NULL);
    assert_slope(guessed, 201, 121, 0.5);
    assert_slope(oblong, 34, 9, 3);
    assert_slope(part, 6, 11, 2);
    g_assert_cmpint(report.guessed, ==, MRN_GUESSED_SPACING);
    samples_assert_refused("survey.txt", "spacing=0.001",
                           "with a --spacing of 0.001 m: 100001 × 60001 samples");

    samples_assert_refused(save_list("", points, 500, true), "", "seems to number the points");
    g_autoptr(MrnTerrain) named =
        samples_open(save_list("P,N,E,Z,D\n", points, 500, true), "spacing=2", NULL);
    assert_slope(named, 51, 31, 2);
}

static void test_outlines_and_degrees(void)
{
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) half = samples_open(
        samples_save_text("a.xyz", "0 0 1\n10 0 1\n0 10 1\n1.37 2.91 1\n0 0 9\n"), "spacing=1", &report);
    g_assert_true(report.voids == 55 && trial_at(half, 0, 10) == 1);
    samples_assert_refused(samples_save_text("a.xyz", "0 0 1\n1.3 1.3 1\n2 2 1\n7.77 7.77 1\n"), "",
                           "on one line");
    g_autoptr(MrnTerrain) alps = samples_open(
        samples_save_text(
            "a.csv",
            "lat,lon,ele\n60,10,1\n60.01,10,2\n60,10.02,3\n60.00713,10.01377,4\n60.0071,10.0137,4\n"),
        "spacing=10", NULL);
    g_assert_true(alps->width == 112 && alps->height == 112 && alps->spacing_y == 10 &&
                  alps->georeference.wkt);
}

static void test_ground_comes_first(void)
{
    g_autofree LasPoint *points = scatter(30000, 100, 60);
    for (int i = 20000; i < 30000; i++) {
        points[i].kind = i % 10 ? 5 : 7;
        points[i].z += i % 10 ? 15 : -40;
    }
    for (int format = 0; format <= 10; format += 2) {
        g_auto(MrnImportReport) report = {0};
        g_autoptr(MrnTerrain) terrain = samples_open(
            samples_save("a.las", las_encode(points, 30000, format, 0, NULL, 0)), "spacing=2", &report);
        assert_slope(terrain, 51, 31, 2);
        g_assert_true(samples_has_note(&report, "Of 29000 points, the 20000"));
    }
    for (int i = 0; i < 30000; i++)
        points[i].kind = points[i].kind == 7 ? 7 : 1;
    g_autoptr(MrnTerrain) lowest =
        samples_open(samples_save("a.las", las_encode(points, 30000, 1, 0, NULL, 0)), "spacing=4", NULL);
    assert_slope(lowest, 26, 16, 4);

    samples_assert_refused(samples_save("a.laz", las_encode(points, 9, 129, 0, NULL, 0)), "", "laszip");
    samples_assert_prefixes_refused(samples_save("a.las", las_encode(points, 5, 6, 0, NULL, 0)),
                                    SIZE_MAX / 2);
}

static void test_feet_and_several_files(void)
{
    if (!mrn_gdal_load(NULL)) {
        g_test_skip("needs GDAL");
        return;
    }
    g_autofree LasPoint *points = scatter(400, 100, 60);
    const uint16_t keys[] = {1, 1, 0, 2, 3072, 0, 1, 32767, 3076, 0, 1, 9002};
    g_autoptr(MrnTerrain) feet = samples_open(
        samples_save("a.las", las_encode(points, 400, 1, 34735, keys, sizeof keys)), "spacing=3.048", NULL);
    g_assert_cmpint(feet->width, ==, 11);
    g_assert_cmpfloat_with_epsilon(trial_at(feet, 10, 0), slope(100, 60) * MRN_FOOT, 1e-3);

    const uint16_t zone[] = {1, 1, 0, 1, 3072, 0, 1, 32632};
    g_mkdir("set", 0777);
    samples_save("set/1.las", las_encode(points, 2, 1, 34735, zone, sizeof zone));
    samples_save("set/2.las", las_encode(points + 2, 398, 6, 0, NULL, 0));
    g_autoptr(MrnTerrain) both = samples_open("set", "spacing=2", NULL);
    assert_slope(both, 51, 31, 2);
    g_assert_nonnull(strstr(both->georeference.wkt, "zone 32N"));
}

/* Tile by tile gives what joining all points at once gives, across a lake as well. */
static void test_many_points(void)
{
    enum {
        COUNT = 360000,
        WIDTH = 900,
        HEIGHT = 600
    };
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    g_autofree LasPoint *points = g_new(LasPoint, WIDTH * HEIGHT);
    g_autofree MrnSpot *spots = g_new(MrnSpot, WIDTH * HEIGHT);
    uint32_t count = 0;
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            bool is_corner = x % (WIDTH - 1) == 0 && y % (HEIGHT - 1) == 0,
                 is_edge = x % (WIDTH - 1) == 0 || y % (HEIGHT - 1) == 0;
            if (!is_corner &&
                (is_edge || hypot(x - 300, y - 260) < 150 || g_rand_double(random) > (x > 800 ? 0.04 : 0.9)))
                continue;
            double east = x + (is_corner ? 0 : g_rand_int_range(random, -490, 490) / 1000.0),
                   south = y + (is_corner ? 0 : g_rand_int_range(random, -490, 490) / 1000.0),
                   height = g_rand_int_range(random, 0, 10);
            points[count] = (LasPoint){east, HEIGHT - 1 - south, height, 2};
            spots[count++] = (MrnSpot){(int32_t)lround(east * MRN_SPOT_UNITS),
                                       (int32_t)lround(south * MRN_SPOT_UNITS), (float)height};
        }
    }
    g_assert_cmpuint(count, >, COUNT);
    samples_save("many.las", las_encode(points, count, 0, 0, NULL, 0));
    g_autoptr(MrnTerrain) terrain = samples_open("many.las", "spacing=1", NULL);
    g_auto(MrnDelaunay) joined = mrn_delaunay(spots, count, NULL);
    g_autoptr(MrnGrid) expected = mrn_grid_new(WIDTH, HEIGHT, MRN_CELL_FLOAT);
    g_assert_true(
        mrn_facets_draw(spots, (const uint32_t(*)[3])joined.triangles, joined.count, expected, NULL, NULL));
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        g_assert_cmpfloat_with_epsilon(trial_at(terrain, i % WIDTH, i / WIDTH),
                                       mrn_grid_get_float(expected, i % WIDTH, i / WIDTH), 1e-4);

    mrn_parallel_limit_threads(1);
    mrn_store_set_budget(1 << 20);
    g_autoptr(MrnTerrain) again = samples_open("many.las", "spacing=1", NULL);
    mrn_store_set_budget(MRN_AUTOMATIC_BUDGET);
    mrn_parallel_limit_threads(0);
    g_assert_true(mrn_grid_equal(terrain->heights, again->heights));
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/points/triangles", test_triangles);
    g_test_add_func("/points/a-survey", test_a_survey);
    g_test_add_func("/points/outlines-and-degrees", test_outlines_and_degrees);
    g_test_add_func("/points/ground-comes-first", test_ground_comes_first);
    g_test_add_func("/points/feet-and-several-files", test_feet_and_several_files);
    g_test_add_func("/points/many-points", test_many_points);
    return g_test_run();
}
