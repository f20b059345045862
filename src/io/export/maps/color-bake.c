#include "io/export/maps/color-bake.h"

#include "base/kernel.h"
#include "terrain/detail-texture.h"
#include "terrain/weights.h"

#include <string.h>

/* A texture that repeats in fewer pixels than this would show as a grid, so its average stands for it. */
#define FEWEST_PIXELS_A_REPEAT 16

/* A material's texture, tinted and shrunk to about the size of the pixels. */
typedef struct {
    int side; /* a power of two */
    float *colors;
} Swatch;

struct MrnColorBake {
    const MrnTerrain *terrain;
    MrnRect rect;
    MrnTexels texels;
    Swatch swatches[MRN_MAX_MATERIALS];
    MrnBetween *columns;
};

static Swatch make_swatch(const MrnMaterial *material, double pixel_metres)
{
    double pixels = material->tile_size / pixel_metres;
    Swatch swatch = {pixels < FEWEST_PIXELS_A_REPEAT ? 1 : MRN_TEXTURE_SIZE};
    while (swatch.side > 1 && swatch.side > pixels)
        swatch.side /= 2;
    swatch.colors = g_new0(float, 3 * swatch.side * swatch.side);
    if (swatch.side == 1) {
        mrn_material_average_color(material, swatch.colors);
        return swatch;
    }

    g_autoptr(GBytes) texture = mrn_material_dup_texture(material);
    const uint8_t *bytes = g_bytes_get_data(texture, NULL);
    int shrink = MRN_TEXTURE_SIZE / swatch.side;
    float scales[3];
    for (int channel = 0; channel < 3; channel++)
        scales[channel] = (float)(material->tint >> (16 - 8 * channel) & 0xff) /
                          (255.0f * 255.0f * (float)(shrink * shrink));
    for (int y = 0; y < MRN_TEXTURE_SIZE; y++)
        for (int x = 0; x < MRN_TEXTURE_SIZE; x++, bytes += 4)
            for (int channel = 0; channel < 3; channel++)
                swatch.colors[3 * (y / shrink * swatch.side + x / shrink) + channel] +=
                    (float)bytes[channel] * scales[channel];
    return swatch;
}

MrnColorBake *mrn_color_bake_new(const MrnTerrain *terrain, MrnRect rect, MrnTexels texels)
{
    MrnColorBake *bake = g_new(MrnColorBake, 1);
    *bake = (MrnColorBake){terrain, rect, texels, .columns = mrn_texels_dup_columns(&texels, rect)};
    double pixel_metres = MAX(texels.step_x * terrain->spacing_x, texels.step_y * terrain->spacing_y);
    for (int i = 0; i < terrain->n_materials; i++)
        bake->swatches[i] = make_swatch(&terrain->materials[i], pixel_metres);
    return bake;
}

void mrn_color_bake_free(MrnColorBake *bake)
{
    if (!bake)
        return;
    for (int i = 0; i < MRN_MAX_MATERIALS; i++)
        g_free(bake->swatches[i].colors);
    g_free(bake->columns);
    g_free(bake);
}

static MrnBetween wrap(double repeats, int side)
{
    double position = (repeats - floor(repeats)) * side + (side - 0.5);
    int first = (int)position;
    return (MrnBetween){first & (side - 1), (first + 1) & (side - 1), (float)(position - first)};
}

static float blend(float north_west, float north_east, float south_west, float south_east, float across,
                   float down)
{
    float north = north_west + (north_east - north_west) * across;
    return north + (south_west + (south_east - south_west) * across - north) * down;
}

/* `north` and `south` are the material's weights along the rows of samples either side of the pixels. */
static void add_material(const MrnColorBake *bake, int index, int row, const uint8_t *north,
                         const uint8_t *south, float down, float *colors)
{
    const MrnTerrain *terrain = bake->terrain;
    const Swatch *swatch = &bake->swatches[index];
    double tile_size = terrain->materials[index].tile_size;
    MrnBetween v = wrap(mrn_texels_get_y(&bake->texels, row) * terrain->spacing_y / tile_size, swatch->side);
    const float *upper = swatch->colors + 3 * v.first * swatch->side,
                *lower = swatch->colors + 3 * v.second * swatch->side;
    for (int i = 0; i < bake->texels.width; i++, colors += 3) {
        MrnBetween x = bake->columns[i];
        float weight =
            blend(north[x.first], north[x.second], south[x.first], south[x.second], x.share, down) *
            (1.0f / 255);
        if (swatch->side == 1) {
            for (int channel = 0; channel < 3; channel++)
                colors[channel] += weight * upper[channel];
        } else if (weight > 0.0f) {
            MrnBetween u =
                wrap(mrn_texels_get_x(&bake->texels, i) * terrain->spacing_x / tile_size, swatch->side);
            for (int channel = 0; channel < 3; channel++) {
                int west = 3 * u.first + channel, east = 3 * u.second + channel;
                colors[channel] +=
                    weight * blend(upper[west], upper[east], lower[west], lower[east], u.share, v.share);
            }
        }
    }
}

static MrnBetween find_color_column(const MrnTerrain *terrain, const MrnTexels *texels, int column)
{
    int width = terrain->color->width;
    return mrn_between(mrn_texels_get_x(texels, column) / (terrain->width - 1) * width - 0.5, width);
}

void mrn_color_map_read(const MrnTerrain *terrain, const MrnTexels *texels, int row, float *pixels)
{
    const MrnGrid *map = terrain->color;
    if (!map) {
        memset(pixels, 0, 4 * sizeof(float) * (size_t)texels->width);
        return;
    }
    MrnBetween y =
        mrn_between(mrn_texels_get_y(texels, row) / (terrain->height - 1) * map->height - 0.5, map->height);
    int west = find_color_column(terrain, texels, 0).first;
    int east = find_color_column(terrain, texels, texels->width - 1).second + 1;
    g_autofree uint8_t *north = g_malloc(8 * (size_t)(east - west));
    const uint8_t *south = north + 4 * (east - west);
    mrn_grid_read(map, (MrnRect){west, y.first, east, y.first + 2}, north);
    float scale = terrain->color_balance / 255;
    for (int i = 0; i < texels->width; i++, pixels += 4) {
        MrnBetween x = find_color_column(terrain, texels, i);
        int first = 4 * (x.first - west), second = 4 * (x.second - west);
        const uint8_t *a = north + first, *b = north + second, *c = south + first, *d = south + second;
        /* Weighted by alpha, so that the colour of clear pixels does not seep in. */
        for (int k = 0; k < 3; k++)
            pixels[k] =
                blend(a[k] * a[3], b[k] * b[3], c[k] * c[3], d[k] * d[3], x.share, y.share) * scale / 255;
        pixels[3] = blend(a[3], b[3], c[3], d[3], x.share, y.share) * scale;
    }
}

static void add_color_map(const MrnColorBake *bake, int row, float *colors)
{
    g_autofree float *over = g_new(float, 4 * (size_t)bake->texels.width);
    mrn_color_map_read(bake->terrain, &bake->texels, row, over);
    for (int i = 0; i < bake->texels.width; i++)
        for (int k = 0; k < 3; k++)
            colors[3 * i + k] = colors[3 * i + k] * (1.0f - over[4 * i + 3]) + over[4 * i + k];
}

void mrn_color_bake_read(const MrnColorBake *bake, int row, float *colors)
{
    const MrnTerrain *terrain = bake->terrain;
    MrnBetween y = mrn_between(mrn_texels_get_y(&bake->texels, row), terrain->height);
    MrnLattice lattice = {bake->rect.x0, y.first, mrn_rect_width(bake->rect), y.share > 0.0f ? 2 : 1, 1};
    size_t count = mrn_lattice_count(lattice);
    g_autofree uint8_t *weights = g_malloc(count * (size_t)terrain->n_materials);
    uint32_t present = mrn_weights_read(terrain, lattice, weights);

    memset(colors, 0, 3 * sizeof(float) * (size_t)bake->texels.width);
    for (int i = 0; i < terrain->n_materials; i++) {
        const uint8_t *north = weights + (size_t)i * count;
        if (present >> i & 1)
            add_material(bake, i, row, north, north + count - lattice.columns, y.share, colors);
    }
    if (terrain->color && terrain->color_balance > 0.0f)
        add_color_map(bake, row, colors);
}
