#include "app/panels/material-thumbnail.h"

#include "terrain/detail-texture.h"

#define SIDE 96
/* Pixels of the texture, along each side, that make one of the thumbnail. */
#define SHRINK 3

GdkTexture *mrn_material_thumbnail_new(const MrnMaterial *material)
{
    g_autoptr(GBytes) texture = mrn_material_dup_texture(material);
    const uint8_t *source = g_bytes_get_data(texture, NULL);
    uint8_t *pixels = g_malloc(3 * SIDE * SIDE);
    for (int at = 0; at < 3 * SIDE * SIDE; at++) {
        int channel = at % 3, x = at / 3 % SIDE * SHRINK, y = at / 3 / SIDE * SHRINK;
        unsigned sum = 0;
        for (int each = 0; each < SHRINK * SHRINK; each++)
            sum += source[4 * ((y + each / SHRINK) * MRN_TEXTURE_SIZE + x + each % SHRINK) + channel];
        pixels[at] = (uint8_t)(sum * (material->tint >> (16 - 8 * channel) & 0xff) / (255 * SHRINK * SHRINK));
    }
    g_autoptr(GBytes) bytes = g_bytes_new_take(pixels, 3 * SIDE * SIDE);
    return gdk_memory_texture_new(SIDE, SIDE, GDK_MEMORY_R8G8B8, bytes, 3 * SIDE);
}
