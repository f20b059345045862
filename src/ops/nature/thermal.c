#include "base/noise.h"
#include "ops/nature/rock.h"
#include "ops/nature/talus.h"
#include "ops/nature/traces.h"

/* Patches of firmer and looser ground across the terrain. */
#define PATCHES 24.0
/* Ground that rises or falls by this part of the highest pile marks half of its plane. */
#define HALF_MARK 0.1f
/* How many times as steep as loose ground the hardest patch, the hardest bed and painted rock stand. */
#define PATCH_FIRMNESS 1.4f
#define BED_FIRMNESS 5.0f
#define PAINTED_FIRMNESS 100.0f

typedef struct {
    MrnTerrain *terrain, *before;
    MrnField heights, gradients;
    float gradient, variation, strength, half_mark;
    uint32_t seed;
    float lowest, highest;
    MrnRock rock;
    bool parts_beds; /* otherwise all stand like the hardest */
} Thermal;

static void clear_thermal(Thermal *thermal)
{
    mrn_terrain_free(thermal->before);
    mrn_field_clear(&thermal->heights);
    mrn_field_clear(&thermal->gradients);
    mrn_rock_clear(&thermal->rock);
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

/* Beds only show in slopes. Level ground has a hard cap if it lies high, and otherwise takes loose debris. */
static float find_bed(const Thermal *thermal, int x, int y, float bed)
{
    const MrnField *heights = &thermal->heights;
    const float *row = mrn_field_row(heights, y),
                *below = mrn_field_row(heights, MIN(y + 1, heights->height - 1));
    float east = (row[MIN(x + 1, heights->width - 1)] - row[x]) / (float)thermal->terrain->spacing_x;
    float south = (below[x] - row[x]) / (float)thermal->terrain->spacing_y;
    float high = (row[x] - thermal->lowest) / (thermal->highest - thermal->lowest + FLT_MIN);
    float cap = mrn_rock_find_cap(high) * thermal->rock.strata;
    return mrn_mix(cap, bed, mrn_ease(sqrtf(east * east + south * south) / thermal->gradient));
}

static void harden_row(int y, void *data)
{
    const Thermal *thermal = data;
    const MrnRock *rock = &thermal->rock;
    size_t width = (size_t)thermal->heights.width;
    g_autofree float *patches = g_new(float, 3 * width);
    float *beds = patches + width, *painted = beds + width, *row = mrn_field_row(&thermal->gradients, y);
    mrn_rock_read_patches(rock, &thermal->heights, y, MRN_ROCK_HARDNESS, patches);
    mrn_rock_read_beds(rock, &thermal->heights, y, beds);
    mrn_rock_read_painted(rock, &thermal->heights, y, painted);
    for (size_t x = 0; x < width; x++) {
        float bed = thermal->parts_beds ? find_bed(thermal, (int)x, y, beds[x]) : rock->strata;
        row[x] *= mrn_mix(1.0f, PATCH_FIRMNESS, patches[x]) * mrn_mix(1.0f, BED_FIRMNESS, bed) /
                  mrn_mix(1.0f, 1.0f / PAINTED_FIRMNESS, painted[x]);
    }
}

static bool slide(Thermal *thermal, double from, double to, MrnProgress *progress, GError **error)
{
    const MrnTerrain *terrain = thermal->terrain;
    const MrnRock *rock = &thermal->rock;
    mrn_field_each_row(terrain->width, terrain->height, vary_row, thermal);
    if (rock->strata > 0.0f || rock->patches > 0.0f || rock->painted)
        mrn_field_each_row(terrain->width, terrain->height, harden_row, thermal);
    MrnTalus talus = {terrain->spacing_x, terrain->spacing_y, thermal->gradients, true};
    MrnProgress sliding = mrn_progress_part(progress, from, to);
    return mrn_talus_slide(&talus, &thermal->heights, &sliding, error);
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
    if (!mrn_rock_init(&thermal.rock, operation, terrain, progress, error))
        return false;
    mrn_grid_find_extremes(terrain->heights, &thermal.lowest, &thermal.highest);
    /* One cell of a sheer wall crosses many beds, so walls first lean back as far as the hardest must. */
    double leaning = thermal.rock.strata > 0.0f ? 0.5 : 0;
    if (leaning > 0 && !slide(&thermal, 0, leaning, progress, error))
        return false;
    thermal.parts_beds = true;
    if (!slide(&thermal, leaning, 1, progress, error))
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
    MRN_ROCK_PARAMETERS,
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
