#include "io/gdal/module.h"
#include "io/import/picture.h"
#include "io/import/place.h"
#include "support/ground.h"
#include "support/samples.h"
#include "support/scratch.h"

#include <math.h>
#include <png.h>
#include <string.h>

#define WIDTH 150
#define HEIGHT 41

typedef struct {
    const char *path;
    MrnRasterFormat format;
    MrnSampleType type;
} Target;

static const Target targets[] = {
    {"8.png", MRN_RASTER_PNG, MRN_SAMPLE_U8},         {"16.png", MRN_RASTER_PNG, MRN_SAMPLE_U16},
    {"8.raw", MRN_RASTER_HEADERLESS, MRN_SAMPLE_U8},  {"a.r16", MRN_RASTER_HEADERLESS, MRN_SAMPLE_U16},
    {"a.r32", MRN_RASTER_HEADERLESS, MRN_SAMPLE_F32}, {"a.exr", MRN_RASTER_EXR, MRN_SAMPLE_F32},
    {"a.asc", MRN_RASTER_ASCII_GRID, MRN_SAMPLE_F32}, {"16.tif", MRN_RASTER_TIFF, MRN_SAMPLE_U16},
    {"32.tif", MRN_RASTER_TIFF, MRN_SAMPLE_F32},
};

static bool is_available(const Target *target)
{
    return target->format != MRN_RASTER_TIFF || mrn_gdal_load(NULL);
}

static void save_hill(const Target *target, const MrnRasterScale *scale, const MrnGeoreference *place)
{
    g_autofree void *samples = g_malloc(sizeof(float) * WIDTH * HEIGHT);
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        double part = samples_hill(i % WIDTH, scale->south_first ? HEIGHT - 1 - i / WIDTH : i / WIDTH);
        if (target->type == MRN_SAMPLE_U8)
            ((uint8_t *)samples)[i] = (uint8_t)lround(part * 255);
        else if (target->type == MRN_SAMPLE_U16)
            ((uint16_t *)samples)[i] = (uint16_t)lround(part * 65535);
        else
            ((float *)samples)[i] =
                (float)(scale->in_metres ? scale->range_min + part * (scale->range_max - scale->range_min)
                                         : part);
    }
    MrnRaster raster = samples_raster(WIDTH, HEIGHT, 1, target->type, samples);
    raster.scale = scale;
    raster.georeference = place;
    samples_write(target->path, target->format, &raster);
}

static void test_heights_reopen_as_they_were(void)
{
    const MrnGeoreference place = {true, {8, 0.001, 0, 47, 0, -0.001}, (char *)MRN_WGS84_WKT};
    for (size_t i = 0; i < 4 * G_N_ELEMENTS(targets); i++) {
        const Target *target = &targets[i / 4];
        MrnRasterScale scale = {2.5, 0.1, -0.05, 0.95, target->type == MRN_SAMPLE_F32 && i % 2, i % 4 == 2};
        if (!is_available(target))
            continue;
        save_hill(target, &scale, i % 4 == 3 ? &place : NULL);
        g_auto(MrnImportReport) report = {0};
        g_autoptr(MrnTerrain) terrain = samples_open(target->path, "", &report);
        g_assert_true(report.guessed == 0 && report.notes->len == 0 && terrain->width == WIDTH);
        g_assert_true(terrain->spacing_x == 2.5 && terrain->spacing_y == 0.1 && terrain->range_min == -0.05 &&
                      terrain->range_max == 0.95);
        g_assert_cmpint(terrain->georeference.present, ==, i % 4 == 3);
        g_assert_true(i % 4 != 3 ||
                      (terrain->georeference.transform[3] == 47 && strstr(terrain->georeference.wkt, "WGS")));
        samples_assert_hill(terrain, -0.05, 0.95, target->type == MRN_SAMPLE_U8 ? 0.002 : 1e-5);
    }
}

static void test_floats_keep_their_bits(void)
{
    float samples[64 * 64] = {-9999, -32768, 1e-30f, -1.17549435e-38f, 16777216, 0.1f, 999999936.0f};
    for (size_t i = 7; i < G_N_ELEMENTS(samples); i++)
        samples[i] = (float)(sin((double)i) * pow(10, (int)(i % 20) - 11));
    for (size_t i = 0; i < G_N_ELEMENTS(targets); i++) {
        if (targets[i].type != MRN_SAMPLE_F32 || !is_available(&targets[i]))
            continue;
        MrnRaster raster = samples_raster(64, 64, 1, MRN_SAMPLE_F32, samples);
        raster.scale = &(MrnRasterScale){1, 1, 0, 1, true};
        samples_write(targets[i].path, targets[i].format, &raster);
        g_autoptr(MrnTerrain) terrain = samples_open(targets[i].path, "", NULL);
        g_autofree float *heights = ground_dup_heights(terrain);
        g_assert_cmpmem(heights, sizeof samples, samples, sizeof samples);
    }
}

static void test_colors_keep_their_order(void)
{
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(targets); i++) {
        const Target *target = &targets[i / 2];
        int channels = 3 + (int)(i % 2);
        if (target->format == MRN_RASTER_HEADERLESS || target->format == MRN_RASTER_ASCII_GRID ||
            !is_available(target))
            continue;
        const void *pixels[] = {(const uint8_t[]){51, 102, 153, 0},
                                (const uint16_t[]){13107, 26214, 39321, 0},
                                (const float[]){0.2f, 0.4f, 0.6f, 0}};
        MrnRaster raster = samples_raster(1, 1, channels, target->type, pixels[target->type]);
        samples_write(target->path, target->format, &raster);
        g_autoptr(MrnGrid) picture = mrn_picture_read(target->path, NULL, NULL);
        const uint8_t expected[] = {51, 102, 153, channels == 4 ? 0 : 255};
        g_assert_cmpmem(mrn_grid_get_cell(picture, 0, 0), 4, expected, 4);
    }
}

/* Noise, ground and a repeated pattern, in several bands. */
static void test_libpng_reads_our_png(void)
{
    const size_t size = (size_t)700 * 3 * 900;
    g_autofree uint8_t *pixels = g_malloc(size), *decoded = g_malloc(size);
    for (size_t i = 0; i < size; i++)
        pixels[i] = (uint8_t)(i < size / 3       ? i * i * 2654435761U >> 20
                              : i < size / 3 * 2 ? i % 2100 / 9 + i / 5000
                                                 : i % 91 * (i % 91));
    MrnRaster raster = samples_raster(700, 900, 3, MRN_SAMPLE_U8, pixels);
    g_autoptr(GBytes) bytes = samples_encode_png(&raster);
    png_image image = {.version = PNG_IMAGE_VERSION};
    g_assert_true(
        png_image_begin_read_from_memory(&image, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes)));
    g_assert_true(png_image_finish_read(&image, NULL, decoded, 0, NULL));
    g_assert_cmpmem(decoded, size, pixels, size);
    g_assert_cmpuint(g_bytes_get_size(bytes), <, size * 0.4);

    mrn_parallel_limit_threads(1);
    g_autoptr(GBytes) alone = samples_encode_png(&raster);
    mrn_parallel_limit_threads(0);
    g_assert_true(g_bytes_equal(bytes, alone));
}

static void test_a_stale_sidecar_is_not_trusted(void)
{
    save_hill(&(Target){"old.r16", MRN_RASTER_HEADERLESS, MRN_SAMPLE_U16}, &(MrnRasterScale){7, 7, 10, 20},
              NULL);
    samples_save("old.r16", samples_bare(HEIGHT, WIDTH, 2, false));
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) terrain = samples_open("old.r16", "", &report);
    g_assert_true(terrain->width == HEIGHT && terrain->spacing_x == 1 &&
                  samples_has_note(&report, "from 10 to 20 m"));
}

static void test_cut_off_samples_are_refused(void)
{
    MrnRaster raster = samples_raster(8, 8, 1, MRN_SAMPLE_U16, (const uint16_t[64]){1, 2, 3});
    raster.scale = &(MrnRasterScale){1, 1, 0, 1};
    samples_write("cut.r16", MRN_RASTER_HEADERLESS, &raster);
    samples_assert_prefixes_refused("cut.r16", SIZE_MAX / 2);
}

static void test_cancelling_leaves_nothing(void)
{
    g_mkdir_with_parents("empty", 0777);
    for (size_t i = 0; i < G_N_ELEMENTS(targets); i++) {
        MrnRaster raster = samples_raster(2, 2, 1, targets[i].type, (const float[4]){0});
        g_autoptr(MrnOutputSet) set = mrn_output_set_new();
        g_autoptr(GError) error = NULL;
        g_assert_false(mrn_raster_write(set, "empty/a", targets[i].format, &raster,
                                        &(MrnProgress){.cancelled = true}, &error));
        g_assert_error(error, MRN_ERROR,
                       (int)(is_available(&targets[i]) ? MRN_ERROR_CANCELLED : MRN_ERROR_UNSUPPORTED));
    }
    g_assert_cmpint(scratch_count_entries("empty"), ==, 0);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/raster-writer/heights-reopen-as-they-were", test_heights_reopen_as_they_were);
    g_test_add_func("/raster-writer/floats-keep-their-bits", test_floats_keep_their_bits);
    g_test_add_func("/raster-writer/colors-keep-their-order", test_colors_keep_their_order);
    g_test_add_func("/raster-writer/libpng-reads-our-png", test_libpng_reads_our_png);
    g_test_add_func("/raster-writer/a-stale-sidecar-is-not-trusted", test_a_stale_sidecar_is_not_trusted);
    g_test_add_func("/raster-writer/cut-off-samples-are-refused", test_cut_off_samples_are_refused);
    g_test_add_func("/raster-writer/cancelling-leaves-nothing", test_cancelling_leaves_nothing);
    return g_test_run();
}
