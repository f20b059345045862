/* Erosion of a whole terrain by running water. */
#pragma once

#include "ops/nature/rock.h"
#include "ops/nature/water/rivers.h"
#include "terrain/terrain.h"

/* The rivers, the scale before, the new planes. */
#define MRN_HYDRAULIC_BYTES_PER_SAMPLE (MRN_RIVERS_BYTES_PER_CELL + 3)

typedef struct {
    uint32_t seed;
    double duration;  /* 1 leaves a mature landscape */
    double size;      /* metres across the widest valleys that it cuts */
    double gullies;   /* 0 to 1: how deep the small valleys are cut, against the large */
    double deposit;   /* 0 to 1: how much sediment settles on valley floors */
    double rounding;  /* 0 to 1: how far creeping soil rounds the ridges */
    double sea_level; /* rivers end here; may be -INFINITY */
    const MrnRock *rock;
} MrnHydraulic;

/* Changes the heights, within their former extremes, and replaces the flow, wear and sediment planes. Fails,
 * leaving the terrain as it was, when cancelled or short of memory. */
bool mrn_hydraulic_erode(const MrnHydraulic *settings, MrnTerrain *terrain, MrnProgress *progress,
                         GError **error);
