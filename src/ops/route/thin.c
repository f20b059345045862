/* As Douglas and Peucker thin a line, but measured against the curve that a road is drawn along. */
#include "ops/route/thin.h"

#include "ops/route/profile.h"
#include "terrain/layers/spline.h"

/* How far the curve may stray sideways, in steps, and in height, as a part of the rules' `earthwork`. */
#define SIDEWAYS 0.18
#define UPWARD 0.45
/* How much tighter than the way's tightest bend it may turn. */
#define TIGHTER 1.2
/* The least that the straight line between two points keeps of the way's length, on which the grade depends.
 */
#define CHORD_SHARE 0.95

typedef struct {
    const MrnSite *site;
    const MrnWayRules *rules;
    const MrnSplinePoint *points;
    int count;
    bool *kept;
} Thinning;

static GArray *gather(const Thinning *thinning)
{
    GArray *few = mrn_way_new();
    for (int index = 0; index < thinning->count; index++)
        if (thinning->kept[index])
            g_array_append_vals(few, &thinning->points[index], 1);
    return few;
}

/* How far `point` is from the piece that starts at `a`, where 1 is as far as allowed. */
static double find_stray(const MrnWayRules *rules, const MrnSplinePoint *point, const MrnSplinePoint *a)
{
    double east = a[1].x - a->x, south = a[1].y - a->y;
    double along = ((point->x - a->x) * east + (point->y - a->y) * south) / (east * east + south * south);
    along = fmin(fmax(along, 0.0), 1.0);
    MrnSplinePoint foot = {a->x + along * east, a->y + along * south,
                           a->height + along * (a[1].height - a->height)};
    return MAX(mrn_way_distance(point, &foot) / (SIDEWAYS * rules->step),
               fabs(point->height - foot.height) / (UPWARD * rules->earthwork));
}

/* The point between `first` and `last` that is furthest from their part of the curve, if it is too far; or
 * -1. */
static int find_furthest(const Thinning *thinning, int first, int last, const MrnSplinePoint *curve,
                         int pieces)
{
    int furthest = -1;
    double worst = 1.0;
    double length = 0.0, passed = 0.0;
    for (int piece = 0; piece < pieces; piece++)
        length += mrn_way_distance(&curve[piece], &curve[piece + 1]);
    for (int index = first + 1, middle = 0; index < last; index++) {
        for (; middle < pieces - 1 && passed < length * (index - first) / (last - first); middle++)
            passed += mrn_way_distance(&curve[middle], &curve[middle + 1]);
        double stray = INFINITY;
        for (int piece = MAX(middle - 8, 0); piece < MIN(middle + 8, pieces); piece++)
            stray = fmin(stray, find_stray(thinning->rules, &thinning->points[index], &curve[piece]));
        /* Points near the middle leave even spans, whose curve is the smoothest. */
        double off_middle = fabs(2.0 * (index - first) / (last - first) - 1.0);
        if (stray > 1.0 && 1.0 + stray * (1.0 - off_middle * off_middle) > worst) {
            worst = 1.0 + stray * (1.0 - off_middle * off_middle);
            furthest = index;
        }
    }
    return furthest;
}

/* `curve` has a point before its first. */
static bool breaks_rules(const Thinning *thinning, int first, int last, const MrnSplinePoint *curve,
                         int pieces)
{
    const MrnWayRules *rules = thinning->rules;
    double length = 0.0;
    for (int piece = 0; piece < pieces; piece++) {
        const MrnSplinePoint *at = &curve[piece];
        length += mrn_way_distance(at, at + 1);
        if (fabs(mrn_way_curvature(at - 1, at, at + 1)) * rules->step > TIGHTER * MRN_WAY_SHARPEST_TURN ||
            (piece > 0 && !mrn_site_lets_pass(thinning->site, at - 1, at, rules)))
            return true;
    }
    return mrn_way_distance(&thinning->points[first], &thinning->points[last]) < CHORD_SHARE * length;
}

/* The next kept point in a direction of 1 or -1; at an end, that end. */
static int find_kept(const Thinning *thinning, int index, int direction)
{
    while (index + direction >= 0 && index + direction < thinning->count &&
           !thinning->kept[index += direction])
        continue;
    return index;
}

/* The point that the span from `first` needs, or -1 if it is good. A span that has no point left to keep
 * gives its `first` if it is not. */
static int find_wanted(const Thinning *thinning, int first)
{
    int last = find_kept(thinning, first, 1);
    if (last == first)
        return -1;
    /* A span's curve depends on one more point on each side. */
    MrnSplinePoint around[] = {thinning->points[find_kept(thinning, first, -1)], thinning->points[first],
                               thinning->points[last], thinning->points[find_kept(thinning, last, 1)]};
    double step = thinning->rules->step / 2.0;
    g_autoptr(GArray) traced = mrn_spline_trace(&(MrnSpline){around, G_N_ELEMENTS(around)}, step);
    const MrnSplinePoint *curve = mrn_way_points(traced) + 1, *end = curve + traced->len - 2;
    while (curve + 1 < end && mrn_way_distance(curve, &around[1]) > 1e-5 * step)
        curve++;
    while (end - 1 > curve && mrn_way_distance(end, &around[2]) > 1e-5 * step)
        end--;
    int pieces = (int)(end - curve), furthest = find_furthest(thinning, first, last, curve, pieces);
    return furthest < 0 && breaks_rules(thinning, first, last, curve, pieces) ? (first + last) / 2 : furthest;
}

/* Keeps one more point in each span that needs it. False if none does. */
static bool refine(const Thinning *thinning)
{
    bool refined = false;
    for (int first = 0, last = 0; first < thinning->count - 1; first = last) {
        last = find_kept(thinning, first, 1);
        int wanted = find_wanted(thinning, first);
        /* A short span bends too tightly beside a long one. */
        if (wanted == first) {
            int before = find_kept(thinning, first, -1), after = find_kept(thinning, last, 1);
            wanted = first - before > after - last ? (before + first) / 2 : (last + after) / 2;
        }
        if (wanted >= 0 && !thinning->kept[wanted])
            refined = thinning->kept[wanted] = true;
    }
    return refined;
}

/* Drops the points that later ones have made needless. */
static void prune(const Thinning *thinning)
{
    for (int index = 0; (index = find_kept(thinning, index, 1)) < thinning->count - 1;) {
        int before = find_kept(thinning, index, -1);
        thinning->kept[index] = false;
        thinning->kept[index] = find_wanted(thinning, before) >= 0 ||
                                find_wanted(thinning, find_kept(thinning, before, -1)) >= 0 ||
                                find_wanted(thinning, find_kept(thinning, index, 1)) >= 0;
    }
}

/* Splits the span whose straight line loses the most of the way's length. False if no span can be split. */
static bool lengthen(const Thinning *thinning)
{
    int best = -1;
    double most = -INFINITY, length = 0.0;
    for (int first = 0, last = 1; last < thinning->count; last++) {
        length += mrn_way_distance(&thinning->points[last - 1], &thinning->points[last]);
        if (!thinning->kept[last])
            continue;
        double lost = length - mrn_way_distance(&thinning->points[first], &thinning->points[last]);
        if (last - first > 1 && lost > most) {
            most = lost;
            best = (first + last) / 2;
        }
        first = last;
        length = 0.0;
    }
    if (best >= 0)
        thinning->kept[best] = true;
    return best >= 0;
}

GArray *mrn_way_thin(const GArray *way, const MrnSite *site, const MrnWayRules *rules)
{
    g_autofree bool *kept = g_new0(bool, way->len);
    Thinning thinning = {site, rules, mrn_way_points(way), (int)way->len, kept};
    kept[0] = kept[way->len - 1] = true;
    while (refine(&thinning))
        continue;
    prune(&thinning);
    for (;;) {
        g_autoptr(GArray) few = gather(&thinning);
        if (mrn_way_limit_grade(few, rules->grade) || !lengthen(&thinning))
            return g_steal_pointer(&few);
    }
}
