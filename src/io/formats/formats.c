/* Telling formats apart, and handing a raster to the writer of its format. */
#include "io/formats/formats.h"

typedef struct {
    const char *name;
    bool (*recognize)(const MrnSource *source);
    bool (*read)(const MrnSource *source, MrnDecoding *decoding, GError **error);
} Format;

/* Long signatures come first. Bare samples can start with a short one by chance, so their names come next. */
static const Format formats[] = {
    {"png", mrn_png_recognize, mrn_png_read},
    {"raw", mrn_headerless_recognize, mrn_headerless_read},
};

bool mrn_decode(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    if (source->size == 0)
        return mrn_fail(error, MRN_ERROR_DAMAGED, _("the file is empty"));
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        if (formats[i].recognize(source)) {
            decoding->report->format = formats[i].name;
            return formats[i].read(source, decoding, error);
        }
    }
    return mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("the format is not known"));
}

bool mrn_raster_write(MrnOutputSet *set, const char *path, MrnRasterFormat format, const MrnRaster *raster,
                      MrnProgress *progress, GError **error)
{
    if (format == MRN_RASTER_PNG)
        return mrn_png_write(set, path, raster, progress, error);
    if (format == MRN_RASTER_HEADERLESS)
        return mrn_headerless_write(set, path, raster, progress, error);
    return mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("%s: this format cannot be written"), path);
}

void mrn_keep_first_error(GError *_Atomic *slot, GError *error)
{
    GError *none = NULL;
    if (!atomic_compare_exchange_strong(slot, &none, error))
        g_error_free(error);
}

bool mrn_finish_tasks(GError *first, MrnProgress *progress, GError **error)
{
    if (!first)
        return mrn_progress_report(progress, 1, error);
    g_propagate_error(error, first);
    return false;
}
