/* By turns, the heights are fitted to the line and the line to the heights. */
#include "ops/route/fair.h"

#include "ops/route/profile.h"

#define N_ROUNDS 6
#define N_SWEEPS 10
/* The cost of a stretch of the tightest bend, against that of a cut as deep as the rules' `earthwork`. */
#define STIFFNESS 6.0
/* And of changing from straight to that bend within one step. */
#define STEADINESS 12.0
/* How far a point may go in one round, in steps. */
#define STRIDE 0.12
/* Points this near in the way's order belong to one leg. */
#define SAME_LEG 5

/* The ground near a point, as a plane, for one round. */
typedef struct {
    double normal_x, normal_y;
    double ground, gradient; /* the second along the normal */
    double moved, least, most;
} Footing;

typedef struct {
    const MrnTerrain *terrain;
    const MrnSite *site;
    const MrnWayRules *rules;
    MrnSplinePoint *points;
    int count;
    Footing *footings;
} Fairing;

/* Each side of a point has half of the spare room to the nearest other leg on that side. */
static void share_room(const Fairing *fairing, int index)
{
    const MrnSplinePoint *point = &fairing->points[index];
    Footing *footing = &fairing->footings[index];
    double step = fairing->rules->step, gap = hypot(fairing->rules->leg_gap, 0.5 * step);
    footing->most = STRIDE * step;
    footing->least = -footing->most;
    for (int other = 0; other < fairing->count; other++) {
        const MrnSplinePoint *near = &fairing->points[other];
        double spare = MAX(mrn_way_distance(point, near) - gap, 0.0);
        if (ABS(other - index) < SAME_LEG)
            continue;
        if ((near->x - point->x) * footing->normal_x + (near->y - point->y) * footing->normal_y > 0.0)
            footing->most = MIN(footing->most, spare / 2.0);
        else
            footing->least = MAX(footing->least, -spare / 2.0);
        other += (int)MIN(spare / (2.0 * step), fairing->count);
    }
}

static void find_footing(const Fairing *fairing, int index)
{
    const MrnSplinePoint *point = &fairing->points[index], *before = point - 1, *after = point + 1;
    double chord = mrn_way_distance(before, after),
           reach = MAX(point->width / 2.0, fairing->rules->step / 4.0);
    Footing footing = {(before->y - after->y) / chord, (after->x - before->x) / chord};
    double heights[3];
    for (int side = -1; side <= 1; side++)
        heights[side + 1] =
            mrn_terrain_height_at(fairing->terrain, point->x + side * reach * footing.normal_x,
                                  point->y + side * reach * footing.normal_y);
    footing.ground = (heights[0] + 2.0 * heights[1] + heights[2]) / 4.0;
    footing.gradient = (heights[2] - heights[0]) / (2.0 * reach);
    fairing->footings[index] = footing;
}

/* In tightest bends; the ends are straight. */
static double bend_at(const Fairing *fairing, int index)
{
    const MrnSplinePoint *point = &fairing->points[CLAMP(index, 0, fairing->count - 1)];
    return index < 1 || index > fairing->count - 2 ? 0.0
                                                   : mrn_way_curvature(point - 1, point, point + 1) *
                                                         fairing->rules->step / MRN_WAY_SHARPEST_TURN;
}

/* One step of Newton's method for one point. */
static void nudge(const Fairing *fairing, int index)
{
    const MrnWayRules *rules = fairing->rules;
    MrnSplinePoint *point = &fairing->points[index], old = *point;
    Footing *footing = &fairing->footings[index];
    double bends[5];
    for (int i = 0; i < 5; i++)
        bends[i] = bend_at(fairing, index - 2 + i);
    /* A move of one metre adds this much to the bends beside the point, and takes twice as much from its own.
     */
    double lever = 1.0 / (rules->step * MRN_WAY_SHARPEST_TURN), tilt = footing->gradient / rules->earthwork;
    double depth = (footing->ground + footing->gradient * footing->moved - point->height) / rules->earthwork;
    double force =
        STIFFNESS * lever * (bends[1] - 2.0 * bends[2] + bends[3]) + tilt * depth -
        STEADINESS * lever * (bends[0] - 4.0 * bends[1] + 6.0 * bends[2] - 4.0 * bends[3] + bends[4]);
    double move = -force / ((6.0 * STIFFNESS + 20.0 * STEADINESS) * lever * lever + tilt * tilt);
    move = fmin(fmax(footing->moved + move, footing->least), footing->most) - footing->moved;
    point->x += move * footing->normal_x;
    point->y += move * footing->normal_y;

    bool allowed = mrn_site_lets_pass(fairing->site, point - 1, point, rules) &&
                   mrn_site_lets_pass(fairing->site, point + 1, point, rules);
    for (int i = 1; i <= 3; i++)
        allowed &= fabs(bend_at(fairing, index - 2 + i)) <= MAX(fabs(bends[i]), 0.97);
    if (allowed)
        footing->moved += move;
    else
        *point = old;
}

static bool fit_heights(const Fairing *fairing, GArray *way)
{
    for (int index = 1; index < fairing->count - 1; index++) {
        find_footing(fairing, index);
        fairing->points[index].height = fairing->footings[index].ground;
    }
    if (!mrn_way_limit_grade(way, fairing->rules->grade))
        return false;
    /* Rounds the crests and dips. */
    for (int pass = 0; pass < 3; pass++) {
        double before = fairing->points[0].height;
        for (MrnSplinePoint *point = fairing->points + 1; point < fairing->points + fairing->count - 1;
             point++) {
            double behind = mrn_way_distance(point - 1, point), ahead = mrn_way_distance(point, point + 1);
            double between = (before * ahead + point[1].height * behind) / (behind + ahead);
            before = point->height;
            point->height = (point->height + between) / 2.0;
        }
    }
    return true;
}

bool mrn_way_fair(GArray *way, const MrnTerrain *terrain, const MrnSite *site, const MrnWayRules *rules)
{
    int count = (int)way->len;
    g_autofree Footing *footings = g_new(Footing, count);
    g_autofree MrnSplinePoint *kept = g_new(MrnSplinePoint, count);
    Fairing fairing = {terrain, site, rules, mrn_way_points(way), count, footings};
    if (!fit_heights(&fairing, way))
        return false;
    for (int round = 0; round < N_ROUNDS; round++) {
        memcpy(kept, way->data, (size_t)count * sizeof *kept);
        for (int index = 1; index < count - 1; index++)
            share_room(&fairing, index);
        for (int sweep = 0; sweep < N_SWEEPS; sweep++)
            for (int index = 1; index < count - 1; index++)
                nudge(&fairing, sweep % 2 ? count - 1 - index : index);
        /* Smoothing shortens a way, which may have no length to spare. */
        if (!fit_heights(&fairing, way)) {
            memcpy(way->data, kept, (size_t)count * sizeof *kept);
            break;
        }
    }
    return true;
}
