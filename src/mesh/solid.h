/* Closing a mesh into a watertight solid, with walls and a flat floor. */
#pragma once

#include "mesh/mesh.h"

/* The edges of `mesh` that walls would hang from: those around holes and on the outline of `outline`. */
size_t mrn_solid_count_open_edges(const MrnMesh *mesh, MrnRect outline);

/* The triangles of a solid whose top has `triangles` and `open_edges`. */
static inline uint64_t mrn_solid_count_triangles(uint64_t triangles, uint64_t open_edges, bool holes)
{
    return triangles + 2 * open_edges + (holes ? triangles : open_edges);
}

/* `floor` is a height below all the vertices. Holes go right through; a grid must have had them
 * cut for a solid. Nothing can be added to the mesh afterward. */
bool mrn_mesh_make_solid(MrnMesh *mesh, float floor, GError **error);
