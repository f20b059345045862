/* The ground in which a route is sought: part of a terrain, at a resolution that bounds its memory. */
#pragma once

#include "ops/nature/field.h"
#include "ops/route/way.h"

typedef struct {
    double west, north;       /* of the first cell, in the terrain's metres */
    float extent_x, extent_y; /* positions in the site are metres from there, up to these */
    float cell_x, cell_y;
    MrnField heights;
    MrnField room; /* metres from each cell to the nearest hole, at least; empty without holes */
} MrnSite;

/* Takes in all that lies within `margin` metres of the box around the two ends. */
bool mrn_site_read(MrnSite *site, const MrnTerrain *terrain, const MrnWayRules *rules, double margin,
                   GError **error);
void mrn_site_clear(MrnSite *site);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnSite, mrn_site_clear)

/* Metres to the nearest hole, at least. */
float mrn_site_room_at(const MrnSite *site, float x, float y);

/* Whether a straight line ends in the site, and keeps `gap` metres from all holes. */
bool mrn_site_is_open(const MrnSite *site, float from_x, float from_y, float x, float y, float gap);
/* The same between two points of a way. */
bool mrn_site_lets_pass(const MrnSite *site, const MrnSplinePoint *from, const MrnSplinePoint *to,
                        const MrnWayRules *rules);

/* The height, and the square of the gradient. */
MRN_INLINE float mrn_site_ground_at(const MrnSite *site, float x, float y, float *squared_gradient)
{
    float u = x / site->cell_x, v = y / site->cell_y;
    int column = CLAMP((int)u, 0, site->heights.width - 2), row = CLAMP((int)v, 0, site->heights.height - 2);
    const float *top = mrn_field_row(&site->heights, row) + column, *bottom = top + site->heights.width;
    u -= (float)column;
    v -= (float)row;
    float upper = top[1] - top[0], lower = bottom[1] - bottom[0];
    float down = bottom[0] - top[0] + (lower - upper) * u;
    float east = (upper + (lower - upper) * v) / site->cell_x, south = down / site->cell_y;
    *squared_gradient = east * east + south * south;
    return top[0] + upper * u + down * v;
}
