/* The Terrain3D plugin for Godot. It would fill its last regions up with ground at height 0, so the files
 * come in whole regions already. */
#include "io/presets/instructions.h"
#include "io/presets/pictures.h"
#include "terrain/weights.h"

/* The fields of a control value. */
#define CONTROL_BASE_SHIFT 27
#define CONTROL_OVERLAY_SHIFT 22
#define CONTROL_BLEND_SHIFT 14
#define CONTROL_HOLE 4u
/* In the colour map's alpha: neither wetter nor drier. */
#define NEUTRAL_ROUGHNESS 128

#define USUAL_REGION 256
#define LARGEST_REGION 2048
/* The world reaches this many regions from the origin. */
#define REGIONS 16
/* Godot loads no picture with more pixels than a square of this side. */
#define LARGEST_SQUARE 16384
#define MIN_SPACING 0.25
#define MAX_SPACING 100.0
#define MIN_UV_SCALE 0.001
#define MAX_UV_SCALE 2.0

static int choose_region(const MrnPresetFolder *folder)
{
    int region = USUAL_REGION;
    while (region < LARGEST_REGION && REGIONS * region < MAX(folder->width, folder->height))
        region *= 2;
    return region;
}

static bool lay_out(MrnPresetFolder *folder, GError **error)
{
    if (!mrn_preset_make_cells_square(folder, error))
        return false;
    int region = choose_region(folder);
    int width = folder->tiling.width = (folder->width + region - 1) / region * region;
    int height = folder->tiling.height = (folder->height + region - 1) / region * region;
    if (MAX(width, height) <= REGIONS * region && (int64_t)width * height <= LARGEST_SQUARE * LARGEST_SQUARE)
        return true;
    return mrn_fail(error, MRN_ERROR_LIMIT,
                    _("Terrain3D cannot import %d x %d samples; resize the terrain to at most %d x %d"),
                    folder->width, folder->height, LARGEST_SQUARE, LARGEST_SQUARE);
}

/* Terrain3D reads the red of an RGB picture; all three channels get the same bits. */
static void spread_over_channels(uint32_t *values, int count)
{
    for (int i = count; i-- > 0;)
        values[3 * i] = values[3 * i + 1] = values[3 * i + 2] = values[i];
}

static void read_height_row(const MrnPresetFolder *folder, const MrnPresetPicture *picture, int row,
                            void *pixels)
{
    int width = mrn_rect_width(picture->map.rect);
    mrn_grid_read(folder->terrain->heights, (MrnRect){0, row, width, row + 1}, pixels);
    spread_over_channels(pixels, width);
}

/* A sample has room for its two strongest materials. */
static uint32_t encode_materials(const uint8_t *weights, size_t stride, int count)
{
    uint32_t base = 0, overlay = 0, most = 0, second = 0;
    for (uint32_t material = 0; material < (uint32_t)count; material++) {
        uint32_t weight = weights[material * stride];
        if (weight > most) {
            overlay = base;
            second = most;
            base = material;
            most = weight;
        } else if (weight > second) {
            overlay = material;
            second = weight;
        }
    }
    uint32_t blend = second ? (255 * second + (most + second) / 2) / (most + second) : 0;
    return base << CONTROL_BASE_SHIFT | (second ? overlay : base) << CONTROL_OVERLAY_SHIFT |
           blend << CONTROL_BLEND_SHIFT;
}

static void read_control_row(const MrnPresetFolder *folder, const MrnPresetPicture *picture, int row,
                             void *pixels)
{
    const MrnTerrain *terrain = folder->terrain;
    int width = mrn_rect_width(picture->map.rect);
    g_autofree uint8_t *weights = g_malloc((size_t)terrain->width * (size_t)terrain->n_materials);
    g_autofree uint8_t *holes = mrn_preset_dup_holes(folder, picture->map.rect, row);
    mrn_weights_read(terrain, (MrnLattice){0, MIN(row, terrain->height - 1), terrain->width, 1, 1}, weights);
    uint32_t *values = pixels;
    for (int i = 0; i < width; i++)
        values[i] = encode_materials(weights + MIN(i, terrain->width - 1), (size_t)terrain->width,
                                     terrain->n_materials) |
                    (holes[i] ? CONTROL_HOLE : 0);
    spread_over_channels(values, width);
}

static void read_color_row(const MrnPresetFolder *folder, const MrnPresetPicture *picture, int row,
                           void *pixels)
{
    mrn_preset_read_tint(folder, picture->map.rect, row, NEUTRAL_ROUGHNESS, pixels);
}

static int count_materials_in_use(const MrnTerrain *terrain)
{
    int count = 0;
    for (int i = 0; i < terrain->n_materials; i++) {
        MrnRect painted = mrn_grid_difference(terrain->materials[i].painted, NULL);
        for (int layer = 0; layer < terrain->n_layers; layer++)
            painted = mrn_rect_union(painted, mrn_grid_difference(terrain->layers[layer].painted[i], NULL));
        count += i == terrain->base_material || terrain->materials[i].has_rule || !mrn_rect_is_empty(painted);
    }
    return count;
}

static void fill(MrnPresetFolder *folder)
{
    MrnPresetPicture heights = {.carries = MRN_CARRIES_HEIGHTS,
                                .map = {.type = MRN_SAMPLE_F32, .in_metres = true},
                                .read_row = read_height_row,
                                .channels = 3};
    MrnPresetPicture control = {.carries = MRN_CARRIES_WEIGHTS | (folder->holes ? MRN_CARRIES_HOLES : 0),
                                .map = {.type = MRN_SAMPLE_F32},
                                .read_row = read_control_row,
                                .channels = 3};
    mrn_preset_add_picture(folder, heights, "heightmap.exr");
    mrn_preset_add_picture(folder, control, "control.exr");
    mrn_preset_add_tint(folder, 0, read_color_row);
    mrn_preset_add_textures(folder, true);
    if (count_materials_in_use(folder->terrain) > 2)
        mrn_export_note(folder->job, _("Terrain3D keeps only the two strongest materials at each sample"));
    if (folder->spacing_x < MIN_SPACING || folder->spacing_x > MAX_SPACING)
        mrn_export_note(folder->job, _("Terrain3D takes a spacing of 0.25 to 100 m, and this one is %g m"),
                        folder->spacing_x);
}

static char *dup_entry(const MrnPresetFolder *folder, int material)
{
    double scale = 1.0 / folder->terrain->materials[material].tile_size;
    return g_strdup_printf("%d, %s", material, mrn_typed(CLAMP(scale, MIN_UV_SCALE, MAX_UV_SCALE)).text);
}

static void describe(MrnSteps *steps, const MrnPresetFolder *folder)
{
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("Open addons/terrain_3d/tools/importer.tscn and select Importer. Set:"));
    mrn_steps_set(steps, "Region Size", "%d", choose_region(folder));
    mrn_steps_set(steps, "Height File Name", "heightmap.exr");
    mrn_steps_set(steps, "Control File Name", "control.exr");
    mrn_steps_set(steps, "Color File Name", "colormap.png");
    mrn_steps_set(steps, "Import Position", "0, 0");
    mrn_steps_set(steps, "Import Scale", "1");
    mrn_steps_set(steps, "Height Offset", "0");
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("Click Run Import, choose a Destination Directory, and click Save to Disk."));
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("On your own Terrain3D node, set Data Directory to that folder, and:"));
    mrn_steps_set(steps, "Vertex Spacing", "%s", mrn_typed(folder->spacing_x).text);
    mrn_steps_add(steps, MRN_STEP_MORE, N_("North is -Z."));
    mrn_steps_add(
        steps, MRN_STEP_NUMBERED,
        N_("Copy the textures into the project, and import them with mipmaps. Add each in Terrain3D's asset\n"
           "dock as an Albedo Texture, with the ID and UV Scale below. Their alpha is their relief."));
    mrn_steps_add(steps, MRN_STEP_PARAGRAPH,
                  N_("control.exr has the holes, and only the two strongest materials of each sample."));
    mrn_steps_add(
        steps, MRN_STEP_MORE,
        N_("colormap.png multiplies the textures: white leaves them alone, and nothing makes them lighter."));
    mrn_instructions_add_materials(steps, folder, "ID, UV Scale", dup_entry);
}

static void add_members(JsonObject *object, const MrnPresetFolder *folder)
{
    json_object_set_int_member(object, "region_size", choose_region(folder));
}

const MrnPreset mrn_preset_terrain3d = {
    .name = "terrain3d",
    .label = "Godot Terrain3D",
    .hint = N_("A folder for the plugin's importer, in whole regions. Its import.txt has the steps and the "
               "numbers to type."),
    .sides = "square cells, in whole regions of 256 to 2048 samples; refused past 16,384²",
    .start = {1024, 2, 0, 300},
    .own_range = true,
    .takes_holes = true,
    .square_cells = true,
    .lay_out = lay_out,
    .choose_range = mrn_preset_choose_extremes,
    .fill = fill,
    .describe = describe,
    .add_members = add_members,
};
