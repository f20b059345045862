#include "ops/grid/rearrange.h"

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    return mrn_rearrange_edges(operation, terrain, -1, false, progress, error);
}

static const MrnParameter parameters[] = {
    MRN_EDGE_PARAMETERS,
    {0},
};

const MrnOperationType mrn_operation_crop = {
    .name = "crop",
    .label = N_("Crop"),
    .summary = N_("Cuts ground off the edges."),
    .group = MRN_GROUP_GRID,
    .parameters = parameters,
    .apply = apply,
};
