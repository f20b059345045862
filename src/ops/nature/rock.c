#include "ops/nature/rock.h"

#include "base/noise.h"
#include "terrain/weights.h"
#include "tiles/store.h"

#include <string.h>

#define USUAL_BEDS 7.0
/* The part of each course of rock that its hard bed takes, in the middle; the rest is soft. */
#define HARD_SHARE 0.45f
/* How many times as steep as a soft bed the hardest stands. */
#define LEDGE_CONTRAST 6.0f
/* Beds rise and fall by this part of their thickness, in swells across the terrain. */
#define SWELL 0.2f
#define SWELLS 3.0f

typedef struct {
    const MrnTerrain *terrain;
    MrnGrid *painted;
    int material;
} Weighing;

static void weigh_tile(const MrnTilePart *part, void *data)
{
    const Weighing *job = data;
    size_t count = mrn_rect_area(part->rect);
    g_autofree uint8_t *weights = g_malloc(count * (size_t)job->terrain->n_materials);
    if (mrn_weights_read(job->terrain, mrn_rect_lattice(part->rect), weights) & (1u << job->material))
        mrn_grid_write(job->painted, part->rect, weights + count * (size_t)job->material);
}

static bool read_material(MrnRock *rock, const MrnOperation *operation, const MrnTerrain *terrain,
                          MrnProgress *progress, GError **error)
{
    rock->painted = mrn_grid_new(terrain->width, terrain->height, MRN_CELL_BYTE);
    Weighing job = {terrain, rock->painted};
    MrnProgress weighing = mrn_progress_part(progress, 0, 0);
    return mrn_operation_get_material(operation, "hard-material", terrain, &job.material, error) &&
           mrn_store_check_room(mrn_grid_full_bytes(terrain->width, terrain->height, MRN_CELL_BYTE), error) &&
           mrn_grid_each_tile(rock->painted, mrn_terrain_bounds(terrain), weigh_tile, &job, &weighing, error);
}

bool mrn_rock_init(MrnRock *rock, const MrnOperation *operation, const MrnTerrain *terrain,
                   MrnProgress *progress, GError **error)
{
    float lowest = 0, highest = 0;
    mrn_grid_find_extremes(terrain->heights, &lowest, &highest);
    double dip = tan(mrn_operation_get_number(operation, "dip") / MRN_DEGREES_PER_RADIAN);
    double direction = mrn_operation_get_number(operation, "dip-direction") / MRN_DEGREES_PER_RADIAN;
    /* Beds of a given thickness hang from the top of the height range, and so stay put as the ground is
     * edited. */
    bool has_bed = mrn_operation_has(operation, "bed");
    *rock = (MrnRock){
        .strata = (float)mrn_operation_get_number(operation, "strata"),
        .patches = (float)mrn_operation_get_number(operation, "patches"),
        .bed =
            (float)mrn_operation_get_number_or(operation, "bed", MAX((highest - lowest) / USUAL_BEDS, 1e-3)),
        .patch_size = (float)mrn_operation_get_number_or(operation, "patch-size",
                                                         0.25 * mrn_terrain_longer_extent(terrain)),
        .top = has_bed ? (float)terrain->range_max : highest,
        .dip_x = (float)(dip * sin(direction)),
        .dip_y = (float)(-dip * cos(direction)),
        .east = (float)mrn_terrain_extent_x(terrain),
        .south = (float)mrn_terrain_extent_y(terrain),
        .seed = (uint32_t)mrn_operation_get_int(operation, "seed"),
    };
    return !mrn_operation_has(operation, "hard-material") ||
           read_material(rock, operation, terrain, progress, error);
}

void mrn_rock_clear(MrnRock *rock)
{
    mrn_grid_replace(&rock->painted, NULL);
}

MRN_VECTORIZED void mrn_rock_read_patches(const MrnRock *rock, const MrnField *heights, int y,
                                          MrnRockTrait trait, float *values)
{
    int width = heights->width;
    float across = rock->east / rock->patch_size / (float)(width - 1), patches = rock->patches;
    float south = rock->south / rock->patch_size * (float)y / (float)(heights->height - 1);
    uint32_t seed = mrn_hash(rock->seed, trait, 1);
    for (int x = 0; x < width; x++) {
        float noise = mrn_noise_rough(across * (float)x + 0.4f, south + 0.3f, seed);
        values[x] = patches * noise / sqrtf(0.04f + noise * noise);
    }
}

void mrn_rock_read_painted(const MrnRock *rock, const MrnField *heights, int y, float *hardness)
{
    const MrnGrid *painted = rock->painted;
    memset(hardness, 0, (size_t)heights->width * sizeof(float));
    if (!painted)
        return;
    int row = (int)lround(y * (painted->height - 1.0) / (heights->height - 1));
    double across = (painted->width - 1.0) / (heights->width - 1);
    g_autofree uint8_t *weights = g_malloc((size_t)painted->width);
    mrn_grid_read(painted, (MrnRect){0, row, painted->width, row + 1}, weights);
    for (int x = 0; x < heights->width; x++)
        hardness[x] = (float)weights[lround(x * across)] / 255.0f;
}

/* In courses below the rock's top. */
MRN_INLINE void read_depths(const MrnRock *rock, const MrnField *heights, int y, float *restrict depths)
{
    const MrnRock own = *rock;
    const float *row = mrn_field_row(heights, y);
    int width = heights->width;
    float across = own.east / (float)(width - 1), per_swell = SWELLS / mrn_max(own.east, own.south);
    float south = own.south * ((float)y / (float)(heights->height - 1) - 0.5f);
    for (int x = 0; x < width; x++) {
        float east = across * (float)x - 0.5f * own.east;
        float swell = SWELL * mrn_noise(per_swell * east, per_swell * south, own.seed);
        depths[x] = (own.top - own.dip_x * east - own.dip_y * south - row[x]) / own.bed + swell;
    }
}

typedef struct {
    float thickness; /* about 1 */
    float down;      /* 0 to 1 from its top */
    float hardness;  /* 0 to 1, of its hard bed */
} Course;

MRN_INLINE uint32_t hash_bed(float bed, uint32_t seed)
{
    return mrn_hash((uint32_t)(int32_t)copysignf(mrn_min(fabsf(bed), 1e9f), bed), 0, seed);
}

/* Beds stay in order, as none moves by half their thickness. */
MRN_INLINE float top_of(float bed, uint32_t seed)
{
    return bed + 0.6f * (mrn_hash_to_unit(hash_bed(bed, seed)) - 0.5f);
}

MRN_INLINE Course find_course(float depth, uint32_t seed)
{
    float nearest = floorf(depth + 0.5f), bed = depth < top_of(nearest, seed) ? nearest - 1.0f : nearest;
    float top = top_of(bed, seed), thickness = mrn_max(top_of(bed + 1.0f, seed) - top, 0.1f);
    return (Course){thickness, mrn_clamp((depth - top) / thickness, 0.0f, 1.0f),
                    0.7f + 0.3f * mrn_hash_to_unit(hash_bed(bed, seed + 1))};
}

MRN_VECTORIZED void mrn_rock_read_beds(const MrnRock *rock, const MrnField *heights, int y, float *hardness)
{
    read_depths(rock, heights, y, hardness);
    float strata = rock->strata;
    uint32_t seed = rock->seed;
    int width = heights->width;
    for (int x = 0; x < width; x++) {
        Course course = find_course(hardness[x], seed);
        float inside = 0.5f * HARD_SHARE - fabsf(course.down - 0.5f);
        hardness[x] = strata * course.hardness * mrn_ease(0.5f + 10.0f * inside);
    }
}

MRN_VECTORIZED void mrn_rock_read_ledges(const MrnRock *rock, const MrnField *heights, int y, float *rises)
{
    read_depths(rock, heights, y, rises);
    float strata = rock->strata, bed = rock->bed;
    uint32_t seed = rock->seed;
    int width = heights->width;
    for (int x = 0; x < width; x++) {
        Course course = find_course(rises[x], seed);
        /* The part of an even slope that becomes the cliff. The ground above and below it meets it halfway.
         */
        float contrast = 1.0f + (LEDGE_CONTRAST - 1.0f) * strata * course.hardness;
        float cliff = HARD_SHARE / (HARD_SHARE + (1.0f - HARD_SHARE) * contrast),
              off = 1.0f - 2.0f * course.down;
        float rise = mrn_min(fabsf(off) / cliff, (1.0f - fabsf(off)) / (1.0f - cliff));
        rises[x] = copysignf(0.5f * (HARD_SHARE - cliff) * rise * course.thickness * bed, off);
    }
}
