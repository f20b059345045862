#include "ops/filters/remap.h"

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    return mrn_remap_span(terrain, mrn_operation_get_span(operation, "from", terrain),
                          mrn_operation_get_span(operation, "to", terrain),
                          mrn_operation_get_number(operation, "gamma"), progress, error);
}

static const MrnParameter parameters[] = {
    MRN_HEIGHTS_PARAMETER("from", N_("Before"), N_("The heights before; otherwise the height range"), true),
    MRN_HEIGHTS_PARAMETER("to", N_("After"), N_("The heights after; otherwise the height range"), true),
    {"gamma", N_("Gamma"), N_("Above 1 lifts the middle heights, and under 1 lowers them"), MRN_TYPE_NUMBER,
     MRN_UNIT_NONE, 0.05, 20, "1", .slider = {0.25, 4, .logarithmic = true}},
    {0},
};

const MrnOperationType mrn_operation_levels = {"levels",
                                               N_("Levels"),
                                               N_("Takes one range of heights to another."),
                                               MRN_GROUP_FILTER,
                                               MRN_WHOLE_TERRAIN,
                                               parameters,
                                               apply};
