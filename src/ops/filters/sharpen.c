#include "ops/filters/unsharp.h"

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    return mrn_unsharp_apply(terrain, mrn_operation_get_number(operation, "radius"),
                             1.0 + mrn_operation_get_number(operation, "amount"), progress, error);
}

static const MrnParameter parameters[] = {
    MRN_DETAIL_RADIUS_PARAMETER,
    {"amount", N_("Amount"), N_("How much they grow"), MRN_TYPE_NUMBER, MRN_UNIT_FRACTION, 0, 20, "0.5",
     .slider = {0, 3}},
    {0},
};

const MrnOperationType mrn_operation_sharpen = {
    "sharpen",  N_("Sharpen"), N_("Makes the small forms stand out."), MRN_GROUP_FILTER, MRN_WHOLE_TERRAIN,
    parameters, apply};
