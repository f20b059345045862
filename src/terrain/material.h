/* A material: how it looks, where it was painted, and where its rule puts it. */
#pragma once

#include "terrain/masks/mask.h"
#include "tiles/grid.h"

#define MRN_MAX_MATERIALS 16
/* Bytes of UTF-8 in the name of a material or a layer, with the closing zero. */
#define MRN_NAME_SIZE 128
/* Pixels along the side of a detail texture. */
#define MRN_TEXTURE_SIZE 512

/* The detail textures that Moraine generates. */
typedef enum {
    MRN_PATTERN_GRASS,
    MRN_PATTERN_SOIL,
    MRN_PATTERN_ROCK,
    MRN_PATTERN_SNOW,
    MRN_PATTERN_SAND,
    MRN_PATTERN_GRAVEL,
    MRN_PATTERN_MOSS,
    MRN_PATTERN_ASPHALT,
    MRN_N_PATTERNS
} MrnPattern;

typedef struct {
    uint32_t id; /* stays through renaming, moving and saving */
    char name[MRN_NAME_SIZE];
    MrnPattern pattern;
    /* The user's own texture in place of the pattern, or NULL: MRN_TEXTURE_SIZE² pixels of sRGB, with
     * the relief in a fourth byte. */
    GBytes *texture;
    uint32_t tint;    /* 0xRRGGBB, multiplied with the texture */
    double tile_size; /* metres that one repeat of the texture covers */
    bool has_rule;
    MrnMask rule;
    MrnGrid *painted; /* bytes; see weights.h */
} MrnMaterial;

/* The name of a pattern in scripts and projects. */
const char *mrn_pattern_name(MrnPattern pattern);

/* An untinted material that is painted nowhere on a terrain of that size. It has no identity until
 * mrn_terrain_add_material() gives it one. */
MrnMaterial mrn_material_make(const char *name, MrnPattern pattern, int width, int height);
MrnMaterial mrn_material_copy(const MrnMaterial *material);
void mrn_material_clear(MrnMaterial *material);

/* Compares name, pattern, texture, tint and tile size. */
bool mrn_material_looks_equal(const MrnMaterial *a, const MrnMaterial *b);
