/* Meshes with small triangles only where the ground needs them. They have no cracks, within a tile or
 * between tiles, and are the same on any number of cores. */
#pragma once

#include "mesh/mesh.h"

typedef struct {
    int across, down; /* tiles, as mrn_rect_split() makes them */
    /* With a budget, the error is as small as the budget allows, and `max_error` is not used. */
    double max_error;  /* metres */
    uint64_t budget;   /* triangles in all the tiles, or 0 */
    bool solid;        /* count the walls and floors that will be added */
    uint64_t capacity; /* the triangles that the files can hold, or 0 for any number */
} MrnAdaptiveRequest;

typedef struct MrnAdaptive MrnAdaptive;

/* Borrows the terrain. A budget that no mesh can keep gives the smallest mesh there is. */
MrnAdaptive *mrn_adaptive_new(const MrnTerrain *terrain, const MrnAdaptiveRequest *request,
                              MrnProgress *progress, GError **error);
void mrn_adaptive_free(MrnAdaptive *adaptive);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnAdaptive, mrn_adaptive_free)

uint64_t mrn_adaptive_count_triangles(const MrnAdaptive *adaptive);
/* The furthest that a sample lies from the mesh, in metres, to about four digits. */
double mrn_adaptive_get_error(const MrnAdaptive *adaptive);

MrnMesh *mrn_adaptive_make_tile(const MrnAdaptive *adaptive, int tile, GError **error);
