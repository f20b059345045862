/* What an engineer would ask about a road or a river. */
#pragma once

#include "terrain/terrain.h"

typedef struct {
    int lines, junctions;  /* a network's lines end at each junction */
    double length;         /* on the map, in metres */
    double steepest_grade; /* along the curve, in per cent */
    /* Against the layers under it, with its banks, and as if it showed in full: cubic metres, and metres. */
    double cut, fill;
    double deepest_cut, highest_fill;
} MrnRoadMeasures;

/* `index` is that of a layer with a spline. Reads only the tiles under it. Fails as mrn_parallel_run() does,
 * or for want of memory.
 */
bool mrn_road_measure(const MrnTerrain *terrain, int index, MrnRoadMeasures *measures, MrnProgress *progress,
                      GError **error);

/* How far the middle of a road that is not yet laid would lie under or over the ground at most, looking every
 * `step` metres. */
double mrn_road_find_depth(const MrnSpline *spline, const MrnTerrain *terrain, double step);
