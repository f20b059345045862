/* Writing a terrain for other programs: heights, maps, meshes and engine folders. The path's extension
 * chooses the format. All the files of one export appear together, or none does. */
#pragma once

#include "io/export/export-options.h"
#include "terrain/terrain.h"

/* Refuses an unknown extension or an impossible combination, with MRN_ERROR_USAGE. `options` may be NULL. */
bool mrn_export_check(const char *path, const MrnExportOptions *options, GError **error);

/* `options` may be NULL. Whatever the user should know, such as a widened range, is added to `notes`
 * (which may be NULL) as strings that it then owns. */
bool mrn_export(const MrnTerrain *terrain, const char *path, const MrnExportOptions *options,
                GPtrArray *notes, MrnProgress *progress, GError **error);
/* The same; a preset also adds to `steps` what to do with its folder. */
bool mrn_export_with_steps(const MrnTerrain *terrain, const char *path, const MrnExportOptions *options,
                           GPtrArray *notes, MrnSteps *steps, MrnProgress *progress, GError **error);
