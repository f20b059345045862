/* What the writers of maps, meshes and presets share during one export. */
#pragma once

#include "io/export/export-options.h"
#include "io/files/output.h"
#include "terrain/terrain.h"

typedef enum {
    MRN_FORMAT_PROJECT,
    MRN_FORMAT_PNG,
    MRN_FORMAT_R16,
    MRN_FORMAT_RAW,
    MRN_FORMAT_R32,
    MRN_FORMAT_EXR,
    MRN_FORMAT_TIFF,
    MRN_FORMAT_ASCII_GRID,
    MRN_FORMAT_OBJ,
    MRN_FORMAT_PLY,
    MRN_FORMAT_GLB,
    MRN_FORMAT_STL,
    MRN_FORMAT_3MF,
    MRN_FORMAT_GEOJSON,
    MRN_FORMAT_FOLDER, /* of a preset */
    MRN_FORMAT_UNKNOWN,
} MrnExportFormat;

typedef struct {
    const MrnTerrain *terrain;
    const char *path;
    MrnExportFormat format;
    const MrnExportOptions *options;
    MrnOutputSet *set;
    GPtrArray *notes; /* or NULL */
    MrnSteps *steps;  /* for a preset to fill, or NULL */
} MrnExportJob;

MrnExportFormat mrn_export_find_format(const char *path, const MrnExportOptions *options);

static inline bool mrn_format_is_raster(MrnExportFormat format)
{
    return format >= MRN_FORMAT_PNG && format <= MRN_FORMAT_ASCII_GRID;
}

static inline bool mrn_format_is_mesh(MrnExportFormat format)
{
    return format >= MRN_FORMAT_OBJ && format <= MRN_FORMAT_3MF;
}

static inline bool mrn_format_is_for_printing(MrnExportFormat format)
{
    return format == MRN_FORMAT_STL || format == MRN_FORMAT_3MF;
}

static inline bool mrn_format_has_textures(MrnExportFormat format)
{
    return format == MRN_FORMAT_OBJ || format == MRN_FORMAT_GLB;
}

void mrn_export_note(const MrnExportJob *job, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Puts the path before an error that names no file, and returns false. */
bool mrn_export_blame(const MrnExportJob *job, GError **error);

/* `path` with `suffix` before its extension, and with `extension` (".png") if that is not NULL. */
char *mrn_export_derive_path(const char *path, const char *suffix, const char *extension);

/* The same for a file that an OBJ refers to. Its lines cannot quote, so the name does without spaces. */
char *mrn_export_name_companion(const char *path, const char *suffix, const char *extension);

/* `text` as a part of a file name or an identifier: letters and digits, with one "_" for all else. */
char *mrn_export_plain_name(const char *text);

/* A division of the terrain into parts that share their edges, counted in rows from the north-west. */
typedef struct {
    int width, height; /* of the whole, in samples */
    int across, down;
    bool numbered; /* whether file names carry "_x0_y0" */
    bool abutting; /* the parts are all alike and share no samples after all */
} MrnTiling;

/* The division that --tiles asks for. */
bool mrn_tiling_from_job(MrnTiling *tiling, const MrnExportJob *job, GError **error);

static inline int mrn_tiling_count(const MrnTiling *tiling)
{
    return tiling->across * tiling->down;
}

MrnRect mrn_tiling_get_rect(const MrnTiling *tiling, int index);
char *mrn_tiling_dup_path(const MrnTiling *tiling, int index, const char *path);

/* The `index`th of `count` equal stages. */
static inline MrnProgress mrn_export_stage(MrnProgress *whole, int index, int count)
{
    return mrn_progress_part(whole, (double)index / count, (index + 1.0) / count);
}
