/* A curve through points that neither loops nor overshoots where they are unevenly spaced: Hermite spans
 * with the tangents of a centripetal Catmull-Rom spline (Yuksel, Schaefer and Keyser, 2011). */
#include "terrain/layers/spline.h"

#include <math.h>

#define MAX_PIECES (1 << 17)

static double distance(const MrnSplinePoint *a, const MrnSplinePoint *b)
{
    return hypot(b->x - a->x, b->y - a->y);
}

/* The velocity at `here` for the span to `next`, where `other` is its neighbour on the far side. */
static void find_tangent(const MrnSplinePoint *other, const MrnSplinePoint *here, const MrnSplinePoint *next,
                         double tangent[2])
{
    double behind = sqrt(distance(other, here)), ahead = sqrt(distance(here, next));
    tangent[0] = next->x - here->x;
    tangent[1] = next->y - here->y;
    if (behind == 0.0)
        return;
    tangent[0] += ahead * ((here->x - other->x) / behind - (next->x - other->x) / (behind + ahead));
    tangent[1] += ahead * ((here->y - other->y) / behind - (next->y - other->y) / (behind + ahead));
}

static void trace_span(const MrnSpline *spline, int index, double step, GArray *curve)
{
    const MrnSplinePoint *from = &spline->points[index], *to = from + 1;
    double leaving[2], returning[2];
    find_tangent(index > 0 ? from - 1 : from, from, to, leaving);
    find_tangent(index + 2 < spline->n_points ? to + 1 : to, to, from, returning);
    int most = MAX_PIECES / spline->n_points,
        pieces = (int)CLAMP(ceil(distance(from, to) / step), 1.0, (double)most);

    guint start = curve->len;
    double length = 0.0;
    for (int piece = 1; piece <= pieces; piece++) {
        double t = (double)piece / pieces, s = 1.0 - t, eased = t * t * (3.0 - 2.0 * t);
        MrnSplinePoint point = {
            from->x + (to->x - from->x) * eased + leaving[0] * t * s * s + returning[0] * t * t * s,
            from->y + (to->y - from->y) * eased + leaving[1] * t * s * s + returning[1] * t * t * s};
        length += distance(&g_array_index(curve, MrnSplinePoint, curve->len - 1), &point);
        point.height = length;
        g_array_append_val(curve, point);
    }
    for (guint at = start; at < curve->len; at++) {
        MrnSplinePoint *point = &g_array_index(curve, MrnSplinePoint, at);
        double along = length > 0.0 ? point->height / length : 1.0;
        point->height = from->height + (to->height - from->height) * along;
        point->width = from->width + (to->width - from->width) * along;
    }
}

GArray *mrn_spline_trace(const MrnSpline *spline, double step)
{
    GArray *curve = g_array_new(FALSE, FALSE, sizeof(MrnSplinePoint));
    g_array_append_val(curve, spline->points[0]);
    for (int index = 0; index + 1 < spline->n_points; index++)
        trace_span(spline, index, step, curve);
    return curve;
}

double mrn_spline_find_lowest(const MrnTerrain *terrain, const MrnSplinePoint *a, const MrnSplinePoint *b)
{
    double samples = hypot((b->x - a->x) / terrain->spacing_x, (b->y - a->y) / terrain->spacing_y),
           lowest = INFINITY;
    int steps = (int)MIN(2.0 * samples + 1.0, 256.0);
    for (int step = 0; step <= steps; step++) {
        double t = (double)step / steps;
        lowest =
            fmin(lowest, mrn_terrain_height_at(terrain, a->x + (b->x - a->x) * t, a->y + (b->y - a->y) * t));
    }
    return lowest;
}

/* A river only ever cuts, so to keep falling its level must also stay under the ground that it passes. */
static void keep_falling(const MrnTerrain *terrain, MrnSplinePoint *curve, int count)
{
    int direction = curve[0].height >= curve[count - 1].height ? 1 : -1;
    MrnSplinePoint *point = direction > 0 ? curve : curve + count - 1;
    double level = INFINITY;
    for (int left = count - 1; left >= 0; left--) {
        const MrnSplinePoint *next = left > 0 ? point + direction : point;
        point->height = level =
            fmin(fmin(level, point->height), mrn_spline_find_lowest(terrain, point, next));
        point += left > 0 ? direction : 0;
    }
}

GArray *mrn_spline_trace_laid(const MrnLayer *layer, const MrnTerrain *ground)
{
    const MrnSpline *spline = &layer->spline;
    double narrowest = INFINITY, sample = MIN(ground->spacing_x, ground->spacing_y);
    for (int index = 0; index < spline->n_points; index++)
        narrowest = MIN(narrowest, spline->points[index].width);
    GArray *curve = mrn_spline_trace(spline, MAX(MAX(narrowest / 3.0, spline->falloff / 10.0), sample));
    if (layer->kind == MRN_LAYER_RIVER)
        keep_falling(ground, (MrnSplinePoint *)curve->data, (int)curve->len);
    return curve;
}
