/* Square strips of the terrain, each in a dynamic vertex buffer for as long as it is in view: what `patches`
 * and `quadtree` draw. Blocks of one size share their indices. */
#pragma once

#include "render/lod/method.h"

typedef enum {
    MRN_SIDE_WEST,
    MRN_SIDE_EAST,
    MRN_SIDE_NORTH,
    MRN_SIDE_SOUTH,
    MRN_N_SIDES
} MrnSide;

typedef struct {
    int step; /* samples from one vertex to the next: a power of two */
    /* From 0, where the vertices lie on the mesh of twice the step, to 1, where they lie on the ground. */
    float morph;
} MrnDetail;

/* Neighbours must give their common edge the same detail, no finer than either has inside. The finer one
 * then folds its spare vertices onto those of the coarser, which leaves no crack and no T-junction. */
typedef struct {
    int x, y, size; /* its north-west sample, and the cells of the terrain along its side */
    MrnDetail inside, edges[MRN_N_SIDES];
} MrnBlock;

/* Three parts of MrnLodMethod. */
void *mrn_blocks_create(MrnGl *gl, const MrnTerrain *terrain, GError **error);
void mrn_blocks_destroy(void *state);
void mrn_blocks_draw(void *state, MrnLodFrame *frame, const MrnFrustum *frustum);

/* Makes these the blocks to draw, in this order. */
void mrn_blocks_show(void *state, MrnLodFrame *frame, const GArray *chosen);

/* The north-west sample of the square of the same size beyond an edge. */
void mrn_block_find_neighbour(const MrnBlock *block, MrnSide edge, int *x, int *y);
