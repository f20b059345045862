#include "ops/grid/rearrange.h"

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
    {.name = "fill",
     .label = N_("Fill"),
     .help = N_("What the new ground repeats"),
     .type = MRN_TYPE_CHOICE,
     .fallback = "mirror",
     .choices = fills},
    {0},
};

const MrnOperationType mrn_operation_extend = {
    .name = "extend",
    .label = N_("Extend"),
    .summary = N_("Adds ground at the edges."),
    .group = MRN_GROUP_GRID,
    .parameters = parameters,
    .apply = apply,
};
