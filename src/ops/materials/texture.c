#include "ops/materials/texture.h"

#include "io/picture.h"
#include "terrain/resample.h"

#define TEXTURE_BYTES ((size_t)4 * MRN_TEXTURE_SIZE * MRN_TEXTURE_SIZE)

static bool alpha_varies(const uint8_t *pixels)
{
    for (size_t at = 0; at < TEXTURE_BYTES; at += 4)
        if (pixels[at + 3] != pixels[3])
            return true;
    return false;
}

static void relief_from_brightness(uint8_t *pixels)
{
    int darkest = 3 * 255, brightest = 0;
    for (size_t at = 0; at < TEXTURE_BYTES; at += 4) {
        darkest = MIN(darkest, pixels[at] + pixels[at + 1] + pixels[at + 2]);
        brightest = MAX(brightest, pixels[at] + pixels[at + 1] + pixels[at + 2]);
    }
    for (size_t at = 0; at < TEXTURE_BYTES; at += 4) {
        int above_darkest = pixels[at] + pixels[at + 1] + pixels[at + 2] - darkest;
        pixels[at + 3] = brightest > darkest ? (uint8_t)(255 * above_darkest / (brightest - darkest)) : 128;
    }
}

GBytes *mrn_texture_load(const char *path, GError **error)
{
    g_autoptr(MrnGrid) picture = mrn_picture_read(path, NULL, error);
    g_autoptr(MrnGrid) square =
        picture ? mrn_grid_resample(picture, MRN_TEXTURE_SIZE, MRN_TEXTURE_SIZE, NULL, error) : NULL;
    if (!square)
        return NULL;
    uint8_t *pixels = g_malloc(TEXTURE_BYTES);
    mrn_grid_read(square, mrn_grid_bounds(square), pixels);
    if (!alpha_varies(pixels))
        relief_from_brightness(pixels);
    return g_bytes_new_take(pixels, TEXTURE_BYTES);
}
