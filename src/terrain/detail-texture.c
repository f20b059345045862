/* Patterns are built from periodic gradient noise and from cellular noise (Worley, "A Cellular Texture
 * Basis Function", 1996). Their relief is shaded lightly into the colour, as if under an overcast sky. */
#include "terrain/detail-texture.h"

#include "base/noise.h"

#include <string.h>

#define SIDE MRN_TEXTURE_SIZE
#define PIXELS (SIDE * SIDE)
#define EMBOSS_ROWS 10

/* One row of a pattern while it is being made. Colours run from 0 to 255, the relief from 0 to 1. */
typedef struct {
    int y;
    float color[3][SIDE];
    float relief[SIDE];
} PatternRow;

/* Stones, or plates of rock: the cells around random points. */
typedef struct {
    float nearest[SIDE]; /* distance to the cell's own point, in cells */
    float edge[SIDE];    /* about the distance to its border */
    float shade[SIDE];   /* 0 to 1, the same all over a cell */
} Cells;

typedef struct {
    void (*make_row)(PatternRow *row);
    float emboss; /* how strongly slopes of the relief show in the colour */
    uint32_t average;
} PatternRecipe;

/* `across` and `down` are the powers of two at which it repeats. */
MRN_VECTORIZED static void add_octave(float *restrict sum, int y, int across, int down, float amount,
                                      uint32_t seed)
{
    /* Shifted, or all octaves would be zero at the same places. */
    int shift = (int)(mrn_hash(seed, 1, 2) % SIDE);
    float at_y = ((float)(y + shift) + 0.5f) * (float)down / SIDE;
    float v = at_y - floorf(at_y), ease_v = mrn_ease(v);
    uint32_t north = (uint32_t)at_y & (down - 1u), south = (north + 1) & (down - 1u);
    for (int x = 0; x < SIDE; x++) {
        float at_x = ((float)(x + 3 * shift) + 0.5f) * (float)across / SIDE;
        float u = at_x - floorf(at_x), ease_u = mrn_ease(u);
        uint32_t west = (uint32_t)(int32_t)at_x & (across - 1u), east = (west + 1) & (across - 1u);
        float a = mrn_noise_corner(mrn_hash(west, north, seed), u, v);
        float b = mrn_noise_corner(mrn_hash(east, north, seed), u - 1.0f, v);
        float c = mrn_noise_corner(mrn_hash(west, south, seed), u, v - 1.0f);
        float d = mrn_noise_corner(mrn_hash(east, south, seed), u - 1.0f, v - 1.0f);
        float top = a + (b - a) * ease_u, bottom = c + (d - c) * ease_u;
        sum[x] += amount * (top + (bottom - top) * ease_v);
    }
}

/* From about -1 to 1. Each octave has `gain` times the strength of the one before. */
static void fractal(float *sum, int y, int across, int down, int octaves, float gain, uint32_t seed)
{
    memset(sum, 0, SIDE * sizeof *sum);
    float amount = 1.6f;
    for (int octave = 0; octave < octaves; octave++) {
        add_octave(sum, y, across << octave, down << octave, amount, seed * 16 + (uint32_t)octave);
        amount *= gain;
    }
}

/* `warp` bends the borders by up to `bend` pixels. */
MRN_VECTORIZED static void find_cells(Cells *restrict cells, int y, int across, int down, const float *warp,
                                      float bend, uint32_t seed)
{
    float xs[SIDE], ys[SIDE];
    for (int x = 0; x < SIDE; x++) {
        xs[x] = ((float)(x + SIDE) + bend * warp[x]) * (float)across / SIDE;
        ys[x] = ((float)(y + SIDE) + bend * warp[(x + SIDE / 2) % SIDE]) * (float)down / SIDE;
        cells->nearest[x] = cells->edge[x] = 8.0f;
    }
    for (int neighbour = 0; neighbour < 9; neighbour++) {
        int east = neighbour % 3 - 1, south = neighbour / 3 - 1;
        for (int x = 0; x < SIDE; x++) {
            float at_x = xs[x], at_y = ys[x];
            int column = (int)at_x + east, row = (int)at_y + south;
            uint32_t hash = mrn_hash(column & (across - 1u), row & (down - 1u), seed);
            float dx = (float)column + (float)(int32_t)(hash & 1023) / 1024.0f - at_x;
            float dy = (float)row + (float)(int32_t)(hash >> 10 & 1023) / 1024.0f - at_y;
            float square = dx * dx + dy * dy, nearest = cells->nearest[x];
            cells->edge[x] = mrn_min(cells->edge[x], mrn_max(square, nearest));
            cells->shade[x] = square < nearest ? (float)(int32_t)(hash >> 20) / 4096.0f : cells->shade[x];
            cells->nearest[x] = mrn_min(square, nearest);
        }
    }
    for (int x = 0; x < SIDE; x++) {
        cells->nearest[x] = sqrtf(cells->nearest[x]);
        cells->edge[x] = sqrtf(cells->edge[x]) - cells->nearest[x];
    }
}

MRN_INLINE float channel_of(uint32_t color, int channel)
{
    return (float)(color >> (16 - 8 * channel) & 255);
}

MRN_INLINE void lay(PatternRow *row, int x, uint32_t color, float amount)
{
    amount = mrn_clamp(amount, 0.0f, 1.0f);
    row->color[0][x] += (channel_of(color, 0) - row->color[0][x]) * amount;
    row->color[1][x] += (channel_of(color, 1) - row->color[1][x]) * amount;
    row->color[2][x] += (channel_of(color, 2) - row->color[2][x]) * amount;
}

MRN_INLINE void brighten(PatternRow *row, int x, float factor)
{
    row->color[0][x] *= factor;
    row->color[1][x] *= factor;
    row->color[2][x] *= factor;
}

MRN_VECTORIZED static void make_grass(PatternRow *row)
{
    float patches[SIDE], bare[SIDE], tufts[SIDE], blades[SIDE];
    fractal(patches, row->y, 4, 4, 4, 0.75f, 1);
    fractal(bare, row->y, 16, 16, 3, 0.7f, 2);
    fractal(tufts, row->y, 32, 32, 2, 0.9f, 3);
    fractal(blades, row->y, 128, 128, 2, 1.0f, 4);
    for (int x = 0; x < SIDE; x++) {
        lay(row, x, 0x526c30, 1.0f);
        lay(row, x, 0x788440, 0.45f + 0.35f * patches[x] + 0.25f * blades[x]);
        lay(row, x, 0x7a6c48, 0.9f * (bare[x] - 0.4f * tufts[x] - 0.6f));
        brighten(row, x, 1.0f + 0.08f * tufts[x] + 0.12f * blades[x]);
        row->relief[x] = 0.5f + 0.18f * tufts[x] + 0.12f * blades[x] - 0.2f * bare[x];
    }
}

MRN_VECTORIZED static void make_soil(PatternRow *row)
{
    float patches[SIDE], crumbs[SIDE];
    Cells stones;
    fractal(patches, row->y, 4, 4, 4, 0.75f, 11);
    fractal(crumbs, row->y, 32, 32, 4, 0.85f, 12);
    find_cells(&stones, row->y, 32, 32, crumbs, 2.0f, 13);
    for (int x = 0; x < SIDE; x++) {
        float size = stones.shade[x] * stones.shade[x] * stones.shade[x] * 0.36f;
        float stone = mrn_ease((size - stones.nearest[x]) * 8.0f);
        lay(row, x, 0x6f5940, 1.0f);
        lay(row, x, 0x917a5a, 0.5f + 0.35f * patches[x]);
        lay(row, x, 0x9c9482, 0.7f * stone);
        brighten(row, x, 1.0f + 0.08f * crumbs[x]);
        row->relief[x] = 0.42f + 0.18f * patches[x] + 0.1f * crumbs[x] + 0.25f * stone;
    }
}

MRN_VECTORIZED static void make_rock(PatternRow *row)
{
    float stains[SIDE], grain[SIDE], strata[SIDE];
    Cells blocks, chips;
    fractal(stains, row->y, 4, 4, 6, 0.6f, 21);
    fractal(grain, row->y, 64, 64, 3, 0.9f, 22);
    fractal(strata, row->y, 4, 16, 4, 0.7f, 23);
    find_cells(&blocks, row->y, 4, 8, stains, 16.0f, 24);
    find_cells(&chips, row->y, 16, 32, stains, 12.0f, 25);
    for (int x = 0; x < SIDE; x++) {
        float crack = (1.0f - mrn_ease(blocks.edge[x] * 14.0f)) * mrn_ease(0.6f + strata[x]);
        lay(row, x, 0x76736f, 1.0f);
        lay(row, x, 0x93897b, 0.5f + 0.4f * strata[x] + 0.4f * (blocks.shade[x] - 0.5f));
        lay(row, x, 0x6f7458, stains[x] + 0.4f * grain[x] - 0.6f);
        brighten(row, x, 0.92f + 0.07f * grain[x] + 0.16f * chips.shade[x] - 0.3f * crack);
        row->relief[x] = 0.25f + 0.3f * blocks.shade[x] + 0.16f * chips.shade[x] + 0.12f * strata[x] +
                         0.2f * mrn_min(blocks.edge[x], 0.5f) + 0.03f * grain[x] - 0.1f * crack;
    }
}

MRN_VECTORIZED static void make_snow(PatternRow *row)
{
    float drifts[SIDE], crust[SIDE];
    fractal(drifts, row->y, 4, 8, 5, 0.55f, 31);
    fractal(crust, row->y, 128, 128, 2, 1.0f, 32);
    for (int x = 0; x < SIDE; x++) {
        lay(row, x, 0xdfe6f0, 1.0f);
        lay(row, x, 0xf2f4f7, 0.6f + 0.45f * drifts[x] + 0.2f * crust[x]);
        row->relief[x] = 0.5f + 0.28f * drifts[x] + 0.02f * crust[x];
    }
}

MRN_VECTORIZED static void make_sand(PatternRow *row)
{
    float swell[SIDE], grain[SIDE];
    fractal(swell, row->y, 8, 4, 3, 0.45f, 41);
    fractal(grain, row->y, 128, 128, 2, 1.2f, 42);
    for (int x = 0; x < SIDE; x++) {
        float phase = (float)(x * 8 + row->y * 24) / SIDE + 1.1f * swell[x];
        float ripple = mrn_ease(fabsf(2.0f * (phase - floorf(phase)) - 1.0f));
        lay(row, x, 0xbda377, 1.0f);
        lay(row, x, 0xd6c297, 0.35f + 0.25f * ripple + 0.25f * swell[x] + 0.25f * grain[x]);
        row->relief[x] = 0.35f + 0.14f * ripple + 0.15f * swell[x];
    }
}

MRN_VECTORIZED static void make_gravel(PatternRow *row)
{
    float patches[SIDE], grit[SIDE];
    Cells stones;
    fractal(patches, row->y, 8, 8, 3, 0.7f, 51);
    fractal(grit, row->y, 64, 64, 3, 0.9f, 52);
    find_cells(&stones, row->y, 64, 64, grit, 1.2f, 53);
    for (int x = 0; x < SIDE; x++) {
        float stone = mrn_ease(stones.edge[x] * 4.0f);
        lay(row, x, 0x7d7a76, 1.0f);
        lay(row, x, 0xb5aa98, stones.shade[x] + 0.15f * patches[x]);
        lay(row, x, 0x635a4e, 0.7f * (1.0f - stone));
        brighten(row, x, 1.0f + 0.05f * grit[x]);
        row->relief[x] = 0.3f + stone * (0.15f + 0.3f * stones.shade[x]) + 0.15f * patches[x];
    }
}

MRN_VECTORIZED static void make_moss(PatternRow *row)
{
    float patches[SIDE], fuzz[SIDE];
    Cells cushions;
    fractal(patches, row->y, 8, 8, 4, 0.7f, 61);
    fractal(fuzz, row->y, 128, 128, 2, 1.0f, 62);
    find_cells(&cushions, row->y, 32, 32, patches, 7.0f, 63);
    for (int x = 0; x < SIDE; x++) {
        float dome = 1.0f - cushions.nearest[x] * cushions.nearest[x];
        lay(row, x, 0x2c4426, 1.0f);
        lay(row, x, 0x546e30, 0.5f * dome + 0.25f * patches[x] + 0.25f * cushions.shade[x] - 0.1f);
        brighten(row, x, 1.0f + 0.13f * fuzz[x]);
        row->relief[x] = 0.2f + 0.4f * dome + 0.18f * patches[x];
    }
}

MRN_VECTORIZED static void make_asphalt(PatternRow *row)
{
    float wear[SIDE], chips[SIDE];
    fractal(wear, row->y, 4, 4, 5, 0.7f, 71);
    fractal(chips, row->y, 128, 128, 2, 1.4f, 72);
    for (int x = 0; x < SIDE; x++) {
        lay(row, x, 0x45464a, 1.0f);
        lay(row, x, 0x5a5a5b, 0.5f + 0.25f * wear[x] + 0.4f * chips[x]);
        row->relief[x] = 0.5f + 0.05f * chips[x] + 0.04f * wear[x];
    }
}

/* Each pattern is shifted to its stated average, so that maps need not generate it to know that. */
static const PatternRecipe recipes[MRN_N_PATTERNS] = {
    [MRN_PATTERN_GRASS] = {make_grass, 0.35f, 0x647639},
    [MRN_PATTERN_SOIL] = {make_soil, 0.7f, 0x826c50},
    [MRN_PATTERN_ROCK] = {make_rock, 1.1f, 0x827c74},
    [MRN_PATTERN_SNOW] = {make_snow, 0.25f, 0xe9edf3},
    [MRN_PATTERN_SAND] = {make_sand, 0.7f, 0xc9b286},
    [MRN_PATTERN_GRAVEL] = {make_gravel, 0.4f, 0x8a8377},
    [MRN_PATTERN_MOSS] = {make_moss, 0.7f, 0x3f592b},
    [MRN_PATTERN_ASPHALT] = {make_asphalt, 0.4f, 0x4f5052},
};

typedef struct {
    const PatternRecipe *recipe;
    PatternRow *rows;
} Sheet;

static void make_row(int y, void *data)
{
    const Sheet *sheet = data;
    /* Written before it is read, or each new page would fault twice. */
    sheet->rows[y] = (PatternRow){.y = y};
    sheet->recipe->make_row(&sheet->rows[y]);
}

/* Slopes are taken over several rows, so that the larger forms still show when the texture is small. */
MRN_VECTORIZED static void emboss_row(PatternRow *rows, int y, float amount)
{
    float slopes[SIDE] = {0};
    for (int reach = 1; reach <= EMBOSS_ROWS; reach++) {
        const float *above = rows[(y + SIDE - reach) % SIDE].relief, *below = rows[(y + reach) % SIDE].relief;
        for (int x = 0; x < SIDE; x++)
            slopes[x] += (below[x] - above[x]) / (float)(reach + 1);
    }
    for (int x = 0; x < SIDE; x++)
        brighten(&rows[y], x, mrn_clamp(1.0f + 0.6f * amount * slopes[x], 0.55f, 1.35f));
}

static GBytes *generate(const PatternRecipe *recipe)
{
    g_autofree PatternRow *rows = g_new(PatternRow, SIDE);
    Sheet sheet = {recipe, rows};
    mrn_parallel_for(SIDE, make_row, &sheet);

    double sums[3] = {0};
    for (int y = 0; y < SIDE; y++) {
        emboss_row(rows, y, recipe->emboss);
        for (int x = 0; x < SIDE; x++) {
            for (int channel = 0; channel < 3; channel++)
                sums[channel] += rows[y].color[channel][x];
        }
    }
    uint8_t *pixels = g_malloc(4 * (size_t)PIXELS);
    for (int channel = 0; channel < 4; channel++) {
        float scale =
            channel < 3 ? channel_of(recipe->average, channel) * PIXELS / (float)sums[channel] : 255.0f;
        for (int y = 0; y < SIDE; y++) {
            const float *values = channel < 3 ? rows[y].color[channel] : rows[y].relief;
            for (int x = 0; x < SIDE; x++)
                pixels[4 * (y * SIDE + x) + channel] = mrn_round_byte(values[x] * scale);
        }
    }
    return g_bytes_new_take(pixels, 4 * (size_t)PIXELS);
}

GBytes *mrn_material_dup_texture(const MrnMaterial *material)
{
    static GBytes *generated[MRN_N_PATTERNS];
    if (material->texture)
        return g_bytes_ref(material->texture);
    GBytes **slot = &generated[material->pattern];
    if (g_once_init_enter(slot))
        g_once_init_leave(slot, generate(&recipes[material->pattern]));
    return g_bytes_ref(*slot);
}

void mrn_material_average_color(const MrnMaterial *material, float srgb[3])
{
    const uint8_t *pixels = material->texture ? g_bytes_get_data(material->texture, NULL) : NULL;
    uint32_t sums[3] = {0};
    for (int i = 0; pixels && i < PIXELS; i++)
        for (int channel = 0; channel < 3; channel++)
            sums[channel] += pixels[4 * i + channel];
    for (int channel = 0; channel < 3; channel++) {
        float plain =
            pixels ? (float)sums[channel] / PIXELS : channel_of(recipes[material->pattern].average, channel);
        srgb[channel] = plain / 255.0f * channel_of(material->tint, channel) / 255.0f;
    }
}
