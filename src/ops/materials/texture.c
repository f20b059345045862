#include "ops/materials/texture.h"

#include "io/import/picture.h"
#include "terrain/resample.h"
#include "tiles/store.h"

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

/* Moves the alpha to a grid of its own. It is relief here, and resampling would take it for opacity. */
static MrnGrid *split_alpha(MrnGrid *picture)
{
    MrnGrid *alpha = mrn_grid_new(picture->width, picture->height, MRN_CELL_BYTE);
    for (int row = 0; row < picture->tiles_down; row++) {
        for (int column = 0; column < picture->tiles_across; column++) {
            uint8_t *pixels = mrn_grid_edit_tile(picture, column, row),
                    *cells = mrn_grid_edit_tile(alpha, column, row);
            for (int i = 0; i < MRN_TILE_CELLS; i++) {
                cells[i] = pixels[4 * i + 3];
                pixels[4 * i + 3] = 255;
            }
        }
    }
    return alpha;
}

static bool make_square(MrnGrid **grid, GError **error)
{
    mrn_grid_replace(grid, mrn_grid_resample(*grid, MRN_TEXTURE_SIZE, MRN_TEXTURE_SIZE, NULL, error));
    return *grid;
}

GBytes *mrn_texture_load(const char *path, GError **error)
{
    g_autoptr(MrnGrid) picture = mrn_picture_read(path, NULL, error);
    if (!picture ||
        !mrn_store_check_room(mrn_grid_full_bytes(picture->width, picture->height, MRN_CELL_BYTE), error))
        return NULL;
    g_autoptr(MrnGrid) alpha = split_alpha(picture);
    if (!make_square(&picture, error) || !make_square(&alpha, error))
        return NULL;
    uint8_t *pixels = g_malloc(TEXTURE_BYTES);
    mrn_grid_read(picture, mrn_grid_bounds(picture), pixels);
    for (int i = 0; i < MRN_TEXTURE_SIZE * MRN_TEXTURE_SIZE; i++)
        pixels[4 * i + 3] =
            *(const uint8_t *)mrn_grid_get_cell(alpha, i % MRN_TEXTURE_SIZE, i / MRN_TEXTURE_SIZE);
    if (!alpha_varies(pixels))
        relief_from_brightness(pixels);
    return g_bytes_new_take(pixels, TEXTURE_BYTES);
}
