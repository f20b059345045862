/* Exporting splines and contours, as OGR reads them. */
#include "support/shapes.h"

#include "io/export/export.h"

#include <gdal.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

static bool try_export(const MrnTerrain *terrain, const char *path, const char *line, GError **error)
{
    MrnExportOptions options = {0};
    return mrn_export_options_parse(&options, line, error) &&
           mrn_export(terrain, path, &options, NULL, NULL, error);
}

/* The features of the export. */
static GPtrArray *export(const MrnTerrain *terrain, const char *options, bool in_degrees)
{
    g_assert_true(try_export(terrain, "out.geojson", options, NULL));
    GDALAllRegister();
    GDALDatasetH dataset = GDALOpenEx("out.geojson", GDAL_OF_VECTOR, NULL, NULL, NULL);
    OGRLayerH layer = GDALDatasetGetLayer(dataset, 0);
    g_assert_cmpint(OSRIsGeographic(OGR_L_GetSpatialRef(layer)), ==, in_degrees);
    GPtrArray *features = g_ptr_array_new_with_free_func(OGR_F_Destroy);
    for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(layer));)
        g_ptr_array_add(features, feature);
    GDALClose(dataset);
    return features;
}

static const char *get_field(OGRFeatureH feature, const char *name)
{
    return OGR_F_GetFieldAsString(feature, OGR_F_GetFieldIndex(feature, name));
}

static void test_splines_are_in_degrees(void)
{
    g_autoptr(MrnTerrain) place = shapes_new_place();
    g_autoptr(MrnTerrain) terrain = trial_run(
        place,
        "road name='\"Höhe' path=500,500;500,900 width=12.5 falloff=0 material=2\n"
        "river name=Hidden path=0,0;90,90 width=9 falloff=0 depth=1\nlayer-set name=Hidden visible=false");
    g_autoptr(GPtrArray) features = export(terrain, "", true);
    g_assert_cmpuint(features->len, ==, 1);
    g_assert_cmpstr(get_field(features->pdata[0], "name"), ==, terrain->layers[0].name);
    g_assert_cmpstr(get_field(features->pdata[0], "kind"), ==, "road");
    g_assert_cmpstr(get_field(features->pdata[0], "width"), ==, "12.5");
    OGRGeometryH line = OGR_F_GetGeometryRef(features->pdata[0]);
    g_assert_cmpfloat_with_epsilon(OGR_G_GetX(line, 0), 9, 1e-7);
    g_assert_cmpfloat_with_epsilon(OGR_G_GetY(line, 0), 45, 1e-7);
    g_assert_cmpfloat(OGR_G_GetZ(line, 0), ==, 25.25);
}

static void test_a_network_comes_back(void)
{
    static const char *const systems[] = {NULL, SHAPES_UTM_WKT, "LOCAL_CS[\"Mine\",UNIT[\"metre\",1]]"};
    for (size_t i = 0; i < G_N_ELEMENTS(systems); i++) {
        g_autoptr(MrnTerrain) place = shapes_new_place();
        mrn_terrain_set_georeference(place, i ? (double[]){500000, 10, 1, 5000000, 1, -10} : NULL,
                                     systems[i]);
        g_autoptr(MrnTerrain) drawn = trial_run(
            place,
            "road path=100,300;900,400 width=20 falloff=0\nroad path=400,100;300,900 width=20 falloff=0");
        g_ptr_array_unref(export(drawn, "", i == 1));
        g_autoptr(MrnTerrain) first = trial_run(place, "roads file=out.geojson width=20 falloff=20");
        g_autoptr(GPtrArray) features = export(first, "", i == 1);
        g_assert_cmpuint(features->len, ==, 4);
        g_autoptr(MrnTerrain) second = trial_run(place, "roads file=out.geojson width=20 falloff=20");
        g_assert_true(shapes_is_paved(second, 10, 30) && shapes_is_paved(second, 30, 90));
        g_assert_cmpfloat(trial_compare(first, second).largest, <, 0.1);
    }
}

static void test_what_was_cropped_is_left_out(void)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(101, 101);
    g_autoptr(MrnTerrain) terrain = trial_run(
        flat,
        "road path=10,10;10,90 width=2 falloff=0\nroad path=0,50;90,50 width=2 falloff=0\ncrop west=50");
    g_autoptr(GPtrArray) features = export(terrain, "", false);
    g_assert_cmpuint(features->len, ==, 1);
    g_assert_cmpfloat_with_epsilon(OGR_G_GetX(OGR_F_GetGeometryRef(features->pdata[0]), 0), 0, 5);
}

static void test_guessed_degrees_stay_degrees(void)
{
    g_autoptr(MrnTerrain) place = shapes_new_place();
    mrn_terrain_set_georeference(place, (double[]){9, 1e-4, 0, 45, 0, -1e-4}, NULL);
    g_autoptr(MrnTerrain) terrain = trial_run(place, "road path=0,0;0,500 width=20 falloff=0");
    g_autoptr(GPtrArray) features = export(terrain, "", true);
    g_assert_cmpfloat_with_epsilon(OGR_G_GetX(OGR_F_GetGeometryRef(features->pdata[0]), 0), 9.00005, 1e-7);
}

static void test_contours_lie_on_their_heights(void)
{
    g_autoptr(MrnTerrain) rough = ground_rough(150, 90, 1);
    mrn_terrain_set_spacing(rough, 2.0, 3.0);
    g_autoptr(MrnTerrain) terrain = trial_run(rough, "hole path=150,130 radius=40 hardness=1");
    g_autoptr(GPtrArray) features = export(terrain, "contours=2.5", false);
    g_assert_cmpuint(features->len, >, 10);
    for (guint i = 0; i < features->len; i++) {
        double level = g_ascii_strtod(get_field(features->pdata[i], "elevation"), NULL);
        g_assert_cmpfloat(fmod(level, 2.5), ==, 0);
        OGRGeometryH line = OGR_F_GetGeometryRef(features->pdata[i]);
        for (int point = 0; point < OGR_G_GetPointCount(line); point++) {
            double x = OGR_G_GetX(line, point), y = OGR_G_GetY(line, point),
                   from_hole = hypot(x - 150, y - 130);
            g_assert_cmpfloat(from_hole, >, 35);
            if (from_hole > 45)
                g_assert_cmpfloat_with_epsilon(mrn_terrain_height_at(terrain, x, y), level, 0.01);
        }
    }
}

static void test_refusals_leave_no_file(void)
{
    g_autoptr(MrnTerrain) place = shapes_new_place();
    g_autoptr(GError) error = NULL;
    g_assert_false(try_export(place, "no.geojson", "", &error));
    assert_error_says(error, "no.geojson: the terrain shows no roads or rivers");
    g_assert_false(try_export(place, "no.geojson", "contours=0.001", &error));
    assert_error_says(error, "more than 10000 levels");
    g_assert_false(try_export(place, "no.png", "contours=1", &error));
    assert_error_says(error, "--contours is for .geojson");
    g_assert_false(g_file_test("no.geojson", G_FILE_TEST_EXISTS));
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/geojson/splines-are-in-degrees", test_splines_are_in_degrees);
    g_test_add_func("/geojson/a-network-comes-back", test_a_network_comes_back);
    g_test_add_func("/geojson/what-was-cropped-is-left-out", test_what_was_cropped_is_left_out);
    g_test_add_func("/geojson/guessed-degrees-stay-degrees", test_guessed_degrees_stay_degrees);
    g_test_add_func("/geojson/contours-lie-on-their-heights", test_contours_lie_on_their_heights);
    g_test_add_func("/geojson/refusals-leave-no-file", test_refusals_leave_no_file);
    return g_test_run();
}
