#include "app/export/export-targets.h"

#include "io/export/export-job.h"

int mrn_target_count(void)
{
    return MRN_TARGET_FIRST_PRESET + mrn_preset_count();
}

int mrn_target_of_row(int row)
{
    return (row + MRN_TARGET_FIRST_PRESET) % mrn_target_count();
}

int mrn_target_get_row(int target)
{
    return (target + mrn_preset_count()) % mrn_target_count();
}

const MrnPreset *mrn_target_get_preset(int target)
{
    return target < MRN_TARGET_FIRST_PRESET ? NULL : mrn_preset_get(target - MRN_TARGET_FIRST_PRESET);
}

const MrnTargetFormat *mrn_target_get_formats(int target)
{
    static const MrnTargetFormat folder[] = {{"-", ""}, {NULL}};
    static const MrnTargetFormat blender[] = {{"glTF (.glb)", ".glb"}, {"OBJ", ".obj"}, {NULL}};
    static const MrnTargetFormat print[] = {{"3MF", ".3mf"}, {"STL", ".stl"}, {NULL}};
    static const MrnTargetFormat mesh[] = {{"glTF (.glb)", ".glb"}, {"OBJ", ".obj"}, {"PLY", ".ply"},
                                           {"STL", ".stl"},         {"3MF", ".3mf"}, {NULL}};
    static const MrnTargetFormat heightmap[] = {
        {N_("PNG, 16 bits"), ".png", "16"},
        {N_("PNG, 8 bits"), ".png", "8"},
        {N_("Raw, 16 bits (.r16)"), ".r16"},
        {N_("Raw, 16 bits (.raw)"), ".raw"},
        {N_("Raw, floats (.r32)"), ".r32"},
        {"OpenEXR", ".exr"},
        {"GeoTIFF", ".tif"},
        {N_("ASCII grid"), ".asc"},
        {NULL},
    };
    static const MrnTargetFormat map[] = {
        {N_("PNG, 8 bits"), ".png", "8"},
        {N_("PNG, 16 bits"), ".png", "16"},
        {"OpenEXR", ".exr"},
        {"GeoTIFF", ".tif"},
        {NULL},
    };
    static const MrnTargetFormat lines[] = {{"GeoJSON", ".geojson"}, {NULL}};
    static const MrnTargetFormat *const lists[] = {
        [MRN_TARGET_BLENDER] = blender, [MRN_TARGET_PRINT] = print, [MRN_TARGET_HEIGHTMAP] = heightmap,
        [MRN_TARGET_MAP] = map,         [MRN_TARGET_MESH] = mesh,   [MRN_TARGET_LINES] = lines,
    };
    return mrn_target_get_preset(target) ? folder : lists[target];
}

const char *mrn_target_get_name(int target)
{
    const char *const names[] = {"Blender",      _("3D print"), _("Heightmap"),
                                 _("Other map"), _("Mesh"),     _("Map lines")};
    const MrnPreset *preset = mrn_target_get_preset(target);
    return preset ? preset->label : names[target];
}

const char *mrn_target_get_hint(int target)
{
    const MrnPreset *preset = mrn_target_get_preset(target);
    if (preset)
        return _(preset->hint);
    if (target == MRN_TARGET_HEIGHTMAP)
        return _("The file keeps its height range and spacing, and reopens as it was.");
    if (target == MRN_TARGET_LINES)
        return _("The roads and rivers that are shown, and contours, for QGIS and web maps.");
    return target == MRN_TARGET_PRINT ? _("A watertight solid, in millimetres.") : "";
}

int mrn_target_find(const char *path, const MrnExportOptions *options, int *format)
{
    MrnExportFormat kind = mrn_export_find_format(path, options);
    *format = 0;
    if (kind == MRN_FORMAT_FOLDER)
        return MRN_TARGET_FIRST_PRESET + mrn_export_get_int(options, MRN_EXPORT_PRESET, 0);

    int target = mrn_export_get_int(options, MRN_EXPORT_MAP, MRN_MAP_HEIGHTS) == MRN_MAP_HEIGHTS
                     ? MRN_TARGET_HEIGHTMAP
                     : MRN_TARGET_MAP;
    if (kind == MRN_FORMAT_GEOJSON)
        target = MRN_TARGET_LINES;
    else if (mrn_export_has(options, MRN_EXPORT_PRINT_WIDTH))
        target = MRN_TARGET_PRINT;
    else if (mrn_format_has_textures(kind) && !mrn_export_has(options, MRN_EXPORT_BASE) &&
             !mrn_export_has(options, MRN_EXPORT_EXAGGERATION))
        target = MRN_TARGET_BLENDER;
    else if (mrn_format_is_mesh(kind))
        target = MRN_TARGET_MESH;

    g_autofree char *depth = mrn_export_options_dup_value(options, MRN_EXPORT_DEPTH);
    const MrnTargetFormat *formats = mrn_target_get_formats(target);
    for (int i = 0; formats[i].label; i++)
        if (mrn_export_find_format(formats[i].extension, options) == kind &&
            g_strcmp0(formats[i].depth, depth) == 0)
            *format = i;
    return target;
}
