#include "io/presets/pictures.h"

#include "base/kernel.h"
#include "io/export/maps/color-bake.h"
#include "terrain/detail-texture.h"

#include <string.h>

/* What every engine takes as one texture. */
#define LARGEST_OVERLAY 8192
/* Where an overlay is clear; black would seep into its rim. */
#define CLEAR_GREY 128

void mrn_preset_add_heights(MrnPresetFolder *folder, const char *name, bool south_first)
{
    MrnMapPicture map = {.map = MRN_MAP_HEIGHTS,
                         .type = MRN_SAMPLE_U16,
                         .south_first = south_first,
                         .black = folder->min,
                         .white = folder->max};
    mrn_preset_add_picture(folder, (MrnPresetPicture){.carries = MRN_CARRIES_HEIGHTS, .map = map}, "%s",
                           name);
}

void mrn_preset_add_weights(MrnPresetFolder *folder, const char *stem, MrnPresetPicture picture)
{
    picture.carries = MRN_CARRIES_WEIGHTS;
    picture.map.map = MRN_MAP_WEIGHTS;
    picture.map.grey = picture.channels == 1;
    for (int first = 0; first < folder->terrain->n_materials; first += picture.channels) {
        picture.map.first_material = first;
        mrn_preset_add_picture(folder, picture, "%s_%d.png", stem, first / picture.channels + 1);
    }
}

/* From the terrain as it is, since resampling would blur a small hole away. A sample is a hole if the nearest
 * of the terrain's is one, and a cell if its centre lies in a cell that a hole cuts. */
static void read_holes(const MrnPresetFolder *folder, MrnRect rect, int row, bool by_cell, uint8_t *holes)
{
    const MrnTerrain *terrain = folder->job->terrain;
    const MrnGrid *plane = terrain->planes[MRN_PLANE_HOLES];
    int y = rect.y0 + row, count = mrn_rect_width(rect) - by_cell;
    int inside = y < folder->height - by_cell ? CLAMP(folder->width - by_cell - rect.x0, 0, count) : 0;
    memset(holes, 0, (size_t)inside);
    memset(holes + inside, 1, (size_t)(count - inside));
    if (!plane || inside == 0)
        return;

    double across = (terrain->width - 1.0) / (folder->width - 1),
           down = (terrain->height - 1.0) / (folder->height - 1);
    double before = by_cell ? 0.5 : 0.0, after = 0.5 - before;
    int west = (int)(rect.x0 * across), north = (int)((y + before) * down + after);
    int length = (int)((rect.x0 + inside) * across) + 2 - west;
    g_autofree uint8_t *levels = g_malloc(2 * (size_t)length);
    mrn_grid_read(plane, (MrnRect){west, north, west + length, north + 2}, levels);
    for (int i = 0; i < inside; i++) {
        const uint8_t *at = levels + (int)((rect.x0 + i + before) * across + after) - west;
        holes[i] = (by_cell ? at[0] | at[1] | at[length] | at[length + 1] : at[0]) >= MRN_HOLE_THRESHOLD;
    }
}

uint8_t *mrn_preset_dup_holes(const MrnPresetFolder *folder, MrnRect rect, int row)
{
    uint8_t *holes = g_malloc((size_t)mrn_rect_width(rect));
    read_holes(folder, rect, row, false, holes);
    return holes;
}

static void read_hole_row(const MrnPresetFolder *folder, const MrnPresetPicture *picture, int row,
                          void *pixels)
{
    uint8_t *holes = pixels;
    read_holes(folder, picture->map.rect, row, picture->width < mrn_rect_width(picture->map.rect), holes);
    for (int i = 0; i < picture->width; i++)
        holes[i] = holes[i] == picture->map.inverted ? 0 : UINT8_MAX;
}

void mrn_preset_add_holes(MrnPresetFolder *folder, bool by_cell, bool black)
{
    MrnRect tile = mrn_tiling_get_rect(&folder->tiling, 0);
    MrnPresetPicture picture = {.carries = MRN_CARRIES_HOLES,
                                .map = {.inverted = black},
                                .read_row = read_hole_row,
                                .channels = 1,
                                .width = mrn_rect_width(tile) - by_cell,
                                .height = mrn_rect_height(tile) - by_cell};
    if (folder->holes)
        mrn_preset_add_picture(folder, picture, "holes.png");
}

char *mrn_preset_name_texture(const MrnTerrain *terrain, int material)
{
    g_autofree char *name = mrn_export_plain_name(terrain->materials[material].name);
    return g_strdup_printf("texture_%d_%s.png", material + 1, name);
}

static void read_texture_row(const MrnPresetFolder *folder, const MrnPresetPicture *picture, int row,
                             void *pixels)
{
    const MrnMaterial *material = &folder->terrain->materials[picture->map.first_material];
    g_autoptr(GBytes) texture = mrn_material_dup_texture(material);
    const uint8_t *from = (const uint8_t *)g_bytes_get_data(texture, NULL) + 4 * MRN_TEXTURE_SIZE * row;
    uint32_t tint = material->tint << 8 | UINT8_MAX;
    uint8_t *to = pixels;
    for (int x = 0; x < MRN_TEXTURE_SIZE; x++, from += 4)
        for (int channel = 0; channel < picture->channels; channel++)
            *to++ = (uint8_t)((from[channel] * (tint >> (24 - 8 * channel) & UINT8_MAX) + 127) / UINT8_MAX);
}

void mrn_preset_add_textures(MrnPresetFolder *folder, bool with_relief)
{
    for (int material = 0; material < folder->terrain->n_materials; material++) {
        g_autofree char *name = mrn_preset_name_texture(folder->terrain, material);
        MrnPresetPicture picture = {.carries = MRN_CARRIES_TEXTURES,
                                    .map = {.first_material = material},
                                    .read_row = read_texture_row,
                                    .channels = with_relief ? 4 : 3,
                                    .width = MRN_TEXTURE_SIZE,
                                    .height = MRN_TEXTURE_SIZE,
                                    .whole = true};
        mrn_preset_add_picture(folder, picture, "%s", name);
    }
}

static void read_overlay_row(const MrnPresetFolder *folder, const MrnPresetPicture *picture, int row,
                             void *pixels)
{
    const MrnGrid *color = folder->terrain->color;
    uint8_t *pixel = pixels;
    mrn_grid_read(color, (MrnRect){0, row, color->width, row + 1}, pixel);
    for (int i = 0; i < color->width; i++, pixel += 4) {
        if (pixel[3] == 0)
            memset(pixel, CLEAR_GREY, 3);
        pixel[3] = mrn_round_byte((float)pixel[3] * folder->terrain->color_balance);
    }
}

void mrn_preset_add_overlay(MrnPresetFolder *folder)
{
    if (!folder->colored)
        return;
    folder->color_width = MIN(folder->terrain->color->width, LARGEST_OVERLAY);
    folder->color_height = MIN(folder->terrain->color->height, LARGEST_OVERLAY);
    MrnPresetPicture picture = {.carries = MRN_CARRIES_COLOR,
                                .read_row = read_overlay_row,
                                .channels = 4,
                                .width = folder->color_width,
                                .height = folder->color_height,
                                .whole = true};
    mrn_preset_add_picture(folder, picture, "colormap.png");
}

void mrn_preset_add_tint(MrnPresetFolder *folder, MrnCarried also, MrnPresetRowFunc read_row)
{
    MrnCarried carries = also | (folder->colored ? MRN_CARRIES_COLOR : 0);
    mrn_preset_add_picture(
        folder, (MrnPresetPicture){.carries = carries, .read_row = read_row, .channels = 4}, "colormap.png");
    if (folder->colored)
        mrn_export_note(
            folder->job,
            _("the engine multiplies its textures by the colour map, which therefore only darkens"));
}

void mrn_preset_read_tint(const MrnPresetFolder *folder, MrnRect rect, int row, uint8_t alpha,
                          uint8_t *pixels)
{
    MrnTexels texels = mrn_texels_on_samples(rect);
    size_t count = 4 * (size_t)texels.width;
    memset(pixels, UINT8_MAX, count);
    for (size_t i = 3; i < count; i += 4)
        pixels[i] = alpha;
    if (!folder->colored)
        return;
    g_autofree float *over = g_new(float, count);
    mrn_color_map_read(folder->terrain, &texels, row, over);
    for (size_t i = 0; i < count; i += 4)
        for (size_t channel = i; channel < i + 3; channel++)
            pixels[channel] = mrn_round_byte(255.0f * (1.0f - over[i + 3] + over[channel]));
}
