/* Fractal, ridged and warped noise, after Musgrave in Ebert and others, "Texturing and Modeling: A
 * Procedural Approach", 2003. All work is on runs of samples, a pass at a time, so that it vectorises. */
#include "ops/nature/landform.h"

#include "base/noise.h"

#define RUN MRN_TILE_SIZE
#define MAX_OCTAVES 16
/* Each octave is turned by about 37 degrees and is a little over twice as fine, so no two lattices align. */
#define OCTAVE_COSINE 1.62f
#define OCTAVE_SINE 1.23f
#define LACUNARITY 2.034f
/* The part of the relief at either end into which the heights that the survey missed are squeezed. */
#define HEADROOM 0.04f

/* How many times its own width the landscape goes on beyond its frame. */
#define FARTHEST 1e4

/* Positions in feature sizes from the terrain's centre. */
typedef struct {
    float x[RUN], y[RUN];
} Points;

typedef struct {
    MrnLandformKind kind;
    uint32_t seed;
    float gain, warp;
    float half_width, half_height; /* of the terrain, in feature sizes */
    float finest;                  /* the highest frequency that the samples can show */
    int count;                     /* of the points in a run that matter */
} Recipe;

typedef struct {
    uint32_t salt;
    float frequency;
    int octaves;
    float gain;
} Octaves;

static uint32_t seed_of(const Recipe *recipe, uint32_t salt)
{
    return mrn_hash(recipe->seed, salt, recipe->kind);
}

/* 1, fading to 0 for an octave too fine for the samples. */
static float visibility(const Recipe *recipe, float frequency)
{
    return mrn_clamp(2.0f - 2.0f * frequency / recipe->finest, 0.0f, 1.0f);
}

MRN_INLINE void start_octaves(const Recipe *recipe, const Points *points, Octaves octaves, Points *at)
{
    float east = 16.0f * mrn_hash_to_unit(seed_of(recipe, octaves.salt + 100));
    float south = 16.0f * mrn_hash_to_unit(seed_of(recipe, octaves.salt + 200));
    for (int i = 0; i < recipe->count; i++) {
        at->x[i] = (0.94f * points->x[i] + 0.34f * points->y[i]) * octaves.frequency + east;
        at->y[i] = (0.94f * points->y[i] - 0.34f * points->x[i]) * octaves.frequency + south;
    }
}

MRN_INLINE float take_octave(Points *at, int i, uint32_t seed)
{
    float x = at->x[i], y = at->y[i];
    at->x[i] = OCTAVE_COSINE * x + OCTAVE_SINE * y;
    at->y[i] = OCTAVE_COSINE * y - OCTAVE_SINE * x;
    return mrn_noise(x, y, seed);
}

/* About -1 to 1. */
MRN_VECTORIZED static void fractal(const Recipe *recipe, const Points *points, Octaves octaves,
                                   float *restrict sum)
{
    Points at;
    int count = recipe->count;
    start_octaves(recipe, points, octaves, &at);
    for (int i = 0; i < count; i++)
        sum[i] = 0;
    float amplitude = 1, frequency = octaves.frequency;
    for (int octave = 0; octave < octaves.octaves && frequency < recipe->finest; octave++) {
        uint32_t seed = seed_of(recipe, octaves.salt) + (uint32_t)octave;
        float shown = amplitude * visibility(recipe, frequency);
        for (int i = 0; i < count; i++)
            sum[i] += shown * take_octave(&at, i, seed);
        amplitude *= octaves.gain;
        frequency *= LACUNARITY;
    }
}

/* About -0.5 to 1. Crests carry more of the finer octaves than hollows do. */
MRN_VECTORIZED static void ridges(const Recipe *recipe, const Points *points, Octaves octaves,
                                  float *restrict sum)
{
    Points at;
    float weight[RUN];
    int count = recipe->count;
    start_octaves(recipe, points, octaves, &at);
    for (int i = 0; i < count; i++) {
        sum[i] = 0;
        weight[i] = 1;
    }
    float amplitude = 1, frequency = octaves.frequency;
    for (int octave = 0; octave < octaves.octaves && frequency < recipe->finest; octave++) {
        uint32_t seed = seed_of(recipe, octaves.salt) + (uint32_t)octave;
        float shown = amplitude * visibility(recipe, frequency);
        for (int i = 0; i < count; i++) {
            float crest = 1.0f - fabsf(take_octave(&at, i, seed));
            crest *= crest;
            sum[i] += shown * weight[i] * (crest - 0.5f);
            weight[i] = 0.5f * weight[i] + 0.5f * mrn_clamp(0.25f + 1.1f * crest * weight[i], 0.0f, 1.0f);
        }
        amplitude *= octaves.gain;
        frequency *= LACUNARITY;
    }
}

MRN_INLINE void warp(const Recipe *recipe, Points *points, Octaves octaves, float distance)
{
    float east[RUN], south[RUN];
    fractal(recipe, points, octaves, east);
    octaves.salt++;
    fractal(recipe, points, octaves, south);
    distance *= recipe->warp;
    for (int i = 0; i < recipe->count; i++) {
        points->x[i] += distance * east[i];
        points->y[i] += distance * south[i];
    }
}

/* Close to max(value, 0), with a bend about `width` wide. */
MRN_INLINE float soft_floor(float value, float width)
{
    return 0.5f * (value + sqrtf(value * value + width * width));
}

MRN_VECTORIZED static void shape_mountains(const Recipe *recipe, Points *points, float *restrict heights)
{
    float massif[RUN], valleys[RUN], crests[RUN];
    warp(recipe, points, (Octaves){1, 1.3f, 5, 0.48f}, 0.2f);
    fractal(recipe, points, (Octaves){3, 0.5f, 2, 0.4f}, massif);
    /* Ridges alone would close around bowls. The zeros of a noise are long valleys that lead out. */
    fractal(recipe, points, (Octaves){5, 0.9f, 3, 0.4f}, valleys);
    ridges(recipe, points, (Octaves){4, 2.1f, MAX_OCTAVES, recipe->gain}, crests);
    for (int i = 0; i < recipe->count; i++) {
        float bulk = mrn_ease(0.5f + 0.7f * massif[i]);
        float distance = sqrtf(valleys[i] * valleys[i] + 0.0004f), flank = distance / (distance + 0.8f);
        float height =
            0.2f * bulk + (0.6f + 0.4f * bulk) * (1.25f * flank + (0.16f + 0.8f * flank) * crests[i]);
        /* Summits are steeper than foothills. */
        heights[i] = height * (1.0f + 0.5f * fabsf(height));
    }
}

MRN_VECTORIZED static void shape_hills(const Recipe *recipe, Points *points, float *restrict heights)
{
    float swell[RUN], knolls[RUN];
    warp(recipe, points, (Octaves){1, 1.3f, 2, 0.4f}, 0.2f);
    fractal(recipe, points, (Octaves){3, 0.8f, 1, 0}, swell);
    fractal(recipe, points, (Octaves){4, 2.0f, MAX_OCTAVES, 0.72f * recipe->gain}, knolls);
    for (int i = 0; i < recipe->count; i++)
        heights[i] = soft_floor(0.45f + 0.7f * swell[i] + knolls[i] * (0.6f + 0.25f * swell[i]), 0.4f);
}

MRN_VECTORIZED static void shape_island(const Recipe *recipe, Points *points, float *restrict heights)
{
    float coast[RUN], crests[RUN], shelf[RUN];
    float east = 1.0f / recipe->half_width, south = 1.0f / recipe->half_height;
    for (int i = 0; i < recipe->count; i++) {
        float x = points->x[i] * east, y = points->y[i] * south;
        shelf[i] = mrn_ease(5.0f * (1.0f - fabsf(x))) * mrn_ease(5.0f * (1.0f - fabsf(y)));
    }
    warp(recipe, points, (Octaves){1, 0.9f, 4, 0.45f}, 0.3f);
    fractal(recipe, points, (Octaves){3, 1.5f, 8, 0.47f}, coast);
    ridges(recipe, points, (Octaves){4, 1.4f, MAX_OCTAVES, recipe->gain}, crests);
    for (int i = 0; i < recipe->count; i++) {
        float x = points->x[i] * east, y = points->y[i] * south;
        float inland = 0.74f - sqrtf(x * x + y * y + 0.06f) + 0.3f * coast[i];
        float land = mrn_max(inland, 0.0f);
        float rise = land * land / (land + 0.06f) / (1.0f + 1.5f * land);
        heights[i] = shelf[i] * (0.012f * mrn_ease(1.0f + 7.0f * inland) + rise * (1.0f + 0.9f * crests[i]));
    }
}

/* From the river at 0 to the rim at 1: beds of hard rock stand as cliffs over slopes of their debris. */
MRN_INLINE float canyon_wall(float t)
{
    return 0.34f * mrn_clamp(t, 0.0f, 1.0f) + 0.12f * mrn_ease((t - 0.06f) * 9.0f) +
           0.17f * mrn_ease((t - 0.42f) * 11.0f) + 0.12f * mrn_ease((t - 0.68f) * 14.0f) +
           0.25f * mrn_ease((t - 0.9f) * 10.0f);
}

MRN_VECTORIZED static void shape_canyon(const Recipe *recipe, Points *points, float *restrict heights)
{
    float meander[RUN], gorges[RUN], rough[RUN], plateau[RUN];
    float lean = 1.2f * mrn_hash_to_unit(seed_of(recipe, 9)) - 0.6f;
    warp(recipe, points, (Octaves){1, 2.2f, 3, 0.4f}, 0.1f);
    fractal(recipe, points, (Octaves){3, 1.0f, 3, 0.5f}, meander);
    ridges(recipe, points, (Octaves){4, 2.0f, 4, 0.4f}, gorges);
    fractal(recipe, points, (Octaves){5, 11.0f, MAX_OCTAVES, recipe->gain}, rough);
    fractal(recipe, points, (Octaves){6, 1.0f, 7, 0.48f}, plateau);
    for (int i = 0; i < recipe->count; i++) {
        float river = fabsf(points->y[i] + lean * points->x[i] + 0.45f * recipe->warp * meander[i]);
        float side = 1.35f * river + 0.32f - 0.75f * gorges[i];
        float wall = mrn_min(5.0f * river, mrn_max(side, 0.6f * river));
        wall += 0.045f * rough[i] * mrn_min(4.0f * wall + 0.2f, 1.0f) - 0.04f;
        heights[i] = canyon_wall(wall) + 0.035f * plateau[i] * mrn_ease(wall) + 0.04f * mrn_min(wall, 2.0f) +
                     0.01f * points->x[i];
    }
}

/* One dune a unit: a long rise into the wind, a sharp brink and a short slip face. */
MRN_INLINE float dune(float phase)
{
    float t = phase - floorf(phase);
    float windward = t * (1.0f / 0.72f), lee = (1.0f - t) * (1.0f / 0.28f);
    float rise = windward * windward * (2.4f - 1.4f * windward), fall = lee * lee * (1.7f - 0.7f * lee);
    return t < 0.72f ? rise : fall;
}

MRN_VECTORIZED static void shape_dunes(const Recipe *recipe, Points *points, float *restrict heights)
{
    float drift[RUN], cross[RUN], supply[RUN], swell[RUN], small[RUN];
    float lean = mrn_hash_to_unit(seed_of(recipe, 9)) - 0.5f;
    warp(recipe, points, (Octaves){1, 5.0f, 2, 0.3f}, 0.07f);
    fractal(recipe, points, (Octaves){3, 1.6f, 2, 0.35f}, drift);
    fractal(recipe, points, (Octaves){4, 1.9f, 2, 0.35f}, cross);
    fractal(recipe, points, (Octaves){5, 3.1f, 1, 0}, supply);
    fractal(recipe, points, (Octaves){6, 0.9f, 2, 0.4f}, swell);
    fractal(recipe, points, (Octaves){7, 9.0f, 2, 0.4f}, small);
    float ripples = 0.6f * (recipe->gain - 0.35f) * visibility(recipe, 40.0f);
    for (int i = 0; i < recipe->count; i++) {
        float along = points->x[i] + lean * points->y[i], across = points->y[i] - lean * points->x[i];
        float share = mrn_ease(0.6f + 0.9f * supply[i]);
        float first = dune(5.0f * along + 0.9f * drift[i]) * (0.25f + 0.75f * share);
        float second = dune(6.3f * along + 2.1f * across + 0.9f * cross[i]) * (0.8f - 0.7f * share);
        float large = mrn_max(first, second) + 0.3f * mrn_min(first, second);
        float lesser = dune(23.0f * along - 7.0f * across + 0.9f * small[i] + 2.0f * cross[i]);
        heights[i] = large + 0.55f * swell[i] + ripples * lesser * mrn_ease(1.0f - 1.5f * large);
    }
}

MRN_VECTORIZED static void shape_plains(const Recipe *recipe, Points *points, float *restrict heights)
{
    float swell[RUN], river[RUN], rough[RUN];
    warp(recipe, points, (Octaves){1, 2.6f, 2, 0.35f}, 0.2f);
    fractal(recipe, points, (Octaves){3, 0.7f, 3, 0.4f}, swell);
    fractal(recipe, points, (Octaves){4, 0.6f, 2, 0.35f}, river);
    fractal(recipe, points, (Octaves){5, 4.0f, MAX_OCTAVES, 0.95f * recipe->gain}, rough);
    for (int i = 0; i < recipe->count; i++) {
        float upland = mrn_ease(9.0f * fabsf(river[i]) + 0.45f * rough[i] - 0.35f);
        heights[i] = 0.3f * swell[i] + 0.5f * fabsf(river[i]) + 0.02f * rough[i] +
                     upland * (0.3f + 0.25f * swell[i] + 0.08f * rough[i]);
    }
}

static const struct {
    void (*shape)(const Recipe *recipe, Points *points, float *restrict heights);
    double relief; /* in feature sizes */
} kinds[MRN_N_LANDFORMS] = {
    [MRN_LANDFORM_MOUNTAINS] = {shape_mountains, INFINITY},
    [MRN_LANDFORM_HILLS] = {shape_hills, 0.16},
    [MRN_LANDFORM_ISLAND] = {shape_island, INFINITY},
    [MRN_LANDFORM_CANYON] = {shape_canyon, 0.13},
    [MRN_LANDFORM_DUNES] = {shape_dunes, 0.06},
    [MRN_LANDFORM_PLAINS] = {shape_plains, 0.05},
};

double mrn_landform_natural_relief(MrnLandformKind kind, double size)
{
    return kinds[kind].relief * size;
}

typedef struct {
    Recipe recipe;
    MrnGrid *heights;
    float lowest, highest; /* of the shape, as the survey found them */
    float low, high;       /* metres */
    const double *frame;   /* or NULL */
    double spacing_x, spacing_y;
} Shaping;

MRN_VECTORIZED static void shape_run(const Recipe *recipe, int first, int columns, double south,
                                     float *heights)
{
    Points points;
    double step = 2.0 * recipe->half_width / (columns - 1);
    for (int i = 0; i < RUN; i++) {
        points.x[i] = (float)((first + i) * step - recipe->half_width);
        points.y[i] = (float)((2.0 * south - 1.0) * recipe->half_height);
    }
    kinds[recipe->kind].shape(recipe, &points, heights);
}

static void shape_framed_run(const Shaping *job, const Recipe *recipe, int first, int row, float *heights)
{
    Points points;
    for (int i = 0; i < RUN; i++) {
        double at[] = {(first + i) * job->spacing_x, row * job->spacing_y};
        mrn_transform_apply(job->frame, at);
        points.x[i] = (float)((2.0 * CLAMP(at[0], -FARTHEST, FARTHEST) - 1.0) * recipe->half_width);
        points.y[i] = (float)((2.0 * CLAMP(at[1], -FARTHEST, FARTHEST) - 1.0) * recipe->half_height);
    }
    kinds[recipe->kind].shape(recipe, &points, heights);
}

/* Finds the extremes on a lattice of its own, so that they do not depend on the terrain's samples. */
static void survey(Shaping *job)
{
    Recipe recipe = job->recipe;
    recipe.count = RUN;
    recipe.finest = MAX(64.0f, 0.5f * RUN / MAX(recipe.half_width, recipe.half_height));
    job->lowest = INFINITY;
    job->highest = -INFINITY;
    for (int row = 0; row < RUN; row++) {
        float heights[RUN];
        shape_run(&recipe, 0, RUN, row / (RUN - 1.0), heights);
        for (int i = 0; i < RUN; i++) {
            job->lowest = mrn_min(job->lowest, heights[i]);
            job->highest = mrn_max(job->highest, heights[i]);
        }
    }
}

MRN_VECTORIZED static void fit_to_range(const Shaping *job, int count, float *restrict heights)
{
    float floor_room = job->recipe.kind == MRN_LANDFORM_ISLAND ? 0.0f : 0.5f * HEADROOM;
    float scale = (1.0f - 0.5f * HEADROOM - floor_room) / mrn_max(job->highest - job->lowest, 1e-6f);
    for (int i = 0; i < count; i++) {
        float t = (heights[i] - job->lowest) * scale + floor_room;
        float over = mrn_max(t - (1.0f - HEADROOM), 0.0f), under = mrn_max(floor_room - t, 0.0f);
        t += under * under / (under + floor_room + 1e-9f) - over * over / (over + HEADROOM);
        heights[i] = mrn_clamp(mrn_mix(job->low, job->high, t), job->low, job->high);
    }
}

static void generate_tile(const MrnTilePart *part, void *data)
{
    const Shaping *job = data;
    Recipe recipe = job->recipe;
    recipe.count = mrn_rect_width(part->rect);
    float *row = mrn_grid_edit_tile(job->heights, part->column, part->row);
    for (int y = part->rect.y0; y < part->rect.y1; y++, row += MRN_TILE_SIZE) {
        if (job->frame)
            shape_framed_run(job, &recipe, part->rect.x0, y, row);
        else
            shape_run(&recipe, part->rect.x0, job->heights->width, y / (job->heights->height - 1.0), row);
        fit_to_range(job, recipe.count, row);
    }
}

MrnGrid *mrn_landform_generate(const MrnLandform *landform, const MrnTerrain *terrain, MrnRect area,
                               MrnProgress *progress, GError **error)
{
    g_autoptr(MrnGrid) heights = mrn_grid_new(terrain->width, terrain->height, MRN_CELL_FLOAT);
    Recipe recipe = {
        .kind = landform->kind,
        .seed = landform->seed,
        .gain = (float)(0.35 + 0.26 * landform->detail),
        .warp = (float)landform->warp,
        .half_width = (float)(0.5 * landform->extent_x / landform->size),
        .half_height = (float)(0.5 * landform->extent_y / landform->size),
        .finest = (float)MAX(12.0, 0.5 * landform->size / MIN(terrain->spacing_x, terrain->spacing_y)),
    };
    Shaping job = {recipe,
                   heights,
                   .low = (float)landform->low,
                   .high = (float)landform->high,
                   .frame = landform->frame,
                   .spacing_x = terrain->spacing_x,
                   .spacing_y = terrain->spacing_y};
    survey(&job);
    if (!mrn_grid_each_tile(heights, area, generate_tile, &job, progress, error))
        return NULL;
    return g_steal_pointer(&heights);
}
