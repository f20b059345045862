/* Quick likenesses of stale live layers, to show until the exact result is there. Their cost follows the
 * edit, and has a bound that does not depend on the terrain. */
#pragma once

#include "terrain/terrain.h"

/* Whether so much is stale that only a small copy of the terrain can show it soon. */
bool mrn_live_needs_miniature(const MrnTerrain *terrain);
/* That copy, with its layers worked out. NULL if cancelled, or if they fail on it. */
MrnTerrain *mrn_live_dup_miniature(const MrnTerrain *terrain, MrnProgress *progress);

/* From the bottom up, works out the layers that are quick, and gives erosion a coarse patch around each edit,
 * which leaves it stale. It stops at the first layer that is neither. Returns whether it changed any. */
bool mrn_live_approximate(MrnTerrain *terrain, MrnProgress *progress);
