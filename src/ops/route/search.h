/* Finding a line that a vehicle can follow. */
#pragma once

#include "ops/route/guide.h"

/* Appends the way to `way`, or nothing if it finds none. Its heights are the ground's. `effort` is about the
 * number of places that it may visit. Fails when cancelled or short of memory. */
bool mrn_way_search(GArray *way, const MrnSite *site, const MrnWayGuide *guide, const MrnWayRules *rules,
                    int effort, MrnProgress *progress, GError **error);
