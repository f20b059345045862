/* Basins too deep for an erosion to cut open, such as craters. Their water ends at their lowest point. */
#pragma once

#include "ops/nature/water/drainage.h"
#include "terrain/terrain.h"

#define MRN_MAX_SINKS 64

typedef struct {
    struct {
        float x, y; /* 0 to 1 across the terrain */
    } points[MRN_MAX_SINKS];
    int count;
} MrnSinks;

/* The height under which all is sea: just over `sea_level`, which may be -INFINITY, or over level ground at
 * the very bottom. Without either, the lowest height. */
float mrn_sinks_find_base_level(const MrnTerrain *terrain, double sea_level);

/* The basins above `base_level` that are more than `depth` metres deep, the deepest first. `heights` covers
 * the terrain at any resolution. */
bool mrn_sinks_find(MrnSinks *sinks, const MrnTerrain *terrain, const MrnGrid *heights, float base_level,
                    float depth, GError **error);

/* In a drainage that has just been routed, makes an outlet of the pit that each sink drains to. */
void mrn_sinks_open(const MrnSinks *sinks, MrnDrainage *drainage);
/* The same for the pit that one cell drains to. */
void mrn_sinks_open_at(MrnDrainage *drainage, int column, int row);
