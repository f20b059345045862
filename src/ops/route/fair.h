/* Making a road of the line that the search found. */
#pragma once

#include "ops/route/site.h"

/* Moves the points sideways, to smooth the bends and to meet the true ground, and gives them the road's
 * heights. The way keeps to the rules as far as it did. False if it is too short for the grade. */
bool mrn_way_fair(GArray *way, const MrnTerrain *terrain, const MrnSite *site, const MrnWayRules *rules);
