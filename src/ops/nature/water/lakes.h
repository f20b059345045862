/* Ground that water cannot leave. */
#pragma once

#include "ops/nature/water/drainage.h"

/* Leads the water of every pit of a routed drainage over the lowest passes to an outlet, uphill where it
 * must, and accumulates. Fails when cancelled or short of memory. */
bool mrn_lakes_connect(MrnDrainage *drainage, const float *heights, MrnProgress *progress, GError **error);

/* Both make the heights fall along a connected drainage, by `gradient` at least. Filling raises each lake to
 * its pass, and breaching cuts the pass down to the lake's floor, but not below `base_level`. */
void mrn_lakes_fill(const MrnDrainage *drainage, float *heights, float gradient);
void mrn_lakes_breach(const MrnDrainage *drainage, float *heights, float gradient, float base_level);
