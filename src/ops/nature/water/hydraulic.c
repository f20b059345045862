/* Erosion from coarse to fine, after Schott and others, "Terrain Amplification using Multi-scale Erosion",
 * 2024. The scales are fixed in metres: more samples only add finer scales to the same valleys. */
#include "ops/nature/water/hydraulic.h"

#include "base/noise.h"
#include "ops/nature/traces.h"
#include "ops/nature/water/bedrock.h"
#include "ops/nature/water/uplift.h"
#include "terrain/resample.h"
#include "tiles/blur.h"

#include <string.h>

#define MAX_SCALES 17
/* Cells of the coarsest scale across the widest valley. */
#define CELLS_A_VALLEY 16.0
#define MIN_CELLS 8
/* The gradient that hillsides of ordinary rock approach, however high the mountains. */
#define ROCK_GRADIENT 1.1
/* A duration of 1 cuts open the basins that are no deeper than this part of the relief. */
#define BREACHING 0.35
#define STEPS_A_DRAINING 8
#define STEPS_AN_UPLIFT 4
#define STEPS_AN_EXPOSURE 2
#define UPLIFT_REGION 16
/* Cells by which the valleys of one scale are pushed about at the next, so that none stays on the grid. */
#define MEANDER 2.5f
#define MEANDER_FREQUENCY 0.14f

/* What one scale hands to the next. */
typedef struct {
    MrnField ground; /* before any erosion */
    MrnField change, sediment;
} CoarseLevel;

typedef struct {
    MrnHydraulic settings;
    MrnTerrain *terrain;
    MrnGrid *grounds[MAX_SCALES]; /* the terrain's heights at each scale, the finest first */
    int n_scales;
    float lowest, highest, base_level;
    float gradient;    /* that is typical of the terrain's slopes */
    float strength;    /* 0 to 1: holds back all that a short erosion has no time for */
    MrnField mobility; /* for the uplift: plains and plateaus stay where they are */
    MrnSinks sinks;
    CoarseLevel coarser;

    /* The scale being worked on, counted from the coarsest. */
    int scale;
    MrnField ground;
    MrnRivers *rivers;
    MrnRiverLaw law;
    MrnBedrock bedrock;
} Erosion;

static void clear_coarse_level(CoarseLevel *coarser)
{
    mrn_field_clear(&coarser->ground);
    mrn_field_clear(&coarser->change);
    mrn_field_clear(&coarser->sediment);
}

static void clear_erosion(Erosion *erosion)
{
    for (int i = 0; i < erosion->n_scales; i++)
        mrn_grid_free(erosion->grounds[i]);
    mrn_field_clear(&erosion->mobility);
    mrn_field_clear(&erosion->ground);
    clear_coarse_level(&erosion->coarser);
    mrn_rivers_free(erosion->rivers);
    mrn_bedrock_clear(&erosion->bedrock);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Erosion, clear_erosion)

/* A scale that is nearly as fine as the samples gives way to them. */
static int count_samples(double extent, double coarsest_cell, int scale, int samples)
{
    double cells = ldexp(MAX(round(extent / coarsest_cell), MIN_CELLS), scale);
    return cells * 1.4 > samples - 1 ? samples : (int)cells + 1;
}

static bool build_scales(Erosion *erosion, MrnProgress *progress, GError **error)
{
    const MrnTerrain *terrain = erosion->terrain;
    double cell = erosion->settings.size / CELLS_A_VALLEY;
    int widths[MAX_SCALES], heights[MAX_SCALES], count = 0;
    do {
        widths[count] = count_samples(mrn_terrain_extent_x(terrain), cell, count, terrain->width);
        heights[count] = count_samples(mrn_terrain_extent_y(terrain), cell, count, terrain->height);
        count++;
    } while (widths[count - 1] < terrain->width || heights[count - 1] < terrain->height);

    const MrnGrid *finer = terrain->heights;
    for (int scale = count - 1; scale >= 0; scale--) {
        MrnProgress stage = mrn_progress_part(progress, 0, 0);
        MrnGrid *ground = mrn_grid_resample(finer, widths[scale], heights[scale], &stage, error);
        if (!ground)
            return false;
        finer = erosion->grounds[erosion->n_scales++] = ground;
    }
    return true;
}

static bool has_sea(const Erosion *erosion)
{
    return erosion->base_level > erosion->lowest;
}

static void survey(Erosion *erosion)
{
    const MrnField *ground = &erosion->ground;
    MrnField *mobility = &erosion->mobility;
    *mobility = mrn_field_make(ground->width, ground->height);
    float foot = 0.35f * (erosion->highest - erosion->base_level);
    erosion->gradient = mrn_rivers_typical_gradient(erosion->rivers, ground);
    for (int y = 0; y < ground->height; y++) {
        g_autofree float *gradients = mrn_rivers_dup_gradients(erosion->rivers, ground, y);
        for (int x = 0; x < ground->width; x++) {
            /* Foothills fade into a sea or a plain, and do not end in a rim. */
            float inland =
                has_sea(erosion) ? (mrn_field_row(ground, y)[x] - erosion->base_level) / foot : 1.0f;
            mrn_field_row(mobility, y)[x] =
                mrn_ease(4.0f * gradients[x] / erosion->gradient) * mrn_clamp(inland, 0.0f, 1.0f);
        }
    }
    for (int pass = 0; pass < 2; pass++)
        mrn_blur_binomial(mobility->cells, mobility->width, mobility->height);
}

static uint32_t seed_of(const Erosion *erosion, uint32_t salt)
{
    return mrn_hash(erosion->settings.seed, (uint32_t)erosion->scale, salt);
}

/* The ground of this scale, with what the coarser ones did to it. */
MRN_VECTORIZED static void inherit_row(int y, void *data)
{
    const Erosion *erosion = data;
    const CoarseLevel coarser = erosion->coarser;
    int width = erosion->ground.width, height = erosion->ground.height;
    const float *ground = mrn_field_row(&erosion->ground, y);
    float *heights = mrn_field_row(&erosion->rivers->spare, y);
    float *sediment = mrn_field_row(&erosion->rivers->sediment, y);
    float across = (float)(coarser.ground.width - 1) / (float)(width - 1);
    float down = (float)(coarser.ground.height - 1) / (float)(height - 1), row = (float)y;
    float burial = 10.0f / (erosion->gradient * mrn_drainage_cell_size(erosion->rivers->drainage));
    float layered = mrn_rock_get_layering(erosion->settings.rock);
    float per_wear = 20.0f / mrn_max(erosion->highest - erosion->lowest, 1e-9f);
    uint32_t seed = seed_of(erosion, 1);
    g_autofree float *room = g_new(float, 3 * (size_t)width);
    float *u = room, *v = u + width, *coarse = v + width;
    for (int x = 0; x < width; x++) {
        u[x] = across * (float)x;
        v[x] = down * row;
    }
    mrn_field_gather(&coarser.ground, u, v, width, coarse);
    for (int x = 0; x < width; x++)
        u[x] +=
            across * MEANDER * mrn_noise_rough(MEANDER_FREQUENCY * (float)x, MEANDER_FREQUENCY * row, seed);
    for (int x = 0; x < width; x++)
        v[x] +=
            down * MEANDER *
            mrn_noise_rough(MEANDER_FREQUENCY * (float)x + 0.5f, MEANDER_FREQUENCY * row + 0.5f, seed + 3);
    mrn_field_gather(&coarser.sediment, u, v, width, sediment);
    mrn_field_gather(&coarser.change, u, v, width, heights);
    for (int x = 0; x < width; x++) {
        float buried = sediment[x] * burial / (1.0f + sediment[x] * burial);
        /* The small forms of ground that is gone would run across the beds. */
        buried = mrn_max(buried, layered * mrn_ease(-heights[x] * per_wear));
        heights[x] += ground[x] - buried * (ground[x] - coarse[x]);
    }
}

/* Water finds nothing to gather in on a smooth slope of uniform rock. */
MRN_VECTORIZED static void roughen_row(int y, void *data)
{
    const Erosion *erosion = data;
    const MrnRivers rivers = *erosion->rivers;
    const MrnField ground = erosion->ground;
    size_t first = (size_t)y * (size_t)ground.width;
    float bumps =
        (erosion->scale ? 0.6f : 0.7f) * erosion->strength * mrn_drainage_least_spacing(rivers.drainage);
    float beds = 0.09f / (float)(1 << erosion->scale), row = (float)y, base_level = erosion->base_level;
    float cliff = 0.7f * (1.0f - mrn_rock_get_layering(erosion->settings.rock)) / erosion->law.steepest,
          hillside = (erosion->scale ? 0.8f : 0.0f) / erosion->law.steepest;
    uint32_t seed = seed_of(erosion, 2), bed_seed = erosion->settings.seed;
    g_autofree float *gradients = mrn_rivers_dup_gradients(erosion->rivers, &erosion->rivers->spare, y);
    g_autofree float *first_gradients = mrn_rivers_dup_gradients(erosion->rivers, &erosion->ground, y);
    MRN_INDEPENDENT
    for (int x = 0; x < ground.width; x++) {
        float column = (float)x, u = 0.37f * column + 0.21f * row, v = 0.37f * row - 0.21f * column;
        float patch = mrn_noise(0.45f * v, 0.45f * u, seed + 1);
        float knob = mrn_noise(u, v, seed), gradient = gradients[x];
        float bump = bumps * (knob + patch) * gradient;
        float height = mrn_max(rivers.spare.cells[first + x] + bump, base_level);
        rivers.heights.cells[first + x] =
            ground.cells[first + x] < base_level ? ground.cells[first + x] : height;

        float soft = 0.3f * (mrn_noise(beds * column, beds * row, bed_seed) - patch);
        /* What stood as a cliff is made of rock that can. */
        float stood = mrn_max(cliff * first_gradients[x], hillside * gradient);
        float firm = mrn_max(1.0f, stood) * (1.0f - 0.5f * soft + 0.3f * knob);
        rivers.softness[first + x] = mrn_round_byte(MRN_USUAL_SOFTNESS * (1.0f + soft));
        rivers.firmness[first + x] = mrn_round_byte(MRN_USUAL_FIRMNESS * firm);
    }
}

/* Great age goes into the large valleys. Small ones would only chop the ground into badlands. */
static double duration_at(const Erosion *erosion, int scale)
{
    double duration = erosion->settings.duration;
    return duration > 1.0 ? pow(duration, 0.6 / (1 + scale * scale)) : duration;
}

static int count_steps(const Erosion *erosion, int scale)
{
    double usual = MAX(6.0, 40.0 * pow(0.7, scale));
    return (int)ceil(usual * sqrt(MAX(duration_at(erosion, scale), 0.25)));
}

static MrnRiverLaw make_law(const Erosion *erosion)
{
    const MrnHydraulic *settings = &erosion->settings;
    int scale = erosion->scale, steps = count_steps(erosion, scale);
    double fading = 0.43 + 0.6 * settings->gullies - 0.15 * settings->rounding;
    double creep = 0.6 + 2.0 * settings->rounding * settings->rounding * ldexp(1.0, MIN(scale, 6));
    /* The finer the scale, the steeper the slopes that it can show. */
    double steepest = erosion->gradient * (0.8 + 0.17 * MIN(scale, 6));
    return (MrnRiverLaw){
        .incision = (float)(1.2 * duration_at(erosion, scale) * pow(fading, scale) / steps),
        .widest = 1e5f,
        .creep = (float)MIN(creep * erosion->strength / steps, 1.0),
        .steepest = (float)MAX(steepest / hypot(1.0, steepest / ROCK_GRADIENT), 0.55 * steepest),
        .sliding = erosion->strength,
        .graded = 0.4f * erosion->gradient,
        .base_level = erosion->base_level,
    };
}

static bool begin_scale(Erosion *erosion, GError **error)
{
    MrnGrid **grid = &erosion->grounds[erosion->n_scales - 1 - erosion->scale];
    erosion->ground = mrn_field_from_grid(*grid);
    mrn_grid_replace(grid, NULL);
    int width = erosion->ground.width, height = erosion->ground.height;
    erosion->rivers = mrn_rivers_new(width, height, mrn_terrain_extent_x(erosion->terrain) / (width - 1),
                                     mrn_terrain_extent_y(erosion->terrain) / (height - 1));
    erosion->rivers->sinks = erosion->sinks;
    if (erosion->scale == 0) {
        survey(erosion);
        memcpy(erosion->rivers->spare.cells, erosion->ground.cells,
               mrn_field_count(&erosion->ground) * sizeof(float));
    } else {
        mrn_field_each_row(width, height, inherit_row, erosion);
        clear_coarse_level(&erosion->coarser);
    }
    erosion->law = make_law(erosion);
    mrn_field_each_row(width, height, roughen_row, erosion);
    erosion->bedrock = (MrnBedrock){
        .rock = erosion->settings.rock,
        .rivers = erosion->rivers,
        .scale = erosion->scale,
        .gradient = erosion->gradient,
        .lowest = erosion->base_level,
        .highest = erosion->highest,
        .strength = erosion->strength,
    };
    return mrn_bedrock_lay(&erosion->bedrock, &erosion->ground, error);
}

static bool drain(Erosion *erosion, float filled, MrnProgress *progress, double done, GError **error)
{
    MrnProgress stage = mrn_progress_part(progress, done, done);
    return mrn_rivers_drain(erosion->rivers, &erosion->law, filled, &stage, error);
}

static bool cut_valleys(Erosion *erosion, MrnProgress *progress, GError **error)
{
    MrnRivers *rivers = erosion->rivers;
    g_auto(MrnUplift) uplift = mrn_uplift_make(&rivers->heights, &erosion->mobility, UPLIFT_REGION);
    int steps = count_steps(erosion, erosion->scale);
    /* Large basins are cut open; small hollows are mostly noise, and silt up. */
    float filled = erosion->scale ? 0.3f : 0.0f;
    for (int step = 0; step < steps; step++) {
        double done = (double)step / steps;
        if (!mrn_progress_report(progress, done, error))
            return false;
        if (step % STEPS_A_DRAINING == 0 && !drain(erosion, filled, progress, done, error))
            return false;
        if (step % STEPS_AN_EXPOSURE == 0)
            mrn_bedrock_expose(&erosion->bedrock);
        mrn_rivers_step(rivers, &erosion->law, seed_of(erosion, 16 + (uint32_t)step));
        if ((steps - step) % STEPS_AN_UPLIFT == STEPS_AN_UPLIFT - 1)
            mrn_uplift_apply(&uplift, &rivers->heights, has_sea(erosion) ? erosion->base_level : -INFINITY);
    }
    mrn_bedrock_clear(&erosion->bedrock);
    if (erosion->scale == erosion->n_scales - 1)
        mrn_bedrock_cut_ledges(&erosion->bedrock);
    return true;
}

/* Uplift can raise a summit past the highest that there was. */
static void keep_under_highest(Erosion *erosion)
{
    MrnField *heights = &erosion->rivers->heights;
    float top = erosion->highest, base = erosion->base_level;
    for (size_t i = 0; i < mrn_field_count(heights); i++)
        top = mrn_max(top, heights->cells[i]);
    float excess = (top - erosion->highest) / (top - base);
    for (size_t i = 0; i < mrn_field_count(heights); i++)
        heights->cells[i] -= excess * mrn_max(heights->cells[i] - base, 0.0f);
}

/* Metres of sediment under the largest rivers, for the usual setting. */
static float usual_depth(const Erosion *erosion)
{
    return 0.008f * erosion->gradient *
           (float)MIN(erosion->settings.size, mrn_terrain_longer_extent(erosion->terrain));
}

/* The edge only follows its neighbours, and so keeps bumps that they have lost. */
static void continue_slope(const Erosion *erosion, float *edge, ptrdiff_t inward)
{
    float continued = mrn_max(2.0f * edge[inward] - edge[2 * inward], erosion->base_level);
    if (*edge >= erosion->base_level)
        *edge = mrn_mix(*edge, continued, erosion->strength);
}

static void mend_edges(const Erosion *erosion)
{
    const MrnField *heights = &erosion->rivers->heights;
    for (int y = 1; heights->width > 3 && y < heights->height - 1; y++) {
        continue_slope(erosion, mrn_field_row(heights, y), 1);
        continue_slope(erosion, mrn_field_row(heights, y) + heights->width - 1, -1);
    }
    for (int x = 0; heights->height > 3 && x < heights->width; x++) {
        continue_slope(erosion, mrn_field_row(heights, 0) + x, heights->width);
        continue_slope(erosion, mrn_field_row(heights, heights->height - 1) + x, -heights->width);
    }
}

static bool lay_floors(Erosion *erosion, MrnProgress *progress, GError **error)
{
    mend_edges(erosion);
    if (!drain(erosion, 0.5f, progress, 0, error))
        return false;
    /* The coarsest scales cannot tell a floor from its valley. */
    if (erosion->settings.deposit == 0 || erosion->scale < MIN(2, erosion->n_scales - 1))
        return true;
    double amount = 2.0 * erosion->settings.deposit, fading = pow(0.6, MAX(erosion->scale - 2, 0));
    double cells = erosion->settings.size / mrn_drainage_cell_size(erosion->rivers->drainage);
    mrn_rivers_settle(erosion->rivers, &erosion->law,
                      usual_depth(erosion) * erosion->strength * (float)(amount * amount * fading),
                      (float)MAX(cells * cells, 1.0));
    return true;
}

static void hand_over(Erosion *erosion)
{
    MrnRivers *rivers = erosion->rivers;
    for (size_t i = 0; i < mrn_field_count(&rivers->heights); i++)
        rivers->heights.cells[i] -= erosion->ground.cells[i];
    erosion->coarser = (CoarseLevel){erosion->ground, rivers->heights, rivers->sediment};
    erosion->ground = rivers->heights = rivers->sediment = (MrnField){0};
    g_clear_pointer(&erosion->rivers, mrn_rivers_free);
}

static bool finish(Erosion *erosion, MrnProgress *progress, GError **error)
{
    MrnRivers *rivers = erosion->rivers;
    keep_under_highest(erosion);
    if (!drain(erosion, 0.7f, progress, 1, error))
        return false;
    /* The steepest ways down would cross the floors in straight lines. */
    mrn_drainage_route(rivers->drainage, rivers->heights.cells, erosion->base_level, 0.9f,
                       seed_of(erosion, 3));
    mrn_drainage_accumulate(rivers->drainage);
    for (size_t i = 0; i < mrn_field_count(&rivers->heights); i++)
        rivers->heights.cells[i] = mrn_clamp(rivers->heights.cells[i], erosion->lowest, erosion->highest);
    mrn_field_clear(&rivers->spare);
    mrn_traces_store(erosion->terrain, rivers, erosion->settings.size, 0.3f * usual_depth(erosion),
                     erosion->gradient);
    mrn_field_clear(&rivers->sediment);
    mrn_grid_replace(&erosion->terrain->heights, mrn_field_to_grid(&rivers->heights));
    return true;
}

static bool find_sinks(Erosion *erosion, GError **error)
{
    float depth =
        (erosion->highest - erosion->lowest) * (float)MAX(BREACHING * erosion->settings.duration, 0.02);
    const MrnGrid *ground = erosion->grounds[MAX(erosion->n_scales - 2, 0)];
    return mrn_sinks_find(&erosion->sinks, erosion->terrain, ground, erosion->base_level, depth, error);
}

static double cost_of(const Erosion *erosion, int scale)
{
    const MrnGrid *ground = erosion->grounds[erosion->n_scales - 1 - scale];
    return (double)ground->width * ground->height * count_steps(erosion, scale);
}

bool mrn_hydraulic_erode(const MrnHydraulic *settings, MrnTerrain *terrain, MrnProgress *progress,
                         GError **error)
{
    g_auto(Erosion) erosion = {*settings, terrain, .strength = (float)MIN(settings->duration, 1.0)};
    mrn_grid_find_extremes(terrain->heights, &erosion.lowest, &erosion.highest);
    erosion.base_level = mrn_sinks_find_base_level(terrain, settings->sea_level);
    if (MIN(terrain->width, terrain->height) < 3 || erosion.base_level >= erosion.highest ||
        settings->duration == 0)
        return true;
    if (!build_scales(&erosion, progress, error) || !find_sinks(&erosion, error))
        return false;

    double whole = 0, done = 0;
    for (int scale = 0; scale < erosion.n_scales; scale++)
        whole += cost_of(&erosion, scale);
    for (;; erosion.scale++) {
        double share = cost_of(&erosion, erosion.scale) / whole;
        MrnProgress cutting = mrn_progress_part(progress, done + 0.1 * share, done + 0.75 * share);
        MrnProgress ending = mrn_progress_part(progress, done + 0.75 * share, done + 0.9 * share);
        bool is_last = erosion.scale == erosion.n_scales - 1;
        if (!begin_scale(&erosion, error))
            return false;
        if (is_last)
            mrn_field_clear(&erosion.ground);
        if (!cut_valleys(&erosion, &cutting, error) || !lay_floors(&erosion, &ending, error))
            return false;
        if (is_last)
            return finish(&erosion, &ending, error);
        hand_over(&erosion);
        done += share;
    }
}
