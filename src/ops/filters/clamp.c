#include "base/kernel.h"
#include "ops/filters/remap.h"

typedef struct {
    float low, high, softness;
} Limits;

/* How much to add to round off a corner that is `distance` away: a parabola that meets both sides. */
static float fillet(float distance, float softness)
{
    float within = softness - fabsf(distance);
    return within > 0.0f ? within * within / (4.0f * softness) : 0.0f;
}

static void clamp_heights(float *heights, int count, int x, int y, const void *data)
{
    const Limits *limits = data;
    for (int i = 0; i < count; i++)
        heights[i] = mrn_clamp(heights[i], limits->low, limits->high) +
                     fillet(heights[i] - limits->low, limits->softness) -
                     fillet(heights[i] - limits->high, limits->softness);
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    MrnSpan span = mrn_operation_get_span(operation, "to", terrain);
    double softness = 0.5 * (span.high - span.low) * mrn_operation_get_number(operation, "softness");
    return mrn_remap_heights(operation, terrain, clamp_heights,
                             &(Limits){(float)span.low, (float)span.high, (float)softness}, progress, error);
}

static const MrnParameter parameters[] = {
    MRN_HEIGHTS_PARAMETER("to", N_("Heights"), N_("The heights after; otherwise the height range"), true),
    MRN_FRACTION_PARAMETER("softness", N_("Softness"), N_("Rounds the edges"), "0"),
    {0},
};

const MrnOperationType mrn_operation_clamp = {
    .name = "clamp",
    .label = N_("Clamp"),
    .summary = N_("Cuts off the ground above and below two heights."),
    .group = MRN_GROUP_FILTER,
    .flags = MRN_OPERATION_MASKED,
    .changes = MRN_CHANGE_HEIGHTS,
    .reach = MRN_REACH_POINT,
    .parameters = parameters,
    .apply = apply,
};
