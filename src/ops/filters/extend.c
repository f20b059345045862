#include "ops/filters/rearrange.h"

enum {
    FILL_MIRROR,
    FILL_EDGE
};

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    return mrn_rearrange_edges(operation, terrain, 1, mrn_operation_get_int(operation, "fill") == FILL_MIRROR,
                               progress, error);
}

static const MrnChoice fills[] = {
    [FILL_MIRROR] = {"mirror", N_("Mirror")}, [FILL_EDGE] = {"edge", N_("Edge")}, {0}};

static const MrnParameter parameters[] = {
    MRN_EDGE_PARAMETERS,
    {"fill", N_("Fill"), N_("What the new ground repeats"), MRN_TYPE_CHOICE, .fallback = "mirror",
     .choices = fills},
    {0},
};

const MrnOperationType mrn_operation_extend = {
    "extend", N_("Extend"), N_("Adds ground at the edges."), MRN_GROUP_GRID, 0, parameters, apply};
