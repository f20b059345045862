/* A tangent-space normal map that gives a coarse mesh the shading of the full ground. */
#pragma once

#include "mesh/mesh.h"

/* A PNG with `size` pixels along its longer side, for the mesh's own normals, tangents and UVs. */
GBytes *mrn_normal_bake(const MrnMesh *mesh, float exaggeration, int size, MrnProgress *progress,
                        GError **error);
