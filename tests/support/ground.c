#include "support/ground.h"

#include "base/noise.h"

MrnTerrain *ground_plane(int width, int height, float base, float east, float south)
{
    MrnTerrain *terrain = mrn_terrain_new(width, height);
    g_autofree float *row = g_new(float, width);
    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++)
            row[x] = base + east * (float)x + south * (float)y;
        mrn_grid_write(terrain->heights, (MrnRect){0, y, width, y + 1}, row);
    }
    return terrain;
}

typedef struct {
    MrnTerrain *terrain;
    uint32_t seed;
} Rough;

MRN_VECTORIZED static void roughen_tile(const MrnTilePart *part, void *data)
{
    const Rough *rough = data;
    float *cells = mrn_grid_edit_tile(rough->terrain->heights, part->column, part->row);
    float side = (float)MAX(rough->terrain->width, rough->terrain->height);
    int west = part->rect.x0, north = part->rect.y0;
    float amplitude = side / 16.0f;
    uint32_t seed = rough->seed * 100;
    for (int size = MAX((int)side / 3, 2); size >= 2; size /= 2, amplitude *= 0.45f, seed++) {
        float frequency = 1.0f / (float)size;
        for (int i = 0; i < MRN_TILE_CELLS; i++) {
            float x = (float)(west + (i & (MRN_TILE_SIZE - 1))), y = (float)(north + (i >> MRN_TILE_SHIFT));
            cells[i] +=
                amplitude * (1.0f - fabsf(mrn_noise(x * frequency + 0.37f, y * frequency + 0.71f, seed)));
        }
    }
}

MrnTerrain *ground_rough(int width, int height, uint32_t seed)
{
    Rough rough = {mrn_terrain_new(width, height), seed};
    mrn_grid_each_tile(rough.terrain->heights, mrn_terrain_bounds(rough.terrain), roughen_tile, &rough, NULL,
                       NULL);
    return rough.terrain;
}

float *ground_dup_heights(const MrnTerrain *terrain)
{
    float *heights = g_new(float, mrn_rect_area(mrn_terrain_bounds(terrain)));
    mrn_grid_read(terrain->heights, mrn_terrain_bounds(terrain), heights);
    return heights;
}
