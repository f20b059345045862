/* Unity's terrains. Heights have 2^n + 1 samples a side, but splat maps 2^n from corner to corner, and holes
 * 2^n cells. Its editor cannot import holes or a colour map, so a script comes along that does. */
#include "base/kernel.h"
#include "io/presets/instructions.h"
#include "io/presets/pictures.h"
#include "terrain/weights.h"

#define SMALLEST_SIDE 33
#define LARGEST_SIDE 4097
/* The metres that the inspector allows a terrain. */
#define WIDEST 100000.0
#define TALLEST 10000.0

static bool lay_out(MrnPresetFolder *folder, GError **error)
{
    mrn_preset_lay_out_squares(folder, SMALLEST_SIDE, LARGEST_SIDE);
    return true;
}

/* The samples of the terrain as it is, between which a pixel lies. */
static MrnBetween locate(int pixel, int pixels, int first_sample, int samples, int own_samples)
{
    double position = first_sample + (double)pixel * pixels / (pixels - 1);
    return mrn_between(position * (own_samples - 1) / (samples - 1), own_samples);
}

static void read_splat_row(const MrnPresetFolder *folder, const MrnPresetPicture *picture, int row,
                           void *pixels)
{
    const MrnTerrain *terrain = folder->job->terrain;
    MrnRect rect = picture->map.rect;
    int side = picture->width, first = picture->map.first_material;
    MrnBetween y = locate(row, side, rect.y0, folder->height, terrain->height);
    int west = locate(0, side, rect.x0, folder->width, terrain->width).first;
    int length = locate(side - 1, side, rect.x0, folder->width, terrain->width).second + 1 - west;
    g_autofree uint8_t *weights = g_malloc(2 * (size_t)length * (size_t)terrain->n_materials);
    uint32_t present = mrn_weights_read(terrain, (MrnLattice){west, y.first, length, 2, 1}, weights);

    uint8_t *to = pixels;
    for (int i = 0; i < side; i++) {
        MrnBetween x = locate(i, side, rect.x0, folder->width, terrain->width);
        /* The running sum is what is rounded, so that the channels of all pictures add up to 255. */
        float sum = 0.5f;
        for (int material = 0; material < first + 4; material++) {
            int before = (int)sum;
            if (present >> material & 1) {
                const uint8_t *north = weights + 2 * length * material, *south = north + length;
                sum += mrn_mix(mrn_mix(north[x.first - west], north[x.second - west], x.share),
                               mrn_mix(south[x.first - west], south[x.second - west], x.share), y.share);
            }
            if (material >= first)
                *to++ = (uint8_t)((int)sum - before);
        }
    }
}

static int count_cells(const MrnPresetFolder *folder)
{
    return (folder->width - 1) / folder->tiling.across;
}

static void fill(MrnPresetFolder *folder)
{
    int cells = count_cells(folder);
    mrn_preset_add_heights(folder, "heightmap.raw", true);
    mrn_preset_add_weights(
        folder, "splatmap",
        (MrnPresetPicture){.read_row = read_splat_row, .channels = 4, .width = cells, .height = cells});
    mrn_preset_add_holes(folder, true, true);
    mrn_preset_add_overlay(folder);
    mrn_preset_add_textures(folder, false);
    if (cells * MAX(folder->spacing_x, folder->spacing_y) > WIDEST)
        mrn_export_note(folder->job,
                        _("Unity's editor takes terrains of up to 100 km a side; use more tiles"));
    if (folder->max - folder->min > TALLEST)
        mrn_export_note(folder->job,
                        _("Unity's editor takes up to 10 km from black to white, and this is %g m"),
                        folder->max - folder->min);
}

static char *dup_entry(const MrnPresetFolder *folder, int material)
{
    return mrn_instructions_dup_splat_entry(material, folder->terrain->materials[material].tile_size);
}

static void describe_script(MrnSteps *steps, const MrnPresetFolder *folder)
{
    mrn_steps_add(steps, MRN_STEP_HEADING, N_("With the script"));
    mrn_steps_add(
        steps, MRN_STEP_NUMBERED,
        N_("Copy Editor~/MoraineImport.cs into the project's Assets/Editor folder, unless it is there."));
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("Choose Tools > Import Moraine Terrain, and this folder's import.json."));
    mrn_steps_add(steps, MRN_STEP_MORE,
                  folder->tiling.numbered
                      ? N_("That builds the terrain tiles with all that is here. North is +Z.")
                      : N_("That builds the terrain with all that is here. North is +Z."));
    if (folder->colored)
        mrn_steps_add(steps, MRN_STEP_MORE,
                      N_("colormap.png becomes a last Terrain Layer, painted as far as its alpha says."));
}

static void describe(MrnSteps *steps, const MrnPresetFolder *folder)
{
    int cells = count_cells(folder);
    describe_script(steps, folder);
    mrn_steps_add(steps, MRN_STEP_HEADING,
                  folder->holes || folder->colored ? N_("By hand (holes and the colour map need the script)")
                                                   : N_("By hand"));
    mrn_instructions_add_tiles(steps, folder);
    mrn_steps_add(steps, MRN_STEP_NUMBERED, N_("Add a terrain: GameObject > 3D Object > Terrain."));
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("In its Terrain Settings, click Import Raw and choose heightmap.raw. Set:"));
    mrn_steps_set(steps, "Depth", "Bit 16");
    mrn_steps_set(steps, "Resolution", "%d", cells + 1);
    mrn_steps_set(steps, "Byte Order", "Windows");
    mrn_steps_set(steps, "Flip Vertically", "%s", mrn_steps_translate(steps, N_("off")));
    mrn_steps_set(steps, "Terrain Size", "X %s   Y %s   Z %s", mrn_typed(cells * folder->spacing_x).text,
                  mrn_typed(folder->max - folder->min).text, mrn_typed(cells * folder->spacing_y).text);
    mrn_steps_add(steps, MRN_STEP_NUMBERED, N_("Set the terrain's Position Y to %s. North is +Z."),
                  mrn_typed(folder->min).text);
    mrn_steps_add(
        steps, MRN_STEP_NUMBERED,
        N_("Copy the textures into the project, and add a Terrain Layer for each material below, in that\n"
           "order, with its texture and Size."));
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("Copy the splatmaps into the project. In their import settings, turn sRGB and Alpha Is\n"
                     "Transparency off and Read/Write on, and set Compression to None and Max Size to %d."),
                  MAX(cells, 2048));
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("Install Unity's Terrain Tools package. Select this one terrain only, as the tool "
                     "splits a picture\n"
                     "among all that are selected. In Window > Terrain > Terrain Toolbox > Terrain Utilities "
                     "> Terrain\n"
                     "Splatmaps, list the splatmaps in order and click Apply to Terrain."));
    mrn_instructions_add_materials(steps, folder, N_("Weights, Size"), dup_entry);
}

const MrnPreset mrn_preset_unity = {
    .name = "unity",
    .label = "Unity",
    .hint =
        N_("A folder with an editor script that builds the terrain in Unity. Its import.txt has the steps."),
    .sides = "square, 2^n+1 from 33 to 4097; then tiles that share their edges",
    .start = {1025, 2, 0, 300},
    .takes_tiles = true,
    .takes_holes = true,
    .lay_out = lay_out,
    .fill = fill,
    .describe = describe,
    /* Unity passes over such a folder, so two exports within one project do not define the class twice. */
    .script = "Editor~/MoraineImport.cs",
};
