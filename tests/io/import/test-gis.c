/* The formats that go through GDAL, on files that GDAL itself makes. */
#include "maps.h"
#include "support/samples.h"
#include "support/scratch.h"

#include <gdal_alg.h>
#include <glib/gstdio.h>
#include <math.h>
#include <string.h>

#define WIDTH 21
#define HEIGHT 13
#define UTM "-a_srs EPSG:32633 -a_ullr 500000 4000039 500042 4000000"

/* The hill from 0 to 1000, through gdal_translate. */
static const char *translate(const char *path, const char *arguments)
{
    GDALDatasetH source = GDALCreate(GDALGetDriverByName("MEM"), "", WIDTH, HEIGHT, 1, GDT_Float64, NULL);
    double samples[WIDTH * HEIGHT];
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        samples[i] = 1000 * samples_hill(i % WIDTH, i / WIDTH);
    g_assert_cmpint(GDALDatasetRasterIO(source, GF_Write, 0, 0, WIDTH, HEIGHT, samples, WIDTH, HEIGHT,
                                        GDT_Float64, 1, NULL, 0, 0, 0),
                    ==, CE_None);
    return maps_translate(source, path, arguments);
}

static void test_formats_and_types(void)
{
    static const char *const cases[][2] = {
        {"i16.tif", UTM " -ot Int16 -co ENDIANNESS=BIG -co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16"},
        {"u32.tif", UTM " -ot UInt32 -co BIGTIFF=YES -co COMPRESS=LZW"},
        {"f64.tif", UTM " -co COMPRESS=DEFLATE -co PREDICTOR=3"},
        {"scaled.tif", UTM " -ot UInt16 -scale 0 1000 100 10100 -a_scale 0.1 -a_offset -10"},
        {"side.tif", UTM " -ot Float32 -co PROFILE=BASELINE -co TFW=YES"},
        {"a.bt", UTM " -of BT -ot Float32"},
        {"a.img", UTM " -of HFA -ot Int16"},
        {"spilt.img", UTM " -of HFA -ot Float32 -co USE_SPILL=YES"},
        {"a.asc", UTM " -of AAIGrid"},
        {"a.xyz", UTM " -of XYZ"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        translate(cases[i][0], cases[i][1]);
        int files = scratch_count_entries(".");
        g_auto(MrnImportReport) report = {0};
        g_autoptr(MrnTerrain) terrain = samples_open(cases[i][0], "height-range=0:5", &report);
        g_assert_true(terrain->width == WIDTH && terrain->height == HEIGHT && report.guessed == 0);
        g_assert_true(terrain->spacing_x == 2 && terrain->spacing_y == 3 &&
                      terrain->georeference.transform[3] == 4000039);
        samples_assert_hill(terrain, 0, 1000, 0.5);
        g_assert_cmpint(scratch_count_entries("."), ==, files);
    }
}

static void test_terragen_is_not_mirrored(void)
{
    /* Two by two samples 30 m apart, from the south; metres = 30 * (10 + sample * 256 / 65536). */
    static const char bytes[] = "TERRAGENTERRAIN SIZE\1\0\0\0SCAL\0\0\xf0\x41\0\0\xf0\x41\0\0\xf0\x41"
                                "ALTW\0\1\12\0"
                                "\0\x80\0\1\0\2\0\3"
                                "EOF ";
    samples_save("a.ter", g_bytes_new_static(bytes, sizeof bytes - 1));
    g_autoptr(MrnTerrain) terrain = samples_open("a.ter", "", NULL);
    g_assert_true(terrain->spacing_y == 30 && !terrain->georeference.present);
    g_assert_cmpfloat(mrn_grid_get_float(terrain->heights, 0, 0), ==, 360);
    g_assert_cmpfloat(mrn_grid_get_float(terrain->heights, 0, 1), ==, 30 * (10 - 128));
    samples_assert_prefixes_refused("a.ter", SIZE_MAX / 2);
}

static void test_dted_and_usgs(void)
{
    static const char *const cases[][2] = {{"a.dt0", "-of DTED"}, {"a.dem", "-of USGSDEM"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *arguments =
            g_strconcat(cases[i][1],
                        " -ot Int16 -outsize 121 121 -a_srs EPSG:4326 -a_ullr 7.99583333333333 "
                        "41.00416666666667 9.00416666666667 39.99583333333333",
                        NULL);
        g_autoptr(MrnTerrain) terrain = samples_open(translate(cases[i][0], arguments), "", NULL);
        g_assert_cmpfloat_with_epsilon(terrain->spacing_x, 706.4, 1);
        g_assert_cmpfloat_with_epsilon(mrn_grid_get_float(terrain->heights, 120, 0),
                                       1000 * samples_hill(WIDTH - 1, 0), 0.5);
        samples_assert_prefixes_refused(cases[i][0], 1100);
    }
}

static void test_true_metres(void)
{
    static const struct {
        const char *path, *arguments;
        double across, down, up;
    } cases[] = {
        {"degrees.tif", "-a_srs EPSG:4326 -a_ullr 0 60.0065 0.021 59.9935", 55.80, 111.41, 1},
        {"degrees.asc", "-a_srs EPSG:4326 -a_ullr 0 60.0065 0.021 59.9935", 55.80, 111.41, 1},
        {"moon.tif", "-a_srs ESRI:104903 -a_ullr 0 0.0065 0.021 -0.0065", 30.32, 30.32, 1},
        {"mercator.tif", "-a_srs EPSG:3857 -a_ullr 0 8399803 210 8399673", 5.01, 5.00, 1},
        {"feet.tif", "-a_srs EPSG:2229 -a_ullr 6500000 1900130 6500210 1900000", 3.048, 3.048, 1},
        {"all-feet.tif", "-a_srs EPSG:2229+6360 -a_ullr 6500000 1900130 6500210 1900000", 3.048, 3.048,
         MRN_US_FOOT},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(MrnTerrain) terrain = samples_open(translate(cases[i].path, cases[i].arguments), "", NULL);
        g_assert_cmpfloat_with_epsilon(terrain->spacing_x, cases[i].across, 0.01);
        g_assert_cmpfloat_with_epsilon(terrain->spacing_y, cases[i].down, 0.01);
        samples_assert_hill(terrain, 0, 1000 * cases[i].up, 1e-3);
    }
    g_auto(MrnImportReport) report = {0};
    mrn_terrain_free(samples_open("feet.tif", "", &report));
    g_assert_cmpint(report.guessed, ==, MRN_GUESSED_UNIT);
    g_autoptr(MrnTerrain) told = samples_open("feet.tif", "height-unit=feet", NULL);
    samples_assert_hill(told, 0, 304.8, 1e-3);
}

static void test_north_stays_north(void)
{
    g_autoptr(MrnTerrain) terrain = samples_open(
        translate("back.tif", "-a_srs EPSG:32633 -a_ullr 500042 4000000 500000 4000039"), "", NULL);
    g_assert_cmpfloat_with_epsilon(mrn_grid_get_float(terrain->heights, 1, 2),
                                   1000 * samples_hill(WIDTH - 2, HEIGHT - 3), 1e-3);
    const double expected[6] = {500000, 2, 0, 4000039, 0, -3};
    g_assert_cmpmem(terrain->georeference.transform, sizeof expected, expected, sizeof expected);
}

static void test_a_plain_tiff_is_a_picture(void)
{
    static const char *const cases[] = {
        "-ot UInt16 -scale 0 1000 0 65535",
        "-ot UInt16 -scale 0 1000 65535 0 -co PHOTOMETRIC=MINISWHITE",
        "-ot UInt32 -scale 0 1000 0 4294967295",
        "-ot Float32 -scale 0 1000 0 1",
        "-ot UInt16 -scale 0 1000 0 65535 -b 1 -b 1 -b 1 -co PHOTOMETRIC=RGB",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(MrnTerrain) terrain = samples_open(translate("plain.tif", cases[i]), "", NULL);
        samples_assert_hill(terrain, 0, WIDTH / 8.0, 1e-4);
    }
    samples_assert_refused(translate("complex.tif", "-ot CFloat32"), "", "complex samples");
}

static void test_declared_voids(void)
{
    g_autofree char *arguments =
        g_strdup_printf(UTM " -srcwin 0 0 %d %d -ot Int16 -a_nodata 32767", WIDTH + 2, HEIGHT);
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) terrain = samples_open(translate("voids.tif", arguments), "", &report);
    g_assert_cmpint(report.voids, ==, 2 * HEIGHT);
    g_assert_cmpfloat(mrn_grid_get_float(terrain->heights, WIDTH + 1, 3), <, 1000);
}

static void test_prefixes(void)
{
    samples_assert_prefixes_refused(translate("cut.tif", UTM " -ot Int16 -a_nodata 5"), SIZE_MAX / 2);
    samples_assert_prefixes_refused(translate("cut.bt", UTM " -of BT -ot Int16"), SIZE_MAX / 2);
    samples_assert_prefixes_refused(
        translate("cut.img", "-a_ullr 0 39 42 0 -of HFA -ot Int16 -co BLOCKSIZE=32"), SIZE_MAX / 2);
}

static void test_no_other_file_is_read(void)
{
    /* An Erdas file names the file that holds its samples, and GDAL alone follows that name. */
    translate("named.img", UTM " -of HFA -co USE_SPILL=YES");
    g_assert_cmpint(g_rename("named.img", "moved.img"), ==, 0);
    GDALDatasetH direct = GDALOpen("moved.img", GA_ReadOnly);
    g_assert_cmpint(GDALChecksumImage(GDALGetRasterBand(direct, 1), 0, 0, WIDTH, HEIGHT), >, 0);
    GDALClose(direct);
    samples_assert_refused("moved.img", "", "");
}

static void test_gdal_reads_what_we_write(void)
{
    g_autoptr(MrnTerrain) terrain = samples_open(
        translate("source.tif", "-a_srs EPSG:2229+6360 -a_ullr 6500000 1900130 6500210 1900000"), "", NULL);
    const float samples[] = {1.5f, -2, 3, 4e-3f, 5, 6};
    MrnRaster raster = samples_raster(3, 2, 1, MRN_SAMPLE_F32, samples);
    raster.scale = &(MrnRasterScale){3, 3, 0, 10, true};
    raster.georeference = &terrain->georeference;
    for (int i = 0; i < 2; i++) {
        samples_write(i ? "out.tif" : "out.asc", i ? MRN_RASTER_TIFF : MRN_RASTER_ASCII_GRID, &raster);
        GDALDatasetH file = GDALOpen(i ? "out.tif" : "out.asc", GA_ReadOnly);
        float found[6];
        double transform[6];
        g_assert_cmpint(
            GDALDatasetRasterIO(file, GF_Read, 0, 0, 3, 2, found, 3, 2, GDT_Float32, 1, NULL, 0, 0, 0), ==,
            CE_None);
        g_assert_cmpmem(found, sizeof found, samples, sizeof samples);
        GDALGetGeoTransform(file, transform);
        g_assert_true(transform[0] == 6500000 && transform[3] == 1900130 && transform[5] == -10);
        /* The heights are metres now, so the file must not go on saying feet. */
        g_assert_true(strstr(GDALGetProjectionRef(file), "California") &&
                      !strstr(GDALGetProjectionRef(file), "VERT_CS"));
        GDALClose(file);
    }
}

static void test_our_tiff_after_other_programs(void)
{
    MrnRaster raster = samples_raster(2, 2, 1, MRN_SAMPLE_U16, (const uint16_t[]){0, 13107, 0, 65535});
    raster.scale = &(MrnRasterScale){3, 3, 100, 200};
    samples_write("ours.tif", MRN_RASTER_TIFF, &raster);
    static const char *const changes[] = {"-ot Float32", "-ot Float32 -unscale", "-a_ullr 0 10 10 0"};
    for (size_t i = 0; i < G_N_ELEMENTS(changes); i++) {
        g_autoptr(MrnTerrain) terrain = samples_open(
            maps_translate(GDALOpen("ours.tif", GA_ReadOnly), "changed.tif", changes[i]), "", NULL);
        g_assert_cmpfloat_with_epsilon(mrn_grid_get_float(terrain->heights, 1, 0), 120, 1e-4);
        g_assert_cmpfloat(terrain->spacing_x, ==, i == 2 ? 5 : 3);
    }
}

/* From 2^24 pixels on, these are read row by row. */
static void test_large_pictures(void)
{
    static const char *const paths[] = {"large.bmp", "large.gif"};
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        translate("small.tif", "-ot Byte -scale 0 1000 0 255");
        maps_translate(GDALOpen("small.tif", GA_ReadOnly), paths[i], "-outsize 4200 4004");
        g_autoptr(MrnTerrain) terrain = samples_open(paths[i], "height-range=0:1000", NULL);
        for (int y = 0; y < HEIGHT; y++)
            for (int x = 0; x < WIDTH; x++)
                g_assert_cmpfloat_with_epsilon(
                    mrn_grid_get_float(terrain->heights, 200 * x + 99, 308 * y + 99),
                    1000 * samples_hill(x, y), 2);
    }
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    GDALAllRegister();
    g_test_add_func("/gis/formats-and-types", test_formats_and_types);
    g_test_add_func("/gis/terragen-is-not-mirrored", test_terragen_is_not_mirrored);
    g_test_add_func("/gis/dted-and-usgs", test_dted_and_usgs);
    g_test_add_func("/gis/true-metres", test_true_metres);
    g_test_add_func("/gis/north-stays-north", test_north_stays_north);
    g_test_add_func("/gis/a-plain-tiff-is-a-picture", test_a_plain_tiff_is_a_picture);
    g_test_add_func("/gis/declared-voids", test_declared_voids);
    g_test_add_func("/gis/prefixes", test_prefixes);
    g_test_add_func("/gis/no-other-file-is-read", test_no_other_file_is_read);
    g_test_add_func("/gis/gdal-reads-what-we-write", test_gdal_reads_what_we_write);
    g_test_add_func("/gis/our-tiff-after-other-programs", test_our_tiff_after_other_programs);
    g_test_add_func("/gis/large-pictures", test_large_pictures);
    return g_test_run();
}
