/* How hard the rock is: in beds, in patches, and where a material lies. */
#pragma once

#include "ops/nature/field.h"
#include "ops/nature/parameters.h"

/* clang-format off */
#define MRN_ROCK_PARAMETERS \
    MRN_FRACTION_PARAMETER("strata", N_("Strata"), N_("How far hard beds of rock stand out as cliffs"), "0"), \
    {.name = "bed", \
     .label = N_("Bed thickness"), \
     .help = N_("The height from one hard bed to the next; otherwise a seventh of the relief"), \
     .type = MRN_TYPE_NUMBER, \
     .unit = MRN_UNIT_METRES, \
     .min = 1e-3, \
     .max = MRN_MAX_METRES, \
     .optional = true, \
     .slider = {.min = 0.02, .max = 0.5, .start = 0.14, .scale = MRN_SCALE_RELIEF, .logarithmic = true}}, \
    {.name = "dip", \
     .label = N_("Dip"), \
     .help = N_("How steeply the beds are tilted"), \
     .type = MRN_TYPE_NUMBER, \
     .unit = MRN_UNIT_DEGREES, \
     .min = 0, \
     .max = 60, \
     .fallback = "0"}, \
    {.name = "dip-direction", \
     .label = N_("Dip direction"), \
     .help = N_("Where the beds slope down to, clockwise from north"), \
     .role = MRN_ROLE_BEARS, \
     .type = MRN_TYPE_NUMBER, \
     .unit = MRN_UNIT_DEGREES, \
     .min = 0, \
     .max = 360, \
     .fallback = "0"}, \
    MRN_FRACTION_PARAMETER("patches", N_("Rock patches"), N_("How much the rock differs from place to place"), \
                           "0"), \
    {.name = "patch-size", \
     .label = N_("Patch size"), \
     .help = N_("The width of the hard and soft patches; otherwise a quarter of the terrain"), \
     .type = MRN_TYPE_NUMBER, \
     .unit = MRN_UNIT_METRES, \
     .min = 1e-3, \
     .max = MRN_MAX_METRES, \
     .optional = true, \
     .slider = {.min = 0.02, .max = 1, .start = 0.25, .scale = MRN_SCALE_EXTENT, .logarithmic = true}}, \
    {.name = "hard-material", \
     .label = N_("Hard material"), \
     .help = N_("The ground is hard wherever this material lies"), \
     .type = MRN_TYPE_MATERIAL, \
     .optional = true}
/* clang-format on */

/* What differs from patch to patch. */
typedef enum {
    MRN_ROCK_HARDNESS = 1,
    MRN_ROCK_SOIL
} MrnRockTrait;

/* All zeros is the same rock everywhere. */
typedef struct {
    float strata, patches; /* 0 to 1 */
    float bed, patch_size; /* metres */
    float top;             /* the height that the beds are counted down from, in the terrain's middle */
    float dip_x, dip_y;    /* metres that the beds sink for each to the east, and to the south */
    float east, south;     /* metres across the terrain */
    uint32_t seed;
    MrnGrid *painted; /* bytes, or NULL: the weight of the hard material */
} MrnRock;

/* From the parameters above, and `seed`. Fails for an unknown material, when cancelled or short of room. */
bool mrn_rock_init(MrnRock *rock, const MrnOperation *operation, const MrnTerrain *terrain,
                   MrnProgress *progress, GError **error);
void mrn_rock_clear(MrnRock *rock);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnRock, mrn_rock_clear)

/* 0 to 1: how far the beds, and not the ground's own steps, decide where cliffs stand. */
static inline float mrn_rock_get_layering(const MrnRock *rock)
{
    return mrn_ease(1.5f * rock->strata);
}

/* 0 to 1: whether level ground at that part of the relief is a plateau, which a hard bed caps. */
MRN_INLINE float mrn_rock_find_cap(float high)
{
    return mrn_ease(4.0f * high - 2.0f);
}

/* These fill a value for each cell of row `y` of a field that covers the terrain at any resolution. */

/* From -1 where there is least of the trait to 1 where there is most. */
void mrn_rock_read_patches(const MrnRock *rock, const MrnField *heights, int y, MrnRockTrait trait,
                           float *values);
/* 0 to 1. */
void mrn_rock_read_painted(const MrnRock *rock, const MrnField *heights, int y, float *hardness);
/* 0 to 1, for the bed that the surface lies in. */
void mrn_rock_read_beds(const MrnRock *rock, const MrnField *heights, int y, float *hardness);
/* Metres by which the surface rises as soft beds weather back to benches and hard ones stand as cliffs. */
void mrn_rock_read_ledges(const MrnRock *rock, const MrnField *heights, int y, float *rises);
