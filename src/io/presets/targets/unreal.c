/* Unreal Engine's landscapes. Their cells are square, and both sides are whole numbers of one size of
 * component. Tiles are parts of one picture, and so share no samples. */
#include "io/presets/instructions.h"
#include "io/presets/pictures.h"

/* At a Z scale of 1, the 65536 levels span this many centimetres. */
#define SPAN 512.0
#define MIDDLE 32768.0
/* The importer finds the components by itself if a side has at most this many. */
#define MOST_FITTED 32
/* Longer sides need World Partition. */
#define LONGEST_PLAIN_SIDE 8192
#define LONGEST_UNTILED_SIDE (MOST_FITTED * 510 + 1)

/* By how many times more samples it is worth avoiding each of these. */
#define PADDING_COST 1.5
#define SMALL_SECTION_COST 4.0
#define UNFITTED_COST 16.0
#define SMALLEST_USUAL_SECTION 63

typedef struct {
    int quads;    /* along a section */
    int sections; /* along a component */
} Component;

/* The largest first. */
static const Component components[] = {{255, 2}, {255, 1}, {127, 2}, {127, 1}, {63, 2}, {63, 1},
                                       {31, 2},  {31, 1},  {15, 2},  {15, 1},  {7, 2},  {7, 1}};

/* In cells, along the ground's longer side and then its shorter one. */
typedef struct {
    int ground[2], padded[2];
    double cost;
} Fit;

/* The least multiple of `size` from `cells` on whose samples divide into `tiles`, or 0. */
static int round_up(int cells, int size, int tiles)
{
    int least = (cells + size - 1) / size;
    for (int count = least; count < least + tiles; count++)
        if ((count * size + 1) % tiles == 0)
            return count * size;
    return 0;
}

static Fit try_fit(Component component, const int needed[2], const int tiles[2], int longer)
{
    int size = component.quads * component.sections;
    Fit fit = {.ground = {longer < MRN_MAX_SIDE ? longer : needed[0]}, .padded = {longer}};
    fit.ground[1] = (int)lround((double)needed[1] * fit.ground[0] / needed[0]);
    fit.padded[1] = round_up(fit.ground[1], size, tiles[1]);
    bool padded = fit.padded[0] > fit.ground[0] || fit.padded[1] > fit.ground[1];
    fit.cost = fit.padded[1] == 0 ? INFINITY : (fit.padded[0] + 1.0) * (fit.padded[1] + 1.0);
    fit.cost *= padded ? PADDING_COST : 1.0;
    fit.cost *= MAX(fit.padded[0], fit.padded[1]) > MOST_FITTED * size ? UNFITTED_COST : 1.0;
    /* Ground that fits as it is stays as it is. */
    if (component.quads < SMALLEST_USUAL_SECTION && (padded || longer > needed[0]))
        fit.cost *= SMALL_SECTION_COST;
    return fit;
}

static int count_tiles(int samples)
{
    int tiles = 1;
    while (samples > tiles * LONGEST_PLAIN_SIDE + 1)
        tiles *= 2;
    return tiles;
}

static bool lay_out(MrnPresetFolder *folder, GError **error)
{
    MrnTiling *tiling = &folder->tiling;
    if (!mrn_preset_make_cells_square(folder, error))
        return false;
    if (!mrn_export_has(folder->job->options, MRN_EXPORT_TILES) &&
        MAX(folder->width, folder->height) > LONGEST_UNTILED_SIDE) {
        tiling->across = count_tiles(folder->width);
        tiling->down = count_tiles(folder->height);
    }
    int x = folder->width < folder->height, y = 1 - x, needed[2], tiles[2];
    needed[x] = folder->width - 1;
    needed[y] = folder->height - 1;
    tiles[x] = tiling->across;
    tiles[y] = tiling->down;

    Fit best = {.cost = INFINITY};
    for (size_t i = 0; i < G_N_ELEMENTS(components); i++) {
        int size = components[i].quads * components[i].sections, longer = needed[0] - 1;
        for (int tries = 0; tries < MOST_FITTED && (longer = round_up(longer + 1, size, tiles[0])); tries++) {
            Fit fit = try_fit(components[i], needed, tiles, longer);
            best = fit.cost < best.cost ? fit : best;
        }
    }
    if (isinf(best.cost))
        return mrn_fail(error, MRN_ERROR_INVALID,
                        _("no landscape divides into %d x %d equal tiles; powers of two always work"),
                        tiling->across, tiling->down);
    folder->width = best.ground[x] + 1;
    folder->height = best.ground[y] + 1;
    tiling->width = best.padded[x] + 1;
    tiling->height = best.padded[y] + 1;
    tiling->abutting = true;
    return true;
}

/* The largest that fits. The importer's own choice differs between versions, so import.txt names it. */
static Component find_component(const MrnTiling *tiling)
{
    const Component *found = components;
    for (; found + 1 < components + G_N_ELEMENTS(components); found++) {
        int size = found->quads * found->sections;
        if ((tiling->width - 1) % size == 0 && (tiling->height - 1) % size == 0)
            break;
    }
    return *found;
}

static void fill(MrnPresetFolder *folder)
{
    mrn_preset_add_heights(folder, "heightmap.png", false);
    mrn_preset_add_weights(folder, "weight", (MrnPresetPicture){.channels = 1});
    mrn_preset_add_picture(
        folder,
        (MrnPresetPicture){.carries = MRN_CARRIES_NORMALS, .map = {.map = MRN_MAP_NORMALS, .directx = true}},
        "normals.png");
    mrn_preset_add_holes(folder, false, false);
    mrn_preset_add_overlay(folder);
    mrn_preset_add_textures(folder, false);
    if (MAX(folder->tiling.width, folder->tiling.height) > LONGEST_PLAIN_SIDE)
        mrn_export_note(folder->job,
                        _("past 8192 samples a side, Unreal needs a level with World Partition"));
}

static double get_scale_z(const MrnPresetFolder *folder)
{
    return (folder->max - folder->min) * 100 / SPAN;
}

static double get_location_z(const MrnPresetFolder *folder)
{
    return (folder->min + (folder->max - folder->min) * MIDDLE / UINT16_MAX) * 100;
}

static char *dup_entry(const MrnPresetFolder *folder, int material)
{
    return g_strdup_printf(
        "weight_%d.png, %s", material + 1,
        mrn_typed(folder->terrain->materials[material].tile_size / folder->spacing_x).text);
}

static void describe_material(MrnSteps *steps, const MrnPresetFolder *folder)
{
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("Drag the textures below into the Content Browser, and make a material:"));
    mrn_steps_add(
        steps, MRN_STEP_POINT,
        N_("Add a Landscape Layer Blend node with one LB Weight Blend layer for each material below."));
    mrn_steps_add(
        steps, MRN_STEP_POINT,
        N_("Give each layer a Texture Sample of its texture, with UVs from a Landscape Layer Coords\n"
           "node that has the Mapping Scale below."));
    if (folder->colored)
        mrn_steps_add(
            steps, MRN_STEP_POINT,
            N_("Drag in colormap.png too, with its Tiling Methods set to Clamp. Sample it at Landscape "
               "Layer\n"
               "Coords divided by the vector (%d, %d). Lerp from the blend to its RGB by its alpha."),
            folder->width - 1, folder->height - 1);
    mrn_steps_add(steps, MRN_STEP_POINT, N_("Connect the result to Base Color."));
    if (folder->holes)
        mrn_steps_add(steps, MRN_STEP_POINT,
                      N_("Set the Blend Mode to Masked, and connect a Landscape Visibility Mask node "
                         "to\nOpacity Mask."));
}

static void describe(MrnSteps *steps, const MrnPresetFolder *folder)
{
    const MrnTiling *tiling = &folder->tiling;
    const char *tile = tiling->numbered ? "_x0_y0" : "";
    Component component = find_component(tiling);
    int size = component.quads * component.sections;
    if (tiling->numbered)
        mrn_steps_add(
            steps, MRN_STEP_PARAGRAPH,
            N_("Each picture is cut into %d x %d tiles, which make one landscape. Choose a picture's\n"
               "first tile, which ends in _x0_y0, and agree to use the tiled image."),
            tiling->across, tiling->down);
    describe_material(steps, folder);
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("In Landscape mode, choose Manage > New > Import from File, and heightmap%s.png. Set:"),
                  tile);
    mrn_steps_set(steps, "Flip Y Axis", "%s", mrn_steps_translate(steps, N_("off")));
    mrn_steps_set(steps, "Material", "%s", mrn_steps_translate(steps, N_("the one from step 1")));
    mrn_steps_set(steps, "Location", "Z %s", mrn_typed(get_location_z(folder)).text);
    mrn_steps_set(steps, "Scale", "X %s   Y %s   Z %s", mrn_typed(folder->spacing_x * 100).text,
                  mrn_typed(folder->spacing_y * 100).text, mrn_typed(get_scale_z(folder)).text);
    mrn_steps_set(steps, "Section Size", "%dx%d Quads", component.quads, component.quads);
    mrn_steps_set(steps, "Sections Per Component", "%dx%d", component.sections, component.sections);
    mrn_steps_set(steps, "Number of Components", "%d x %d", (tiling->width - 1) / size,
                  (tiling->height - 1) / size);
    mrn_steps_add(steps, MRN_STEP_MORE,
                  N_("The Location's X and Y are those of the landscape's centre. North is -Y."));
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("Under Layers, click + beside each layer to make its Layer Info, weight-blended, and "
                     "choose its\nweights."));
    if (folder->holes)
        mrn_steps_add(steps, MRN_STEP_MORE,
                      N_("Give the visibility layer holes%s.png, which is white in the holes."), tile);
    mrn_steps_add(steps, MRN_STEP_NUMBERED, N_("Click Import."));
    mrn_steps_add(steps, MRN_STEP_PARAGRAPH,
                  N_("normals%s.png is a DirectX normal map of the ground, which no step needs."), tile);
    mrn_instructions_add_materials(steps, folder, N_("Weights, Mapping Scale"), dup_entry);
}

static void add_members(JsonObject *object, const MrnPresetFolder *folder)
{
    Component component = find_component(&folder->tiling);
    json_object_set_double_member(object, "scale_x", folder->spacing_x * 100);
    json_object_set_double_member(object, "scale_y", folder->spacing_y * 100);
    json_object_set_double_member(object, "scale_z", get_scale_z(folder));
    json_object_set_double_member(object, "location_z", get_location_z(folder));
    json_object_set_int_member(object, "section_quads", component.quads);
    json_object_set_int_member(object, "component_sections", component.sections);
}

const MrnPreset mrn_preset_unreal = {
    .name = "unreal",
    .label = "Unreal Engine",
    .hint =
        N_("A folder for one landscape with square cells. Its import.txt has the steps and the numbers to "
           "type."),
    .sides = "square cells; each side is k x q + 1, with q one of 7, 15, 31, 63, 127, 255 or twice that; "
             "past 16,321, tiles that share no samples",
    .start = {1009, 2, 0, 300},
    .takes_tiles = true,
    .takes_holes = true,
    .square_cells = true,
    .lay_out = lay_out,
    .fill = fill,
    .describe = describe,
    .add_members = add_members,
};
