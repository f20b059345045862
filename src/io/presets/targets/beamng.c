/* BeamNG.drive. A terrain block is a square of 2^n samples, each with one material or a hole. */
#include "io/presets/instructions.h"
#include "io/presets/pictures.h"

#define SMALLEST_SIDE 128
#define LARGEST_SIDE 8192

static bool lay_out(MrnPresetFolder *folder, GError **error)
{
    mrn_preset_lay_out_power_of_two(folder, SMALLEST_SIDE, LARGEST_SIDE);
    return true;
}

static void fill(MrnPresetFolder *folder)
{
    mrn_preset_add_heights(folder, "heightmap.png", false);
    mrn_preset_add_weights(folder, "weight", (MrnPresetPicture){.channels = 1});
    mrn_preset_add_holes(folder, false, false);
    mrn_preset_add_textures(folder, false);
}

static void describe(MrnSteps *steps, const MrnPresetFolder *folder)
{
    /* A block's position is its south-west corner, which may be padding. */
    double west = -(folder->width - 1) * folder->spacing_x / 2;
    double south = ((folder->height - 1) / 2.0 - (folder->tiling.height - 1)) * folder->spacing_y;
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("Copy this folder into your level's folder, under a name without spaces."));
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("In the World Editor (F11), open the Terrain Editor and click Import Terrain. Set:"));
    mrn_steps_set(steps, "Meters per Pixel", "%s", mrn_typed(folder->spacing_x).text);
    mrn_steps_set(steps, "Max Height", "%s", mrn_typed(folder->max - folder->min).text);
    mrn_steps_set(steps, "Height Map Image", "heightmap.png");
    if (folder->holes)
        mrn_steps_set(steps, "Hole Map Image", "holes.png");
    mrn_steps_set(steps, "Position", "X %s   Y %s   Z %s", mrn_typed(west).text, mrn_typed(south).text,
                  mrn_typed(folder->min).text);
    mrn_steps_set(steps, "Flip Y Axis", "%s", mrn_steps_translate(steps, N_("off")));
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("Under Texture Maps, add the weights of each material below, and give each one of the "
                     "level's materials. The game keeps the strongest at each sample."));
    mrn_steps_add(steps, MRN_STEP_NUMBERED, N_("Click Import."));
    mrn_instructions_add_materials(steps, folder, N_("Weights"), mrn_instructions_dup_weight_entry);
}

const MrnPreset mrn_preset_beamng = {
    .name = "beamng",
    .label = "BeamNG.drive",
    .hint = N_("Heights, weights and holes for the World Editor's terrain importer."),
    .sides = "square, 2^n from 128 to 8192, with square cells",
    .start = {2048, 1, 0, 250},
    .takes_holes = true,
    .square_cells = true,
    .lay_out = lay_out,
    .fill = fill,
    .describe = describe,
};
