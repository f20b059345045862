/* Where a ray meets the ground. Vectors are metres east, south and up. */
#pragma once

#include "terrain/pyramid.h"

typedef struct {
    double origin[3], direction[3];
} MrnRay;

/* Finds the first point at which the ray comes down on the full mesh, holes included. */
bool mrn_pick(const MrnPyramid *pyramid, const MrnRay *ray, double point[3]);
