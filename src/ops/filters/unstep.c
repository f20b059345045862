/* A rounded height is within half a level of the true one. Ever wider blurs are tried, and each place takes
 * the widest that stays within those bounds around it: wide on gentle slopes, none on rough ground. */
#include "ops/filters/gaussian.h"
#include "ops/filters/remap.h"

#include <string.h>

/* In samples. */
static const double WIDTHS[] = {0.8, 1.4, 2.5, 4.5, 8, 14, 25};
static const double MENDING_WIDTHS[] = {4, 2.5, 2.5, 1.5, 1.5, 1};
/* A blur is dropped where it leaves the bounds by this part of a level on average. */
#define TOLERANCE 0.007f
/* Little of a thin line's overshoot is left after a blur, so it is taken back several times over. */
#define MENDING_GAIN 3.0f

typedef struct {
    MrnField rounded, heights, candidate, scratch;
    float half_level, bottom, top;
    MrnProgress stage;
} Unstep;

static void clear_unstep(Unstep *unstep)
{
    mrn_field_clear(&unstep->rounded);
    mrn_field_clear(&unstep->heights);
    mrn_field_clear(&unstep->candidate);
    mrn_field_clear(&unstep->scratch);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Unstep, clear_unstep)

/* Black and white are often a flat sea or a cut-off summit, so the range is not left. */
static inline float bound(const Unstep *unstep, size_t cell, float height)
{
    float rounded = unstep->rounded.cells[cell];
    return mrn_clamp(height, mrn_max(rounded - unstep->half_level, mrn_min(rounded, unstep->bottom)),
                     mrn_min(rounded + unstep->half_level, mrn_max(rounded, unstep->top)));
}

static bool blur_into(Unstep *unstep, MrnField *to, const MrnField *from, double width, GError **error)
{
    memcpy(to->cells, from->cells, mrn_field_count(from) * sizeof(float));
    return mrn_gaussian_blur(to, width, width, true, &unstep->stage, error);
}

static bool try_blur(Unstep *unstep, double width, GError **error)
{
    float *heights = unstep->heights.cells, *candidate = unstep->candidate.cells,
          *scratch = unstep->scratch.cells;
    size_t count = mrn_field_count(&unstep->heights);
    if (!blur_into(unstep, &unstep->candidate, &unstep->heights, width, error) ||
        !blur_into(unstep, &unstep->scratch, &unstep->candidate, width, error))
        return false;
    /* Adding back what a second blur takes away keeps summits and hollows from flattening. */
    float half_level = unstep->half_level, per_tolerance = 0.5f / (TOLERANCE * half_level);
    for (size_t i = 0; i < count; i++) {
        candidate[i] += candidate[i] - scratch[i];
        scratch[i] = mrn_max(fabsf(candidate[i] - unstep->rounded.cells[i]) - half_level, 0.0f);
    }
    if (!mrn_gaussian_blur(&unstep->scratch, width + 1.0, width + 1.0, false, &unstep->stage, error))
        return false;
    for (size_t i = 0; i < count; i++)
        heights[i] += (candidate[i] - heights[i]) * mrn_ease(1.0f - scratch[i] * per_tolerance);
    return true;
}

/* Merely cutting off what is out of bounds would draw the contour lines again. */
static bool mend(Unstep *unstep, double width, GError **error)
{
    const Unstep own = *unstep;
    size_t count = mrn_field_count(&own.heights);
    for (size_t i = 0; i < count; i++)
        own.scratch.cells[i] = bound(&own, i, own.heights.cells[i]) - own.heights.cells[i];
    if (!mrn_gaussian_blur(&unstep->scratch, width, width, false, &unstep->stage, error))
        return false;
    for (size_t i = 0; i < count; i++)
        own.heights.cells[i] += mrn_min(MENDING_GAIN, (float)width + 0.5f) * own.scratch.cells[i];
    return true;
}

static void store_heights(float *heights, int count, int x, int y, const void *data)
{
    const Unstep *unstep = data;
    size_t first = (size_t)y * (size_t)unstep->heights.width + (size_t)x;
    for (int i = 0; i < count; i++)
        heights[i] = bound(unstep, first + (size_t)i, unstep->heights.cells[first + (size_t)i]);
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    double source =
        terrain->source_step > 0 ? terrain->source_step : (terrain->range_max - terrain->range_min) / 255.0;
    double level = mrn_operation_get_number_or(operation, "step", source);
    if (!mrn_field_check_memory(terrain->heights, 5, error))
        return false;
    g_auto(Unstep) unstep = {
        .rounded = mrn_field_from_grid(terrain->heights),
        .heights = mrn_field_from_grid(terrain->heights),
        .candidate = mrn_field_make(terrain->width, terrain->height),
        .scratch = mrn_field_make(terrain->width, terrain->height),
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
    return mrn_remap_heights(terrain, store_heights, &unstep, &unstep.stage, error);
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
    .parameters = parameters,
    .apply = apply,
};
