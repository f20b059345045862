#include "ops/nature/hydraulic.h"
#include "ops/nature/parameters.h"

#include <math.h>

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    MrnHydraulic settings = {
        .seed = (uint32_t)mrn_operation_get_int(operation, "seed"),
        .duration = mrn_operation_get_number(operation, "duration"),
        .size = mrn_operation_get_number_or(operation, "size", 0.25 * mrn_terrain_longer_extent(terrain)),
        .gullies = mrn_operation_get_number(operation, "gullies"),
        .deposit = mrn_operation_get_number(operation, "deposit"),
        .rounding = mrn_operation_get_number(operation, "rounding"),
        .sea_level = mrn_operation_get_number_or(operation, "sea-level", -INFINITY),
    };
    return mrn_hydraulic_erode(&settings, terrain, progress, error);
}

static const MrnParameter parameters[] = {
    {"duration", N_("Duration"), N_("How long the water works; 1 leaves a mature landscape"), MRN_TYPE_NUMBER,
     MRN_UNIT_NONE, 0, 100, "1", .slider = {0.02, 5, .logarithmic = true}},
    {"size", N_("Valley size"), N_("The width of the largest valleys"), MRN_TYPE_NUMBER, MRN_UNIT_METRES,
     1e-3, MRN_MAX_METRES, .optional = true,
     .slider = {0.02, 1, 0.25, MRN_SCALE_EXTENT, true, .preset = true}},
    MRN_FRACTION_PARAMETER("gullies", N_("Gullies"), N_("How deep the small valleys are cut"), "0.5"),
    MRN_FRACTION_PARAMETER("deposit", N_("Deposit"), N_("How much sediment settles on valley floors"), "0.5"),
    MRN_FRACTION_PARAMETER("rounding", N_("Rounding"), N_("From sharp ridges to rolling hills"), "0"),
    MRN_SEA_LEVEL_PARAMETER,
    MRN_SEED_PARAMETER,
    {0},
};

const MrnOperationType mrn_operation_erode = {"erode",
                                              N_("Water Erosion"),
                                              N_("Rivers cut valleys and leave sediment."),
                                              MRN_GROUP_ERODE,
                                              MRN_WHOLE_TERRAIN,
                                              parameters,
                                              apply};
