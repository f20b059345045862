#include "ops/live/evaluate.h"

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    const double *size = mrn_operation_get(operation, "size")->numbers;
    return mrn_live_resize(terrain, (int)size[0], (int)size[1], progress, error);
}

static const MrnParameter parameters[] = {
    {.name = "size",
     .label = N_("Size"),
     .help = N_("Samples from west to east, and from north to south"),
     .type = MRN_TYPE_SIZE,
     .unit = MRN_UNIT_SAMPLES,
     .min = MRN_MIN_SIDE,
     .max = MRN_MAX_SIDE,
     .slider = {.min = 65, .max = MRN_MAX_SIDE, .logarithmic = true}},
    {0},
};

const MrnOperationType mrn_operation_resize = {
    .name = "resize",
    .label = N_("Resize"),
    .summary =
        N_("Changes the number of samples, and works live layers out anew; the extent in metres stays."),
    .group = MRN_GROUP_GRID,
    .parameters = parameters,
    .apply = apply,
};
