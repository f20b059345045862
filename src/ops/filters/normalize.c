#include "ops/filters/remap.h"

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    return mrn_remap_span(operation, terrain, mrn_remap_find_span(terrain),
                          mrn_operation_get_span(operation, "to", terrain), 1, progress, error);
}

static const MrnParameter parameters[] = {
    MRN_HEIGHTS_PARAMETER("to", N_("Heights"), N_("The heights after; otherwise the height range"), true),
    {0},
};

const MrnOperationType mrn_operation_normalize = {
    .name = "normalize",
    .label = N_("Normalize"),
    .summary = N_("Stretches the ground to fill the height range."),
    .group = MRN_GROUP_FILTER,
    .flags = MRN_OPERATION_MASKED,
    .changes = MRN_CHANGE_HEIGHTS,
    .reach = MRN_REACH_WHOLE,
    .parameters = parameters,
    .apply = apply,
};
