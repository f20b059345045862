/* The sides of the terrain, from its edges down to a common foot, which make it a block and not a sheet. A
 * wall's top runs a little above the true edge, so it closes on the triangles of any method. */
#pragma once

#include "render/lod/method.h"

#define MRN_N_WALLS 4

/* All zeros is ready for use. */
typedef struct {
    MrnBuffer buffers[MRN_N_WALLS];
    GArray *strips[MRN_N_WALLS]; /* of MrnVertex, as uploaded; NULL for a wall that faces away */
} MrnWalls;

void mrn_walls_update(MrnWalls *walls, MrnLodFrame *frame, float foot);
void mrn_walls_draw(const MrnWalls *walls, MrnGl *gl, const char *defines);
void mrn_walls_clear(MrnWalls *walls, MrnGl *gl);
