#include "ops/filters/remap.h"

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    MrnSpan span = mrn_remap_find_span(terrain);
    return span.low == span.high ||
           mrn_remap_span(operation, terrain, span, (MrnSpan){span.high, span.low}, 1, progress, error);
}

const MrnOperationType mrn_operation_invert = {
    .name = "invert",
    .label = N_("Invert"),
    .summary = N_("Turns the ground upside down between its extremes."),
    .group = MRN_GROUP_FILTER,
    .flags = MRN_OPERATION_MASKED,
    .changes = MRN_CHANGE_HEIGHTS,
    .reach = MRN_REACH_WHOLE,
    .apply = apply,
};
