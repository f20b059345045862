/* Drawing a road or a river into its layer. */
#pragma once

#include "terrain/terrain.h"

/* The curve through the points, as MrnSplinePoint at most about `step` metres apart. Heights and widths
 * change evenly with the distance along it. */
GArray *mrn_spline_trace(const MrnSpline *spline, double step);

/* Empties the layer's grids, which gives back the ground under it. */
void mrn_spline_erase(MrnTerrain *terrain, MrnLayer *layer);

/* Fills the grids of an erased layer from its spline, and composes. One that follows the ground first takes
 * the heights of its points from the layers under it. */
bool mrn_spline_draw(MrnTerrain *terrain, MrnLayer *layer, MrnProgress *progress, GError **error);
