#include "ops/grid/rearrange.h"

enum {
    AXIS_X,
    AXIS_Y
};

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    MrnRearrangement how = {{terrain->width, 0, 1}, {terrain->height, 0, 1}};
    MrnAxisMap *axis = mrn_operation_get_int(operation, "axis") == AXIS_X ? &how.across : &how.down;
    *axis = (MrnAxisMap){axis->count, axis->count - 1, -1};
    return mrn_rearrange(terrain, &how, progress, error);
}

static const MrnChoice axes[] = {[AXIS_X] = {"x", N_("East–west")}, [AXIS_Y] = {"y", N_("North–south")}, {0}};

static const MrnParameter parameters[] = {
    {.name = "axis",
     .label = N_("Direction"),
     .help = N_("The sides that change places"),
     .type = MRN_TYPE_CHOICE,
     .fallback = "x",
     .choices = axes},
    {0},
};

const MrnOperationType mrn_operation_flip = {
    .name = "flip",
    .label = N_("Flip"),
    .summary = N_("Mirrors the terrain."),
    .group = MRN_GROUP_GRID,
    .parameters = parameters,
    .apply = apply,
};
