/* After Schott and others, "Terrain Amplification using Multi-scale Erosion", 2024. Each scale halves the
 * cell, roughens the ground and lets rivers work on it. Between their steps the ground is surveyed again, and
 * lifted or lowered by what then differs from the real survey. So the rivers carve without wearing anything
 * down, and the crests and valleys that the survey blurred become sharp. */
#include "ops/nature/detail/amplification.h"

#include "base/noise.h"
#include "ops/nature/detail/coarse-ground.h"
#include "ops/nature/detail/level-ground.h"
#include "ops/nature/detail/rescale.h"
#include "ops/nature/water/lakes.h"
#include "tiles/blur.h"

#include <string.h>

#define MAX_SCALES 17
/* Level ground of so many of the survey's cells is water. Resizing leaves smaller patches on summits. */
#define LEAST_WATER 0.98
/* Of the survey's relief: how far the ground may move. */
#define LEEWAY 1.6f
/* Of the survey's typical gradient: gentler ground is more and more of a plain. */
#define PLAIN_GRADIENT 0.15f
/* The part of its height over a sea that land may lose. */
#define LOWERING 0.9f
/* Cells by which the forms of one scale are pushed about at the next, so that none stays on the grid. */
#define MEANDER 1.3f
/* How deep the gullies of one scale are cut for their width, against those of the scale before. */
#define FADING 0.85f
#define HILLSIDE 110.0f /* metres */
#define SHARPENING 0.65f
/* Of what differs from the survey, the part made good in a step. Over 1, as a spline blurs it; under 2. */
#define CORRECTION 1.6f
/* The part of their depth to which hollows silt up. */
#define FILLED 0.4f
#define STEPS_A_DRAINING 4

typedef struct {
    MrnAmplification settings;
    double east, south;           /* metres across the heights */
    MrnField grounds[MAX_SCALES]; /* the heights at each scale; the last are borrowed */
    int n_scales;
    MrnCoarseGround survey;
    uint8_t *water; /* of the finest scale */
    float sea_level;
    MrnField leeway; /* metres */

    /* The scale being worked on, counted from the coarsest. */
    int scale;
    MrnRivers *rivers;
    MrnRiverLaw law;
    MrnField coarser, gradients; /* the result of the scale before, and its slopes */
    uint8_t *wet;                /* the water at this scale */
} Amplifier;

static void clear_amplifier(Amplifier *amplifier)
{
    for (int scale = 0; scale < amplifier->n_scales - 1; scale++)
        mrn_field_clear(&amplifier->grounds[scale]);
    mrn_coarse_ground_clear(&amplifier->survey);
    g_free(amplifier->water);
    g_free(amplifier->wet);
    mrn_field_clear(&amplifier->leeway);
    mrn_field_clear(&amplifier->coarser);
    mrn_field_clear(&amplifier->gradients);
    mrn_rivers_free(amplifier->rivers);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Amplifier, clear_amplifier)

static int count_survey_samples(double extent, double from, int samples)
{
    return (int)CLAMP(round(extent / from), 2.0, samples - 1.0) + 1;
}

/* A scale that is nearly as fine as the samples gives way to them. */
static int count_samples(double extent, double cell, int least, int samples)
{
    double cells = MAX(round(extent / cell), least - 1.0);
    return cells * 1.4 > samples - 1 ? samples : (int)cells + 1;
}

static void build_scales(Amplifier *amplifier, const MrnField *heights, int columns, int rows)
{
    double cell = sqrt(amplifier->east / (columns - 1) * amplifier->south / (rows - 1));
    MrnField *grounds = amplifier->grounds;
    int last = -1;
    do {
        cell /= 2.0;
        last++;
        grounds[last].width = columns = count_samples(amplifier->east, cell, columns, heights->width);
        grounds[last].height = rows = count_samples(amplifier->south, cell, rows, heights->height);
    } while ((columns < heights->width || rows < heights->height) && last < MAX_SCALES - 1);
    amplifier->n_scales = last + 1;
    grounds[last] = *heights;
    for (int scale = last - 1; scale >= 0; scale--)
        grounds[scale] = mrn_field_resize(&grounds[scale + 1], grounds[scale].width, grounds[scale].height);
}

static int nearest_cell(int cell, int cells, int other_cells)
{
    return (int)((2 * (int64_t)cell * (other_cells - 1) + cells - 1) / (2 * (cells - 1)));
}

static uint8_t *dup_water(const Amplifier *amplifier, const MrnField *ground)
{
    const MrnField *finest = &amplifier->grounds[amplifier->n_scales - 1];
    uint8_t *wet = g_malloc(mrn_field_count(ground));
    g_autofree int *columns = g_new(int, ground->width);
    for (int x = 0; x < ground->width; x++)
        columns[x] = nearest_cell(x, ground->width, finest->width);
    for (int y = 0; y < ground->height; y++) {
        const uint8_t *row = amplifier->water +
                             (size_t)nearest_cell(y, ground->height, finest->height) * (size_t)finest->width;
        for (int x = 0; x < ground->width; x++)
            wet[(size_t)y * (size_t)ground->width + (size_t)x] = row[columns[x]];
    }
    return wet;
}

/* It closes toward a shore, so that the land meets the water where it did; and it is narrow on a plain, which
 * would ripple from the sharpening of the mountains beside it. */
static void find_leeway(Amplifier *amplifier)
{
    const MrnField *ground = &amplifier->grounds[MIN(1, amplifier->n_scales - 1)];
    g_autofree uint8_t *wet = dup_water(amplifier, ground);
    g_auto(MrnField) shore = mrn_field_make(ground->width, ground->height);
    for (size_t i = 0; i < mrn_field_count(&shore); i++)
        shore.cells[i] = wet[i];
    for (int pass = 0; pass < 2 && memchr(wet, 1, mrn_field_count(&shore)); pass++)
        mrn_blur_binomial(shore.cells, shore.width, shore.height);
    amplifier->leeway = mrn_field_resize(&amplifier->survey.relief, ground->width, ground->height);
    float scale = LEEWAY * (float)amplifier->settings.amount;
    float plain = PLAIN_GRADIENT * amplifier->survey.gradient *
                  (float)(amplifier->east / (amplifier->survey.heights.width - 1));
    for (size_t i = 0; i < mrn_field_count(&shore); i++) {
        float *leeway = &amplifier->leeway.cells[i];
        *leeway *= scale * mrn_ease(1.0f - 1.4f * shore.cells[i]) *
                   (0.2f + 0.8f * mrn_ease(*leeway / (plain + FLT_MIN)));
    }
}

static uint32_t seed_of(const Amplifier *amplifier, uint32_t salt)
{
    return mrn_hash(amplifier->settings.seed, (uint32_t)amplifier->scale, salt);
}

static void each_row(Amplifier *amplifier, MrnTaskFunc func)
{
    mrn_field_each_row(amplifier->rivers->heights.width, amplifier->rivers->heights.height, func, amplifier);
}

/* Makes up for what enlarging will blur. */
static void sharpen_change(MrnField *heights, const MrnField *ground)
{
    g_auto(MrnField) change = mrn_field_copy(heights);
    for (size_t i = 0; i < mrn_field_count(&change); i++)
        change.cells[i] -= ground->cells[i];
    g_auto(MrnField) forms = mrn_coarse_ground_find_forms(&change);
    for (size_t i = 0; i < mrn_field_count(&change); i++)
        heights->cells[i] += SHARPENING * forms.cells[i];
}

/* A row of the present scale, from a coarser field. */
MRN_INLINE void read_row(const Amplifier *amplifier, const MrnField *field, int y, float *restrict values)
{
    const MrnField *ground = &amplifier->grounds[amplifier->scale];
    int width = ground->width, last = field->width - 1;
    float across = (float)last / (float)(width - 1);
    float v = (float)y * (float)(field->height - 1) / (float)(ground->height - 1);
    int row = MIN((int)v, field->height - 2);
    const float *above = mrn_field_row(field, row), *below = mrn_field_row(field, row + 1);
    g_autofree float *line = g_new(float, last + 2);
    for (int x = 0; x <= last; x++)
        line[x] = above[x] + (below[x] - above[x]) * (v - (float)row);
    line[last + 1] = line[last];
    for (int x = 0; x < width; x++) {
        float u = (float)x * across;
        int column = (int)u;
        values[x] = line[column] + (line[column + 1] - line[column]) * (u - (float)column);
    }
}

static bool is_last(const Amplifier *amplifier)
{
    return amplifier->scale == amplifier->n_scales - 1;
}

/* Of the usual cutting. The last scale shows as it is, where the others are softened by the next; and a cell
 * as wide as a hillside holds whole valleys, where a small one holds only rills. */
static float find_share(const Amplifier *amplifier)
{
    float cell = mrn_drainage_cell_size(amplifier->rivers->drainage);
    return is_last(amplifier) ? 0.25f + 0.25f * mrn_ease(cell / HILLSIDE) : 1.0f;
}

static int count_steps(const Amplifier *amplifier)
{
    return is_last(amplifier) ? STEPS_A_DRAINING : 2 * STEPS_A_DRAINING;
}

/* Adds the coarser scale's heights, which are in `spare`, to the ground's own finer forms. Then gives the
 * water bumps to gather between, and rock that is as easily cut as the survey is rugged. */
MRN_VECTORIZED static void roughen_row(int y, void *data)
{
    const Amplifier *amplifier = data;
    const MrnRivers rivers = *amplifier->rivers;
    int width = rivers.heights.width;
    size_t count = (size_t)width, first = (size_t)y * count;
    g_autofree float *room = g_new(float, 7 * count);
    float *ruggedness = room, *gradients = room + count, *inherited = gradients + count;
    float *columns = inherited + count, *rows = columns + count, *knobs = rows + count,
          *patches = knobs + count;
    read_row(amplifier, &amplifier->survey.ruggedness, y, ruggedness);
    read_row(amplifier, &amplifier->gradients, y, gradients);

    float cell = mrn_drainage_cell_size(rivers.drainage), amount = (float)amplifier->settings.amount;
    float across = rivers.drainage->distances[0] / cell, down = rivers.drainage->distances[2] / cell;
    float west = (float)amplifier->settings.west / cell, meander = amplifier->scale ? MEANDER : 0.0f;
    float south = (float)amplifier->settings.north / cell + down * (float)y;
    uint32_t seed = seed_of(amplifier, 1);
    MRN_INDEPENDENT
    for (int x = 0; x < width; x++) {
        float east = west + across * (float)x;
        float u = 0.41f * east + 0.23f * south, v = 0.41f * south - 0.23f * east;
        ruggedness[x] *= amount;
        float push = meander * mrn_min(10.0f * ruggedness[x] / (gradients[x] + FLT_MIN), 1.0f);
        columns[x] = (float)x + push / across * mrn_noise(0.53f * u, 0.53f * v, seed);
        rows[x] = (float)y + push / down * mrn_noise(0.53f * v + 0.5f, 0.53f * u + 0.5f, seed + 1);
        knobs[x] = mrn_noise(u, v, seed + 2);
        patches[x] = mrn_noise(0.26f * east, 0.26f * south, seed + 3);
    }
    mrn_field_gather(&rivers.spare, columns, rows, width, inherited);

    float bumps = cell * (amplifier->scale ? 2.5f : 4.0f) * sqrtf(find_share(amplifier));
    float usual = MRN_USUAL_FIRMNESS / amplifier->law.steepest;
    MRN_INDEPENDENT
    for (int x = 0; x < width; x++) {
        float rugged = ruggedness[x], gradient = gradients[x];
        rivers.heights.cells[first + x] += inherited[x] + bumps * rugged * (knobs[x] + patches[x]);
        float soft = 2.0f * rugged / (gradient + 0.5f * rugged + FLT_MIN) * (1.0f - 0.8f * patches[x]);
        /* Crags stand out of the steepest ground, and an even slope with no gullies has a grain. */
        float even = mrn_ease(1.0f - 4.0f * rugged / (gradient + FLT_MIN));
        float crags = 0.2f + mrn_max(0.5f * mrn_ease(2.0f * gradient - 1.0f), 0.28f * even);
        float firm = (0.62f * gradient + 2.0f * rugged) * (1.0f + crags * knobs[x]);
        rivers.softness[first + x] = mrn_round_byte(MRN_USUAL_SOFTNESS * soft);
        rivers.firmness[first + x] = mrn_round_byte(0.5f + usual * firm);
    }
}

static MrnRiverLaw make_law(const Amplifier *amplifier)
{
    float strength = (float)MIN(amplifier->settings.amount, 1.0), steps = (float)count_steps(amplifier);
    float incision = amplifier->scale ? 2.1f : 2.5f;
    for (int scale = 0; scale < amplifier->scale; scale++)
        incision *= FADING;
    return (MrnRiverLaw){
        .incision = incision * find_share(amplifier) / steps,
        .widest = 50,
        .creep = strength * 0.2f / steps,
        .steepest = amplifier->survey.gradient,
        .sliding = strength * (is_last(amplifier) ? 1.5f : 1.0f),
        .base_level = -INFINITY,
    };
}

static void begin_scale(Amplifier *amplifier)
{
    const MrnField *ground = &amplifier->grounds[amplifier->scale];
    const MrnField *coarser_ground = amplifier->scale ? ground - 1 : &amplifier->survey.heights;
    MrnField *coarser = &amplifier->coarser, *gradients = &amplifier->gradients;
    *gradients = mrn_coarse_ground_measure_gradients(coarser, amplifier->east / (coarser->width - 1),
                                                     amplifier->south / (coarser->height - 1));
    mrn_blur_binomial(gradients->cells, gradients->width, gradients->height);
    sharpen_change(coarser, coarser_ground);

    MrnRivers *rivers = amplifier->rivers =
        mrn_rivers_new(ground->width, ground->height, amplifier->east / (ground->width - 1),
                       amplifier->south / (ground->height - 1));
    amplifier->law = make_law(amplifier);
    mrn_rescale_add(coarser, 1.0f, &rivers->spare);
    mrn_field_clear(coarser);
    memcpy(rivers->heights.cells, ground->cells, mrn_field_count(ground) * sizeof(float));
    mrn_rescale_add(coarser_ground, -1.0f, &rivers->heights);
    each_row(amplifier, roughen_row);
    mrn_field_clear(gradients);
    g_free(amplifier->wet);
    amplifier->wet = is_last(amplifier) ? g_steal_pointer(&amplifier->water) : dup_water(amplifier, ground);
}

/* Keeps the heights within their leeway, and the water as it was. */
MRN_INLINE void hold_row(const Amplifier *amplifier, int y, bool gently)
{
    const MrnField *ground = &amplifier->grounds[amplifier->scale];
    int width = ground->width;
    const float *before = mrn_field_row(ground, y);
    const uint8_t *wet = amplifier->wet + (size_t)y * (size_t)width;
    float *restrict heights = mrn_field_row(&amplifier->rivers->heights, y);
    g_autofree float *leeway = g_new(float, width);
    read_row(amplifier, &amplifier->leeway, y, leeway);
    float sea_level = amplifier->sea_level;
    for (int x = 0; x < width; x++) {
        float change = heights[x] - before[x], most = leeway[x] * (float)(1 - wet[x]);
        most = mrn_min(most, change < 0.0f ? LOWERING * mrn_max(before[x] - sea_level, 0.0f) : most);
        float part = mrn_clamp(change / (most + FLT_MIN), -1.5f, 1.5f);
        float eased = before[x] + most * (part - (4.0f / 27.0f) * part * part * part);
        heights[x] = gently ? eased : mrn_clamp(heights[x], before[x] - most, before[x] + most);
    }
}

MRN_VECTORIZED static void ease_row(int y, void *data)
{
    hold_row(data, y, true);
}

MRN_VECTORIZED static void clamp_row(int y, void *data)
{
    hold_row(data, y, false);
}

/* The rivers leave a lip where they run over the edge. */
static void mend_edges(Amplifier *amplifier)
{
    const float *ground = amplifier->grounds[amplifier->scale].cells;
    float *heights = amplifier->rivers->heights.cells;
    int width = amplifier->rivers->heights.width, last = (amplifier->rivers->heights.height - 1) * width;
    for (int west = width, east = 2 * width - 1; west < last; west += width, east += width) {
        heights[west] = ground[west] + (heights[west + 1] - ground[west + 1]);
        heights[east] = ground[east] + (heights[east - 1] - ground[east - 1]);
    }
    for (int north = 0, south = last; north < width; north++, south++) {
        heights[north] = ground[north] + (heights[north + width] - ground[north + width]);
        heights[south] = ground[south] + (heights[south - width] - ground[south - width]);
    }
}

static void meet_survey(Amplifier *amplifier)
{
    const MrnField *wanted = &amplifier->survey.heights;
    g_auto(MrnField) seen = mrn_rescale_shrink(&amplifier->rivers->heights, wanted->width, wanted->height);
    for (size_t i = 0; i < mrn_field_count(&seen); i++)
        seen.cells[i] = wanted->cells[i] - seen.cells[i];
    mrn_rescale_add(&seen, CORRECTION, &amplifier->rivers->heights);
}

/* Leads all water to the edge, to level ground or to a sink. Hollows silt up part of the way, and their rims
 * are cut down to meet that. */
static bool drain(Amplifier *amplifier, MrnProgress *progress, GError **error)
{
    MrnRivers *rivers = amplifier->rivers;
    MrnDrainage *drainage = rivers->drainage;
    const MrnCoarseGround *survey = &amplifier->survey;
    mrn_drainage_route(drainage, rivers->heights.cells, -INFINITY, 0, 0);
    const uint8_t *wet = amplifier->wet;
    uint8_t *directions = drainage->directions;
    size_t cells = mrn_field_count(&rivers->heights);
    for (size_t i = 0; i < cells; i++)
        directions[i] = wet[i] ? MRN_DIRECTION_OUTLET : directions[i];
    for (guint i = 0; i < survey->sinks->len; i++) {
        int32_t sink = g_array_index(survey->sinks, int32_t, i);
        mrn_sinks_open_at(
            drainage, nearest_cell(sink % survey->heights.width, survey->heights.width, drainage->width),
            nearest_cell(sink / survey->heights.width, survey->heights.height, drainage->height));
    }
    return mrn_rivers_drain_routed(rivers, &amplifier->law, FILLED, progress, error);
}

static bool carve(Amplifier *amplifier, MrnProgress *progress, GError **error)
{
    int steps = count_steps(amplifier);
    for (int step = 0; step < steps; step++) {
        double done = (double)step / steps;
        MrnProgress draining = mrn_progress_part(progress, done, done);
        if (!mrn_progress_report(progress, done, error) ||
            (step % STEPS_A_DRAINING == 0 && !drain(amplifier, &draining, error)))
            return false;
        mrn_rivers_step(amplifier->rivers, &amplifier->law, seed_of(amplifier, 16 + (uint32_t)step));
        mend_edges(amplifier);
        meet_survey(amplifier);
    }
    each_row(amplifier, ease_row);
    return true;
}

static bool finish(Amplifier *amplifier, MrnField *heights, MrnProgress *progress, GError **error)
{
    MrnRivers *rivers = amplifier->rivers;
    if (!drain(amplifier, progress, error))
        return false;
    /* Draining has cut into the water and the plains. With those mended, nothing may lie below them. */
    each_row(amplifier, clamp_row);
    mrn_lakes_fill(rivers->drainage, rivers->heights.cells, 0);
    each_row(amplifier, clamp_row);
    memcpy(heights->cells, rivers->heights.cells, mrn_field_count(heights) * sizeof(float));
    return true;
}

static bool prepare(Amplifier *amplifier, const MrnField *heights, int columns, int rows,
                    MrnProgress *progress, GError **error)
{
    amplifier->water = mrn_level_ground_dup(
        heights, LEAST_WATER * (heights->width - 1) / (columns - 1) * (heights->height - 1) / (rows - 1),
        &amplifier->sea_level);
    build_scales(amplifier, heights, columns, rows);
    MrnCoarseGround *survey = &amplifier->survey;
    if (!mrn_coarse_ground_take(survey, &amplifier->grounds[MIN(2, amplifier->n_scales - 1)], columns, rows,
                                amplifier->east, amplifier->south, progress, error))
        return false;
    find_leeway(amplifier);
    amplifier->coarser = mrn_field_copy(&survey->heights);
    return true;
}

bool mrn_amplify(const MrnAmplification *settings, MrnField *heights, MrnProgress *progress, GError **error)
{
    g_auto(Amplifier) amplifier = {*settings, (heights->width - 1) * settings->spacing_x,
                                   (heights->height - 1) * settings->spacing_y};
    if (MIN(heights->width, heights->height) < 3 || settings->amount == 0)
        return true;
    /* Bumps, cutting and slopes all grow with it, and each feeds the others. */
    amplifier.settings.amount = MIN(settings->amount, sqrt(settings->amount));
    int columns = count_survey_samples(amplifier.east, settings->from_x, heights->width);
    int rows = count_survey_samples(amplifier.south, settings->from_y, heights->height);
    if (columns == heights->width && rows == heights->height)
        return true;
    MrnProgress preparing = mrn_progress_part(progress, 0, 0.05);
    if (!prepare(&amplifier, heights, columns, rows, &preparing, error))
        return false;

    for (;; amplifier.scale++) {
        /* Each scale takes about three times as long as all before it. */
        double end = 0.05 + ldexp(0.8, 2 * (amplifier.scale + 1 - amplifier.n_scales));
        MrnProgress carving = mrn_progress_part(progress, 0.05 + (end - 0.05) / 4.0, end);
        MrnProgress ending = mrn_progress_part(progress, end, 1);
        begin_scale(&amplifier);
        if (!carve(&amplifier, &carving, error))
            return false;
        if (is_last(&amplifier))
            return finish(&amplifier, heights, &ending, error);
        amplifier.coarser = amplifier.rivers->heights;
        amplifier.rivers->heights = (MrnField){0};
        g_clear_pointer(&amplifier.rivers, mrn_rivers_free);
    }
}
