/* A rounded height is within half a level of the true one. Ever wider blurs are tried, and each place takes
 * the widest that stays within those bounds around it: wide on gentle slopes, none on rough ground. */
#include "base/kernel.h"
#include "ops/operation.h"
#include "tiles/blur.h"
#include "tiles/store.h"

#include <string.h>

/* In samples. */
static const double WIDTHS[] = {0.8, 1.4, 2.5, 4.5, 8, 14, 25};
static const double MENDING_WIDTHS[] = {4, 2.5, 2.5, 1.5, 1.5, 1};
/* A blur is dropped where it leaves the bounds by this part of a level on average. */
#define TOLERANCE 0.007f
/* Little of a thin line's overshoot is left after a blur, so it is taken back several times over. */
#define MENDING_GAIN 3.0f

typedef struct {
    MrnGrid *heights; /* the terrain's */
    MrnGrid *rounded, *candidate;
    MrnGrid *excess; /* by how much the candidate, or the heights, leave the bounds */
    float half_level, bottom, top;
    float mending_gain;
    MrnProgress stage;
} Unstep;

static void clear_unstep(Unstep *unstep)
{
    mrn_grid_free(unstep->rounded);
    mrn_grid_free(unstep->candidate);
    mrn_grid_free(unstep->excess);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Unstep, clear_unstep)

static const float *get_tile(const MrnGrid *grid, const MrnTilePart *part)
{
    return mrn_grid_get_tile(grid, part->column, part->row);
}

static float *edit_tile(MrnGrid *grid, const MrnTilePart *part)
{
    return mrn_grid_edit_tile(grid, part->column, part->row);
}

static int count_cells(const MrnTilePart *part)
{
    return mrn_rect_height(part->rect) * MRN_TILE_SIZE;
}

static bool blur(Unstep *unstep, const MrnGrid *grid, double width, MrnBlurredFunc take, GError **error)
{
    MrnGaussian gaussian = {
        .deviation_x = width, .deviation_y = width, .keep_slopes = grid != unstep->excess};
    return mrn_blur_gaussian(grid, gaussian, take, unstep, &unstep->stage, error);
}

static void propose(const MrnTilePart *part, const float *blurred, void *data)
{
    const Unstep *unstep = data;
    memcpy(edit_tile(unstep->candidate, part), blurred, (size_t)count_cells(part) * sizeof(float));
}

/* Adding back what a second blur takes away keeps summits and hollows from flattening. */
MRN_VECTORIZED static void measure_candidate(const MrnTilePart *part, const float *blurred, void *data)
{
    const Unstep unstep = *(const Unstep *)data;
    const float *rounded = get_tile(unstep.rounded, part);
    float *restrict candidate = edit_tile(unstep.candidate, part), *restrict excess =
                                                                       edit_tile(unstep.excess, part);
    for (int i = 0, count = count_cells(part); i < count; i++) {
        candidate[i] += candidate[i] - blurred[i];
        excess[i] = mrn_max(fabsf(candidate[i] - rounded[i]) - unstep.half_level, 0.0f);
    }
}

MRN_VECTORIZED static void accept(const MrnTilePart *part, const float *excess, void *data)
{
    const Unstep *unstep = data;
    const float *candidate = get_tile(unstep->candidate, part);
    float *restrict heights = edit_tile(unstep->heights, part),
                    per_tolerance = 0.5f / (TOLERANCE * unstep->half_level);
    for (int i = 0, count = count_cells(part); i < count; i++)
        heights[i] += (candidate[i] - heights[i]) * mrn_ease(1.0f - excess[i] * per_tolerance);
}

static bool try_blur(Unstep *unstep, double width, GError **error)
{
    return blur(unstep, unstep->heights, width, propose, error) &&
           blur(unstep, unstep->candidate, width, measure_candidate, error) &&
           blur(unstep, unstep->excess, width + 1.0, accept, error);
}

/* Black and white are often a flat sea or a cut-off summit, so the range is not left. */
MRN_INLINE float bound(const Unstep *unstep, float rounded, float height)
{
    return mrn_clamp(height, mrn_max(rounded - unstep->half_level, mrn_min(rounded, unstep->bottom)),
                     mrn_min(rounded + unstep->half_level, mrn_max(rounded, unstep->top)));
}

MRN_VECTORIZED static void measure_heights(const MrnTilePart *part, void *data)
{
    const Unstep unstep = *(const Unstep *)data;
    const float *rounded = get_tile(unstep.rounded, part), *heights = get_tile(unstep.heights, part);
    float *restrict excess = edit_tile(unstep.excess, part);
    for (int i = 0, count = count_cells(part); i < count; i++)
        excess[i] = bound(&unstep, rounded[i], heights[i]) - heights[i];
}

MRN_VECTORIZED static void take_back(const MrnTilePart *part, const float *excess, void *data)
{
    const Unstep unstep = *(const Unstep *)data;
    float *restrict heights = edit_tile(unstep.heights, part);
    for (int i = 0, count = count_cells(part); i < count; i++)
        heights[i] += unstep.mending_gain * excess[i];
}

/* Merely cutting off what is out of bounds would draw the contour lines again. */
static bool mend(Unstep *unstep, double width, GError **error)
{
    unstep->mending_gain = mrn_min(MENDING_GAIN, (float)width + 0.5f);
    return mrn_grid_each_tile(unstep->heights, mrn_grid_bounds(unstep->heights), measure_heights, unstep,
                              &unstep->stage, error) &&
           blur(unstep, unstep->excess, width, take_back, error);
}

MRN_VECTORIZED static void cut_off(const MrnTilePart *part, void *data)
{
    const Unstep unstep = *(const Unstep *)data;
    const float *rounded = get_tile(unstep.rounded, part);
    float *restrict heights = edit_tile(unstep.heights, part);
    for (int i = 0, count = count_cells(part); i < count; i++)
        heights[i] = bound(&unstep, rounded[i], heights[i]);
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    double source =
        terrain->source_step > 0 ? terrain->source_step : (terrain->range_max - terrain->range_min) / 255.0;
    double level = mrn_operation_get_number_or(operation, "step", source);
    if (!mrn_store_check_room(3 * mrn_grid_full_bytes(terrain->width, terrain->height, MRN_CELL_FLOAT),
                              error))
        return false;
    g_auto(Unstep) unstep = {
        .heights = terrain->heights,
        .rounded = mrn_grid_copy(terrain->heights),
        .candidate = mrn_grid_new(terrain->width, terrain->height, MRN_CELL_FLOAT),
        .excess = mrn_grid_new(terrain->width, terrain->height, MRN_CELL_FLOAT),
        .half_level = (float)MAX(0.5 * level, 1e-12),
        .bottom = (float)terrain->range_min,
        .top = (float)terrain->range_max,
    };
    size_t tries = G_N_ELEMENTS(WIDTHS), rounds = tries + G_N_ELEMENTS(MENDING_WIDTHS);
    for (size_t round = 0; round < rounds; round++) {
        double done = sqrt((double)round / (double)rounds);
        unstep.stage = mrn_progress_part(progress, done, done);
        if (!(round < tries ? try_blur(&unstep, WIDTHS[round], error)
                            : mend(&unstep, MENDING_WIDTHS[round - tries], error)))
            return false;
    }
    return mrn_grid_each_tile(terrain->heights, mrn_terrain_bounds(terrain), cut_off, &unstep, &unstep.stage,
                              error);
}

static int find_margin(const MrnOperation *operation, const MrnTerrain *terrain)
{
    int margin = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(WIDTHS); i++)
        margin += 2 * mrn_blur_gaussian_get_reach(WIDTHS[i]) + mrn_blur_gaussian_get_reach(WIDTHS[i] + 1.0);
    for (size_t i = 0; i < G_N_ELEMENTS(MENDING_WIDTHS); i++)
        margin += mrn_blur_gaussian_get_reach(MENDING_WIDTHS[i]);
    return margin;
}

static const MrnParameter parameters[] = {
    {.name = "step",
     .label = N_("Step height"),
     .help = N_("The height of one grey level; otherwise that of the source file"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_METRES,
     .min = 1e-6,
     .max = MRN_MAX_METRES,
     .optional = true,
     .slider =
         {.min = 0.0005, .max = 0.1, .start = 1 / 255.0, .scale = MRN_SCALE_RELIEF, .logarithmic = true}},
    {0},
};

const MrnOperationType mrn_operation_unstep = {
    .name = "unstep",
    .label = N_("Remove Steps"),
    .summary = N_("Removes the terraces of an 8-bit source."),
    .group = MRN_GROUP_FILTER,
    .flags = MRN_OPERATION_MASKED,
    .changes = MRN_CHANGE_HEIGHTS,
    .reach = MRN_REACH_MARGIN,
    .margin = find_margin,
    .parameters = parameters,
    .apply = apply,
};
