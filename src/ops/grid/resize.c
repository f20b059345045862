#include "ops/live/evaluate.h"

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    if (mrn_operation_has(operation, "size") == mrn_operation_has(operation, "spacing"))
        return mrn_fail(error, MRN_ERROR_USAGE, _("give either “size” or “spacing”"));
    if (mrn_operation_has(operation, "spacing"))
        return mrn_live_respace(terrain, mrn_operation_get_number(operation, "spacing"), progress, error);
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
     .optional = true,
     .slider = {.min = 65, .max = MRN_MAX_SIDE, .logarithmic = true},
     .role = MRN_ROLE_EITHER},
    {.name = "spacing",
     .label = N_("Spacing"),
     .help = N_("Square cells of this side, in place of a size. Less than a cell is cut off in the east and "
                "the south"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_METRES,
     .min = MRN_MIN_SPACING,
     .max = MRN_MAX_SPACING,
     .optional = true,
     .slider = {.min = 0.125, .max = 16, .start = 1, .scale = MRN_SCALE_CELL, .logarithmic = true},
     .role = MRN_ROLE_EITHER},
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
