/* Pictures and headerless files as heights. */
#include "io/gdal/module.h"
#include "io/import/import.h"
#include "support/samples.h"
#include "support/scratch.h"

#include <math.h>
#include <png.h>
#include <string.h>
#include <sys/resource.h>

#define UNIT "height-range=0:1"

static void test_png_of_every_kind(void)
{
    static const int kinds[][2] = {
        {PNG_COLOR_TYPE_GRAY, 1},    {PNG_COLOR_TYPE_GRAY, 2},  {PNG_COLOR_TYPE_GRAY, 4},
        {PNG_COLOR_TYPE_GRAY, 8},    {PNG_COLOR_TYPE_GRAY, 16}, {PNG_COLOR_TYPE_GA, 8},
        {PNG_COLOR_TYPE_GA, 16},     {PNG_COLOR_TYPE_RGB, 8},   {PNG_COLOR_TYPE_RGB, 16},
        {PNG_COLOR_TYPE_RGBA, 8},    {PNG_COLOR_TYPE_RGBA, 16}, {PNG_COLOR_TYPE_PALETTE, 4},
        {PNG_COLOR_TYPE_PALETTE, 8},
    };
    static const int filters[] = {PNG_FILTER_NONE, PNG_FILTER_SUB,   PNG_FILTER_UP,
                                  PNG_FILTER_AVG,  PNG_FILTER_PAETH, PNG_ALL_FILTERS};
    for (size_t k = 0; k < G_N_ELEMENTS(kinds); k++) {
        for (size_t f = 0; f < G_N_ELEMENTS(filters); f++) {
            samples_save("a.png", samples_png(131, 67, kinds[k][0], kinds[k][1],
                                              filters[f] == PNG_ALL_FILTERS, filters[f]));
            g_autoptr(MrnTerrain) terrain = samples_open("a.png", UNIT " channel=red", NULL);
            g_assert_true(terrain->width == 131 && terrain->height == 67);
            samples_assert_hill(terrain, 0, 1, 0.51 / ((1 << kinds[k][1]) - 1));
        }
    }
}

static void test_every_level_survives(void)
{
    g_autofree uint16_t *levels = g_new(uint16_t, 65536);
    for (int i = 0; i < 65536; i++)
        levels[i] = (uint16_t)(i * 40503);
    MrnRaster raster = samples_raster(256, 256, 1, MRN_SAMPLE_U16, levels);
    samples_write("levels.png", MRN_RASTER_PNG, &raster);
    g_autoptr(MrnTerrain) terrain = samples_open("levels.png", "height-range=0:65535", NULL);
    for (int i = 0; i < 65536; i++)
        g_assert_cmpfloat(mrn_grid_get_float(terrain->heights, i % 256, i / 256), ==, levels[i]);
}

static void test_channels(void)
{
    static const struct {
        const char *channel;
        double height;
    } cases[] = {
        {"luminance", 0.299 * 1 + 0.587 * 140 + 0.114 * 64},
        {"red", 1},
        {"green", 140},
        {"blue", 64},
        {"alpha", 9},
        {"terrain-rgb", 0.1 * (65536 + 256 * 140 + 64) - 10000},
        {"terrarium", 256 + 140 + 0.25 - 32768},
    };
    const uint8_t pixels[4][4] = {{1, 140, 64, 9}, {1, 141, 0, 9}, {1, 142, 0, 9}, {1, 143, 0, 9}};
    MrnRaster raster = samples_raster(2, 2, 4, MRN_SAMPLE_U8, pixels);
    samples_write("colour.png", MRN_RASTER_PNG, &raster);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *options = g_strconcat("height-range=0:255 channel=", cases[i].channel, NULL);
        g_autoptr(MrnTerrain) terrain = samples_open("colour.png", options, NULL);
        g_assert_cmpfloat_with_epsilon(mrn_grid_get_float(terrain->heights, 0, 0), cases[i].height, 1e-3);
    }
    samples_save("grey.png", samples_png(4, 4, PNG_COLOR_TYPE_GRAY, 16, false, PNG_ALL_FILTERS));
    samples_assert_refused("grey.png", "channel=alpha", "no alpha");
    samples_assert_refused("grey.png", "channel=terrarium", "needs a colour picture");
}

static void test_packed_heights_are_suggested(void)
{
    for (MrnChannel packing = MRN_CHANNEL_TERRAIN_RGB; packing <= MRN_CHANNEL_TERRARIUM; packing++) {
        uint8_t pixels[64 * 64][3];
        for (int i = 0; i < 64 * 64; i++) {
            double metres = 900 * samples_hill(i % 64, i / 64);
            int code =
                (int)(packing == MRN_CHANNEL_TERRARIUM ? (metres + 32768) * 256 : (metres + 10000) * 10);
            memcpy(pixels[i], (uint8_t[]){(uint8_t)(code >> 16), (uint8_t)(code >> 8), (uint8_t)code}, 3);
        }
        MrnRaster raster = samples_raster(64, 64, 3, MRN_SAMPLE_U8, pixels);
        samples_write("packed.png", MRN_RASTER_PNG, &raster);
        g_auto(MrnImportReport) report = {0};
        mrn_terrain_free(samples_open("packed.png", "", &report));
        g_assert_true(samples_has_note(&report, mrn_channel_name(packing)));
        g_autofree char *option = g_strconcat("channel=", mrn_channel_name(packing), NULL);
        g_autoptr(MrnTerrain) terrain = samples_open("packed.png", option, NULL);
        samples_assert_hill(terrain, 0, 900, 0.11);
    }
    g_auto(MrnImportReport) report = {0};
    mrn_terrain_free(samples_open(
        samples_save("a.png", samples_png(64, 64, PNG_COLOR_TYPE_RGB, 8, false, PNG_ALL_FILTERS)), "",
        &report));
    g_assert_cmpint(report.suggested_channel, ==, MRN_CHANNEL_LUMINANCE);
}

static void test_defaults_and_flip(void)
{
    samples_save("Höhe 지형.JPG", samples_png(80, 2, PNG_COLOR_TYPE_GRAY, 8, false, PNG_ALL_FILTERS));
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) terrain = samples_open("Höhe 지형.JPG", "", &report);
    g_assert_cmpstr(report.format, ==, "png");
    g_assert_cmpint(report.guessed, ==, MRN_GUESSED_RANGE | MRN_GUESSED_SPACING);
    g_assert_true(terrain->height == 2 && terrain->spacing_y == 1 && terrain->range_max == 10);
    g_assert_cmpfloat_with_epsilon(terrain->source_step, 10.0 / 255, 1e-9);

    g_autoptr(MrnTerrain) flipped =
        samples_open("Höhe 지형.JPG", "flip-y height-range=0:10 spacing=2:3", &report);
    g_assert_true(report.guessed == 0 && flipped->spacing_x == 2 && flipped->spacing_y == 3);
    g_assert_cmpfloat(mrn_grid_get_float(flipped->heights, 5, 0), ==,
                      mrn_grid_get_float(terrain->heights, 5, 1));
}

/* Takes the bytes. */
static void check_picture(const char *path, GBytes *bytes, double tolerance)
{
    GError *error = NULL;
    g_autoptr(MrnTerrain) terrain = bytes ? samples_try(samples_save(path, bytes), UNIT, NULL, &error) : NULL;
    if (!bytes || (error && !mrn_gdal_load(NULL) && strstr(error->message, "GDAL"))) {
        g_test_message("%s cannot be made or read here", path);
        g_clear_error(&error);
        return;
    }
    g_assert_no_error(error);
    g_assert_true(terrain->width == 21 && terrain->height == 13);
    samples_assert_hill(terrain, 0, 1, tolerance);
    samples_assert_prefixes_refused(path, SIZE_MAX / 2);
}

static void test_other_pictures(void)
{
    check_picture("a.png", samples_png(21, 13, PNG_COLOR_TYPE_GRAY, 16, false, PNG_ALL_FILTERS), 1e-5);
    check_picture("b.png", samples_png(21, 13, PNG_COLOR_TYPE_PALETTE, 8, true, PNG_ALL_FILTERS), 0.002);
    check_picture("a.jpg", samples_picture(21, 13, "jpeg"), 0.03);
    check_picture("a.bmp", samples_picture(21, 13, "bmp"), 0.002);
    for (int i = 0; i < 2; i++) {
        check_picture("a.TGA", samples_tga(21, 13, i), 0.002);
        check_picture("a.pgm", samples_pgm(21, 13, 255, i), 0.002);
        check_picture("b.pgm", samples_pgm(21, 13, 4095, i), 0.0002);
        check_picture("c.pgm", samples_pgm(21, 13, 65535, i), 1e-5);
    }
}

static void test_without_pixbuf_loaders(void)
{
    if (!g_test_subprocess()) {
        g_setenv("GDK_PIXBUF_MODULE_FILE", "/dev/null", true);
        g_test_trap_subprocess(NULL, 0, G_TEST_SUBPROCESS_INHERIT_STDERR);
        g_unsetenv("GDK_PIXBUF_MODULE_FILE");
        g_test_trap_assert_passed();
        return;
    }
    check_picture("a.tga", samples_tga(21, 13, false), 0.002);
    check_picture("b.tga", samples_tga(21, 13, true), 0.002);
}

static void test_layouts_are_detected(void)
{
    static const int sizes[][2] = {{128, 128}, {129, 129}, {200, 90}};
    for (size_t s = 0; s < G_N_ELEMENTS(sizes); s++) {
        for (int kind = 1; kind < 6; kind++) {
            int bytes = 1 << kind / 2;
            bool big_endian = bytes > 1 && kind % 2;
            samples_save("a.RAW", samples_bare(sizes[s][0], sizes[s][1], bytes, big_endian));
            g_auto(MrnImportReport) report = {0};
            g_autoptr(MrnTerrain) terrain = samples_open("a.RAW", UNIT, &report);
            g_assert_cmpint(terrain->width, ==, sizes[s][0]);
            g_assert_cmpint(report.raw.order, ==, big_endian ? MRN_RAW_BIG : MRN_RAW_LITTLE);
            g_assert_true((report.guessed & MRN_GUESSED_LAYOUT) && samples_has_note(&report, "--raw-order"));
            samples_assert_hill(terrain, 0, 1, bytes == 1 ? 0.002 : 1e-5);
        }
    }
}

/* Floats made of few levels have bytes that repeat from row to row, and a coast has few samples below zero.
 */
static void test_deceptive_layouts(void)
{
    enum {
        SIDE = 300
    };
    float *floats = g_new(float, SIDE *SIDE);
    int16_t *metres = g_new(int16_t, SIDE * SIDE);
    for (int i = 0; i < SIDE * SIDE; i++) {
        floats[i] = (float)lround(samples_hill(i % SIDE, i / SIDE) * 64) / 64;
        metres[i] = GINT16_TO_BE(i == 44444 ? -3 : (int16_t)lround(samples_hill(i % SIDE, i / SIDE) * 900));
    }
    g_auto(MrnImportReport) report = {0};
    mrn_terrain_free(samples_open(
        samples_save("a.raw", g_bytes_new_take(floats, sizeof *floats * SIDE * SIDE)), "", &report));
    g_assert_true(report.raw.type == MRN_RAW_F32 && report.raw.width == SIDE);
    g_autoptr(MrnTerrain) coast =
        samples_open(samples_save("a.raw", g_bytes_new_take(metres, sizeof *metres * SIDE * SIDE)), "", NULL);
    g_assert_cmpfloat(mrn_grid_get_float(coast->heights, 44444 % SIDE, 44444 / SIDE), ==, -3);
}

static void test_layouts_can_be_given(void)
{
    samples_save("heights.bin", g_bytes_new("\x00\x01\xff\xfe\x01\x00\x00\x03", 8));
    samples_assert_refused("heights.bin", "", "not known");
    g_autoptr(MrnTerrain) terrain =
        samples_open("heights.bin", "raw-size=2x2 raw-type=s16 raw-order=big", NULL);
    g_assert_cmpfloat(mrn_grid_get_float(terrain->heights, 1, 0), ==, -2);
    g_assert_cmpfloat(mrn_grid_get_float(terrain->heights, 0, 1), ==, 256);
    samples_assert_refused("heights.bin", "raw-size=3x2 raw-type=u16", "takes 12 bytes");
    samples_assert_refused(samples_save("odd.raw", samples_bare(1009, 1, 2, false)), "", "--raw-size");
    samples_assert_refused(samples_save("flat.raw", g_bytes_new_take(g_malloc0(4096), 4096)), "",
                           "reads as well");
}

static void test_bad_files(void)
{
    samples_assert_refused("missing.png", "", "No such file");
    samples_assert_refused("/dev/null", "", "not a regular file");
    samples_assert_refused(samples_save_text("empty.png", ""), "", "empty");
    samples_assert_refused(samples_save_text("a.psd", "8BPS and so on"), "",
                           "Photoshop files are not supported");
    samples_assert_refused(samples_save_text("a.pbm", "P4\n8 2\n.."), "", "P4");
    samples_assert_refused(samples_save_text("huge.pgm", "P5\n65538 2\n255\n..."), "", "65537");
    samples_assert_refused(
        samples_save("thin.png", samples_png(9, 1, PNG_COLOR_TYPE_GRAY, 8, false, PNG_ALL_FILTERS)), "", "2");

    g_autoptr(GByteArray) bytes =
        g_bytes_unref_to_array(samples_png(64, 64, PNG_COLOR_TYPE_GRAY, 16, false, PNG_ALL_FILTERS));
    bytes->data[bytes->len / 2] ^= 1;
    samples_assert_refused(samples_save("flipped.png", g_bytes_new(bytes->data, bytes->len)), "", "damaged");
}

static void test_a_claim_takes_no_memory(void)
{
    g_autoptr(GByteArray) bytes =
        g_bytes_unref_to_array(samples_png(4, 4, PNG_COLOR_TYPE_GRAY, 8, false, PNG_ALL_FILTERS));
    const uint8_t claim[] = {0x7F, 0, 0, 0, 't', 'E', 'X', 't'};
    memcpy((uint8_t *)memmem(bytes->data, bytes->len, "gAMA", 4) - 4, claim, sizeof claim);
    struct rusage before, after;
    getrusage(RUSAGE_SELF, &before);
    samples_assert_refused(samples_save("claim.png", g_bytes_new(bytes->data, bytes->len)), "", "cut off");
    getrusage(RUSAGE_SELF, &after);
    g_assert_cmpint(after.ru_maxrss - before.ru_maxrss, <, 100 << 10);
}

static void test_cancel(void)
{
    samples_save("a.png", samples_png(300, 300, PNG_COLOR_TYPE_GRAY, 16, false, PNG_ALL_FILTERS));
    samples_save("a.r16", samples_bare(64, 64, 2, false));
    MrnProgress progress = {.cancelled = true};
    for (int i = 0; i < 2; i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(mrn_import(i ? "a.png" : "a.r16", NULL, NULL, &progress, &error));
        g_assert_error(error, MRN_ERROR, MRN_ERROR_CANCELLED);
    }
}

static void test_pfm(void)
{
    static const char little[] = "Pf\n2 2\n-1.0\n\0\0\x40\x40\0\0\x80\x40\0\0\xa0\x40\0\0\xc0\x40",
                      big[] = "Pf 2 2 1\n\x40\x40\0\0\x40\x80\0\0\x40\xa0\0\0\x40\xc0\0\0";
    for (int i = 0; i < 2; i++) {
        samples_save("a.pfm", i ? g_bytes_new(big, sizeof big - 1) : g_bytes_new(little, sizeof little - 1));
        g_autoptr(MrnTerrain) terrain = samples_open("a.pfm", "", NULL),
                              flipped = samples_open("a.pfm", "flip-y", NULL);
        g_assert_true(mrn_grid_get_float(terrain->heights, 1, 0) == 6 &&
                      mrn_grid_get_float(flipped->heights, 1, 0) == 4);
        samples_assert_prefixes_refused("a.pfm", SIZE_MAX / 2);
    }
}

static void test_the_json_of_unreal(void)
{
    samples_save("strip.r16", samples_bare(1009, 3, 2, false));
    samples_save_text("strip.json",
                      "\xef\xbb\xbf{\r\n\t\"width\": 1009,\r\n\t\"height\": 3,\r\n\t\"bbp\": 16\r\n}\r\n");
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) terrain = samples_open("strip.r16", "height-range=0:1", &report);
    g_assert_true(terrain->width == 1009 && !(report.guessed & MRN_GUESSED_LAYOUT));
    samples_assert_hill(terrain, 0, 1, 1e-4);
    samples_assert_refused(samples_save("strip.r16", samples_bare(32, 32, 2, false)), "",
                           "shorter than its sidecar");
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/pictures/png-of-every-kind", test_png_of_every_kind);
    g_test_add_func("/pictures/every-level-survives", test_every_level_survives);
    g_test_add_func("/pictures/channels", test_channels);
    g_test_add_func("/pictures/packed-heights-are-suggested", test_packed_heights_are_suggested);
    g_test_add_func("/pictures/defaults-and-flip", test_defaults_and_flip);
    g_test_add_func("/pictures/other-formats", test_other_pictures);
    g_test_add_func("/pictures/without-pixbuf-loaders", test_without_pixbuf_loaders);
    g_test_add_func("/pictures/layouts-are-detected", test_layouts_are_detected);
    g_test_add_func("/pictures/deceptive-layouts", test_deceptive_layouts);
    g_test_add_func("/pictures/layouts-can-be-given", test_layouts_can_be_given);
    g_test_add_func("/pictures/bad-files", test_bad_files);
    g_test_add_func("/pictures/a-claim-takes-no-memory", test_a_claim_takes_no_memory);
    g_test_add_func("/pictures/cancel", test_cancel);
    g_test_add_func("/pictures/pfm", test_pfm);
    g_test_add_func("/pictures/the-json-of-unreal", test_the_json_of_unreal);
    return g_test_run();
}
