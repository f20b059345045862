/* The cubic of Fritsch and Butland, "A method for constructing local monotone piecewise cubic interpolants",
 * 1984, which never overshoots its points. */
#include "ops/filters/remap.h"

typedef struct {
    MrnSpan span;
    const double *points;
    int count;
} Curve;

static double tangent_at(const Curve *curve, int index)
{
    const double *point = curve->points + index;
    if (index == 0)
        return point[1] - point[0];
    if (index == curve->count - 1)
        return point[0] - point[-1];
    double before = point[0] - point[-1], after = point[1] - point[0];
    return before * after > 0.0 ? 2.0 * before * after / (before + after) : 0.0;
}

static double follow(const Curve *curve, double fraction)
{
    double position = fraction * (curve->count - 1);
    int index = MIN((int)position, curve->count - 2);
    double t = position - index, rise = curve->points[index + 1] - curve->points[index];
    double start = tangent_at(curve, index), end = tangent_at(curve, index + 1);
    return curve->points[index] +
           t * (start + t * (3.0 * rise - 2.0 * start - end + t * (start + end - 2.0 * rise)));
}

static void bend_heights(float *heights, int count, int x, int y, const void *data)
{
    const Curve *curve = data;
    double relief = curve->span.high - curve->span.low;
    for (int i = 0; i < count; i++) {
        double fraction = (heights[i] - curve->span.low) / relief, inside = CLAMP(fraction, 0.0, 1.0);
        heights[i] = (float)(curve->span.low + relief * (follow(curve, inside) + fraction - inside));
    }
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    const MrnValue *points = mrn_operation_get(operation, "points");
    Curve curve = {mrn_operation_get_span(operation, "heights", terrain), points->numbers, points->count};
    if (curve.count < 2)
        return mrn_fail(error, MRN_ERROR_USAGE, _("points: at least two are needed"));
    if (!(curve.span.high > curve.span.low))
        return mrn_fail(error, MRN_ERROR_INVALID, _("there is no range of heights to work on"));
    return mrn_remap_heights(operation, terrain, bend_heights, &curve, progress, error);
}

static const MrnParameter parameters[] = {
    {.name = "points",
     .label = N_("Curve"),
     .help = N_("What evenly spaced heights become, from 0 at the bottom to 1 at the top"),
     .type = MRN_TYPE_LIST,
     .unit = MRN_UNIT_FRACTION,
     .min = 0,
     .max = 1,
     .fallback = "0;0.08;0.25;0.5;0.75;0.92;1"},
    MRN_HEIGHTS_PARAMETER("heights", N_("Heights"), N_("The heights before; otherwise the height range"),
                          false),
    {0},
};

const MrnOperationType mrn_operation_curve = {
    .name = "curve",
    .label = N_("Curve"),
    .summary = N_("Reshapes the heights along a curve."),
    .group = MRN_GROUP_FILTER,
    .flags = MRN_OPERATION_MASKED,
    .changes = MRN_CHANGE_HEIGHTS,
    .reach = MRN_REACH_POINT,
    .parameters = parameters,
    .apply = apply,
};
