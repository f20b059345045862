#include "io/export/export.h"

#include "base/fault.h"
#include "io/export/leftovers/leftovers.h"
#include "io/export/maps/map-export.h"
#include "io/export/meshes/mesh-export.h"
#include "io/export/meshes/mesh-level.h"
#include "io/presets/folder.h"
#include "io/presets/preset-export.h"
#include "io/project/project.h"
#include "io/vectors/geojson-export.h"

static const MrnExportOptions no_options;

/* NULL if the option means something here; otherwise what it is for. */
static const char *explain_misuse(MrnExportOption option, MrnExportFormat format,
                                  const MrnExportOptions *options)
{
    bool raster = mrn_format_is_raster(format), mesh = mrn_format_is_mesh(format);
    bool folder = format == MRN_FORMAT_FOLDER;
    const MrnPreset *preset = mrn_export_find_preset(options);
    int map = raster ? mrn_export_get_int(options, MRN_EXPORT_MAP, MRN_MAP_HEIGHTS) : -1;
    switch (option) {
    case MRN_EXPORT_MAP:
        return raster ? NULL : _("is for pictures, such as .png, .tif or .exr");
    case MRN_EXPORT_DEPTH:
        return raster ? NULL : _("is for .png, .raw and .tif");
    case MRN_EXPORT_OUTPUT_RANGE:
        if (preset && preset->own_range)
            return _("is not for this preset, which needs its own range of heights");
        return map == MRN_MAP_HEIGHTS || folder ? NULL : _("is for heightmaps");
    case MRN_EXPORT_WEIGHTS_AS:
        return map == MRN_MAP_WEIGHTS ? NULL : _("needs --map=weights");
    case MRN_EXPORT_NORMALS:
        return map == MRN_MAP_NORMALS ? NULL : _("needs --map=normals");
    case MRN_EXPORT_SUN:
        return map == MRN_MAP_HILLSHADE ? NULL : _("needs --map=hillshade");
    case MRN_EXPORT_TEXTURE_SIZE:
        return map == MRN_MAP_COLOR || mrn_format_has_textures(format)
                   ? NULL
                   : _("is for .obj, .glb and --map=color");
    case MRN_EXPORT_TILES:
        if (preset && !preset->takes_tiles)
            return _("is not for this preset, whose importer takes the ground in one piece");
        return raster || mesh || folder ? NULL : _("is for heightmaps, maps, meshes and presets");
    case MRN_EXPORT_PRINT_WIDTH:
        return mrn_format_is_for_printing(format) ? NULL : _("is for .stl and .3mf");
    case MRN_EXPORT_HOLES:
        return mrn_export_get_int(options, option, 0) == MRN_HOLES_KEEP ||
                       (map == MRN_MAP_HEIGHTS && mrn_map_holds_floats(format, options))
                   ? NULL
                   : _("voids is for heights as floats: .tif, .asc, .exr or .r32");
    case MRN_EXPORT_FIT:
        return preset && preset->fixed_map ? NULL
                                           : _("is for the presets of games whose maps have a fixed width");
    case MRN_EXPORT_CONTOURS:
        return format == MRN_FORMAT_GEOJSON ? NULL : _("is for .geojson");
    case MRN_EXPORT_PRESET:
        return NULL;
    default:
        return mesh ? NULL : _("is for meshes: .obj, .ply, .glb, .stl or .3mf");
    }
}

bool mrn_export_check(const char *path, const MrnExportOptions *options, GError **error)
{
    options = options ? options : &no_options;
    MrnExportFormat format = mrn_export_find_format(path, options);
    if (format == MRN_FORMAT_UNKNOWN)
        return mrn_fail(error, MRN_ERROR_USAGE, _("%s: unknown output format; end the name in one of %s"),
                        path,
                        ".moraine .png .r16 .raw .r32 .exr .tif .asc .obj .ply .glb .stl .3mf .geojson");

    for (int option = 0; option < MRN_N_EXPORT_OPTIONS; option++) {
        const char *misuse = mrn_export_has(options, option) ? explain_misuse(option, format, options) : NULL;
        if (misuse)
            return mrn_fail(error, MRN_ERROR_USAGE, "%s: --%s %s", path,
                            mrn_export_option_get_info(option)->name, misuse);
    }
    if (mrn_export_has(options, MRN_EXPORT_STEP) && mrn_mesh_options_are_adaptive(options))
        return mrn_fail(
            error, MRN_ERROR_USAGE,
            _("%s: --step makes a regular grid, --max-error and --max-triangles an adaptive mesh; "
              "choose one kind"),
            path);
    return !mrn_format_is_raster(format) || mrn_map_export_check(path, format, options, error);
}

bool mrn_export(const MrnTerrain *terrain, const char *path, const MrnExportOptions *options,
                GPtrArray *notes, MrnProgress *progress, GError **error)
{
    return mrn_export_with_steps(terrain, path, options, notes, NULL, progress, error);
}

bool mrn_export_with_steps(const MrnTerrain *terrain, const char *path, const MrnExportOptions *options,
                           GPtrArray *notes, MrnSteps *steps, MrnProgress *progress, GError **error)
{
    options = options ? options : &no_options;
    if (!mrn_export_check(path, options, error))
        return false;
    MrnExportFormat format = mrn_export_find_format(path, options);
    if (format == MRN_FORMAT_PROJECT)
        return mrn_project_save(terrain, path, progress, error);

    g_autoptr(MrnOutputSet) set = mrn_output_set_new();
    MrnFaultMark mark = mrn_fault_mark();
    MrnExportJob job = {terrain, path, format, options, set, notes, steps};
    bool written = mrn_format_is_mesh(format)     ? mrn_mesh_export(&job, progress, error)
                   : mrn_format_is_raster(format) ? mrn_map_export(&job, progress, error)
                   : format == MRN_FORMAT_GEOJSON ? mrn_geojson_export(&job, progress, error)
                                                  : mrn_preset_export(&job, progress, error);
    return mrn_fault_check(mark, error) && written && mrn_leftovers_clear(&job, error) &&
           mrn_progress_report(progress, 1.0, error) && mrn_output_set_commit(set, error);
}
