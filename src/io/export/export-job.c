#include "io/export/export-job.h"

#include "io/project/project.h"
#include "mesh/mesh.h"

#include <string.h>

/* Leaves room in a file name for what is put around it. */
#define MAX_PLAIN_NAME_BYTES 64

/* From the last dot of the file's name, or the empty end of the path. */
static const char *find_extension(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && !strchr(dot, G_DIR_SEPARATOR) ? dot : path + strlen(path);
}

MrnExportFormat mrn_export_find_format(const char *path, const MrnExportOptions *options)
{
    static const struct {
        const char *extension;
        MrnExportFormat format;
    } formats[] = {
        {MRN_PROJECT_SUFFIX, MRN_FORMAT_PROJECT},
        {".png", MRN_FORMAT_PNG},
        {".r16", MRN_FORMAT_R16},
        {".raw", MRN_FORMAT_RAW},
        {".r32", MRN_FORMAT_R32},
        {".exr", MRN_FORMAT_EXR},
        {".tif", MRN_FORMAT_TIFF},
        {".tiff", MRN_FORMAT_TIFF},
        {".asc", MRN_FORMAT_ASCII_GRID},
        {".obj", MRN_FORMAT_OBJ},
        {".ply", MRN_FORMAT_PLY},
        {".glb", MRN_FORMAT_GLB},
        {".stl", MRN_FORMAT_STL},
        {".3mf", MRN_FORMAT_3MF},
        {".geojson", MRN_FORMAT_GEOJSON},
    };
    if (mrn_export_has(options, MRN_EXPORT_PRESET))
        return MRN_FORMAT_FOLDER;
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++)
        if (g_ascii_strcasecmp(find_extension(path), formats[i].extension) == 0)
            return formats[i].format;
    return MRN_FORMAT_UNKNOWN;
}

void mrn_export_note(const MrnExportJob *job, const char *format, ...)
{
    if (!job->notes)
        return;
    va_list arguments;
    va_start(arguments, format);
    g_ptr_array_add(job->notes, g_strdup_vprintf(format, arguments));
    va_end(arguments);
}

bool mrn_export_blame(const MrnExportJob *job, GError **error)
{
    g_prefix_error(error, "%s: ", job->path);
    return false;
}

char *mrn_export_derive_path(const char *path, const char *suffix, const char *extension)
{
    const char *old = find_extension(path);
    return g_strdup_printf("%.*s%s%s", (int)(old - path), path, suffix, extension ? extension : old);
}

char *mrn_export_name_companion(const char *path, const char *suffix, const char *extension)
{
    char *companion = mrn_export_derive_path(path, suffix, extension);
    for (char *at = companion + strlen(companion); at > companion && at[-1] != G_DIR_SEPARATOR; at--)
        if ((unsigned char)at[-1] <= ' ' || strchr("#\\\"", at[-1]))
            at[-1] = '_';
    return companion;
}

char *mrn_export_plain_name(const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    GString *name = g_string_new(NULL);
    bool gap = false;
    for (const char *at = valid; *at && name->len < MAX_PLAIN_NAME_BYTES; at = g_utf8_next_char(at)) {
        gunichar character = g_utf8_get_char(at);
        bool kept = g_unichar_isalnum(character) || g_unichar_ismark(character) || character == '-';
        if (kept && gap && name->len > 0)
            g_string_append_c(name, '_');
        if (kept)
            g_string_append_unichar(name, character);
        gap = !kept;
    }
    if (name->len == 0)
        g_string_append(name, "unnamed");
    return g_string_free(name, FALSE);
}

bool mrn_tiling_from_job(MrnTiling *tiling, const MrnExportJob *job, GError **error)
{
    int cells_across = job->terrain->width - 1, cells_down = job->terrain->height - 1;
    *tiling = (MrnTiling){
        .width = job->terrain->width,
        .height = job->terrain->height,
        .across = mrn_export_get_int(job->options, MRN_EXPORT_TILES, 1),
        .down = (int)mrn_export_get_second(job->options, MRN_EXPORT_TILES, 1),
        .numbered = mrn_export_has(job->options, MRN_EXPORT_TILES),
    };
    if (tiling->across > cells_across || tiling->down > cells_down)
        return mrn_fail(error, MRN_ERROR_INVALID, _("%s: %d x %d samples make at most %d x %d tiles"),
                        job->path, tiling->width, tiling->height, cells_across, cells_down);
    if (cells_across % tiling->across != 0 || cells_down % tiling->down != 0)
        mrn_export_note(job,
                        _("%d x %d cells do not divide evenly, so the tiles differ in size by one sample"),
                        cells_across, cells_down);
    return true;
}

MrnRect mrn_tiling_get_rect(const MrnTiling *tiling, int index)
{
    if (tiling->abutting) {
        int width = tiling->width / tiling->across, height = tiling->height / tiling->down;
        int x = index % tiling->across * width, y = index / tiling->across * height;
        return (MrnRect){x, y, x + width, y + height};
    }
    return mrn_rect_split((MrnRect){0, 0, tiling->width, tiling->height}, tiling->across, tiling->down,
                          index);
}

char *mrn_tiling_dup_path(const MrnTiling *tiling, int index, const char *path)
{
    if (!tiling->numbered)
        return g_strdup(path);
    g_autofree char *suffix = g_strdup_printf("_x%d_y%d", index % tiling->across, index / tiling->across);
    return mrn_export_derive_path(path, suffix, NULL);
}
