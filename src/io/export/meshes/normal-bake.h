/* A tangent-space normal map that gives a coarse mesh the shading of the full ground. */
#pragma once

#include "io/files/output.h"
#include "mesh/mesh.h"

/* Appends a PNG with `size` pixels along its longer side, for the mesh's own normals, tangents and UVs. */
bool mrn_normal_bake(const MrnMesh *mesh, float exaggeration, int size, MrnOutput *output,
                     MrnProgress *progress, GError **error);
