/* Drawing a road or a river into its layer. */
#pragma once

#include "terrain/terrain.h"

/* The curve through the points, as MrnSplinePoint at most about `step` metres apart. Heights and widths
 * change evenly with the distance along it. */
GArray *mrn_spline_trace(const MrnSpline *spline, double step);

/* The same as a layer with one spline draws it over `ground`, where a river keeps falling. */
GArray *mrn_spline_trace_laid(const MrnLayer *layer, const MrnTerrain *ground);

/* The lowest ground under a straight piece, as far as it lies on the terrain. */
double mrn_spline_find_lowest(const MrnTerrain *terrain, const MrnSplinePoint *a, const MrnSplinePoint *b);

/* Empties the layer's grids, which gives back the ground under it. */
void mrn_spline_erase(MrnTerrain *terrain, MrnLayer *layer);

/* Fills the grids of an erased layer from its spline, and composes. One that follows the ground first takes
 * the heights of its points from the layers under it. */
bool mrn_spline_draw(MrnTerrain *terrain, MrnLayer *layer, MrnProgress *progress, GError **error);
