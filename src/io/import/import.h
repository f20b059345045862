/* Opening any file as a terrain: a project, a picture, elevation data, or a set of tiles in a folder or an
 * archive. docs/formats.md says what is read and how each guess is made. */
#pragma once

#include "io/import/report.h"
#include "terrain/terrain.h"

/* `options` and `report` may be NULL. On success `report->notes` is never NULL. Errors start with the
 * path; MRN_ERROR_AMBIGUOUS means that the file needs the options that the message names. */
MrnTerrain *mrn_import(const char *path, const MrnImportOptions *options, MrnImportReport *report,
                       MrnProgress *progress, GError **error);
