/* The .moraine project file; docs/project-format.md describes it. */
#pragma once

#include "terrain/terrain.h"

#include <stdio.h>

#define MRN_PROJECT_SUFFIX ".moraine"

/* Whether a file that starts with these bytes is a project. */
bool mrn_project_has_signature(const void *start, size_t size);

/* From an open file. Errors do not name it. */
MrnTerrain *mrn_project_read(FILE *file, MrnProgress *progress, GError **error);

/* Errors of both start with the path. */
MrnTerrain *mrn_project_load(const char *path, MrnProgress *progress, GError **error);
bool mrn_project_save(const MrnTerrain *terrain, const char *path, MrnProgress *progress, GError **error);
