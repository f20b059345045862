/* Farming Simulator, through the GIANTS Editor. Heights lie 1 or 2 m apart, and weights have a pixel for each
 * square metre. */
#include "io/presets/fixed-map.h"
#include "io/presets/instructions.h"
#include "io/presets/overlays.h"
#include "io/presets/pictures.h"

#define SMALLEST_MAP 2048
#define LARGEST_MAP 16384
#define USUAL_HEIGHT_SCALE 255.0

/* The map that stretches the terrain least, or at true scale the smallest that holds it. */
static bool lay_out(MrnPresetFolder *folder, GError **error)
{
    const MrnTerrain *terrain = folder->job->terrain;
    bool true_scale = folder->true_scale;
    int metres = SMALLEST_MAP;
    while (metres < LARGEST_MAP &&
           mrn_terrain_longer_extent(terrain) > (true_scale ? metres + 1 : metres * G_SQRT2))
        metres *= 2;
    bool is_fine = true_scale ? MIN(terrain->spacing_x, terrain->spacing_y) < 2
                              : MAX(terrain->width, terrain->height) > metres / 2 + 1;
    int spacing = is_fine ? 1 : 2;
    mrn_fixed_map_lay_out(folder, metres / spacing + 1, spacing);
    return true;
}

static int get_metres(const MrnPresetFolder *folder)
{
    return (folder->width - 1) * (int)folder->map_spacing;
}

static void choose_range(MrnPresetFolder *folder)
{
    mrn_fixed_map_choose_range(folder, folder->terrain->heights, USUAL_HEIGHT_SCALE, 0);
}

static void fill(MrnPresetFolder *folder)
{
    mrn_fixed_map_note(folder);
    mrn_preset_add_heights(folder, "dem.png", false);
    mrn_preset_add_placed_weights(
        folder, mrn_texels_stretched((MrnRect){0, 0, folder->width, folder->height}, get_metres(folder)));
}

static void describe(MrnSteps *steps, const MrnPresetFolder *folder)
{
    mrn_fixed_map_describe(steps, folder);
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("Start from a blank map that is %d m wide, and close it in the GIANTS Editor."),
                  get_metres(folder));
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("In the map's data folder, replace its heightmap with dem.png, keeping the old name."));
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("Open the map's .i3d file in a text editor. In TerrainTransformGroup, set:"));
    mrn_steps_set(steps, "heightScale", "%s", mrn_typed(folder->max - folder->min).text);
    mrn_steps_set(steps, "unitsPerPixel", "%d", (int)folder->map_spacing);
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("For each material below, choose one of the map's textures, and replace the file of its "
                     "weights. Make the weights of all other textures black."));
    mrn_steps_add(steps, MRN_STEP_NUMBERED, N_("Open the map in the GIANTS Editor, and save it."));
    mrn_instructions_add_materials(steps, folder, N_("Weights"), mrn_instructions_dup_weight_entry);
}

static void add_members(JsonObject *object, const MrnPresetFolder *folder)
{
    mrn_fixed_map_add_members(object, folder);
    json_object_set_int_member(object, "units_per_pixel", (int)folder->map_spacing);
}

const MrnPreset mrn_preset_farming_simulator = {
    .name = "farming-simulator",
    .label = "Farming Simulator",
    .hint = N_("Heights and texture weights for the GIANTS Editor. The map is 2,048 m wide, or 2, 4 or 8 "
               "times that."),
    .sides = "square, 2^n+1, 1 or 2 m apart in the game",
    .start = {SMALLEST_MAP + 1, 1, 0, 120},
    .fixed_map = true,
    .lay_out = lay_out,
    .choose_range = choose_range,
    .fill = fill,
    .describe = describe,
    .add_members = add_members,
};
