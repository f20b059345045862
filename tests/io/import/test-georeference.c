/* Where a file lies on the map, and that Moraine and GDAL agree on it. */
#include "exported.h"
#include "maps.h"
#include "support/samples.h"
#include "support/trial.h"

#include <glib/gstdio.h>

static MrnTerrain *open_ground(const char *place)
{
    return samples_open(maps_translate(maps_new(1), "ground.tif", place), "", NULL);
}

/* That GDAL finds the terrain's heights in the file, and no void among them. */
static void assert_gdal_sees_heights(GDALDatasetH file, const MrnTerrain *terrain, double tolerance)
{
    GDALRasterBandH band = GDALGetRasterBand(file, 1);
    g_assert_true(GDALGetRasterXSize(file) == terrain->width && GDALGetRasterYSize(file) == terrain->height);
    g_autofree float *samples = g_new(float, (size_t)terrain->width *(size_t)terrain->height);
    g_assert_cmpint(GDALRasterIO(band, GF_Read, 0, 0, terrain->width, terrain->height, samples,
                                 terrain->width, terrain->height, GDT_Float32, 0, 0),
                    ==, CE_None);
    int has_void = 0;
    double void_value = GDALGetRasterNoDataValue(band, &has_void);
    for (int i = 0; i < terrain->width * terrain->height; i++) {
        double height = samples[i] * GDALGetRasterScale(band, NULL) + GDALGetRasterOffset(band, NULL);
        g_assert_cmpfloat(fabs(height - trial_at(terrain, i % terrain->width, i / terrain->width)), <=,
                          tolerance);
        g_assert_false(has_void && samples[i] == void_value);
    }
}

/* The terrain, what GDAL reads of its export, and what Moraine reads of it are all the same. */
static void assert_all_agree(const MrnTerrain *terrain, const char *path, const char *options)
{
    export_as(terrain, path, options);
    GDALDatasetH file = GDALOpen(path, GA_ReadOnly);
    double tolerance = *options ? 0.01 : 0, transform[6];
    assert_gdal_sees_heights(file, terrain, tolerance);
    GDALGetGeoTransform(file, transform);
    g_autoptr(MrnTerrain) again = samples_open(path, "", NULL);
    g_assert_cmpfloat(trial_compare(terrain, again).largest, <=, tolerance + 1e-3);
    g_assert_true(again->spacing_x == terrain->spacing_x && again->spacing_y == terrain->spacing_y);
    g_assert_cmpint(again->georeference.present, ==, terrain->georeference.present);
    if (terrain->georeference.present) {
        maps_assert_transform(transform, terrain->georeference.transform);
        maps_assert_transform(again->georeference.transform, transform);
        g_assert_nonnull(GDALGetSpatialRef(file));
    }
    g_assert_true(transform[1] > 0 && transform[2] == 0 && transform[4] == 0 && transform[5] < 0);

    /* With nothing of Moraine's left in it, the file still has that spacing. */
    g_autoptr(MrnTerrain) bare = samples_open(maps_translate(file, "bare.tif", "-mo Moraine="), "", NULL);
    g_assert_cmpfloat_with_epsilon(bare->spacing_x / terrain->spacing_x, 1, 1e-4);
    g_assert_cmpfloat_with_epsilon(bare->spacing_y / terrain->spacing_y, 1, 1e-4);
}

static void test_grid_operations(void)
{
    static const char *const places[] = {
        "-ot Float32 -a_srs EPSG:32632 -a_ullr 500000 5000000 500400 4999400",
        "-a_srs EPSG:4326 -a_ullr 9 45.003 9.004 45",
        "-a_srs EPSG:2229 -a_ullr 6500000 1900900 6501200 1900000", NULL};
    static const char *const scripts[] = {
        "crop west=30 south=40",
        "extend north=40 east=20",
        "flip axis=x",
        "flip axis=y",
        "rotate angle=90",
        "rotate angle=180",
        "rotate angle=270",
        "resize size=21x47",
        "spacing spacing=4",
        "spacing spacing=3:7",
        "rotate angle=90\nflip axis=x\nspacing spacing=12:5\ncrop north=10\nresize size=17x19",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(places); i++) {
        g_autoptr(MrnTerrain) ground = open_ground(places[i] ? places[i] : MAPS_UTM);
        ground->georeference.present = places[i] != NULL;
        g_remove("out.prj");
        for (size_t k = 0; k < G_N_ELEMENTS(scripts); k++) {
            g_test_message("%zu: %s", i, scripts[k]);
            g_autoptr(MrnTerrain) terrain = trial_run(ground, scripts[k]);
            assert_all_agree(terrain, "out.tif", "");
            assert_all_agree(terrain, "out.asc", "");
            if (k == G_N_ELEMENTS(scripts) - 1)
                assert_all_agree(terrain, "out.tif", "depth=16");
        }
    }
}

static void test_where_grid_operations_put_the_ground(void)
{
    static const struct {
        const char *script;
        double transform[6];
    } cases[] = {
        {"crop west=30 north=40", {500030, 10, 0, 4999960, 0, -10}},
        {"flip axis=y", {500000, 10, 0, 5000000, 0, -10}},
        {"rotate angle=90", {500050, 10, 0, 5000050, 0, -10}},
        {"spacing spacing=20", {499800, 20, 0, 5000150, 0, -20}},
        {"resize size=79x59", {500002.5, 5, 0, 4999997.5, 0, -5}},
    };
    g_autoptr(MrnTerrain) ground = open_ground(MAPS_UTM);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(MrnTerrain) terrain = trial_run(ground, cases[i].script);
        maps_assert_transform(terrain->georeference.transform, cases[i].transform);
    }
}

static void test_a_trench_is_no_void_to_gdal(void)
{
    g_autoptr(MrnTerrain) terrain = open_ground(MAPS_UTM);
    trial_fill(terrain, (MrnRect){3, 28, 4, 29}, -9999);
    assert_all_agree(terrain, "trench.asc", "");
}

static void test_what_gdal_changes_counts(void)
{
    g_autoptr(MrnTerrain) ground = open_ground(MAPS_UTM);
    for (int i = 0; i < 8; i++) {
        export_as(ground, "edited.tif", i % 2 ? "depth=16" : "");
        GDALDatasetH file = GDALOpen("edited.tif", GA_Update);
        GDALRasterBandH band = GDALGetRasterBand(file, 1);
        double moved[6] = {600000, 10, 0, 5000000, 0, -10};
        int change = i / 2;
        if (change == 0)
            GDALSetRasterOffset(band, GDALGetRasterOffset(band, NULL) + 77);
        else if (change == 1)
            GDALSetRasterUnitType(band, "ft");
        else if (change == 2)
            GDALSetGeoTransform(file, moved);
        else
            GDALSetRasterNoDataValue(band, i % 2 ? 0 : maps_ground(0, 0));
        GDALClose(file);
        g_auto(MrnImportReport) report = {0};
        g_autoptr(MrnTerrain) terrain = samples_open("edited.tif", "", &report);
        maps_assert_ground(terrain, change == 1 ? 0.3048 : 1, change == 0 ? 77 : 0, change == 3 ? 4 : 0.01);
        maps_assert_transform(terrain->georeference.transform, change == 2 ? moved : MAPS_TRANSFORM);
        g_assert_cmpint(report.voids, ==, change == 3);
    }
}

/* However the grid lies, each height stays at its place on the map, and the ground is not mirrored. */
static void test_turned_grids(void)
{
    static const double steps[][4] = {{10, 0, 0, 10},  {-10, 0, 0, -10}, {8, 6, 6, -8}, {8, -6, 6, 8},
                                      {0, 10, -10, 0}, {0, 10, 10, 0},   {-8, 6, 6, 8}};
    for (size_t i = 0; i < G_N_ELEMENTS(steps); i++) {
        double own[6] = {500000, steps[i][0], steps[i][1], 5000000, steps[i][2], steps[i][3]}, inverse[6];
        GDALDatasetH map = maps_new(1);
        GDALSetGeoTransform(map, own);
        g_autoptr(MrnTerrain) terrain = samples_open(
            maps_translate(map, "turned.tif", "-a_srs EPSG:32632 -mo AREA_OR_POINT=Point"), "", NULL);
        double *found = terrain->georeference.transform, east, north, column, row;
        g_assert_cmpfloat_with_epsilon(found[1] * found[5] - found[2] * found[4], -100, 1e-9);
        GDALApplyGeoTransform(found, 3.5, 7.5, &east, &north);
        g_assert_true(GDALInvGeoTransform(own, inverse));
        GDALApplyGeoTransform(inverse, east, north, &column, &row);
        g_assert_cmpfloat_with_epsilon(column - floor(column), 0.5, 1e-6);
        g_assert_cmpfloat(trial_at(terrain, 3, 7), ==, maps_ground((int)column, (int)row));
    }
}

static void test_world_files(void)
{
    static const char *const cases[][3] = {
        {"a.png", "a.pgw", "PNG"},  {"b.png", "b.pngw", "PNG"},  {"c.png", "c.wld", "PNG"},
        {"D.PNG", "D.PGW", "PNG"},  {"e.jpg", "e.jgw", "JPEG"},  {"f.jpeg", "f.jpegw", "JPEG"},
        {"g.jpg", "g.jpw", "JPEG"}, {"h.tif", "h.tfw", "GTiff"}, {"i.tiff", "i.tiffw", "GTiff"},
        {"j.bmp", "j.bpw", "BMP"},  {"k.gif", "k.gfw", "GIF"},   {"l.pgm", "l.wld", "PNM"},
    };
    static const char *const texts[] = {"10\n0\n0\n-10\n500005\n4999995\n",
                                        "  10,0\r\n0,0\r\n0,0\r\n-10,0\r\n500005,0\r\n4999995,0"};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *arguments = g_strconcat("-ot Byte -scale 500 755 0 255 -of ", cases[i][2], NULL);
        maps_translate(maps_new(1), cases[i][0], arguments);
        samples_save_text(cases[i][1], texts[i % 2]);
        g_autoptr(MrnTerrain) terrain = samples_open(cases[i][0], "", NULL);
        maps_assert_transform(terrain->georeference.transform, MAPS_TRANSFORM);
        g_assert_cmpfloat(terrain->spacing_y, ==, 10);
    }
    samples_save_text("a.pgw", "10\n0\n0\n-10\n");
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) terrain = samples_open("a.png", "", &report);
    g_assert_true(!terrain->georeference.present &&
                  samples_has_note(&report, ".pgw file was not understood"));
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    GDALAllRegister();
    g_test_add_func("/georeference/grid-operations", test_grid_operations);
    g_test_add_func("/georeference/where-grid-operations-put-the-ground",
                    test_where_grid_operations_put_the_ground);
    g_test_add_func("/georeference/a-trench-is-no-void-to-gdal", test_a_trench_is_no_void_to_gdal);
    g_test_add_func("/georeference/what-gdal-changes-counts", test_what_gdal_changes_counts);
    g_test_add_func("/georeference/turned-grids", test_turned_grids);
    g_test_add_func("/georeference/world-files", test_world_files);
    return g_test_run();
}
