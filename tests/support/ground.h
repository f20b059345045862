/* Known ground for tests and benchmarks. */
#pragma once

#include "terrain/terrain.h"

/* height = base + east * column + south * row */
MrnTerrain *ground_plane(int width, int height, float base, float east, float south);

/* Ridged, rough at every scale, and about an eighth as high as its longer side. */
MrnTerrain *ground_rough(int width, int height, uint32_t seed);

/* All the heights, row after row. */
float *ground_dup_heights(const MrnTerrain *terrain);
