/* Polygons as a selection or as holes. */
#include "support/shapes.h"

#define SQUARE "[[19.5,9.5],[149.5,9.5],[149.5,135.5],[19.5,135.5],[19.5,9.5]]"
#define INNER "[[39.5,39.5],[59.5,39.5],[59.5,59.5],[39.5,59.5],[39.5,39.5]]"
#define INNER_AREA (20 * 20)
#define SQUARE_AREA (130 * 126)

static double measure(const char *polygons, const char *script, MrnPlane plane)
{
    g_autoptr(MrnTerrain) slope = ground_plane(200, 140, 0.0f, 1.0f, 0.0f);
    shapes_save("Polygon", polygons);
    g_autoptr(MrnTerrain) terrain = trial_run(slope, script);
    double sum = 0;
    for (int i = 0; i < 200 * 140; i++)
        sum += shapes_byte_at(terrain->planes[plane], i % 200, i / 200);
    return sum / 255;
}

static double count_holes(const char *polygons, const char *options)
{
    g_autofree char *script = g_strconcat("outline file=map.geojson as=holes ", options, NULL);
    return measure(polygons, script, MRN_PLANE_HOLES);
}

static void test_rings_and_sides(void)
{
    g_assert_cmpfloat(count_holes(SQUARE "," INNER, ""), ==, SQUARE_AREA - INNER_AREA);
    g_assert_cmpfloat(count_holes(SQUARE "," INNER, "side=outside"), ==,
                      200 * 140 - SQUARE_AREA + INNER_AREA);
    /* Polygons that overlap, or fill another's inner ring, add up. */
    g_assert_cmpfloat(count_holes(SQUARE "|" INNER, ""), ==, SQUARE_AREA);
    g_assert_cmpfloat(count_holes(SQUARE "," INNER "|" INNER, ""), ==, SQUARE_AREA);
    g_assert_cmpfloat(count_holes(SQUARE "|" INNER, "only=b"), ==, INNER_AREA);
    g_assert_cmpfloat(
        count_holes(SQUARE "|" INNER, "\noutline file=map.geojson as=holes only=name=B erase=true"), ==,
        SQUARE_AREA - INNER_AREA);
    g_assert_cmpfloat(count_holes(SQUARE, "elevation=99.5:999 feather=0"), ==, 50 * 126);
}

static void test_polygons_far_larger_than_the_terrain(void)
{
    g_assert_cmpfloat(count_holes("[[-1e7,-1e7],[1e7,-1e7],[0,1e7],[-1e7,-1e7]]," INNER, ""), ==,
                      200 * 140 - INNER_AREA);
    g_assert_cmpfloat(count_holes("[[-1e6,-999999.5],[1e6,1000000.5],[-1e6,1e6],[-1e6,-999999.5]]", ""), ==,
                      139 * 140 / 2.0);
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(20, 20);
    shapes_save("Polygon",
                "[[-90,-90],[90,-90],[90,90],[80,90],[80,-80],[-80,-80],[-80,90],[-90,90],[-90,-90]]");
    trial_assert_refused(flat, "outline file=map.geojson as=holes side=outside",
                         "map.geojson: nothing in it lies on the terrain");
}

static void test_a_selection_has_a_soft_edge(void)
{
    g_assert_cmpfloat_with_epsilon(measure("[[10.2,10.3],[90.7,20.1],[30.4,77.7],[10.2,10.3]]",
                                           "outline file=map.geojson", MRN_PLANE_SELECTION),
                                   (80.5 * 67.4 - 20.2 * 9.8) / 2, 1.0);
    /* Neighbours leave no seam. */
    g_assert_cmpfloat(
        measure("[[9.5,9.5],[49.5,9.5],[9.5,39.5],[9.5,9.5]]|[[49.5,9.5],[9.5,39.5],[49.5,39.5],[49.5,9.5]]",
                "outline file=map.geojson", MRN_PLANE_SELECTION),
        ==, 40 * 30);
}

static void test_holes_go_into_a_paint_layer(void)
{
    g_assert_cmpfloat(
        measure(INNER, "layer-add name=P kind=paint\noutline file=map.geojson as=holes", MRN_PLANE_HOLES), ==,
        INNER_AREA);
    g_assert_cmpfloat(
        measure(
            INNER,
            "layer-add name=P kind=paint\noutline file=map.geojson as=holes\nlayer-set name=P visible=false",
            MRN_PLANE_HOLES),
        ==, 0);
}

static void test_a_closed_line_in_degrees(void)
{
    g_autoptr(MrnTerrain) place = shapes_new_place();
    shapes_save("LineString",
                "[9.00005,44],[12,44],[12,45.00005],[9.00005,45.00005],[9.00005,44]|[8,44],[9,46]");
    g_autoptr(MrnTerrain) terrain = trial_run(place, "outline file=map.geojson as=holes");
    for (int i = 0; i < 101 * 101; i++)
        g_assert_cmpint(shapes_byte_at(terrain->planes[MRN_PLANE_HOLES], i % 101, i / 101), ==,
                        i % 101 > 50 && i / 101 >= 50 ? 255 : 0);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/outlines/rings-and-sides", test_rings_and_sides);
    g_test_add_func("/outlines/polygons-far-larger-than-the-terrain",
                    test_polygons_far_larger_than_the_terrain);
    g_test_add_func("/outlines/a-selection-has-a-soft-edge", test_a_selection_has_a_soft_edge);
    g_test_add_func("/outlines/holes-go-into-a-paint-layer", test_holes_go_into_a_paint_layer);
    g_test_add_func("/outlines/a-closed-line-in-degrees", test_a_closed_line_in_degrees);
    return g_test_run();
}
