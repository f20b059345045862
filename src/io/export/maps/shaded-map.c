#include "io/export/maps/shaded-map.h"

#include "base/kernel.h"
#include "io/export/maps/color-bake.h"
#include "terrain/normals.h"

#define AMBIENT 0.42f
#define SUNLIGHT 0.95f

uint8_t *mrn_shaded_map_dup_pixels(const MrnTerrain *terrain)
{
    MrnRect bounds = mrn_terrain_bounds(terrain);
    size_t row_values = 3 * (size_t)terrain->width, count = 3 * mrn_rect_area(bounds);
    g_autoptr(MrnColorBake) bake = mrn_color_bake_new(terrain, bounds, mrn_texels_on_samples(bounds));
    g_autofree float *colors = g_new0(float, count);
    g_autofree float *normals = g_new0(float, count);
    for (int row = 0; row < terrain->height; row++)
        mrn_color_bake_read(bake, row, colors + (size_t)row * row_values);
    mrn_normals_read(terrain, mrn_rect_lattice(bounds), normals);

    uint8_t *pixels = g_malloc(count);
    for (size_t i = 0; i < count; i++) {
        const float *normal = normals + i / 3 * 3;
        float sun = mrn_max(0.6f * normal[1] - 0.57f * (normal[0] + normal[2]), 0.0f);
        pixels[i] = mrn_round_byte(255.0f * colors[i] * (AMBIENT + SUNLIGHT * sun));
    }
    return pixels;
}
