/* The points of a road that people can edit. */
#pragma once

#include "ops/route/site.h"

/* Few of the points of a faired way, whose spline stays near it and keeps to the rules as it does. */
GArray *mrn_way_thin(const GArray *way, const MrnSite *site, const MrnWayRules *rules);
