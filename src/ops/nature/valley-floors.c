#include "ops/nature/parameters.h"
#include "ops/nature/water/alluvium.h"
#include "ops/nature/water/lakes.h"

/* The usual width of a floor, as a part of the terrain's. */
#define USUAL_WIDTH 0.03
/* Of 255. */
#define FULL_SEDIMENT 230.0f

typedef struct {
    MrnTerrain *terrain;
    MrnAlluvium alluvium;
    float base_level, highest;
    MrnField heights;
    uint8_t *loose; /* the new sediment; 0 only where the ground is as it was */
} Flooring;

static void clear_flooring(Flooring *job)
{
    mrn_alluvium_clear(&job->alluvium);
    mrn_field_clear(&job->heights);
    g_free(job->loose);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Flooring, clear_flooring)

MRN_VECTORIZED static void lay_row(int y, void *data)
{
    const Flooring *job = data;
    const MrnField outsides = job->alluvium.outside, levels = job->alluvium.levels, fans = job->alluvium.fans;
    int width = job->heights.width;
    float *heights = mrn_field_row(&job->heights, y), base_level = job->base_level;
    uint8_t *loose = job->loose + (size_t)y * (size_t)width;
    float highest = job->highest, reach = job->alluvium.reach, gradient = job->alluvium.gradient;
    float across = (float)(levels.width - 1) / (float)(width - 1);
    float v = (float)y * (float)(levels.height - 1) / (float)(job->heights.height - 1);
    MRN_INDEPENDENT
    for (int x = 0; x < width; x++) {
        float u = across * (float)x, before = heights[x], level = mrn_field_interpolate(&levels, u, v);
        float sway =
            mrn_alluvium_find_sway(before - level, mrn_field_interpolate(&outsides, u, v), reach, gradient);
        float planed = mrn_mix(before, level, sway), fan = mrn_field_interpolate(&fans, u, v);
        float after = before < base_level ? before : mrn_clamp(mrn_max(planed, fan), base_level, highest);
        float cover = fan > planed ? 1.0f : mrn_ease(4.0f * sway - 3.0f);
        loose[x] = mrn_round_byte(after == before ? 0.0f : 1.0f + FULL_SEDIMENT * cover);
        heights[x] = after;
    }
}

static bool was_pit(const Flooring *job, const MrnDrainage *drainage, int32_t cell)
{
    for (int direction = 0; direction <= MRN_DIRECTION_PIT; direction++)
        if (job->loose[cell + drainage->offsets[direction]])
            return false;
    return true;
}

/* Fills the hollows that the floors and fans have dammed. Those that were there before stay. */
static bool silt_up(Flooring *job, MrnProgress *progress, GError **error)
{
    const MrnTerrain *terrain = job->terrain;
    g_autoptr(MrnDrainage) drainage =
        mrn_drainage_new(terrain->width, terrain->height, terrain->spacing_x, terrain->spacing_y);
    mrn_drainage_route(drainage, job->heights.cells, job->base_level, 0, 0);
    for (int32_t cell = 0; cell < terrain->width * terrain->height; cell++)
        if (drainage->directions[cell] == MRN_DIRECTION_PIT && was_pit(job, drainage, cell))
            drainage->directions[cell] = MRN_DIRECTION_OUTLET;
    mrn_sinks_open(&job->alluvium.sinks, drainage);
    if (!mrn_lakes_connect(drainage, job->heights.cells, progress, error))
        return false;
    g_auto(MrnField) dammed = mrn_field_copy(&job->heights);
    mrn_lakes_fill(drainage, job->heights.cells, FLT_MIN);
    for (size_t i = 0; i < mrn_field_count(&dammed); i++)
        job->loose[i] = job->heights.cells[i] > dammed.cells[i] ? (uint8_t)FULL_SEDIMENT : job->loose[i];
    return true;
}

static void store_tile(const MrnTilePart *part, void *data)
{
    const Flooring *job = data;
    MrnGrid *plane = job->terrain->planes[MRN_PLANE_SEDIMENT];
    float *heights = mrn_grid_edit_tile(job->terrain->heights, part->column, part->row);
    uint8_t *sediment = mrn_grid_edit_tile(plane, part->column, part->row);
    for (int y = part->rect.y0; y < part->rect.y1; y++) {
        size_t first = (size_t)y * (size_t)job->heights.width;
        for (int x = part->rect.x0, i = (y - part->rect.y0) * MRN_TILE_SIZE; x < part->rect.x1; x++, i++) {
            heights[i] = job->heights.cells[first + (size_t)x];
            sediment[i] = MAX(sediment[i], job->loose[first + (size_t)x]);
        }
    }
    mrn_grid_trim_tile(plane, part->column, part->row);
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    if (MIN(terrain->width, terrain->height) < 3)
        return true;
    MrnAlluviumSettings settings = {
        .width =
            mrn_operation_get_number_or(operation, "width", USUAL_WIDTH * mrn_terrain_longer_extent(terrain)),
        .fans = mrn_operation_get_number(operation, "fans"),
        .base_level = mrn_sinks_find_base_level(
            terrain, mrn_operation_get_number_or(operation, "sea-level", -INFINITY)),
        .seed = (uint32_t)mrn_operation_get_int(operation, "seed"),
    };
    g_auto(Flooring) job = {terrain, .base_level = settings.base_level};
    MrnProgress planning = mrn_progress_part(progress, 0, 0.4),
                silting = mrn_progress_part(progress, 0.6, 0.9);
    MrnProgress storing = mrn_progress_part(progress, 0.9, 1);
    if (!mrn_alluvium_plan(&job.alluvium, &settings, terrain, &planning, error))
        return false;
    float lowest = 0;
    mrn_grid_find_extremes(terrain->heights, &lowest, &job.highest);
    job.heights = mrn_field_from_grid(terrain->heights);
    job.loose = g_malloc(mrn_field_count(&job.heights));
    mrn_field_each_row(terrain->width, terrain->height, lay_row, &job);
    mrn_alluvium_clear(&job.alluvium);
    return silt_up(&job, &silting, error) && mrn_grid_each_tile(terrain->heights, mrn_terrain_bounds(terrain),
                                                                store_tile, &job, &storing, error);
}

static const MrnParameter parameters[] = {
    {.name = "width",
     .label = N_("Floor width"),
     .help = N_("The width of a large river’s floor; smaller rivers get narrower ones"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_METRES,
     .min = 1e-3,
     .max = MRN_MAX_METRES,
     .optional = true,
     .slider = {.min = 0.005,
                .max = 0.15,
                .start = USUAL_WIDTH,
                .scale = MRN_SCALE_EXTENT,
                .logarithmic = true,
                .preset = true}},
    MRN_FRACTION_PARAMETER("fans", N_("Fans"), N_("How far side streams spread their sediment"), "0.5"),
    MRN_SEA_LEVEL_PARAMETER,
    MRN_SEED_PARAMETER,
    {0},
};

const MrnOperationType mrn_operation_valley_floors = {
    .name = "valley-floors",
    .label = N_("Valley Floors"),
    .summary = N_("Large rivers sweep level floors, and side streams spread fans on them."),
    .group = MRN_GROUP_ERODE,
    .flags = MRN_OPERATION_MASKED,
    .changes = MRN_CHANGE_HEIGHTS | MRN_CHANGE_TRACES,
    .reach = MRN_REACH_WHOLE,
    .working_bytes = MRN_DRAINAGE_BYTES_PER_CELL + 9,
    .parameters = parameters,
    .apply = apply,
};
