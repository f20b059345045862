/* The same ground with another number of samples. Corner samples stay on the corners. */
#pragma once

#include "terrain/terrain.h"
#include "tiles/resample.h"

/* The same extent in metres, with the weights, planes, layers, splines, colour and georeference. Also fails
 * if the size or the spacing would be outside the limits. */
MrnTerrain *mrn_terrain_resample(const MrnTerrain *terrain, int width, int height, MrnProgress *progress,
                                 GError **error);
