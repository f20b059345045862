/* The .moraine project file; docs/project-format.md describes it. Errors start with the path. */
#pragma once

#include "terrain/terrain.h"

#define MRN_PROJECT_SUFFIX ".moraine"

/* Whether a file that starts with these bytes is a project. */
bool mrn_project_has_signature(const void *start, size_t size);

/* The tiles of a large project stay in the file until they are needed, so damage to one is a fault
 * (base/fault.h) of the work that first reads it. What the user should know is added to `notes`, which may be
 * NULL, as strings that it then owns. */
MrnTerrain *mrn_project_open(const char *path, GPtrArray *notes, MrnProgress *progress, GError **error);

static inline MrnTerrain *mrn_project_load(const char *path, MrnProgress *progress, GError **error)
{
    return mrn_project_open(path, NULL, progress, error);
}

/* Adds only what changed, if the file holds most of the terrain already. */
bool mrn_project_save(const MrnTerrain *terrain, const char *path, MrnProgress *progress, GError **error);
