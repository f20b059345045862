/* The sides of the terrain, from its edges down to a common foot, which make it a block and not a sheet. The
 * method hands over the very edges that it draws, so that no gap opens under them. */
#pragma once

#include "render/gl.h"
#include "render/lens.h"

#define MRN_N_WALLS 4

/* A sample east and south, which need not be whole, and a height. */
typedef struct {
    float x, y, height;
} MrnRimPoint;

/* All zeros is ready for use. */
typedef struct {
    MrnRect edges[MRN_N_WALLS]; /* their samples; empty for a wall that faces away */
    float foot;
    GArray *corners[MRN_N_WALLS]; /* of the triangles to draw next */
    MrnBuffer buffers[MRN_N_WALLS];
} MrnWalls;

void mrn_walls_face(MrnWalls *walls, const MrnTerrain *terrain, const MrnLens *lens, float foot);

/* Whether a wall that faces the eye stands under any of these samples. */
bool mrn_walls_meet(const MrnWalls *walls, MrnRect samples);

/* Adds the wall under an edge of a triangle, if there is one. */
void mrn_walls_add(MrnWalls *walls, MrnRimPoint from, MrnRimPoint to);

/* Draws what was added, and forgets it. */
void mrn_walls_draw(MrnWalls *walls, MrnGl *gl, const char *defines);

void mrn_walls_clear(MrnWalls *walls, MrnGl *gl);
