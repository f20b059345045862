/* Filters that give each sample a new height without looking at its neighbours. */
#pragma once

#include "ops/nature/parameters.h"

/* Changes `count` heights in place, which run east from sample (x, y). Called from several threads. */
typedef void (*MrnRemapFunc)(float *heights, int count, int x, int y, const void *data);

bool mrn_remap_heights(const MrnOperation *operation, MrnTerrain *terrain, MrnRemapFunc func,
                       const void *data, MrnProgress *progress, GError **error);

/* Takes `from` to `to`, along a straight line at a `gamma` of 1; above 1 the middle rises. Heights outside
 * `from` go on along the straight line. `to` may run downward. */
bool mrn_remap_span(const MrnOperation *operation, MrnTerrain *terrain, MrnSpan from, MrnSpan to,
                    double gamma, MrnProgress *progress, GError **error);

/* From the lowest sample to the highest. */
MrnSpan mrn_remap_find_span(const MrnTerrain *terrain);
