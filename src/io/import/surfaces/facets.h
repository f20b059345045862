/* Triangles over a grid, as heights at its samples. */
#pragma once

#include "tiles/grid.h"

/* Positions are whole numbers, so that no test of them is ever in doubt: this many to a cell. */
#define MRN_SPOT_UNITS 8192
/* They lie from here to 2^30 further, which keeps every product within 128 bits. */
#define MRN_LEAST_SPOT (-(1 << 28))
#define MRN_MOST_SPOT (3 << 28)

/* East and south of the grid's first sample. */
typedef struct {
    int32_t x, y;
    float height;
} MrnSpot;

/* Twice the area, and positive if the corners follow each other as x, then y does. */
static inline int64_t mrn_spots_turn(MrnSpot a, MrnSpot b, MrnSpot c)
{
    return (int64_t)(b.x - a.x) * (c.y - a.y) - (int64_t)(b.y - a.y) * (c.x - a.x);
}

/* Raises the samples of `rect` that the triangle covers, its edges included, to it. NaN is lower than all. */
void mrn_facet_draw(MrnSpot a, MrnSpot b, MrnSpot c, MrnRect rect, float *samples);

/* Gives each void of `grid` the height of the highest triangle over it. Tiles never written are voids. */
bool mrn_facets_draw(const MrnSpot *spots, const uint32_t (*triangles)[3], size_t count, MrnGrid *grid,
                     MrnProgress *progress, GError **error);
