/* The HTerrain plugin for Godot. Its importer has fields for heights, one splat map and a colour map, whose
 * alpha holds the holes. */
#include "io/presets/instructions.h"
#include "io/presets/pictures.h"

#define SMALLEST_SIDE 65
#define LARGEST_SIDE 4097
/* The furthest from 0 that the importer lets one type a height. */
#define HEIGHT_LIMIT 2000.0
#define MIN_SCALE 0.01
#define MATERIALS_A_SPLAT 4

static bool lay_out(MrnPresetFolder *folder, GError **error)
{
    mrn_preset_lay_out_squares(folder, SMALLEST_SIDE, LARGEST_SIDE);
    return true;
}

static void read_color_row(const MrnPresetFolder *folder, const MrnPresetPicture *picture, int row,
                           void *pixels)
{
    MrnRect rect = picture->map.rect;
    g_autofree uint8_t *holes = mrn_preset_dup_holes(folder, rect, row);
    mrn_preset_read_tint(folder, rect, row, UINT8_MAX, pixels);
    for (int i = 0; i < mrn_rect_width(rect); i++)
        if (holes[i])
            ((uint8_t *)pixels)[4 * i + 3] = 0;
}

static void fill(MrnPresetFolder *folder)
{
    mrn_preset_add_heights(folder, "heightmap.raw", false);
    mrn_preset_add_weights(folder, "splatmap", (MrnPresetPicture){.channels = MATERIALS_A_SPLAT});
    mrn_preset_add_tint(folder, folder->holes ? MRN_CARRIES_HOLES : 0, read_color_row);
    mrn_preset_add_holes(folder, false, true);
    mrn_preset_add_textures(folder, true);
    if (folder->terrain->n_materials > MATERIALS_A_SPLAT)
        mrn_export_note(folder->job,
                        _("HTerrain's importer takes four materials; import.txt says how to add the others"));
    if (MIN(folder->spacing_x, folder->spacing_y) < MIN_SCALE)
        mrn_export_note(folder->job, _("HTerrain takes a spacing of 0.01 m or more, and this one is %g m"),
                        MIN(folder->spacing_x, folder->spacing_y));
}

static char *dup_entry(const MrnPresetFolder *folder, int material)
{
    return mrn_instructions_dup_splat_entry(material, folder->terrain->materials[material].tile_size /
                                                          folder->spacing_x);
}

static void describe_further_splats(MrnSteps *steps, int materials)
{
    mrn_steps_add(
        steps, MRN_STEP_NUMBERED,
        N_("The importer takes one splatmap. For the others, paint one dab of any texture, which makes\n"
           "the plugin add their files, then save and close the scene. In the data directory, replace:"));
    for (int splat = 0; splat * MATERIALS_A_SPLAT < materials; splat++) {
        g_autofree char *own = g_strdup_printf("splat%.0d.png", splat > 0 ? splat + 1 : 0);
        mrn_steps_add(steps, MRN_STEP_FIELD, N_("the file %s with splatmap_%d.png"), own, splat + 1);
    }
}

static void describe(MrnSteps *steps, const MrnPresetFolder *folder)
{
    double reach = fmax(fabs(folder->min), fabs(folder->max)), scale = fmax(ceil(reach / HEIGHT_LIMIT), 1.0);
    bool many = folder->terrain->n_materials > MATERIALS_A_SPLAT;
    mrn_instructions_add_tiles(steps, folder);
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("Add an HTerrain node, give it a data directory, and set its Shader Type to %s."),
                  many ? "MultiSplat16Lite" : "Classic4");
    mrn_steps_add(steps, MRN_STEP_NUMBERED, N_("Open the importer from the Terrain menu. Set:"));
    mrn_steps_set(steps, "Heightmap", "heightmap.raw");
    mrn_steps_set(steps, "Raw Endianess", "Little Endian");
    mrn_steps_set(steps, "Bit Depth", "16-bit");
    mrn_steps_set(steps, "Min Height", "%s", mrn_typed(folder->min / scale).text);
    mrn_steps_set(steps, "Max Height", "%s", mrn_typed(folder->max / scale).text);
    mrn_steps_set(steps, "Splatmap", "splatmap_1.png");
    mrn_steps_set(steps, "Colormap", "colormap.png");
    mrn_steps_add(
        steps, MRN_STEP_NUMBERED, N_("Set the node's Map Scale to X %s   Y %s   Z %s. North is -Z."),
        mrn_typed(folder->spacing_x).text, mrn_typed(scale).text, mrn_typed(folder->spacing_y).text);
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("In the bottom panel, click Import, choose %s, and add a slot for each material\n"
                     "below, in that order, with its texture as the albedo. %s"),
                  many ? "texture arrays" : "textures",
                  mrn_steps_translate(steps, many ? N_("This shader has one Ground UV Scale for all.")
                                                  : N_("Set the shader's Ground UV Scale for each.")));
    if (many)
        describe_further_splats(steps, folder->terrain->n_materials);
    mrn_steps_add(
        steps, MRN_STEP_PARAGRAPH,
        N_("colormap.png multiplies the textures: white leaves them alone, and nothing makes them lighter."));
    if (folder->holes)
        mrn_steps_add(
            steps, MRN_STEP_MORE,
            N_("Its alpha is 0 in the holes. holes.png shows them in black, and no step needs it."));
    mrn_instructions_add_materials(steps, folder, N_("Weights, Ground UV Scale"), dup_entry);
}

const MrnPreset mrn_preset_hterrain = {
    .name = "hterrain",
    .label = "Godot HTerrain",
    .hint = N_("A folder for the plugin's importer, with the holes in the colour map. Its import.txt has the "
               "steps and the numbers to type."),
    .sides = "square, 2^n+1 from 65 to 4097; then tiles that share their edges",
    .start = {1025, 2, 0, 300},
    .takes_tiles = true,
    .takes_holes = true,
    .lay_out = lay_out,
    .fill = fill,
    .describe = describe,
};
