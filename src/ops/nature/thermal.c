#include "base/noise.h"
#include "ops/nature/parameters.h"
#include "ops/nature/talus.h"
#include "ops/nature/traces.h"

/* Patches of firmer and looser ground across the terrain. */
#define PATCHES 24.0
/* Ground that rises or falls by this part of the highest pile marks half of its plane. */
#define HALF_MARK 0.1f

typedef struct {
    MrnTerrain *terrain, *before;
    MrnField heights, gradients;
    float gradient, variation, strength, half_mark;
    uint32_t seed;
} Thermal;

static void clear_thermal(Thermal *thermal)
{
    mrn_terrain_free(thermal->before);
    mrn_field_clear(&thermal->heights);
    mrn_field_clear(&thermal->gradients);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Thermal, clear_thermal)

MRN_VECTORIZED static void vary_row(int y, void *data)
{
    const Thermal thermal = *(const Thermal *)data;
    double per_metre = PATCHES / mrn_terrain_longer_extent(thermal.terrain);
    float across = (float)(thermal.terrain->spacing_x * per_metre);
    float south = (float)(y * thermal.terrain->spacing_y * per_metre),
          *row = mrn_field_row(&thermal.gradients, y);
    for (int x = 0; x < thermal.gradients.width; x++) {
        float loose = mrn_ease(0.5f + mrn_noise_rough((float)x * across, south, thermal.seed));
        row[x] = thermal.gradient * (1.0f - 0.6f * thermal.variation * loose);
    }
}

static void store_tile(const MrnTilePart *part, void *data)
{
    const Thermal *thermal = data;
    MrnTerrain *terrain = thermal->terrain;
    float *heights = mrn_grid_edit_tile(terrain->heights, part->column, part->row);
    for (int y = part->rect.y0; y < part->rect.y1; y++) {
        const float *rested = mrn_field_row(&thermal->heights, y);
        for (int x = part->rect.x0, i = (y - part->rect.y0) * MRN_TILE_SIZE; x < part->rect.x1; x++, i++)
            heights[i] = mrn_mix(heights[i], rested[x], thermal->strength);
    }
    mrn_traces_mark_moved(terrain, thermal->before, part, thermal->half_mark);
    mrn_grid_trim_tile(terrain->planes[MRN_PLANE_WEAR], part->column, part->row);
    mrn_grid_trim_tile(terrain->planes[MRN_PLANE_SEDIMENT], part->column, part->row);
}

static float find_highest_pile(const Thermal *thermal)
{
    g_auto(MrnField) before = mrn_field_from_grid(thermal->terrain->heights);
    float highest = 0;
    for (size_t i = 0; i < mrn_field_count(&before); i++)
        highest = mrn_max(highest, thermal->heights.cells[i] - before.cells[i]);
    return highest;
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    g_auto(Thermal) thermal = {
        .terrain = terrain,
        .before = mrn_terrain_copy(terrain),
        .heights = mrn_field_from_grid(terrain->heights),
        .gradients = mrn_field_make(terrain->width, terrain->height),
        .gradient = (float)tan(mrn_operation_get_number(operation, "talus") / MRN_DEGREES_PER_RADIAN),
        .variation = (float)mrn_operation_get_number(operation, "variation"),
        .strength = (float)mrn_operation_get_number(operation, "strength"),
        .seed = (uint32_t)mrn_operation_get_int(operation, "seed"),
    };
    mrn_field_each_row(terrain->width, terrain->height, vary_row, &thermal);
    MrnTalus talus = {terrain->spacing_x, terrain->spacing_y, thermal.gradients, true};
    if (!mrn_talus_slide(&talus, &thermal.heights, progress, error))
        return false;
    thermal.half_mark = HALF_MARK * find_highest_pile(&thermal);
    if (thermal.half_mark > 0.0f)
        mrn_grid_each_tile(terrain->heights, mrn_terrain_bounds(terrain), store_tile, &thermal, NULL, NULL);
    return true;
}

static const MrnParameter parameters[] = {
    MRN_TALUS_PARAMETER,
    MRN_FRACTION_PARAMETER("strength", N_("Strength"), N_("How much of the way to rest the ground goes"),
                           "1"),
    MRN_FRACTION_PARAMETER("variation", N_("Variation"), N_("How much gentler the slopes are in places"),
                           "0"),
    MRN_SEED_PARAMETER,
    {0},
};

const MrnOperationType mrn_operation_thermal = {
    .name = "thermal",
    .label = N_("Thermal Erosion"),
    .summary = N_("Steep slopes slide until they rest."),
    .group = MRN_GROUP_ERODE,
    .flags = MRN_OPERATION_MASKED,
    .changes = MRN_CHANGE_HEIGHTS | MRN_CHANGE_TRACES,
    .reach = MRN_REACH_WHOLE,
    .working_bytes = (MRN_TALUS_FIELDS + 2) * sizeof(float),
    .parameters = parameters,
    .apply = apply,
};
