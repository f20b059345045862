/* Files of bare samples: .raw, .r8, .r16 and .r32. */
#include "io/formats/bands.h"
#include "io/formats/formats.h"

#include <libdeflate.h>

#define READ_BYTES ((size_t)256 << 10)

typedef struct {
    const MrnSource *source;
    MrnDecoding *decoding;
    GError *_Atomic error;
} Reader;

typedef struct {
    MrnOutput *output;
    uint32_t checksum;
} Writer;

bool mrn_headerless_recognize(const MrnSource *source)
{
    static const char *const suffixes[] = {".raw", ".r8", ".r16", ".r32", ".f32"};
    for (size_t i = 0; i < G_N_ELEMENTS(suffixes); i++)
        if (mrn_path_has_suffix(source->path, suffixes[i]))
            return true;
    return false;
}

static void read_band(int index, void *data)
{
    Reader *reader = data;
    const MrnSampleLayout *layout = &reader->decoding->layout;
    size_t row_bytes = (size_t)layout->width * (size_t)mrn_raw_type_bytes(layout->type);
    int end = MIN((index + 1) * MRN_TILE_SIZE, (int)layout->height);
    int most = (int)CLAMP(READ_BYTES / row_bytes, 1, MRN_TILE_SIZE);
    g_autofree uint8_t *rows = g_malloc((size_t)most * row_bytes);
    for (int y = index * MRN_TILE_SIZE; y < end && !reader->error; y += most) {
        int count = MIN(most, end - y);
        GError *error = NULL;
        if (!mrn_source_read(reader->source, (uint64_t)y * row_bytes, rows, (size_t)count * row_bytes,
                             &error)) {
            mrn_keep_first_error(&reader->error, error);
            return;
        }
        for (int i = 0; i < count; i++)
            mrn_decoding_put_row(reader->decoding, y + i, rows + (size_t)i * row_bytes);
    }
}

static bool agrees(const MrnRawLayout *given, const MrnRawLayout *stated)
{
    return stated->type && (!given->type || given->type == stated->type) &&
           (!given->order || given->order == stated->order) &&
           (!given->width || (given->width == stated->width && given->height == stated->height));
}

static bool find_layout(const MrnSource *source, MrnDecoding *decoding, MrnRawLayout *layout, GError **error)
{
    *layout = decoding->options->raw;
    mrn_decoding_use_sidecar(decoding, source);
    if (agrees(layout, &decoding->stamp.layout))
        *layout = decoding->stamp.layout;
    else
        mrn_stamp_clear(&decoding->stamp);

    bool complete = layout->width && layout->type && (layout->order || layout->type == MRN_RAW_U8);
    if (!mrn_headerless_detect(source, layout, error))
        return false;
    if (!complete) {
        decoding->report->guessed |= MRN_GUESSED_LAYOUT;
        mrn_import_note(decoding->report,
                        _("The file has no header. Its length and smoothness suggest --raw-size %dx%d "
                          "--raw-type %s --raw-order %s."),
                        layout->width, layout->height, mrn_raw_type_name(layout->type),
                        mrn_raw_order_name(layout->order));
    }
    return true;
}

bool mrn_headerless_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    MrnRawLayout raw;
    if (!find_layout(source, decoding, &raw, error))
        return false;
    decoding->report->raw = raw;
    MrnSampleLayout layout = {raw.width, raw.height, 1, raw.type, .big_endian = raw.order == MRN_RAW_BIG};
    if (!mrn_decoding_begin(decoding, layout, error))
        return false;
    Reader reader = {source, decoding};
    mrn_parallel_run(decoding->grid->tiles_down, read_band, &reader, decoding->progress, NULL);
    return mrn_finish_tasks(reader.error, decoding->progress, error);
}

static void encode_band(const MrnRaster *raster, MrnRowBand *band, void *data)
{
    band->bytes = mrn_raster_dup_rows(raster, band->first, band->count);
    band->size = (size_t)band->count * mrn_raster_row_bytes(raster);
#if G_BYTE_ORDER == G_BIG_ENDIAN
    for (size_t i = 0; raster->type == MRN_SAMPLE_U16 && i < band->size / 2; i++)
        ((uint16_t *)band->bytes)[i] = GUINT16_TO_LE(((uint16_t *)band->bytes)[i]);
    for (size_t i = 0; raster->type == MRN_SAMPLE_F32 && i < band->size / 4; i++)
        ((uint32_t *)band->bytes)[i] = GUINT32_TO_LE(((uint32_t *)band->bytes)[i]);
#endif
}

static bool write_band(const MrnRowBand *band, void *data, GError **error)
{
    Writer *writer = data;
    writer->checksum = libdeflate_crc32(writer->checksum, band->bytes, band->size);
    return mrn_output_write(writer->output, band->bytes, band->size, error);
}

bool mrn_headerless_write(MrnOutputSet *set, const char *path, const MrnRaster *raster, MrnProgress *progress,
                          GError **error)
{
    Writer writer = {mrn_output_set_add(set, path, error)};
    MrnBandWriter bands = {raster, mrn_raster_band_rows(raster), encode_band, write_band, &writer};
    return writer.output && mrn_bands_write(&bands, progress, error) &&
           mrn_output_close(writer.output, error) &&
           mrn_sidecar_write(set, path, raster, mrn_raster_row_bytes(raster) * (uint64_t)raster->height,
                             writer.checksum, error);
}
