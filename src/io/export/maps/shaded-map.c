#include "io/export/maps/shaded-map.h"

#include "io/export/maps/color-bake.h"
#include "terrain/hillshade.h"

#define AMBIENT 0.42f
#define SUNLIGHT 0.95f

uint8_t *mrn_shaded_map_dup_pixels(const MrnTerrain *terrain)
{
    const MrnSunlight sun = {.up = 0.6f, .south_east = -0.57f};
    MrnRect bounds = mrn_terrain_bounds(terrain);
    size_t width = (size_t)terrain->width;
    g_autoptr(MrnColorBake) bake = mrn_color_bake_new(terrain, bounds, mrn_texels_on_samples(bounds));
    g_autofree float *colors = g_new0(float, 3 * width);
    g_autofree float *light = g_new0(float, width);
    uint8_t *pixels = g_malloc(3 * mrn_rect_area(bounds)), *next = pixels;
    for (int row = 0; row < terrain->height; row++) {
        mrn_color_bake_read(bake, row, colors);
        mrn_hillshade_read(terrain, (MrnLattice){0, row, terrain->width, 1, 1}, sun, light);
        for (size_t i = 0; i < 3 * width; i++)
            *next++ = mrn_round_byte(255.0f * colors[i] * (AMBIENT + SUNLIGHT * light[i / 3]));
    }
    return pixels;
}
