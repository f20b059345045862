/* The lines or the outlines of a vector file, where they lie on a terrain. */
#pragma once

#include "io/gdal/shape-request.h"
#include "terrain/layers/network.h"

typedef struct {
    const char *path; /* also of an archive, all of whose vector files count */
    MrnTheme theme;
    const char *only; /* as in MrnShapeRequest */
    double margin;    /* metres around the terrain that matter too */
} MrnVectorQuery;

/* In the terrain's metres, without heights or nodes. Lines end at the margin. Rings are closed, and may run
 * anywhere beyond it; inner ones turn the other way than outer ones. Memory follows what lies on the terrain.
 * Finding nothing there is an error, and errors start with the path. */
MrnLines *mrn_vectors_read(const MrnVectorQuery *query, const MrnTerrain *terrain, MrnProgress *progress,
                           GError **error);
