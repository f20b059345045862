/* Writing PNG on all cores. Each band of rows is filtered and deflated by itself and ends on a whole byte,
 * so that the bands join into one ordinary zlib stream (RFC 1950, RFC 1951). */
#include "io/formats/bands.h"
#include "io/formats/formats.h"
#include "io/formats/png/png-filter.h"

#include <libdeflate.h>
#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

#define WIDEST_PIXEL 8
#define TRIAL_BYTES ((size_t)16 << 10)
#define SEARCH_LEVEL 5
/* Up to this size a thorough search takes no time to speak of. */
#define SMALL_BYTES ((size_t)1 << 20)
#define THOROUGH_LEVEL 7

typedef struct {
    const MrnRaster *raster;
    MrnOutput *output;
    uint32_t adler;
} PngWriter;

static void put_big_endian(uint8_t *bytes, uint32_t value)
{
    value = GUINT32_TO_BE(value);
    memcpy(bytes, &value, sizeof value);
}

static bool emit_chunk(const PngWriter *writer, const char type[4], const void *body, size_t size,
                       GError **error)
{
    uint8_t head[8], tail[4];
    put_big_endian(head, (uint32_t)size);
    memcpy(head + 4, type, 4);
    put_big_endian(tail, libdeflate_crc32(libdeflate_crc32(0, type, 4), body, size));
    return mrn_output_write(writer->output, head, sizeof head, error) &&
           mrn_output_write(writer->output, body, size, error) &&
           mrn_output_write(writer->output, tail, sizeof tail, error);
}

/* Returns the sum of the residuals' sizes. A pixel of zeros lies before both rows. */
MRN_INLINE uint32_t apply_filter(int16_t filter, const uint8_t *row, const uint8_t *above, int size,
                                 int pixel, uint8_t *restrict residuals)
{
    uint32_t sum = 0;
    for (int i = 0; i < size; i++) {
        uint8_t residual =
            (uint8_t)(row[i] - mrn_png_predict(filter, row[i - pixel], above[i], above[i - pixel]));
        residuals[i] = residual;
        sum += MIN(residual, (uint8_t)-residual);
    }
    return sum;
}

/* Writes the filter's byte and the residuals; `trials` has room for a row of each filter. */
MRN_VECTORIZED static void filter_row(const uint8_t *row, const uint8_t *above, int size, int pixel,
                                      uint8_t *trials, uint8_t *line)
{
    const uint32_t sums[MRN_PNG_N_FILTERS] = {
        apply_filter(MRN_PNG_NONE, row, above, size, pixel, trials),
        apply_filter(MRN_PNG_SUB, row, above, size, pixel, trials + size),
        apply_filter(MRN_PNG_UP, row, above, size, pixel, trials + 2 * size),
        apply_filter(MRN_PNG_AVERAGE, row, above, size, pixel, trials + 3 * size),
        apply_filter(MRN_PNG_PAETH, row, above, size, pixel, trials + 4 * size),
    };
    int best = 0;
    for (int filter = 1; filter < MRN_PNG_N_FILTERS; filter++)
        best = sums[filter] < sums[best] ? filter : best;
    line[0] = (uint8_t)best;
    memcpy(line + 1, trials + best * size, (size_t)size);
}

MRN_VECTORIZED static void copy_row(const MrnRaster *raster, const void *samples, size_t size, void *row)
{
    if (raster->type != MRN_SAMPLE_U16) {
        memcpy(row, samples, size);
        return;
    }
    for (size_t i = 0; i < size / 2; i++) {
        uint16_t sample = ((const uint16_t *)samples)[i];
        ((uint8_t *)row)[2 * i] = (uint8_t)(sample >> 8);
        ((uint8_t *)row)[2 * i + 1] = (uint8_t)sample;
    }
}

static uint8_t *filter_band(const MrnRaster *raster, const MrnRowBand *band)
{
    size_t size = mrn_raster_row_bytes(raster);
    int pixel = (int)size / raster->width, lead = band->first > 0;
    g_autofree uint8_t *samples = mrn_raster_dup_rows(raster, band->first - lead, band->count + lead);
    g_autofree uint8_t *pair = g_malloc0(2 * (WIDEST_PIXEL + size));
    g_autofree uint8_t *trials = g_malloc(MRN_PNG_N_FILTERS * size);
    uint8_t *rows[2] = {pair + WIDEST_PIXEL, pair + 2 * WIDEST_PIXEL + size};
    uint8_t *lines = g_malloc((size_t)band->count * (size + 1));
    for (int y = 0; y < band->count + lead; y++) {
        copy_row(raster, samples + (size_t)y * size, size, rows[y % 2]);
        if (y >= lead)
            filter_row(rows[y % 2], rows[1 - y % 2], (int)size, pixel, trials,
                       lines + (size_t)(y - lead) * (size + 1));
    }
    return lines;
}

static void *allocate_for_zlib(void *unused, unsigned count, unsigned size)
{
    return g_malloc_n(count, size);
}

static void free_for_zlib(void *unused, void *memory)
{
    g_free(memory);
}

/* Deflates into blocks that are not the last and end on a whole byte. */
static void *deflate_part(const uint8_t *bytes, size_t size, int level, int strategy, size_t *packed_size)
{
    z_stream stream = {.zalloc = allocate_for_zlib, .zfree = free_for_zlib};
    deflateInit2(&stream, level, Z_DEFLATED, -MAX_WBITS, MAX_MEM_LEVEL - 1, strategy);
    size_t room = deflateBound(&stream, size) + 16;
    uint8_t *packed = g_malloc(room);
    stream.next_in = bytes;
    stream.avail_in = (unsigned)size;
    stream.next_out = packed;
    stream.avail_out = (unsigned)room;
    int status = deflate(&stream, Z_SYNC_FLUSH);
    g_assert(status == Z_OK && stream.avail_out > 0);
    *packed_size = stream.total_out;
    deflateEnd(&stream);
    return packed;
}

/* What the filters leave of real ground is noise, for which runs and Huffman codes are both the quickest and
 * the smallest. Ground that repeats itself, or has few levels, gains from a search, which a trial shows. */
static bool is_worth_searching(const uint8_t *lines, size_t size)
{
    size_t trial = MIN(size, TRIAL_BYTES), with_runs = 0, with_search = 0;
    g_free(deflate_part(lines + (size - trial) / 2, trial, 1, Z_RLE, &with_runs));
    g_free(deflate_part(lines + (size - trial) / 2, trial, SEARCH_LEVEL, Z_FILTERED, &with_search));
    return (double)with_search < 0.98 * (double)with_runs;
}

static void encode_band(const MrnRaster *raster, MrnRowBand *band, void *data)
{
    size_t size = (size_t)band->count * (mrn_raster_row_bytes(raster) + 1);
    g_autofree uint8_t *lines = filter_band(raster, band);
    band->checksum = libdeflate_adler32(1, lines, size);
    if (mrn_raster_row_bytes(raster) * (size_t)raster->height <= SMALL_BYTES)
        band->bytes = deflate_part(lines, size, THOROUGH_LEVEL, Z_FILTERED, &band->size);
    else if (is_worth_searching(lines, size))
        band->bytes = deflate_part(lines, size, SEARCH_LEVEL, Z_FILTERED, &band->size);
    else
        band->bytes = deflate_part(lines, size, 1, Z_RLE, &band->size);
}

static bool write_band(const MrnRowBand *band, void *data, GError **error)
{
    PngWriter *writer = data;
    size_t size = (size_t)band->count * (mrn_raster_row_bytes(writer->raster) + 1);
    writer->adler = (uint32_t)adler32_combine(writer->adler, band->checksum, (z_off_t)size);
    return emit_chunk(writer, "IDAT", band->bytes, band->size, error);
}

static bool emit_header(const PngWriter *writer, GError **error)
{
    static const uint8_t color_types[] = {[1] = 0, [2] = 4, [3] = 2, [4] = 6};
    const MrnRaster *raster = writer->raster;
    uint8_t header[13] = {[8] = raster->type == MRN_SAMPLE_U16 ? 16 : 8, [9] = color_types[raster->channels]};
    put_big_endian(header, (uint32_t)raster->width);
    put_big_endian(header + 4, (uint32_t)raster->height);
    if (!mrn_output_write(writer->output, "\x89PNG\r\n\x1a\n", 8, error) ||
        !emit_chunk(writer, "IHDR", header, sizeof header, error))
        return false;

    g_autofree char *metadata = mrn_metadata_format(raster);
    if (!metadata)
        return true;
    g_autoptr(GString) text =
        g_string_append(g_string_new_len(MRN_METADATA_KEY, sizeof MRN_METADATA_KEY), metadata);
    return emit_chunk(writer, "tEXt", text->str, text->len, error);
}

bool mrn_raster_append_png(MrnOutput *output, const MrnRaster *raster, MrnProgress *progress, GError **error)
{
    g_assert(raster->type != MRN_SAMPLE_F32);
    PngWriter writer = {.raster = raster, .output = output, .adler = 1};
    MrnBandWriter bands = {raster, mrn_raster_band_rows(raster), encode_band, write_band, &writer};
    if (!emit_header(&writer, error) || !emit_chunk(&writer, "IDAT", "\x78\x9c", 2, error) ||
        !mrn_bands_write(&bands, progress, error))
        return false;
    /* An empty last block, and the checksum of all rows. */
    uint8_t end[6] = {0x03, 0x00};
    put_big_endian(end + 2, writer.adler);
    return emit_chunk(&writer, "IDAT", end, sizeof end, error) && emit_chunk(&writer, "IEND", "", 0, error);
}

bool mrn_png_write(MrnOutputSet *set, const char *path, const MrnRaster *raster, MrnProgress *progress,
                   GError **error)
{
    MrnOutput *output = mrn_output_set_add(set, path, error);
    return output && mrn_raster_append_png(output, raster, progress, error) &&
           mrn_output_close(output, error);
}
