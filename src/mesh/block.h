/* The adaptive mesh of one block of a terrain. The vertices on a side depend only on the samples along it,
 * so blocks that share a side fit together without knowing of each other. */
#pragma once

#include "mesh/mesh.h"

typedef struct {
    MrnRect rect;
    float tolerance;       /* metres */
    size_t spare_vertices; /* to go where they help most, once the tolerance is met */
    size_t most_triangles; /* at which to give up */
} MrnBlockRequest;

typedef struct {
    MrnMesh *mesh;    /* all listed; NULL if it gave up, was cancelled or ran out of memory */
    bool too_many;    /* it gave up */
    float error;      /* the largest that is left */
    double roughness; /* the sum of each triangle's squared error */
} MrnBlockMesh;

MrnBlockMesh mrn_block_mesh_build(const MrnTerrain *terrain, const MrnBlockRequest *request,
                                  const MrnProgress *progress);
