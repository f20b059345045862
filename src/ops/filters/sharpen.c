#include "ops/filters/unsharp.h"

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    return mrn_unsharp_apply(terrain, mrn_operation_get_number(operation, "radius"),
                             1.0 + mrn_operation_get_number(operation, "amount"), progress, error);
}

static const MrnParameter parameters[] = {
    MRN_DETAIL_RADIUS_PARAMETER,
    {.name = "amount",
     .label = N_("Amount"),
     .help = N_("How much they grow"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_FRACTION,
     .min = 0,
     .max = 20,
     .fallback = "0.5",
     .slider = {.min = 0, .max = 3}},
    {0},
};

const MrnOperationType mrn_operation_sharpen = {
    .name = "sharpen",
    .label = N_("Sharpen"),
    .summary = N_("Makes the small forms stand out."),
    .group = MRN_GROUP_FILTER,
    .flags = MRN_OPERATION_MASKED,
    .changes = MRN_CHANGE_HEIGHTS,
    .reach = MRN_REACH_MARGIN,
    .margin = mrn_unsharp_find_margin,
    .parameters = parameters,
    .apply = apply,
};
