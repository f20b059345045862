/* Shadows come from one sweep away from the sun that carries the shadow's height along. Hollows are where
 * the ground lies under blurred copies of itself (Luft, Colditz and Deussen, "Image Enhancement by Unsharp
 * Masking the Depth Buffer", 2006). */
#include "render/shading/light-bake.h"

#include "base/noise.h"
#include "render/camera.h"
#include "tiles/blur.h"
#include "tiles/overview.h"

#include <string.h>

#define MOST_TEXELS 1200000
#define LONGEST_SIDE 2048
/* How many times as many a fine map may have along a side. */
#define FINER 2
#define LONGEST_LINE (FINER * LONGEST_SIDE)
/* Metres of half shadow for each metre from the ground that casts it. */
#define PENUMBRA 0.07f
#define HOLLOW_SCALES 6
#define HOLLOW_GAIN 110.0f
#define NOISE_PATCHES 9.0f
#define BAND 16

enum {
    SUN,
    HOLLOW,
    NOISE
};

typedef struct {
    const MrnTerrain *terrain;
    int width, height, step;
    float spacing[2]; /* of texels */
    float *heights;
    uint8_t *texels;
    /* For blurring. */
    const float *source;
    float *target, *hollow;
    int radius;
} Map;

static int count_bands(const Map *map)
{
    return (map->height + BAND - 1) / BAND;
}

static void read_band(int band, void *data)
{
    const Map *map = data;
    int y = band * BAND;
    MrnLattice lattice = {0, y * map->step, map->width, MIN(BAND, map->height - y), map->step};
    mrn_grid_read_lattice(map->terrain->heights, lattice, map->heights + (size_t)y * map->width);
}

MRN_VECTORIZED static void fill_noise(int y, void *data)
{
    const Map *map = data;
    float per_metre = NOISE_PATCHES / (float)mrn_terrain_longer_extent(map->terrain);
    float east = map->spacing[0] * per_metre, south = (float)y * map->spacing[1] * per_metre;
    uint8_t *restrict texels = map->texels + (size_t)4 * y * map->width;
    for (int x = 0, width = map->width; x < width; x++)
        texels[4 * x + NOISE] = mrn_round_byte(128.0f + 127.0f * mrn_noise_rough((float)x * east, south, 5));
}

static void blur_row(const Map *map, int y, float *blurred)
{
    mrn_blur_binomial_row(map->source, map->width, map->height, y, map->radius, blurred);
}

MRN_VECTORIZED static void deepen_band(int band, void *data)
{
    const Map *map = data;
    float per_metre = 1.0f / ((float)map->radius * sqrtf(map->spacing[0] * map->spacing[1]));
    for (int y = band * BAND; y < MIN((band + 1) * BAND, map->height); y++) {
        size_t row = (size_t)y * map->width;
        const float *blurred = map->target + row, *heights = map->heights + row;
        float *restrict hollow = map->hollow + row;
        blur_row(map, y, map->target + row);
        for (int x = 0, width = map->width; x < width; x++)
            hollow[x] += mrn_clamp((blurred[x] - heights[x]) * per_metre, -0.3f, 0.3f);
    }
}

/* The first `skipped` scales are those that only a fine map has. They would deepen every hollow. */
MRN_VECTORIZED static void find_hollows(Map map, int skipped)
{
    size_t count = (size_t)map.width * map.height;
    g_autofree float *blurs = g_new(float, 2 * count);
    g_autofree float *hollow = g_new0(float, count);
    map.hollow = hollow;
    for (int scale = 0; scale < skipped + HOLLOW_SCALES; scale++) {
        if (scale == skipped)
            memset(hollow, 0, count * sizeof *hollow);
        map.source = scale == 0 ? map.heights : map.target;
        map.target = blurs + scale % 2 * count;
        map.radius = 1 << scale;
        mrn_parallel_for(count_bands(&map), deepen_band, &map);
    }
    uint8_t *restrict texels = map.texels;
    for (size_t i = 0; i < count; i++)
        texels[4 * i + HOLLOW] = mrn_round_byte(128.0f + HOLLOW_GAIN * hollow[i]);
}

/* The top of the shadow over a line of texels, and how far away it is cast. Both have a texel of room at
 * either end. */
typedef struct {
    float top[LONGEST_LINE + 2], reach[LONGEST_LINE + 2];
} Front;

typedef struct {
    int count;
    int side;    /* of the two texels on the last line that the sun shines past, the first: 0 or 1 */
    float share; /* of the second */
    float run, drop;
} Sweep;

MRN_VECTORIZED static void advance(Sweep at, const Front *last, Front *restrict next, float *restrict line)
{
    const float *tops = last->top + at.side, *reaches = last->reach + at.side;
    for (int i = 0; i < at.count; i++) {
        float top = tops[i] + (tops[i + 1] - tops[i]) * at.share - at.drop;
        float reach = reaches[i] + (reaches[i + 1] - reaches[i]) * at.share + at.run;
        next->top[i + 1] = mrn_max(top, line[i]);
        next->reach[i + 1] = top > line[i] ? reach : 0.0f;
        line[i] = mrn_clamp(1.0f - (top - line[i]) / (PENUMBRA * (reach + 6.0f * at.run)), 0.0f, 1.0f);
    }
    next->top[0] = next->top[1];
    next->top[at.count + 1] = next->top[at.count];
}

/* Turns the map's heights into the share of the sun that each texel sees. */
static void cast_shadows(const Map *map, MrnLighting lighting)
{
    double azimuth = mrn_radians(lighting.sun_azimuth);
    const double toward[2] = {sin(azimuth) / map->spacing[0], -cos(azimuth) / map->spacing[1]};
    const int sizes[2] = {map->width, map->height}, strides[2] = {1, map->width};
    int along = fabs(toward[1]) >= fabs(toward[0]), across = !along;
    double run = 1.0 / fabs(toward[along]), drift = toward[across] * run;
    Sweep sweep = {sizes[across], drift >= 0.0, (float)(drift >= 0.0 ? drift : drift + 1.0), (float)run,
                   (float)(run * tan(mrn_radians(fmin(lighting.sun_altitude, 89.0))))};
    g_autofree Front *fronts = g_new0(Front, 2);
    for (int i = 0; i < sweep.count + 2; i++)
        fronts[0].top[i] = -1e30f;
    float line[LONGEST_LINE];
    for (int done = 0; done < sizes[along]; done++) {
        int index = toward[along] < 0.0 ? done : sizes[along] - 1 - done;
        float *first = map->heights + (size_t)index * strides[along];
        for (int i = 0; i < sweep.count; i++)
            line[i] = first[(size_t)i * strides[across]];
        advance(sweep, &fronts[done % 2], &fronts[1 - done % 2], line);
        for (int i = 0; i < sweep.count; i++)
            first[(size_t)i * strides[across]] = line[i];
    }
}

MRN_VECTORIZED static void store_sun(int y, void *data)
{
    const Map *map = data;
    float sun[LONGEST_LINE];
    blur_row(map, y, sun);
    uint8_t *restrict texels = map->texels + (size_t)4 * y * map->width;
    for (int x = 0, width = map->width; x < width; x++)
        texels[4 * x + SUN] = mrn_round_byte(255.0f * sun[x]);
}

static int count_texels(int samples, int step)
{
    return (samples - 2) / step + 2;
}

static int choose_step(const MrnTerrain *terrain, int finer)
{
    int least = 1;
    while (count_texels(MAX(terrain->width, terrain->height), least) > finer * LONGEST_SIDE)
        least++;
    int step = least;
    while (count_texels(terrain->width, step) * count_texels(terrain->height, step) >
           finer * finer * MOST_TEXELS)
        step++;
    return mrn_overview_choose_step(terrain->heights, step, least);
}

MrnLightMap mrn_light_bake(const MrnTerrain *terrain, MrnLighting lighting, const MrnLightMap *earlier,
                           bool same_heights)
{
    int step = choose_step(terrain, lighting.fine ? FINER : 1);
    MrnLightMap baked = {lighting, count_texels(terrain->width, step), count_texels(terrain->height, step),
                         step};
    size_t count = (size_t)baked.width * baked.height;
    bool alike = step == earlier->step;
    baked.texels = alike ? g_memdup2(earlier->texels, count * sizeof(uint32_t)) : g_new0(uint32_t, count);
    g_autofree float *heights = g_new(float, count);
    Map map = {
        .terrain = terrain,
        .width = baked.width,
        .height = baked.height,
        .step = step,
        .spacing = {(float)(terrain->spacing_x * step), (float)(terrain->spacing_y * step)},
        .heights = heights,
        .texels = (uint8_t *)baked.texels,
    };
    if (!alike)
        mrn_parallel_for(map.height, fill_noise, &map);
    if (!lighting.shadows) {
        for (size_t i = 0; i < count; i++) {
            map.texels[4 * i + SUN] = 255;
            map.texels[4 * i + HOLLOW] = 128;
        }
        return baked;
    }
    mrn_parallel_for(count_bands(&map), read_band, &map);
    if (!alike || !same_heights || !earlier->lighting.shadows)
        find_hollows(map, choose_step(terrain, 1) > step);
    cast_shadows(&map, lighting);
    map.source = heights;
    map.radius = 1;
    mrn_parallel_for(map.height, store_sun, &map);
    return baked;
}
