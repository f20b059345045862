#include "ops/operation.h"
#include "terrain/resample.h"

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    const double *size = mrn_operation_get(operation, "size")->numbers;
    g_autoptr(MrnTerrain) resized =
        mrn_terrain_resample(terrain, (int)size[0], (int)size[1], progress, error);
    if (resized)
        mrn_terrain_swap(terrain, resized);
    return resized != NULL;
}

static const MrnParameter parameters[] = {
    {"size", N_("Size"), N_("Samples from west to east, and from north to south"), MRN_TYPE_SIZE,
     MRN_UNIT_SAMPLES, MRN_MIN_SIDE, MRN_MAX_SIDE, .slider = {65, 8193, .logarithmic = true}},
    {0},
};

const MrnOperationType mrn_operation_resize = {
    "resize",
    N_("Resize"),
    N_("Changes the number of samples; the extent in metres stays."),
    MRN_GROUP_GRID,
    0,
    parameters,
    apply};
