#include "base/noise.h"
#include "ops/filters/remap.h"

/* Swells of the beds across the terrain. */
#define SWELLS 5.0

typedef struct {
    float step, riser, strength, variation;
    float across, down; /* from samples to swells */
    uint32_t seed;
} Beds;

/* In steps. Beds stay in order, as none moves by half a step. */
MRN_INLINE float top_of(const Beds *beds, float bed)
{
    uint32_t index = (uint32_t)(int32_t)mrn_clamp(bed, -1e9f, 1e9f);
    return bed + 0.8f * beds->variation * (mrn_hash_to_unit(mrn_hash(index, 0, beds->seed)) - 0.5f);
}

MRN_VECTORIZED static void terrace_heights(float *heights, int count, int x, int y, const void *data)
{
    const Beds beds = *(const Beds *)data;
    for (int i = 0; i < count; i++) {
        float swell = 0.5f * beds.variation *
                      mrn_noise_rough((float)(x + i) * beds.across, (float)y * beds.down, beds.seed);
        float level = heights[i] / beds.step + swell, nearest = floorf(level + 0.5f);
        float bed = level < top_of(&beds, nearest) ? nearest - 1.0f : nearest;
        float below = top_of(&beds, bed), thickness = mrn_max(top_of(&beds, bed + 1.0f) - below, 0.1f);
        float t = (level - below) / thickness, stepped = mrn_ease(0.5f + (t - 0.5f) / beds.riser);
        heights[i] += beds.strength * beds.step * thickness * (stepped - mrn_clamp(t, 0.0f, 1.0f));
    }
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    double per_metre = SWELLS / mrn_terrain_longer_extent(terrain);
    Beds beds = {
        .step = (float)mrn_operation_get_number_or(operation, "step",
                                                   0.1 * (terrain->range_max - terrain->range_min)),
        .riser = (float)(1.0 - 0.95 * mrn_operation_get_number(operation, "sharpness")),
        .strength = (float)mrn_operation_get_number(operation, "strength"),
        .variation = (float)mrn_operation_get_number(operation, "variation"),
        .across = (float)(terrain->spacing_x * per_metre),
        .down = (float)(terrain->spacing_y * per_metre),
        .seed = (uint32_t)mrn_operation_get_int(operation, "seed"),
    };
    beds.step = mrn_max(beds.step, 1e-6f);
    return mrn_remap_heights(operation, terrain, terrace_heights, &beds, progress, error);
}

static const MrnParameter parameters[] = {
    {.name = "step",
     .label = N_("Step height"),
     .help = N_("The height from one step to the next"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_METRES,
     .min = 1e-3,
     .max = MRN_MAX_METRES,
     .optional = true,
     .slider = {.min = 0.005,
                .max = 0.5,
                .start = 0.1,
                .scale = MRN_SCALE_RELIEF,
                .logarithmic = true,
                .preset = true}},
    MRN_FRACTION_PARAMETER("sharpness", N_("Sharpness"), N_("From soft waves to cliffs"), "0.5"),
    MRN_FRACTION_PARAMETER("strength", N_("Strength"), N_("How level the steps are"), "1"),
    MRN_FRACTION_PARAMETER("variation", N_("Variation"), N_("How uneven the steps are"), "0"),
    MRN_SEED_PARAMETER,
    {0},
};

const MrnOperationType mrn_operation_terrace = {
    .name = "terrace",
    .label = N_("Terrace"),
    .summary = N_("Cuts the slopes into steps, like beds of rock."),
    .group = MRN_GROUP_FILTER,
    .flags = MRN_OPERATION_MASKED,
    .changes = MRN_CHANGE_HEIGHTS,
    .reach = MRN_REACH_POINT,
    .parameters = parameters,
    .apply = apply,
};
