/* The same ground with another number of samples. Corner samples stay on the corners. */
#pragma once

#include "terrain/terrain.h"
#include "tiles/resample.h"

/* The same extent in metres, with the weights, planes, layers, splines, colour and georeference. Live layers
 * show their old results until they are worked out anew. Also fails
 * if the size or the spacing would be outside the limits. */
MrnTerrain *mrn_terrain_resample(const MrnTerrain *terrain, int width, int height, MrnProgress *progress,
                                 GError **error);

/* The same with square cells of `spacing`. The north-west sample and all ground stay where they are; what is
 * less than a cell in the east and the south is cut off. */
MrnTerrain *mrn_terrain_respace(const MrnTerrain *terrain, double spacing, MrnProgress *progress,
                                GError **error);

/* For looking at: every Nth sample and the last, spread over the same extent, and likewise for the colour
 * map. It reads little of a large terrain that is flattened (layers.h), if the steps are powers of two. */
MrnTerrain *mrn_terrain_thin(const MrnTerrain *terrain, int step, int color_step);
