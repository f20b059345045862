/* Arma 3, through Terrain Builder. Every terrain there has its corner at one easting, wherever it is on
 * Earth, and a mask gives each material a colour. */
#include "io/presets/instructions.h"
#include "io/presets/overlays.h"
#include "io/presets/pictures.h"

#define SMALLEST_SIDE 128
#define LARGEST_SIDE 8192
#define EASTING 200000.0
/* The pictures are made finer than the grid, down to this many metres a pixel and up to this many a side. */
#define FINEST_PIXEL 1.0
#define LARGEST_PICTURE 4096

static bool lay_out(MrnPresetFolder *folder, GError **error)
{
    mrn_preset_lay_out_power_of_two(folder, SMALLEST_SIDE, LARGEST_SIDE);
    return true;
}

/* Over the grid's cells, which have its samples at their centres. */
static MrnTexels place_pictures(const MrnPresetFolder *folder)
{
    int side = folder->tiling.width;
    double step = 1.0;
    for (; side < LARGEST_PICTURE && step * folder->spacing_x >= 2 * FINEST_PIXEL; side *= 2)
        step /= 2;
    return (MrnTexels){side, side, -0.5, -0.5, step, step};
}

static void read_heights(int first, int count, void *samples, void *data)
{
    const MrnPresetFolder *folder = data;
    mrn_grid_read(folder->terrain->heights, (MrnRect){0, first, folder->tiling.width, first + count},
                  samples);
}

static bool write_heights(const MrnPresetFolder *folder, const MrnPresetPicture *picture, const char *path,
                          MrnProgress *progress, GError **error)
{
    MrnRasterScale scale = {.spacing_x = folder->spacing_x,
                            .spacing_y = folder->spacing_x,
                            .range_min = folder->terrain->range_min,
                            .range_max = folder->terrain->range_max,
                            .in_metres = true,
                            .west = EASTING};
    int side = folder->tiling.width;
    MrnRaster raster = {side, side, 1, MRN_SAMPLE_F32, read_heights, (void *)folder, &scale};
    return mrn_raster_write(folder->job->set, path, MRN_RASTER_ASCII_GRID, &raster, progress, error);
}

/* The corners of the colour cube first, then the points halfway, so that no two are easily confused. */
static uint32_t get_key(int material)
{
    static const uint32_t corners[] = {0x00ff00, 0xff0000, 0x0000ff, 0xffffff,
                                       0xffff00, 0xff00ff, 0x00ffff, 0x000000};
    static const uint32_t levels[] = {0x00, 0x80, 0xff};
    int left = material - (int)G_N_ELEMENTS(corners);
    if (left < 0)
        return corners[material];
    for (int i = 0; i < 27; i++)
        if ((i / 9 == 1 || i / 3 % 3 == 1 || i % 3 == 1) && left-- == 0)
            return levels[i / 9] << 16 | levels[i / 3 % 3] << 8 | levels[i % 3];
    return 0x404040 | (corners[left % 8] & 0x808080);
}

static void read_mask_row(const MrnPresetFolder *folder, const MrnPresetPicture *picture, int row,
                          void *pixels)
{
    uint32_t keys[MRN_MAX_MATERIALS];
    for (int i = 0; i < MRN_MAX_MATERIALS; i++)
        keys[i] = get_key(i);
    mrn_preset_read_keys(folder, &picture->texels, row, keys, pixels);
}

static char *make_world_file(const MrnPresetFolder *folder)
{
    MrnTexels texels = place_pictures(folder);
    double pixel = texels.step_x * folder->spacing_x;
    return g_strdup_printf("%s\n0\n0\n%s\n%s\n%s\n", mrn_number_text(pixel).text,
                           mrn_number_text(-pixel).text, mrn_number_text(EASTING + pixel / 2).text,
                           mrn_number_text((texels.height - 0.5) * pixel).text);
}

static void fill(MrnPresetFolder *folder)
{
    MrnPresetPicture mask = mrn_preset_place_picture(place_pictures(folder));
    mask.carries = MRN_CARRIES_WEIGHTS;
    mask.read_row = read_mask_row;
    mask.channels = 3;
    mrn_preset_add_picture(folder, (MrnPresetPicture){.carries = MRN_CARRIES_HEIGHTS, .write = write_heights},
                           "heightmap.asc");
    mrn_preset_add_picture(folder, mask, "mask.png");
    mrn_preset_add_text(folder, "mask.pgw", make_world_file);
    mrn_preset_add_baked_color(folder, "satellite.png", mask.texels);
    mrn_preset_add_text(folder, "satellite.pgw", make_world_file);
    mrn_preset_add_textures(folder, false);
    if (folder->min < 0)
        mrn_export_note(folder->job, _("Arma's sea covers all ground below 0 m"));
}

static char *dup_entry(const MrnPresetFolder *folder, int material)
{
    uint32_t key = get_key(material);
    return g_strdup_printf("{{%u, %u, %u}}", key >> 16, key >> 8 & UINT8_MAX, key & UINT8_MAX);
}

static void describe(MrnSteps *steps, const MrnPresetFolder *folder)
{
    int side = folder->tiling.width, pixels = place_pictures(folder).width;
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("In Terrain Builder, add a mapframe in UTM zone 31N. In its properties, set:"));
    mrn_steps_set(steps, "Easting", "%.0f", EASTING);
    mrn_steps_set(steps, "Northing", "0");
    mrn_steps_set(steps, "Grid size", "%d x %d", side, side);
    mrn_steps_set(steps, "Cell size (m)", "%s", mrn_typed(folder->spacing_x).text);
    mrn_steps_set(steps, "Size (px)", "%d x %d", pixels, pixels);
    mrn_steps_add(steps, MRN_STEP_NUMBERED, N_("Under File > Import, choose:"));
    mrn_steps_set(steps, "Terrains", "heightmap.asc");
    mrn_steps_set(steps, "Satellite images", "satellite.png");
    mrn_steps_set(steps, "Surface mask images", "mask.png");
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("In layers.cfg, give each material below a layer, and its colour in class Colors."));
    mrn_steps_add(steps, MRN_STEP_NUMBERED, N_("Click Rebuild terrain, then Generate layers."));
    mrn_instructions_add_materials(steps, folder, N_("Colour"), dup_entry);
}

const MrnPreset mrn_preset_arma = {
    .name = "arma",
    .label = "Arma 3",
    .hint = N_("Heights, a surface mask and a satellite picture for Terrain Builder."),
    .sides = "square, 2^n from 128 to 8192, with square cells",
    .start = {1024, 5, 5, 400},
    .own_range = true,
    .square_cells = true,
    .lay_out = lay_out,
    .choose_range = mrn_preset_choose_extremes,
    .fill = fill,
    .describe = describe,
};
