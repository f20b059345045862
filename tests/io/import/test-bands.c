/* What a band says of its samples: masks, no-data values, scales and units; and which band is read. */
#include "maps.h"
#include "support/samples.h"
#include "support/scratch.h"

/* The heights of a 16-bit picture are then its levels. */
#define LEVELS "height-range=0:65535"

static void assert_gap_is_filled(const char *path, const char *options, double tolerance)
{
    g_test_message("%s", path);
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) terrain = samples_open(path, options, &report);
    g_assert_cmpint(report.voids, ==, MAPS_GAP_SAMPLES);
    g_assert_false(samples_has_note(&report, "not understood"));
    maps_assert_ground(terrain, 1, 0, tolerance);
}

static void test_masks(void)
{
    static const char *const cases[][3] = {
        {"beside.tif", "-ot Float32", ""},
        {"cog.tif", "-of COG -ot Int16", ""},
        {"doubles.tif", "-of COG", ""},
        {"a.asc", "-of AAIGrid", ""},
        {"a.img", "-of HFA", ""},
        {"a.bt", "-of BT -ot Float32", ""},
        {"a.png", "-of PNG -ot UInt16", LEVELS},
        {"a.pgm", "-of PNM -ot UInt16", LEVELS},
        {"a.jpg", "-of JPEG -ot Byte -scale 500 755 0 255 -co QUALITY=100", "height-range=500:755"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *arguments = g_strconcat(MAPS_UTM " -b 1 -mask 2 ", cases[i][1], NULL);
        assert_gap_is_filled(maps_translate(maps_new_with_gap(0), cases[i][0], arguments), cases[i][2], 3);
    }
}

static void test_a_mask_that_does_not_fit(void)
{
    maps_translate(maps_new(1), "odd.asc", MAPS_UTM " -of AAIGrid");
    maps_translate(maps_new(1), "odd.asc.msk", "-of GTiff -ot Byte -outsize 7 7 -scale 0 1000 0 0");
    for (int i = 0; i < 2; i++) {
        g_auto(MrnImportReport) report = {0};
        g_autoptr(MrnTerrain) terrain = samples_open("odd.asc", "", &report);
        g_assert_true(samples_has_note(&report, ".msk file was not understood"));
        maps_assert_ground(terrain, 1, 0, 0);
        samples_save_text("odd.asc.msk", "no TIFF");
    }
}

static void test_alpha(void)
{
    static const char *const cases[] = {"-ot UInt16", "-ot Int16", "-ot Float32 -scale_2 0 255 0 0.4"};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *arguments = g_strconcat(MAPS_UTM " -colorinterp gray,alpha ", cases[i], NULL);
        assert_gap_is_filled(maps_translate(maps_new_with_gap(0), "alpha.tif", arguments), "", 0.6);
    }
}

static void test_no_data_of_every_type(void)
{
    static const char *const cases[][3] = {
        {"u16.tif", "65535", "-ot UInt16"},
        {"i16.tif", "0", "-ot Int16"},
        {"u32.tif", "4294967295", "-ot UInt32"},
        {"i32.tif", "-2147483647", "-ot Int32"},
        {"half.tif", "-9999", "-ot Float32 -co NBITS=16"},
        {"half-high.tif", "9999", "-ot Float32 -co NBITS=16"},
        {"f32.tif", "-9999.9", "-ot Float32"},
        {"nan.tif", "nan", "-ot Float32"},
        {"f64.tif", "-1.7976931348623157e308", "-ot Float64"},
        {"void.asc", "-1", "-of AAIGrid"},
        {"void.png", "7", "-of PNG -ot UInt16"},
        {"void.pgm", "7", "-of PNM -ot UInt16"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *arguments =
            g_strdup_printf(MAPS_UTM " -b 1 -a_nodata %s %s", cases[i][1], cases[i][2]);
        maps_translate(maps_new_with_gap(g_ascii_strtod(cases[i][1], NULL)), cases[i][0], arguments);
        assert_gap_is_filled(cases[i][0], LEVELS, 0.6);
    }
}

static void test_scales_and_units(void)
{
    static const char *const cases[][2] = {
        {"s.tif", MAPS_UTM}, {"unplaced.tif", "-of GTiff"}, {"s.asc", MAPS_UTM},
        {"s.png", MAPS_UTM}, {"unplaced.png", "-of PNG"},   {"s.img", MAPS_UTM},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        GDALDatasetH map = maps_new(1);
        GDALRasterBandH band = GDALGetRasterBand(map, 1);
        GDALSetRasterScale(band, -0.5);
        GDALSetRasterOffset(band, 100);
        GDALSetRasterUnitType(band, "ft");
        g_autofree char *arguments = g_strconcat("-ot UInt16 ", cases[i][1], NULL);
        g_autoptr(MrnTerrain) terrain = samples_open(maps_translate(map, cases[i][0], arguments), "", NULL);
        maps_assert_ground(terrain, -0.5 * 0.3048, 30.48, 1e-4);
    }
}

/* The ground in centimetres, on the Moon. */
static void test_radii_keep_their_precision(void)
{
    static const char *const cases[][2] = {
        {"offset.tif", "-ot Int16 -a_scale 0.01 -a_offset 1737400"},
        {"doubles.tif", "-scale 0 1000 1737400 1737410"},
        {"longs.tif", "-ot Int32 -scale 0 1000 173740000 173741000 -a_scale 0.01"},
        {"text.asc", "-scale 0 1000 1737400 1737410"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *arguments =
            g_strconcat("-a_srs ESRI:104903 -a_ullr 0 0.03 0.04 0 ", cases[i][1], NULL);
        g_auto(MrnImportReport) report = {0};
        g_autoptr(MrnTerrain) terrain =
            samples_open(maps_translate(maps_new(1), cases[i][0], arguments), "", &report);
        g_assert_true(samples_has_note(&report, "radius of 1737400 m"));
        maps_assert_ground(terrain, 0.01, 0, 1e-5);
    }
}

static void test_choosing_a_band(void)
{
    GDALDatasetH map = maps_new(3);
    GDALSetDescription(GDALGetRasterBand(map, 3), "Surface");
    GDALSetRasterOffset(GDALGetRasterBand(map, 3), 7);
    maps_translate(map, "bands.tif", MAPS_UTM " -ot Float32");
    static const struct {
        const char *options;
        double offset;
    } cases[] = {{"", 0}, {"band=2", 1000}, {"band=surface", 2007}, {"channel=green", 1000}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(MrnImportReport) report = {0};
        g_autoptr(MrnTerrain) terrain = samples_open("bands.tif", cases[i].options, &report);
        maps_assert_ground(terrain, 1, cases[i].offset, 0);
        g_assert_cmpint(report.guessed, ==, i == 0 ? MRN_GUESSED_BAND : 0);
    }
    samples_assert_refused("bands.tif", "band=4", "the file has 1, 2, 3 (Surface)");
    samples_assert_refused("bands.tif", "channel=terrarium", "give --band");
    samples_assert_refused("bands.tif", "channel=red band=1", "give one");
    samples_assert_refused(maps_translate(maps_new(1), "one.asc", MAPS_UTM), "band=2", "there is no band");
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    GDALAllRegister();
    g_test_add_func("/bands/masks", test_masks);
    g_test_add_func("/bands/a-mask-that-does-not-fit", test_a_mask_that_does_not_fit);
    g_test_add_func("/bands/alpha", test_alpha);
    g_test_add_func("/bands/no-data-of-every-type", test_no_data_of_every_type);
    g_test_add_func("/bands/scales-and-units", test_scales_and_units);
    g_test_add_func("/bands/radii-keep-their-precision", test_radii_keep_their_precision);
    g_test_add_func("/bands/choosing-a-band", test_choosing_a_band);
    return g_test_run();
}
