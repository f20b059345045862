/* Folders, archives, lists, VRTs and web tiles as one terrain. */
#include "maps.h"
#include "support/samples.h"
#include "support/scratch.h"
#include "support/trial.h"

#include <gdal_utils.h>
#include <glib/gstdio.h>

static const char *const quarters[] = {"set/a.tif", "set/b.tif", "set/south/c.tif", "set/south/dö.asc", NULL};

static void cut_quarters(void)
{
    maps_cut(quarters[0], "-srcwin 0 0 21 16");
    maps_cut(quarters[1], "-srcwin 20 0 20 16 -ot Int16");
    maps_cut(quarters[2], "-srcwin 0 15 21 15");
    maps_cut(quarters[3], "-srcwin 20 15 20 15");
}

static void assert_whole(const char *path, const char *options, int tiles)
{
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) terrain = samples_open(path, options, &report);
    maps_assert_ground(terrain, 1, 0, 0);
    maps_assert_transform(terrain->georeference.transform, MAPS_TRANSFORM);
    g_assert_true(report.tiles == tiles && report.voids == 0 && terrain->spacing_x == 10);
}

static void test_every_container(void)
{
    static const char *const archives[] = {"set.zip",    "set.tar",     "set.tar.gz", "set.tgz",
                                           "set.tar.xz", "set.tar.bz2", "set.7z"};
    cut_quarters();
    assert_whole("set", "", 4);
    assert_whole("set/a.tif", "with=set/b.tif with=set/south", 4);
    for (size_t i = 0; i < G_N_ELEMENTS(archives); i++)
        assert_whole(maps_pack(archives[i], quarters), "", 4);
    g_mkdir("zips", 0777);
    maps_pack("zips/1.zip", (const char *[]){quarters[0], quarters[1], NULL});
    maps_pack("zips/2.zip", quarters + 2);
    assert_whole("zips", "", 4);
    assert_whole("zips/1.zip", "join-tiles", 4);
    assert_whole(maps_pack("zips.tar.gz", (const char *[]){"zips/1.zip", "zips/2.zip", NULL}), "", 4);
    samples_assert_prefixes_refused("set.tar", 0);
    samples_assert_prefixes_refused("set.zip", 0);
    samples_assert_prefixes_refused("set.7z", 0);
}

/* A tar file has no list of its files, so only its end mark tells that none was lost. */
static void test_a_tar_cut_between_files(void)
{
    cut_quarters();
    g_autoptr(GBytes) tar =
        samples_load(maps_pack("two.tar", (const char *[]){quarters[0], quarters[1], NULL}));
    const char *start = g_bytes_get_data(tar, NULL),
               *second = memmem(start, g_bytes_get_size(tar), quarters[1], strlen(quarters[1]));
    samples_assert_refused(samples_save("cut.tar", g_bytes_new(start, (size_t)(second - start) / 512 * 512)),
                           "", "cut off");
}

static void test_companions_are_passed_over(void)
{
    maps_cut("aster/A_N00E000_dem.tif", "-srcwin 0 0 20 30");
    maps_cut("aster/A_N00E001_dem.tif", "-srcwin 20 0 20 30");
    maps_cut("aster/A_N00E000_num.tif", "-scale 0 1000 0 9");
    maps_cut("aster/0_dsm.tif", "-scale 0 1000 20 1020");
    maps_cut("aster/0_cover.tif", "-ot Byte");
    maps_cut("aster/0_photo.tif", "-b 1 -b 1 -b 1 -ot Byte");
    samples_save_text("aster/preview.tif", "not even a picture");
    samples_save_text("aster/._A_N00E000_dem.tif", "nor this");
    assert_whole("aster", "", 3);
    g_auto(MrnImportReport) report = {0};
    mrn_terrain_free(samples_open("aster", "", &report));
    g_assert_true(samples_has_note(&report, "4 files were passed over: A_N00E000_num.tif"));

    samples_save_text("aster/broken.tif", "II*");
    samples_assert_refused("aster", "", "aster: broken.tif: ");
    g_mkdir("empty", 0777);
    samples_assert_refused("empty", "", "holds no terrain");
    samples_assert_refused("whole.tif", "with=missing.tif", "missing.tif: No such file");
}

static void test_pictures_without_a_place(void)
{
    g_mkdir("pictures", 0777);
    samples_save("pictures/t_x0_y0.pgm", samples_pgm(8, 8, 255, false));
    samples_save("pictures/t_x1_y0.pgm", samples_pgm(8, 8, 255, false));
    g_autoptr(MrnTerrain) joined = samples_open("pictures", "", NULL);
    g_assert_cmpint(joined->width, ==, 16);
    samples_save("pictures/other.pgm", samples_pgm(9, 9, 255, false));
    samples_assert_refused("pictures", "", "3 terrains that neither a georeference nor their names place");
    samples_save("pictures/heightmap.pgm", samples_pgm(5, 5, 255, false));
    g_autoptr(MrnTerrain) chosen = samples_open("pictures", "", NULL);
    g_assert_cmpint(chosen->width, ==, 5);
}

/* Within the margin, where resampling has all its neighbours. */
static void assert_inner_ground(const MrnTerrain *terrain, int margin, double tolerance)
{
    const double *transform = terrain->georeference.transform;
    int west = (int)lround((500000 - transform[0]) / 10), north = (int)lround((transform[3] - 5000000) / 10);
    g_assert_true(terrain->spacing_x == 10 && terrain->spacing_y == 10);
    for (int y = margin; y < MAPS_HEIGHT - margin; y++)
        for (int x = margin; x < MAPS_WIDTH - margin; x++)
            g_assert_cmpfloat_with_epsilon(trial_at(terrain, west + x, north + y), maps_ground(x, y),
                                           tolerance);
}

static void test_mixed_resolutions(void)
{
    maps_cut("mixed/a.tif", "-srcwin 0 0 20 30 -outsize 10 15 -r average");
    maps_cut("mixed/b.tif", "-srcwin 20 0 20 30 -outsize 10 15 -r average");
    maps_cut("mixed/fine.tif", "-srcwin 4 4 6 6 -scale 0 1000 0.004 1000.004");
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) terrain = samples_open("mixed", "", &report);
    g_assert_true(terrain->width == MAPS_WIDTH && report.voids == 0 &&
                  samples_has_note(&report, "2 tiles had another grid"));
    assert_inner_ground(terrain, 1, 0.005);
    g_assert_cmpfloat_with_epsilon(trial_at(terrain, 5, 5), maps_ground(5, 5) + 0.004, 1e-4);
}

static void test_mixed_projections(void)
{
    static const char *const systems[] = {"EPSG:32633 -tr 10 10", "EPSG:4326 -tr 0.00014 0.0001"};
    maps_cut("zones/b.tif", "-srcwin 0 0 12 30");
    maps_cut("zones/c.tif", "-srcwin 12 0 12 30");
    for (size_t i = 0; i < G_N_ELEMENTS(systems); i++) {
        g_autofree char *arguments =
            g_strconcat("-overwrite -r bilinear -et 0 -dstnodata -1 -t_srs ", systems[i], NULL);
        maps_warp(GDALOpen(maps_cut("east.tif", "-srcwin 18 0 22 30"), GA_ReadOnly), "zones/a.tif",
                  arguments);
        g_autoptr(MrnTerrain) terrain = samples_open("zones", "", NULL);
        assert_inner_ground(terrain, 3, 0.3);
    }
}

static void test_the_date_line(void)
{
    maps_cut("fiji/east.tif", "-srcwin 20 0 20 30 -a_srs EPSG:4326 -a_ullr -180 -16 -179 -17.5");
    maps_cut("fiji/west.tif", "-srcwin 0 0 20 30 -a_srs EPSG:4326 -a_ullr 179 -16 180 -17.5");
    g_autoptr(MrnTerrain) islands = samples_open("fiji", "", NULL);
    maps_assert_ground(islands, 1, 0, 0);
    maps_cut("globe/1.tif", "-srcwin 0 0 20 30 -a_srs EPSG:4326 -a_ullr -180 90 0 -90");
    maps_cut("globe/2.tif", "-srcwin 20 0 20 30 -a_srs EPSG:4326 -a_ullr 0 90 180 -90");
    g_autoptr(MrnTerrain) globe = samples_open("globe", "", NULL);
    maps_assert_ground(globe, 1, 0, 0);
}

static void test_virtual_rasters(void)
{
    maps_cut("v/under.tif", "-scale 0 1000 7 1007");
    maps_cut("v/west.tif", "-srcwin 0 0 20 30");
    maps_cut("v/sub/east.tif", "-srcwin 20 0 20 30");
    GDALClose(GDALBuildVRT("v/all.vrt", 3, NULL,
                           (const char *[]){"v/under.tif", "v/west.tif", "v/sub/east.tif"}, NULL, NULL));
    assert_whole("v/all.vrt", "", 3);
    /* What lies outside the bounds is not even opened. */
    g_remove("v/west.tif");
    samples_assert_refused("v/all.vrt", "", "west.tif: No such file");
    g_autoptr(MrnTerrain) east = samples_open("v/all.vrt", "bounds=500300,4999700,500400,5000000", NULL);
    g_assert_true(east->width == 10 && trial_at(east, 0, 0) == maps_ground(30, 0));

    maps_translate(GDALOpen("whole.tif", GA_ReadOnly), "scaled.vrt", "-of VRT -scale 0 1000 10 2010");
    g_autoptr(MrnTerrain) scaled = samples_open("scaled.vrt", "", NULL);
    maps_assert_ground(scaled, 2, 10, 0);
    maps_translate(GDALOpen("whole.tif", GA_ReadOnly), "small.vrt",
                   "-of VRT -srcwin 4 2 30 20 -outsize 15 10");
    g_autoptr(MrnTerrain) small = samples_open("small.vrt", "", NULL);
    g_assert_true(small->width == 15 && small->spacing_x == 20 &&
                  trial_at(small, 1, 1) == maps_ground(6, 4) + 2.5);
    maps_translate(maps_new(2), "bands.tif", MAPS_UTM);
    maps_translate(GDALOpen("bands.tif", GA_ReadOnly), "bands.vrt", "-of VRT -b 2 -b 1");
    assert_whole("bands.vrt", "band=2", 1);
    maps_warp(GDALOpen("whole.tif", GA_ReadOnly), "warped.vrt", "-of VRT -t_srs EPSG:25832 -tr 10 10");
    g_autoptr(MrnTerrain) warped = samples_open("warped.vrt", "", NULL);
    assert_inner_ground(warped, 1, 0.01);
    samples_assert_prefixes_refused("bands.vrt", 0);
}

/* Terrain-RGB, of ground that rises by 3.7 m a pixel eastward and 2.1 m southward. */
static void save_web_tile(int zoom, int x, int y, int name_y, int border)
{
    int side = 16 + 2 * border;
    g_autofree uint8_t *pixels = g_malloc((size_t)side * (size_t)side * 3);
    for (int i = 0; i < side * side; i++) {
        int tenths =
            105000 + 37 * (16 * (x - 512) + i % side - border) + 21 * (16 * (y - 300) + i / side - border);
        memcpy(pixels + 3 * i, (uint8_t[]){(uint8_t)(tenths >> 16), (uint8_t)(tenths >> 8), (uint8_t)tenths},
               3);
    }
    g_autofree char *folder = g_strdup_printf("web/%d/%d", zoom, x),
                    *path = g_strdup_printf("%s/%d.png", folder, name_y);
    g_mkdir_with_parents(folder, 0777);
    MrnRaster raster = samples_raster(side, side, 3, MRN_SAMPLE_U8, pixels);
    samples_write(path, MRN_RASTER_PNG, &raster);
}

static void assert_web_ground(const char *path, int border)
{
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) terrain = samples_open(path, "", &report);
    g_assert_true(terrain->width == 32 + 2 * border && report.channel == MRN_CHANNEL_TERRAIN_RGB &&
                  report.tiles == 4);
    g_assert_cmpfloat_with_epsilon(trial_at(terrain, 20 + border, 30 + border), 500 + 3.7 * 20 + 2.1 * 30,
                                   1e-3);
    double cell = 2 * G_PI * 6378137 / 1024 / 16;
    maps_assert_transform(terrain->georeference.transform,
                          (double[]){-border * cell, cell, 0, (212 * 16 + border) * cell, 0, -cell});
    /* At 59.36° north. */
    if (terrain->georeference.wkt)
        g_assert_cmpfloat_with_epsilon(terrain->spacing_x / cell, 0.511, 0.002);
}

static void test_web_tiles(void)
{
    save_web_tile(9, 500, 290, 290, 0);
    for (int border = 1; border >= 0; border--) {
        for (int i = 0; i < 4; i++)
            save_web_tile(10, 512 + i % 2, 300 + i / 2, 300 + i / 2, border);
        assert_web_ground("web", border);
    }
    assert_web_ground("web/10", 0);
    save_web_tile(10, 513, 301, 301, 1);
    samples_assert_refused("web", "", "10/513/301.png: the tiles have sizes that do not fit");

    g_rename("web", "old");
    for (int i = 0; i < 4; i++)
        save_web_tile(10, 512 + i % 2, 300 + i / 2, 723 - i / 2, 0);
    samples_save_text("web/tilemapresource.xml", "<TileMap/>");
    assert_web_ground("web", 0);
}

static void test_cancelling(void)
{
    cut_quarters();
    const char *paths[] = {"set", maps_pack("again.zip", quarters), maps_pack("again.tgz", quarters)};
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        MrnProgress progress = {.cancelled = true};
        g_autoptr(GError) error = NULL;
        g_assert_null(mrn_import(paths[i], NULL, NULL, &progress, &error));
        g_assert_error(error, MRN_ERROR, MRN_ERROR_CANCELLED);
    }
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    GDALAllRegister();
    g_test_add_func("/sets/every-container", test_every_container);
    g_test_add_func("/sets/a-tar-cut-between-files", test_a_tar_cut_between_files);
    g_test_add_func("/sets/companions-are-passed-over", test_companions_are_passed_over);
    g_test_add_func("/sets/pictures-without-a-place", test_pictures_without_a_place);
    g_test_add_func("/sets/mixed-resolutions", test_mixed_resolutions);
    g_test_add_func("/sets/mixed-projections", test_mixed_projections);
    g_test_add_func("/sets/the-date-line", test_the_date_line);
    g_test_add_func("/sets/virtual-rasters", test_virtual_rasters);
    g_test_add_func("/sets/web-tiles", test_web_tiles);
    g_test_add_func("/sets/cancelling", test_cancelling);
    return g_test_run();
}
