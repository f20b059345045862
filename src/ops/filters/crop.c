#include "ops/filters/rearrange.h"

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    return mrn_rearrange_edges(operation, terrain, -1, false, progress, error);
}

static const MrnParameter parameters[] = {MRN_EDGE_PARAMETERS, {0}};

const MrnOperationType mrn_operation_crop = {
    "crop", N_("Crop"), N_("Cuts ground off the edges."), MRN_GROUP_GRID, 0, parameters, apply};
