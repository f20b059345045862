#include "ops/filters/remap.h"

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    return mrn_remap_span(operation, terrain, mrn_operation_get_span(operation, "from", terrain),
                          mrn_operation_get_span(operation, "to", terrain),
                          mrn_operation_get_number(operation, "gamma"), progress, error);
}

static const MrnParameter parameters[] = {
    MRN_HEIGHTS_PARAMETER("from", N_("Before"), N_("The heights before; otherwise the height range"), true),
    MRN_HEIGHTS_PARAMETER("to", N_("After"), N_("The heights after; otherwise the height range"), true),
    {.name = "gamma",
     .label = N_("Gamma"),
     .help = N_("Above 1 lifts the middle heights, and under 1 lowers them"),
     .type = MRN_TYPE_NUMBER,
     .min = 0.05,
     .max = 20,
     .fallback = "1",
     .slider = {.min = 0.25, .max = 4, .logarithmic = true}},
    {0},
};

const MrnOperationType mrn_operation_levels = {
    .name = "levels",
    .label = N_("Levels"),
    .summary = N_("Takes one range of heights to another."),
    .group = MRN_GROUP_FILTER,
    .flags = MRN_OPERATION_MASKED,
    .changes = MRN_CHANGE_HEIGHTS,
    .reach = MRN_REACH_POINT,
    .parameters = parameters,
    .apply = apply,
};
