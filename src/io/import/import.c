#include "io/import/import.h"

#include "base/fault.h"
#include "io/import/import-meaning.h"
#include "io/import/picture.h"
#include "io/import/place.h"
#include "io/import/sets/choice.h"
#include "io/import/sets/tile-set.h"
#include "io/project/container.h"
#include "io/project/project.h"
#include "terrain/layers/cache.h"
#include "terrain/layers/coat.h"

static MrnTerrain *open_project(const MrnSource *source, const MrnImportOptions *options,
                                MrnImportReport *report, MrnProgress *progress, GError **error)
{
    const char *path = source->path;
    if (options->flip_y || *options->band || options->has_bounds) {
        mrn_fail(error, MRN_ERROR_INVALID, _("%s: %s does not apply to a project"), path,
                 options->flip_y       ? "--flip-y"
                 : options->has_bounds ? "--bounds"
                                       : "--band");
        return NULL;
    }
    MrnTerrain *terrain = mrn_project_open(path, report->notes, progress, error);
    if (!terrain)
        return NULL;
    report->format = "moraine";
    report->holds_heights = report->is_float = true;
    if (mrn_source_get_number(source, MRN_SIGNATURE_SIZE, 4) == 1)
        mrn_place_mend(terrain, true, report);
    if (options->has_range) {
        g_autoptr(MrnTerrain) before = mrn_terrain_copy(terrain);
        terrain->range_min = options->range_min;
        terrain->range_max = options->range_max;
        mrn_cache_follow_edit(before, terrain);
    }
    return terrain;
}

/* Without a `source`, the terrain is all that `path` and the other paths hold. */
static MrnTerrain *open_raster(const char *path, const MrnSource *source, const MrnImportOptions *options,
                               MrnImportReport *report, MrnProgress *progress, GError **error)
{
    MrnProgress reading = mrn_progress_part(progress, 0, 0.85), rest = mrn_progress_part(progress, 0.85, 1);
    g_auto(MrnDecoding) decoding = {options, report, &reading};
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_add(builder, path);
    if (options->others)
        g_strv_builder_addv(builder, (const char **)options->others);
    g_auto(GStrv) paths = g_strv_builder_end(builder);
    bool good = source ? mrn_tile_set_decode(source, &decoding, error)
                       : mrn_paths_decode((const char *const *)paths, &decoding, error);
    return good ? mrn_import_interpret(&decoding, &rest, error) : NULL;
}

static MrnTerrain *open_heights(const char *path, const MrnImportOptions *options, MrnImportReport *report,
                                MrnProgress *progress, GError **error)
{
    bool is_set = options->others || g_file_test(path, G_FILE_TEST_IS_DIR);
    g_autoptr(MrnSource) source = is_set ? NULL : mrn_source_open(path, error);
    if (source && mrn_project_has_signature(source->head, MIN(source->size, sizeof source->head)))
        return open_project(source, options, report, progress, error);
    MrnTerrain *terrain =
        source || is_set ? open_raster(path, source, options, report, progress, error) : NULL;
    if (!terrain)
        g_prefix_error(error, "%s: ", path);
    return terrain;
}

static bool add_pictures(MrnTerrain *terrain, const MrnImportOptions *options, MrnImportReport *report,
                         MrnProgress *progress, GError **error)
{
    MrnProgress first = mrn_progress_part(progress, 0, 0.6), second = mrn_progress_part(progress, 0.6, 1);
    g_autoptr(MrnTerrain) before = mrn_terrain_copy(terrain);
    if (options->weights &&
        !mrn_weights_import(terrain, (const char *const *)options->weights, false, report, &first, error))
        return false;
    mrn_cache_follow_edit(before, terrain);
    if (!options->color_map)
        return true;
    MrnGrid *color = mrn_picture_lay(options->color_map, terrain, false, report, &second, error);
    return color && mrn_coat_set_color(terrain, color, NULL, error);
}

static void set_spacing(MrnTerrain *terrain, const MrnImportOptions *options, MrnImportReport *report)
{
    bool differs = options->spacing_x != terrain->spacing_x || options->spacing_y != terrain->spacing_y;
    if (differs && terrain->georeference.present)
        mrn_import_note(report,
                        _("The file’s own spacing is %s × %s m, so on the map the terrain was scaled about "
                          "its centre (--spacing)."),
                        mrn_note_number(terrain->spacing_x).text, mrn_note_number(terrain->spacing_y).text);
    mrn_terrain_set_spacing(terrain, options->spacing_x, options->spacing_y);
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
    MrnFaultMark mark = mrn_fault_mark();
    g_autoptr(MrnTerrain) terrain = open_heights(path, options, report, &heights, error);
    bool done = terrain && add_pictures(terrain, options, report, &pictures, error);
    if (!mrn_fault_check(mark, error) || !done)
        return NULL;
    /* Last, so that pictures have found the ground where its file put it. */
    if (options->spacing_x > 0 && !report->is_gridded)
        set_spacing(terrain, options, report);
    return g_steal_pointer(&terrain);
}
