#include "io/import.h"

#include "io/formats/formats.h"
#include "io/import-meaning.h"
#include "io/picture.h"

void mrn_import_report_clear(MrnImportReport *report)
{
    g_clear_pointer(&report->notes, g_ptr_array_unref);
    *report = (MrnImportReport){0};
}

static MrnTerrain *open_raster(const MrnSource *source, const MrnImportOptions *options,
                               MrnImportReport *report, MrnProgress *progress, GError **error)
{
    MrnProgress reading = mrn_progress_part(progress, 0, 0.85), rest = mrn_progress_part(progress, 0.85, 1);
    g_auto(MrnDecoding) decoding = {options, report, &reading};
    return mrn_decode(source, &decoding, error) ? mrn_import_interpret(&decoding, &rest, error) : NULL;
}

static MrnTerrain *open_heights(const char *path, const MrnImportOptions *options, MrnImportReport *report,
                                MrnProgress *progress, GError **error)
{
    g_autoptr(MrnSource) source = mrn_source_open(path, error);
    MrnTerrain *terrain = source ? open_raster(source, options, report, progress, error) : NULL;
    if (!terrain)
        g_prefix_error(error, "%s: ", path);
    return terrain;
}

static bool add_pictures(MrnTerrain *terrain, const MrnImportOptions *options, MrnProgress *progress,
                         GError **error)
{
    MrnProgress first = mrn_progress_part(progress, 0, 0.6), second = mrn_progress_part(progress, 0.6, 1);
    if (options->weights &&
        !mrn_weights_import(terrain, (const char *const *)options->weights, &first, error))
        return false;
    if (options->color_map)
        mrn_grid_replace(&terrain->color, mrn_picture_read(options->color_map, &second, error));
    return !options->color_map || terrain->color;
}

MrnTerrain *mrn_import(const char *path, const MrnImportOptions *options, MrnImportReport *report,
                       MrnProgress *progress, GError **error)
{
    static const MrnImportOptions no_options;
    g_auto(MrnImportReport) unwanted = {0};
    options = options ? options : &no_options;
    report = report ? report : &unwanted;
    mrn_import_report_clear(report);
    report->notes = g_ptr_array_new_with_free_func(g_free);

    double share = options->weights || options->color_map ? 0.5 : 1;
    MrnProgress heights = mrn_progress_part(progress, 0, share),
                pictures = mrn_progress_part(progress, share, 1);
    g_autoptr(MrnTerrain) terrain = open_heights(path, options, report, &heights, error);
    return terrain && add_pictures(terrain, options, &pictures, error) ? g_steal_pointer(&terrain) : NULL;
}
