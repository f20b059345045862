/* Reading a part of a map, and a preview of a large one. */
#include "exported.h"
#include "maps.h"
#include "support/samples.h"
#include "support/scratch.h"
#include "support/trial.h"

/* Columns 10 to 24 and rows 5 to 19, with the gap's north-west corner. */
#define BOUNDS "bounds=500101,4999805,500245,4999949"

static void assert_part(const char *path, const char *options)
{
    g_autofree char *both = g_strconcat(BOUNDS " ", options, NULL);
    g_autoptr(MrnTerrain) whole = samples_open(path, options, NULL),
                          part = samples_open(path, g_strstrip(both), NULL);
    g_assert_true(part->width == 15 && part->height == 15 && part->spacing_x == 10);
    maps_assert_transform(part->georeference.transform, (double[]){500100, 10, 0, 4999950, 0, -10});
    for (int i = 0; i < 15 * 15; i++)
        g_assert_cmpfloat(trial_at(part, i % 15, i / 15), ==, trial_at(whole, 10 + i % 15, 5 + i / 15));
}

static void test_every_kind_of_reader(void)
{
    static const char *const cases[][2] = {
        {"strips.tif", "-co BLOCKYSIZE=4"},
        {"tiled.tif", "-co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16"},
        {"backward.tif", "-a_ullr 500400 4999700 500000 5000000"},
        {"a.asc", "-of AAIGrid"},
        {"a.xyz", "-of XYZ"},
        {"a.png", "-ot UInt16 -a_scale 0.5"},
        {"a.pgm", "-of PNM -ot UInt16 -a_scale 0.5"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        assert_part(maps_cut(cases[i][0], cases[i][1]), "");
        assert_part(cases[i][0], "flip-y");
    }
    g_autoptr(MrnTerrain) terrain = samples_open("a.asc", "", NULL);
    for (const char *const *path = (const char *const[]){"own.png", "own.r32", "own.exr", "own.tif", NULL};
         *path; path++) {
        export_as(terrain, *path, "");
        assert_part(*path, "");
    }
    maps_cut("set/a.tif", "-srcwin 0 0 24 30");
    maps_cut("set/b.tif", "-srcwin 24 0 16 30");
    maps_cut("set/c.tif", "-srcwin 0 0 5 5 -a_ullr 9000000 5000000 9000050 4999950");
    g_autoptr(MrnTerrain) near = samples_open("set", BOUNDS, NULL);
    g_assert_cmpfloat(trial_at(near, 14, 14), ==, maps_ground(24, 19));
    samples_assert_refused("set", "", "--bounds reads a part of 500000,4999700,9000050,5000000");
}

static void test_masks_follow(void)
{
    maps_translate(maps_new_with_gap(0), "masked.tif", MAPS_UTM " -b 1 -mask 2");
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) terrain =
        samples_open("masked.tif", "bounds=500200,4999700,500400,5000000", &report);
    g_assert_cmpint(report.voids, ==, 3 * 5);
}

static void test_refusals(void)
{
    samples_assert_refused(maps_cut("a.tif", "-ot Int16"), "bounds=0,0,10,10",
                           "the whole covers 500000,4999700,500400,5000000");
    samples_assert_refused(samples_save("a.raw", samples_bare(32, 32, 2, false)), "bounds=0,0,9,9",
                           "needs a georeference");
    g_auto(MrnImportOptions) options = {0};
    g_assert_false(mrn_import_options_set(&options, "bounds", "5,0,1,9", NULL) ||
                   mrn_import_options_set(&options, "bounds", "1,2,3", NULL));

    maps_cut("globe.tif", "-a_srs EPSG:4326 -a_ullr 0 90 360 -90");
    g_autoptr(MrnTerrain) west = samples_open("globe.tif", "bounds=-90,0,-45,90", NULL);
    g_assert_true(west->width == 5 && trial_at(west, 0, 0) == maps_ground(30, 0));
}

/* Ten times as wide as a terrain may be, and written only around column 600,000. */
static const char *save_huge(void)
{
    GDALDatasetH map = GDALCreate(GDALGetDriverByName("GTiff"), "huge.tif", 655360, 2000, 1, GDT_Int16,
                                  (char *[]){"TILED=YES", "SPARSE_OK=YES", NULL});
    GDALSetGeoTransform(map, (double[]){0, 1, 0, 2000, 0, -1});
    int16_t height = 77;
    g_assert_cmpint(
        GDALDatasetRasterIO(map, GF_Write, 599000, 0, 2000, 2000, &height, 1, 1, GDT_Int16, 1, NULL, 0, 0, 0),
        ==, CE_None);
    GDALClose(map);
    return "huge.tif";
}

static void test_a_huge_file(void)
{
    samples_assert_refused(save_huge(), "", "--bounds reads a part of 0,0,655360,2000");
    g_autoptr(MrnTerrain) part = samples_open("huge.tif", "bounds=598990,100,599010,110", NULL);
    g_assert_true(part->width == 20 && trial_at(part, 9, 0) == 0 && trial_at(part, 10, 0) == 77);

    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) preview =
        mrn_import("huge.tif", &(MrnImportOptions){.most_samples = 1 << 20}, &report, NULL, NULL);
    g_assert_true(preview->width == 1024 && preview->spacing_x == 640 && report.whole_width == 655360);
    g_assert_true((report.guessed & MRN_GUESSED_PART) && trial_at(preview, 600000 / 640, 1) == 77);
}

static void test_a_preview_of_tiles(void)
{
    maps_cut("large/a.tif", "-srcwin 0 0 20 30 -outsize 2000 300 -r bilinear");
    maps_cut("large/b.asc", "-srcwin 20 0 10 30 -outsize 1000 300 -r bilinear");
    maps_cut("large/c.tif", "-srcwin 30 0 10 30");
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) preview =
        mrn_import("large", &(MrnImportOptions){.most_samples = 1000}, &report, NULL, NULL);
    g_assert_true(report.step == 4 && preview->width == 1000 && report.voids == 0 && report.tiles == 3);
    for (int x = 20; x < 980; x++)
        g_assert_cmpfloat_with_epsilon(trial_at(preview, x, 40), 500 + 3 * (x * 0.04 - 0.5) + 2 * 15.55, 1.7);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    GDALAllRegister();
    g_test_add_func("/bounds/every-kind-of-reader", test_every_kind_of_reader);
    g_test_add_func("/bounds/masks-follow", test_masks_follow);
    g_test_add_func("/bounds/refusals", test_refusals);
    g_test_add_func("/bounds/a-huge-file", test_a_huge_file);
    g_test_add_func("/bounds/a-preview-of-tiles", test_a_preview_of_tiles);
    return g_test_run();
}
