/* What the steps of finding a route share. In their order:
 *
 *   site     the ground around the two ends, and its distance from holes
 *   guide    roughly what is left to go from anywhere on it, if a road could zigzag freely
 *   search   a line of even steps that a vehicle can follow
 *   fair     the same without the kinks of the search, and with the heights that move the least ground
 *   thin     the few points whose spline is that line
 *
 * A way is a GArray of MrnSplinePoint. */
#pragma once

#include "terrain/terrain.h"

#include <math.h>

/* The tightest bend turns this far with each step of the search. */
#define MRN_WAY_SHARPEST_TURN (G_PI / 4.0)

/* All in metres. */
typedef struct {
    MrnSplinePoint from, to; /* on the ground, and with the road's width */
    double grade;            /* the steepest rise for each metre */
    double radius;           /* of the tightest bend */
    double leg_gap;          /* the least distance between the middles of two legs */
    double hole_gap;         /* and from the middle to a hole's sample */
    double earthwork;        /* a cut or fill this deep doubles the cost of a stretch */
    double deepest;          /* the search drops ways with a deeper one */
    double step;
} MrnWayRules;

static inline GArray *mrn_way_new(void)
{
    return g_array_new(FALSE, FALSE, sizeof(MrnSplinePoint));
}

static inline MrnSplinePoint *mrn_way_points(const GArray *way)
{
    return (MrnSplinePoint *)way->data;
}

/* On the map. */
static inline double mrn_way_distance(const MrnSplinePoint *a, const MrnSplinePoint *b)
{
    return sqrt((b->x - a->x) * (b->x - a->x) + (b->y - a->y) * (b->y - a->y));
}

/* One over the radius of the circle through three points; positive where they turn from east to south. */
static inline double mrn_way_curvature(const MrnSplinePoint *a, const MrnSplinePoint *b,
                                       const MrnSplinePoint *c)
{
    double sides = mrn_way_distance(a, b) * mrn_way_distance(b, c) * mrn_way_distance(a, c);
    return sides > 0.0 ? 2.0 * ((b->x - a->x) * (c->y - b->y) - (b->y - a->y) * (c->x - b->x)) / sides : 0.0;
}

/* What a metre of road costs on a hillside, which it must cut into, against one on level ground. */
static inline float mrn_way_hillside_cost(float squared_gradient)
{
    return 1.0f + 0.6f * squared_gradient;
}
