#include "support/samples.h"
#include "support/scratch.h"

#define IMATH_HALF_NO_LOOKUP_TABLE
#include <half.h>
#include <openexr.h>
#include <string.h>

#define WIDTH 21
#define HEIGHT 13
#define TILE 8

typedef struct {
    const char *channels; /* in alphabetical order; A is opaque, and the rest hold the hill */
    exr_pixel_type_t type;
    bool tiled;
    float scale;
    exr_compression_t
        compression; /* claimed for chunks that are not worth compressing, or are one byte short */
} Kind;

static GByteArray *make_chunk(const Kind *kind, char **names, MrnRect rect)
{
    GByteArray *bytes = g_byte_array_new();
    for (int y = rect.y0; y < rect.y1; y++) {
        for (char **name = names; *name; name++) {
            for (int x = rect.x0; x < rect.x1; x++) {
                float value = g_str_equal(*name, "A") ? 1 : (float)samples_hill(x, y) * kind->scale;
                uint16_t half = imath_float_to_half(value);
                bool is_half = kind->type == EXR_PIXEL_HALF;
                g_byte_array_append(bytes, is_half ? (const uint8_t *)&half : (const uint8_t *)&value,
                                    is_half ? 2 : 4);
            }
        }
    }
    return g_byte_array_set_size(bytes, bytes->len - (kind->compression == EXR_COMPRESSION_DWAA));
}

static const char *save(Kind kind)
{
    exr_context_t file = NULL;
    int part = 0, rows = 0;
    g_auto(GStrv) names = g_strsplit(kind.channels, " ", -1);
    g_assert_cmpint(exr_start_write(&file, "a.exr", EXR_WRITE_FILE_DIRECTLY, NULL), ==, EXR_ERR_SUCCESS);
    exr_add_part(file, NULL, kind.tiled ? EXR_STORAGE_TILED : EXR_STORAGE_SCANLINE, &part);
    exr_initialize_required_attr_simple(file, part, WIDTH, HEIGHT, kind.compression);
    for (char **name = names; *name; name++)
        exr_add_channel(file, part, *name, kind.type, EXR_PERCEPTUALLY_LINEAR, 1, 1);
    if (kind.tiled)
        exr_set_tile_descriptor(file, part, TILE, TILE, EXR_TILE_ONE_LEVEL, EXR_TILE_ROUND_DOWN);
    g_assert_cmpint(exr_write_header(file), ==, EXR_ERR_SUCCESS);
    if (!kind.tiled)
        exr_get_scanlines_per_chunk(file, part, &rows);
    int across = kind.tiled ? TILE : WIDTH, down = kind.tiled ? TILE : rows;
    for (int y = 0; y < HEIGHT; y += down) {
        for (int x = 0; x < WIDTH; x += across) {
            g_autoptr(GByteArray) bytes =
                make_chunk(&kind, names, (MrnRect){x, y, MIN(x + across, WIDTH), MIN(y + down, HEIGHT)});
            g_assert_cmpint(kind.tiled ? exr_write_tile_chunk(file, part, x / TILE, y / TILE, 0, 0,
                                                              bytes->data, bytes->len)
                                       : exr_write_scanline_chunk(file, part, y, bytes->data, bytes->len),
                            ==, EXR_ERR_SUCCESS);
        }
    }
    g_assert_cmpint(exr_finish(&file), ==, EXR_ERR_SUCCESS);
    return "a.exr";
}

static void test_channels_types_and_tiles(void)
{
    static const exr_compression_t compressions[] = {EXR_COMPRESSION_NONE, EXR_COMPRESSION_ZIP,
                                                     EXR_COMPRESSION_B44};
    static const char *const channels[] = {
        "Y", "R", "A Y", "B G R", "A B G R", "A view.B view.G view.R", "altitude"};
    for (size_t i = 0; i < 4 * G_N_ELEMENTS(channels); i++) {
        Kind kind = {channels[i / 4], i % 2 ? EXR_PIXEL_HALF : EXR_PIXEL_FLOAT, i % 4 >= 2, 1,
                     compressions[i % 3]};
        g_autoptr(MrnTerrain) terrain = samples_open(save(kind), "height-range=100:300", NULL);
        g_assert_true(terrain->width == WIDTH && terrain->height == HEIGHT);
        samples_assert_hill(terrain, 100, 300, i % 2 ? 0.05 : 1e-4);
    }
}

static void test_zero_to_one_has_relief(void)
{
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) terrain = samples_open(save((Kind){"Y", EXR_PIXEL_FLOAT, false, 1}), "", &report);
    g_assert_true(report.guessed & MRN_GUESSED_RANGE);
    samples_assert_hill(terrain, 0, WIDTH / 8.0, 1e-5);

    g_autoptr(MrnTerrain) metres = samples_open(save((Kind){"Y", EXR_PIXEL_FLOAT, false, 500}), "", &report);
    g_assert_false(report.guessed & MRN_GUESSED_RANGE);
    samples_assert_hill(metres, 0, 500, 1e-4);
}

static void test_unsupported_variants_are_named(void)
{
    samples_assert_refused(save((Kind){"U W", EXR_PIXEL_FLOAT, false, 1}), "band=Z",
                           "the file has 1 (U), 2 (W)");
    /* Newer libraries know DWAA, and then find the chunk damaged. */
    samples_assert_refused(save((Kind){"Y", EXR_PIXEL_HALF, false, 1, EXR_COMPRESSION_DWAA}), "",
                           OPENEXR_VERSION_MINOR == 1 && OPENEXR_VERSION_PATCH < 7
                               ? "EXR compression DWAA is not supported by this build"
                               : "EXR");
}

static void test_prefixes(void)
{
    samples_assert_prefixes_refused(save((Kind){"Y", EXR_PIXEL_HALF, false, 1}), SIZE_MAX / 2);
    samples_assert_prefixes_refused(save((Kind){"Y", EXR_PIXEL_HALF, true, 1}), SIZE_MAX / 2);
    float flat[40 * 20] = {5};
    MrnRaster raster = samples_raster(20, 40, 1, MRN_SAMPLE_F32, flat);
    samples_write("zip.exr", MRN_RASTER_EXR, &raster);
    samples_assert_prefixes_refused("zip.exr", SIZE_MAX / 2);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/exr/channels-types-and-tiles", test_channels_types_and_tiles);
    g_test_add_func("/exr/zero-to-one-has-relief", test_zero_to_one_has_relief);
    g_test_add_func("/exr/unsupported-variants-are-named", test_unsupported_variants_are_named);
    g_test_add_func("/exr/prefixes", test_prefixes);
    return g_test_run();
}
