/* Laying a georeferenced picture on a georeferenced terrain, from any coordinate system. */
#pragma once

#include "terrain/terrain.h"

/* From an RGBA grid at `place` to one that covers the terrain, and is all zeros where the picture does not
 * reach. Weights get a pixel for each sample; a colour map gets about the picture's own resolution, and its
 * alpha is opacity. `coverage` is the part of the terrain that the picture reaches; none is an error. */
MrnGrid *mrn_warp_picture(const MrnGrid *picture, const MrnGeoreference *place, const MrnTerrain *terrain,
                          bool as_weights, double *coverage, MrnProgress *progress, GError **error);
