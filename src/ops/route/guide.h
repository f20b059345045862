/* What it costs to reach the end of a route from anywhere on its site, if a road could zigzag as tightly as
 * it liked: a step that is too steep counts as the length that its rise needs. */
#pragma once

#include "ops/route/site.h"

typedef struct {
    float cost;   /* in metres of level road */
    float height; /* at which that way starts */
    float climb;  /* 1 where it must climb as fast as it may, -1 where it must fall so, 0 where it is free */
    float length;
} MrnOutlook;

typedef struct {
    MrnOutlook *nodes;
    int width, height;
    float cell_x, cell_y;
} MrnWayGuide;

/* Fails only when cancelled. */
bool mrn_way_guide_make(MrnWayGuide *guide, const MrnSite *site, const MrnWayRules *rules,
                        MrnProgress *progress, GError **error);
void mrn_way_guide_clear(MrnWayGuide *guide);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnWayGuide, mrn_way_guide_clear)

/* At a position in the site. */
MRN_INLINE MrnOutlook mrn_way_guide_look(const MrnWayGuide *guide, float x, float y)
{
    float u = x / guide->cell_x, v = y / guide->cell_y;
    int column = CLAMP((int)u, 0, guide->width - 2), row = CLAMP((int)v, 0, guide->height - 2);
    u -= (float)column;
    v -= (float)row;
    MrnOutlook sum = {0};
    for (int corner = 0; corner < 4; corner++) {
        const MrnOutlook *node = &guide->nodes[(row + corner / 2) * guide->width + column + corner % 2];
        float weight = (corner % 2 ? u : 1.0f - u) * (corner / 2 ? v : 1.0f - v);
        sum.cost += weight * node->cost;
        sum.height += weight * node->height;
        sum.climb += weight * node->climb;
        sum.length += weight * node->length;
    }
    return sum;
}
