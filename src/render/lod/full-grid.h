/* A vertex for every sample, joined into one strip: what `brute` and `strips` draw. */
#pragma once

#include "render/lod/method.h"

#define MRN_FULL_GRID_MOST_SIDE 4097

typedef struct {
    MrnGl *gl;
    MrnBuffer heights; /* a float a sample, row after row */
    MrnBuffer indices;
} MrnFullGrid;

/* The parts of MrnLodMethod that the two share. They take as many samples as a square of the above side. */
void *mrn_full_grid_create(MrnGl *gl, const MrnTerrain *terrain, GError **error);
void mrn_full_grid_destroy(void *state);
void mrn_full_grid_update(void *state, MrnLodFrame *frame);

/* Readies the shader and the buffers, adds the walls and counts the triangles. */
bool mrn_full_grid_bind(const MrnFullGrid *grid, MrnLodFrame *frame);
