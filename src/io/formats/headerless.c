/* Files of bare samples: .raw, .r8, .r16 and .r32. */
#include "io/formats/bands.h"
#include "io/formats/formats.h"

bool mrn_headerless_recognize(const MrnSource *source)
{
    return mrn_path_has_any_suffix(source->path,
                                   (const char *const[]){".raw", ".r8", ".r16", ".r32", ".f32", NULL});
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
    if (mrn_decoding_use_sidecar(decoding, source) && !layout->width)
        return mrn_fail(
            error, MRN_ERROR_AMBIGUOUS,
            _("the file is shorter than its sidecar says; unless it is cut off, give --raw-size WxH"));
    if (agrees(layout, &decoding->metadata.layout))
        *layout = decoding->metadata.layout;
    else
        mrn_metadata_clear(&decoding->metadata);
    MrnRawLayout stated;
    if (!decoding->metadata.present && mrn_unreal_sidecar_read(source, &stated) && agrees(layout, &stated)) {
        uint64_t size =
            (uint64_t)stated.width * (uint64_t)stated.height * (uint64_t)mrn_raw_type_bytes(stated.type);
        if (size > source->size && !layout->width)
            return mrn_fail(
                error, MRN_ERROR_AMBIGUOUS,
                _("the file is shorter than its sidecar says; unless it is cut off, give --raw-size WxH"));
        *layout = size == source->size ? stated : *layout;
    }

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
    return mrn_decoding_begin(decoding, layout, error) && mrn_decoding_read_rows(decoding, source, 0, error);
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

bool mrn_headerless_write(MrnOutputSet *set, const char *path, const MrnRaster *raster, MrnProgress *progress,
                          GError **error)
{
    return mrn_bands_write_with_sidecar(set, path, raster, "", encode_band, progress, error);
}
