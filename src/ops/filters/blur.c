#include "ops/filters/unsharp.h"

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    return mrn_unsharp_apply(terrain, mrn_operation_get_number(operation, "radius"),
                             1.0 - mrn_operation_get_number(operation, "strength"), progress, error);
}

static const MrnParameter parameters[] = {
    MRN_DETAIL_RADIUS_PARAMETER,
    MRN_FRACTION_PARAMETER("strength", N_("Strength"), N_("How much of them is removed"), "1"),
    {0},
};

const MrnOperationType mrn_operation_blur = {
    .name = "blur",
    .label = N_("Blur"),
    .summary = N_("Smooths away the small forms."),
    .group = MRN_GROUP_FILTER,
    .flags = MRN_OPERATION_MASKED,
    .changes = MRN_CHANGE_HEIGHTS,
    .reach = MRN_REACH_MARGIN,
    .margin = mrn_unsharp_find_margin,
    .parameters = parameters,
    .apply = apply,
};
