#include "ops/nature/parameters.h"
#include "ops/nature/water/hydraulic.h"

#include <math.h>

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    g_auto(MrnRock) rock = {0};
    if (!mrn_rock_init(&rock, operation, terrain, progress, error))
        return false;
    MrnHydraulic settings = {
        .seed = (uint32_t)mrn_operation_get_int(operation, "seed"),
        .duration = mrn_operation_get_number(operation, "duration"),
        .size = mrn_operation_get_number_or(operation, "size", 0.25 * mrn_terrain_longer_extent(terrain)),
        .gullies = mrn_operation_get_number(operation, "gullies"),
        .deposit = mrn_operation_get_number(operation, "deposit"),
        .rounding = mrn_operation_get_number(operation, "rounding"),
        .sea_level = mrn_operation_get_number_or(operation, "sea-level", -INFINITY),
        .rock = &rock,
    };
    return mrn_hydraulic_erode(&settings, terrain, progress, error);
}

static const MrnParameter parameters[] = {
    {.name = "duration",
     .label = N_("Duration"),
     .help = N_("How long the water works; 1 leaves a mature landscape"),
     .type = MRN_TYPE_NUMBER,
     .min = 0,
     .max = 100,
     .fallback = "1",
     .slider = {.min = 0.02, .max = 5, .logarithmic = true}},
    {.name = "size",
     .label = N_("Valley size"),
     .help = N_("The width of the largest valleys"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_METRES,
     .min = 1e-3,
     .max = MRN_MAX_METRES,
     .optional = true,
     .slider = {.min = 0.02,
                .max = 1,
                .start = 0.25,
                .scale = MRN_SCALE_EXTENT,
                .logarithmic = true,
                .preset = true}},
    MRN_FRACTION_PARAMETER("gullies", N_("Gullies"), N_("How deep the small valleys are cut"), "0.5"),
    MRN_FRACTION_PARAMETER("deposit", N_("Deposit"), N_("How much sediment settles on valley floors"), "0.5"),
    MRN_FRACTION_PARAMETER("rounding", N_("Rounding"), N_("From sharp ridges to rolling hills"), "0"),
    MRN_SEA_LEVEL_PARAMETER,
    MRN_SEED_PARAMETER,
    MRN_ROCK_PARAMETERS,
    {0},
};

const MrnOperationType mrn_operation_erode = {
    .name = "erode",
    .label = N_("Water Erosion"),
    .summary = N_("Rivers cut valleys and leave sediment."),
    .group = MRN_GROUP_ERODE,
    .flags = MRN_OPERATION_MASKED | MRN_OPERATION_REPLACES_TRACES,
    .changes = MRN_CHANGE_HEIGHTS | MRN_CHANGE_TRACES,
    .reach = MRN_REACH_WHOLE,
    .working_bytes = MRN_HYDRAULIC_BYTES_PER_SAMPLE,
    .parameters = parameters,
    .apply = apply,
};
