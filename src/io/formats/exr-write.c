/* Writing OpenEXR. The library frames the chunks; they are compressed here, so that all cores share the work.
 */
#include "io/formats/bands.h"
#include "io/formats/formats.h"

#include <libdeflate.h>
#include <openexr.h>
#include <string.h>

/* Of a chunk with ZIP compression. */
#define CHUNK_ROWS 16
#define DEFLATE_LEVEL 4

typedef struct {
    MrnOutput *output;
    exr_context_t context;
    GError *error; /* of the output */
} ExrWriter;

static int64_t write_bytes(exr_const_context_t context, void *data, const void *bytes, uint64_t size,
                           uint64_t offset, exr_stream_error_func_ptr_t report)
{
    ExrWriter *writer = data;
    return !writer->error && mrn_output_write_at(writer->output, offset, bytes, size, &writer->error)
               ? (int64_t)size
               : -1;
}

static void ignore_message(exr_const_context_t context, exr_result_t result, const char *message)
{
}

static bool check(const ExrWriter *writer, exr_result_t result, GError **error)
{
    if (writer->error) {
        g_propagate_error(error, g_error_copy(writer->error));
        return false;
    }
    return result == EXR_ERR_SUCCESS ||
           mrn_fail(error, MRN_ERROR_IO, "%s: %s", mrn_output_get_path(writer->output),
                    exr_get_default_error_message(result));
}

/* A line holds one channel after another by name, and A, B, G, R is the reverse of our order. */
static uint32_t *separate_channels(const MrnRaster *raster, const MrnRowBand *band)
{
    g_autofree uint32_t *pixels = mrn_raster_dup_rows(raster, band->first, band->count);
    size_t width = (size_t)raster->width, channels = (size_t)raster->channels;
    uint32_t *lines = g_new(uint32_t, (size_t)band->count * width * channels), *next = lines;
    for (size_t y = 0; y < (size_t)band->count; y++)
        for (size_t c = channels; c-- > 0;)
            for (size_t x = 0; x < width; x++)
                *next++ = GUINT32_TO_LE(pixels[(y * width + x) * channels + c]);
    return lines;
}

/* ZIP compression takes the even bytes, then the odd ones, each as its difference from the one before. */
static uint8_t *predict(const uint8_t *bytes, size_t size)
{
    uint8_t *steps = g_malloc(size);
    size_t half = size / 2;
    steps[0] = bytes[0];
    steps[half] = (uint8_t)(bytes[1] - bytes[size - 2] + 128);
    for (size_t i = 1; i < half; i++) {
        steps[i] = (uint8_t)(bytes[2 * i] - bytes[2 * i - 2] + 128);
        steps[half + i] = (uint8_t)(bytes[2 * i + 1] - bytes[2 * i - 1] + 128);
    }
    return steps;
}

static void encode_band(const MrnRaster *raster, MrnRowBand *band, void *data)
{
    size_t size = (size_t)band->count * mrn_raster_row_bytes(raster);
    g_autofree void *lines = separate_channels(raster, band);
    g_autofree uint8_t *steps = predict(lines, size);
    g_autofree void *packed = g_malloc(size);
    struct libdeflate_compressor *deflater = libdeflate_alloc_compressor(DEFLATE_LEVEL);
    size_t packed_size = deflater ? libdeflate_zlib_compress(deflater, steps, size, packed, size - 1) : 0;
    libdeflate_free_compressor(deflater);
    /* A chunk that does not shrink is stored as it is. */
    band->bytes = packed_size ? g_steal_pointer(&packed) : g_steal_pointer(&lines);
    band->size = packed_size ? packed_size : size;
}

static bool write_band(const MrnRowBand *band, void *data, GError **error)
{
    ExrWriter *writer = data;
    return check(writer, exr_write_scanline_chunk(writer->context, 0, band->first, band->bytes, band->size),
                 error);
}

static exr_result_t write_header(exr_context_t context, const MrnRaster *raster)
{
    static const char *const colors[] = {"R", "G", "B", "A"};
    int part = 0;
    exr_result_t result = exr_add_part(context, NULL, EXR_STORAGE_SCANLINE, &part);
    if (result == EXR_ERR_SUCCESS)
        result = exr_initialize_required_attr_simple(context, part, raster->width, raster->height,
                                                     EXR_COMPRESSION_ZIP);
    for (int c = raster->channels - 1; c >= 0 && result == EXR_ERR_SUCCESS; c--)
        result = exr_add_channel(context, part, raster->channels == 1 ? "Y" : colors[c], EXR_PIXEL_FLOAT,
                                 EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1);
    g_autofree char *metadata = mrn_metadata_format(raster);
    if (result == EXR_ERR_SUCCESS && metadata)
        result = exr_attr_set_string(context, part, MRN_METADATA_KEY, metadata);
    return result == EXR_ERR_SUCCESS ? exr_write_header(context) : result;
}

bool mrn_exr_write(MrnOutputSet *set, const char *path, const MrnRaster *raster, MrnProgress *progress,
                   GError **error)
{
    g_assert(raster->type == MRN_SAMPLE_F32 && raster->channels != 2);
    ExrWriter writer = {mrn_output_set_add(set, path, error)};
    if (!writer.output)
        return false;
    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.error_handler_fn = ignore_message;
    setup.user_data = &writer;
    setup.write_fn = write_bytes;
    MrnBandWriter bands = {raster, CHUNK_ROWS, encode_band, write_band, &writer};
    bool good =
        check(&writer, exr_start_write(&writer.context, "terrain.exr", EXR_WRITE_FILE_DIRECTLY, &setup),
              error) &&
        check(&writer, write_header(writer.context, raster), error) &&
        mrn_bands_write(&bands, progress, error);
    exr_result_t finished = exr_finish(&writer.context);
    good = good && check(&writer, finished, error) && mrn_output_close(writer.output, error);
    g_clear_error(&writer.error);
    return good;
}
