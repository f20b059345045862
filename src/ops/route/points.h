/* Handing points to the operations on roads and rivers. */
#pragma once

#include "ops/operation.h"

/* Sets `path`, `width` and `heights`. Without heights, the points that have moved take the ground's. Fails
 * with MRN_ERROR_USAGE for a number beyond the limits. */
bool mrn_road_set_points(MrnOperation *operation, const MrnSplinePoint *points, int count, bool with_heights,
                         GError **error);
