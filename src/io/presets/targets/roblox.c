/* Roblox Studio. It spreads a heightmap over a region that is given in studs, and takes materials and holes
 * from a picture in the colours of its key. */
#include "io/presets/instructions.h"
#include "io/presets/overlays.h"
#include "io/presets/pictures.h"

#include <string.h>

#define LARGEST_SIDE 4096
#define METRES_A_STUD 0.28
#define STUDS_A_VOXEL 4.0
#define WIDEST_REGION (LARGEST_SIDE * STUDS_A_VOXEL)

typedef struct {
    const char *name;
    uint32_t color;
} Key;

/* The first are in the order of MrnPattern. Air, which is white, is for holes. */
static const Key keys[] = {
    {"Grass", 0x6A7F3F},       {"Ground", 0x665C3B},   {"Rock", 0x666C6F},        {"Snow", 0xC3C7DA},
    {"Sand", 0x8F7E5F},        {"Pavement", 0x94948C}, {"LeafyGrass", 0x73844A},  {"Asphalt", 0x737B6B},
    {"Basalt", 0x1E1E25},      {"Brick", 0x8A563E},    {"Cobblestone", 0x847B5A}, {"Concrete", 0x7F663F},
    {"CrackedLava", 0xE89C4A}, {"Glacier", 0x65B0EA},  {"Ice", 0x81C2E0},         {"Limestone", 0xCEAD94},
    {"Mud", 0x3A2E24},         {"Salt", 0xC6BDB5},     {"Sandstone", 0x895A47},   {"Slate", 0x3F7F6B},
    {"WoodPlanks", 0x8B6D4F},  {"Water", 0x0C545C},
};

static const Key *find_key(const MrnMaterial *material)
{
    /* The sea that New paints around an island. */
    const char *name = g_ascii_strcasecmp(material->name, "Sea") == 0 ? "Water" : material->name;
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        if (g_ascii_strcasecmp(keys[i].name, name) == 0)
            return &keys[i];
    return &keys[material->pattern <= MRN_PATTERN_ASPHALT ? material->pattern : MRN_PATTERN_SOIL];
}

static bool lay_out(MrnPresetFolder *folder, GError **error)
{
    const MrnTerrain *terrain = folder->job->terrain;
    double spacing = MIN(terrain->spacing_x, terrain->spacing_y);
    mrn_preset_lay_out_within(folder, mrn_terrain_extent_x(terrain) / spacing + 1,
                              mrn_terrain_extent_y(terrain) / spacing + 1, LARGEST_SIDE);
    return true;
}

/* At true scale if the region can be that wide. */
static double get_studs_a_metre(const MrnPresetFolder *folder)
{
    return fmin(1 / METRES_A_STUD, WIDEST_REGION / (MAX(folder->width, folder->height) * folder->spacing_x));
}

/* West to east, upward and north to south, in studs. */
static double get_size(const MrnPresetFolder *folder, int axis)
{
    double metres = axis == 1 ? folder->max - folder->min
                              : (axis == 0 ? folder->width : folder->height) * folder->spacing_x;
    return fmax(round(metres * get_studs_a_metre(folder) / STUDS_A_VOXEL), 1) * STUDS_A_VOXEL;
}

static void read_color_row(const MrnPresetFolder *folder, const MrnPresetPicture *picture, int row,
                           void *pixels)
{
    uint32_t colors[MRN_MAX_MATERIALS] = {0};
    for (int i = 0; i < folder->terrain->n_materials; i++)
        colors[i] = find_key(&folder->terrain->materials[i])->color;
    MrnTexels texels = mrn_texels_on_samples(picture->map.rect);
    mrn_preset_read_keys(folder, &texels, row, colors, pixels);
    g_autofree uint8_t *holes = mrn_preset_dup_holes(folder, picture->map.rect, row);
    for (int i = 0; i < texels.width; i++)
        if (holes[i])
            memset((uint8_t *)pixels + 3 * i, UINT8_MAX, 3);
}

static void fill(MrnPresetFolder *folder)
{
    MrnPresetPicture colors = {.carries = MRN_CARRIES_WEIGHTS | (folder->holes ? MRN_CARRIES_HOLES : 0),
                               .read_row = read_color_row,
                               .channels = 3};
    mrn_preset_add_heights(folder, "heightmap.png", false);
    mrn_preset_add_picture(folder, colors, "colormap.png");
    double scale = get_studs_a_metre(folder) * METRES_A_STUD;
    if (scale < 0.9995)
        mrn_export_note(folder->job,
                        _("Roblox imports up to 16,384 studs a side, so the terrain is at a scale of %.3g"),
                        scale);
}

static char *dup_entry(const MrnPresetFolder *folder, int material)
{
    return g_strdup(find_key(&folder->terrain->materials[material])->name);
}

static void describe(MrnSteps *steps, const MrnPresetFolder *folder)
{
    double middle = round((folder->min + folder->max) / 2 * get_studs_a_metre(folder));
    mrn_steps_add(steps, MRN_STEP_NUMBERED, N_("In Studio's Terrain Editor, choose Create > Import. Set:"));
    mrn_steps_set(steps, "Heightmap", "heightmap.png");
    mrn_steps_set(steps, "Colormap", "colormap.png");
    mrn_steps_set(steps, "Size", "X %s   Y %s   Z %s", mrn_typed(get_size(folder, 0)).text,
                  mrn_typed(get_size(folder, 1)).text, mrn_typed(get_size(folder, 2)).text);
    mrn_steps_set(steps, "Position", "X 0   Y %s   Z 0", mrn_typed(middle).text);
    mrn_steps_add(steps, MRN_STEP_NUMBERED, N_("Click Generate."));
    mrn_steps_add(steps, MRN_STEP_PARAGRAPH,
                  N_("A material that has the name of one of Roblox's becomes that one; the others go by "
                     "their pattern. Holes are Air."));
    mrn_instructions_add_materials(steps, folder, "Roblox", dup_entry);
}

static void add_members(JsonObject *object, const MrnPresetFolder *folder)
{
    json_object_set_double_member(object, "studs_x", get_size(folder, 0));
    json_object_set_double_member(object, "studs_y", get_size(folder, 1));
    json_object_set_double_member(object, "studs_z", get_size(folder, 2));
}

const MrnPreset mrn_preset_roblox = {
    .name = "roblox",
    .label = "Roblox",
    .hint = N_("A heightmap, and a colormap of materials, for Studio's Terrain Editor."),
    .sides = "up to 4096², with square cells",
    .start = {1024, 1.12, 0, 140},
    .takes_holes = true,
    .square_cells = true,
    .lay_out = lay_out,
    .fill = fill,
    .describe = describe,
    .add_members = add_members,
};
