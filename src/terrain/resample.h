/* The same ground with another number of samples. Corner samples stay on the corners. */
#pragma once

#include "terrain/terrain.h"

/* Floats are cubic, held within their neighbours so that cliffs do not ring, and a tilted plane stays one.
 * Bytes and colours are linear. Shrinking filters over all the cells that a new one stands for. Tiles that
 * were never written stay so. Fails when cancelled or short of memory. */
MrnGrid *mrn_grid_resample(const MrnGrid *grid, int width, int height, MrnProgress *progress, GError **error);

/* The same extent in metres, with the weights, planes, layers, splines, colour and georeference. Also fails
 * if the size or the spacing would be outside the limits. */
MrnTerrain *mrn_terrain_resample(const MrnTerrain *terrain, int width, int height, MrnProgress *progress,
                                 GError **error);
