#include "ops/grid/rearrange.h"

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    MrnAxisMap east = {terrain->width, 0, 1}, west = {terrain->width, terrain->width - 1, -1};
    MrnAxisMap south = {terrain->height, 0, 1}, north = {terrain->height, terrain->height - 1, -1};
    const MrnRearrangement turns[] = {{north, east, true}, {west, north, false}, {south, west, true}};
    return mrn_rearrange(terrain, &turns[mrn_operation_get_int(operation, "angle")], progress, error);
}

static const MrnChoice angles[] = {
    {"90", N_("90° right")}, {"180", N_("180°")}, {"270", N_("90° left")}, {0}};

static const MrnParameter parameters[] = {
    {.name = "angle",
     .label = N_("Angle"),
     .help = N_("Degrees clockwise, seen from above"),
     .type = MRN_TYPE_CHOICE,
     .fallback = "90",
     .choices = angles},
    {0},
};

const MrnOperationType mrn_operation_rotate = {
    .name = "rotate",
    .label = N_("Rotate"),
    .summary = N_("Turns the terrain by quarters."),
    .group = MRN_GROUP_GRID,
    .parameters = parameters,
    .apply = apply,
};
