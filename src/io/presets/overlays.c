#include "io/presets/overlays.h"

#include "base/kernel.h"
#include "io/export/maps/color-bake.h"
#include "io/presets/pictures.h"
#include "terrain/weights.h"

#define SMALLEST_TEXTURE 256
#define LARGEST_TEXTURE 4096

typedef struct {
    MrnColorBake *bake;
    int width;
} ColorReader;

static void read_color_rows(int first, int count, void *samples, void *data)
{
    const ColorReader *reader = data;
    size_t length = 3 * (size_t)reader->width;
    g_autofree float *colors = g_new(float, length);
    uint8_t *to = samples;
    for (int row = first; row < first + count; row++) {
        mrn_color_bake_read(reader->bake, row, colors);
        for (size_t i = 0; i < length; i++)
            *to++ = mrn_round_byte(255.0f * colors[i]);
    }
}

static bool write_color(const MrnPresetFolder *folder, const MrnPresetPicture *picture, const char *path,
                        MrnProgress *progress, GError **error)
{
    g_autoptr(MrnColorBake) bake =
        mrn_color_bake_new(folder->terrain, mrn_terrain_bounds(folder->terrain), picture->texels);
    ColorReader reader = {bake, picture->width};
    MrnRaster raster = {picture->width, picture->height, 3, MRN_SAMPLE_U8, read_color_rows, &reader};
    return mrn_raster_write(folder->job->set, path, MRN_RASTER_PNG, &raster, progress, error);
}

void mrn_preset_add_baked_color(MrnPresetFolder *folder, const char *name, MrnTexels texels)
{
    MrnPresetPicture picture = mrn_preset_place_picture(texels);
    picture.carries = MRN_CARRIES_COLOR;
    picture.write = write_color;
    folder->color_width = texels.width;
    folder->color_height = texels.height;
    mrn_preset_add_picture(folder, picture, "%s", name);
}

/* Two rows of samples, between which a row of pixels lies. */
typedef struct {
    uint8_t *weights;
    uint32_t present;
    int length;
    float share;
} WeightRows;

static WeightRows read_weight_rows(const MrnTerrain *terrain, const MrnTexels *texels, int row)
{
    MrnBetween y = mrn_between(mrn_texels_get_y(texels, row), terrain->height);
    WeightRows rows = {g_malloc(2 * (size_t)terrain->width * (size_t)terrain->n_materials), 0, terrain->width,
                       y.share};
    rows.present = mrn_weights_read(terrain, (MrnLattice){0, y.first, terrain->width, 2, 1}, rows.weights);
    return rows;
}

static float get_weight(const WeightRows *rows, int material, MrnBetween x)
{
    if (!(rows->present >> material & 1))
        return 0.0f;
    const uint8_t *north = rows->weights + 2 * (size_t)rows->length * (size_t)material,
                  *south = north + rows->length;
    return mrn_mix(mrn_mix(north[x.first], north[x.second], x.share),
                   mrn_mix(south[x.first], south[x.second], x.share), rows->share);
}

static void read_weight_row(const MrnPresetFolder *folder, const MrnPresetPicture *picture, int row,
                            void *pixels)
{
    WeightRows rows = read_weight_rows(folder->terrain, &picture->texels, row);
    for (int i = 0; i < picture->width; i++) {
        MrnBetween x = mrn_between(mrn_texels_get_x(&picture->texels, i), rows.length);
        /* The running sum is what is rounded, so that the pictures add up to 255. */
        float before = 0.5f;
        for (int material = 0; material < picture->map.first_material; material++)
            before += get_weight(&rows, material, x);
        float after = before + get_weight(&rows, picture->map.first_material, x);
        ((uint8_t *)pixels)[i] = (uint8_t)((int)after - (int)before);
    }
    g_free(rows.weights);
}

void mrn_preset_add_placed_weights(MrnPresetFolder *folder, MrnTexels texels)
{
    MrnPresetPicture picture = mrn_preset_place_picture(texels);
    picture.read_row = read_weight_row;
    picture.channels = 1;
    mrn_preset_add_weights(folder, "weight", picture);
}

void mrn_preset_read_keys(const MrnPresetFolder *folder, const MrnTexels *texels, int row,
                          const uint32_t *keys, uint8_t *pixels)
{
    WeightRows rows = read_weight_rows(folder->terrain, texels, row);
    for (int i = 0; i < texels->width; i++) {
        MrnBetween x = mrn_between(mrn_texels_get_x(texels, i), rows.length);
        int strongest = 0;
        float most = 0.0f;
        for (int material = 0; material < folder->terrain->n_materials; material++) {
            float weight = get_weight(&rows, material, x);
            strongest = weight > most ? material : strongest;
            most = MAX(most, weight);
        }
        for (int shift = 16; shift >= 0; shift -= 8)
            *pixels++ = (uint8_t)(keys[strongest] >> shift);
    }
    g_free(rows.weights);
}

int mrn_preset_choose_texture_side(int samples)
{
    int side = SMALLEST_TEXTURE;
    while (side < LARGEST_TEXTURE && side < 2 * (samples - 1))
        side *= 2;
    return side;
}
