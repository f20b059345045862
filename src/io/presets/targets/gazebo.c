/* Gazebo: an SDF model with a heightmap, and a world that shows it. */
#include "io/presets/instructions.h"
#include "io/presets/overlays.h"
#include "io/presets/pictures.h"

#define SMALLEST_SIDE 33
#define LARGEST_SIDE 4097

static bool lay_out(MrnPresetFolder *folder, GError **error)
{
    const MrnTerrain *terrain = folder->job->terrain;
    int side = SMALLEST_SIDE;
    while (side < MAX(terrain->width, terrain->height) && side < LARGEST_SIDE)
        side = 2 * side - 1;
    mrn_preset_lay_out_within(folder, side, side, side);
    return true;
}

/* Gazebo gives the model's height to the brightest pixel, so the highest ground must be white. */
static void choose_range(MrnPresetFolder *folder)
{
    mrn_preset_choose_extremes(folder);
    folder->max = folder->max > folder->min ? folder->max : folder->min + 1;
}

static void append_heightmap(GString *text, const MrnPresetFolder *folder, double scale, const char *more)
{
    g_string_append_printf(text,
                           "        <geometry>\n"
                           "          <heightmap>\n"
                           "            <uri>heightmap.png</uri>\n"
                           "            <size>%s %s %s</size>\n"
                           "%s"
                           "          </heightmap>\n"
                           "        </geometry>\n",
                           mrn_number_text(scale * mrn_terrain_extent_x(folder->terrain)).text,
                           mrn_number_text(scale * mrn_terrain_extent_y(folder->terrain)).text,
                           mrn_number_text(folder->max - folder->min).text, more);
}

/* The physics heeds the pose and the renderer the heightmap's own position. The physics also divides the size
 * by the samples, where the renderer divides it by the cells. */
static void append_model(GString *text, const MrnPresetFolder *folder)
{
    MrnNumberText lowest = mrn_number_text(folder->min);
    g_autofree char *look =
        g_strdup_printf("            <pos>0 0 %s</pos>\n"
                        "            <texture>\n"
                        "              <diffuse>texture.png</diffuse>\n"
                        "              <normal>flat.png</normal>\n"
                        "              <size>%s</size>\n"
                        "            </texture>\n",
                        lowest.text, mrn_number_text(mrn_terrain_longer_extent(folder->terrain)).text);
    g_string_append_printf(text,
                           "  <model name=\"terrain\">\n"
                           "    <static>true</static>\n"
                           "    <link name=\"ground\">\n"
                           "      <collision name=\"collision\">\n"
                           "        <pose>0 0 %s 0 0 0</pose>\n",
                           lowest.text);
    append_heightmap(text, folder, folder->width / (folder->width - 1.0), "");
    g_string_append(text, "      </collision>\n      <visual name=\"visual\">\n");
    append_heightmap(text, folder, 1, look);
    g_string_append(text, "      </visual>\n    </link>\n  </model>\n");
}

static char *make_model(const MrnPresetFolder *folder)
{
    GString *text = g_string_new("<?xml version=\"1.0\"?>\n<sdf version=\"1.7\">\n");
    append_model(text, folder);
    return g_string_free(g_string_append(text, "</sdf>\n"), FALSE);
}

static char *make_world(const MrnPresetFolder *folder)
{
    GString *text = g_string_new("<?xml version=\"1.0\"?>\n<sdf version=\"1.7\">\n<world name=\"terrain\">\n"
                                 "  <light name=\"sun\" type=\"directional\">\n"
                                 "    <diffuse>1 1 1 1</diffuse>\n"
                                 "    <direction>1 -1 -1.5</direction>\n"
                                 "  </light>\n");
    append_model(text, folder);
    return g_string_free(g_string_append(text, "</world>\n</sdf>\n"), FALSE);
}

static char *make_config(const MrnPresetFolder *folder)
{
    return g_strdup("<?xml version=\"1.0\"?>\n<model>\n  <name>terrain</name>\n  <version>1.0</version>\n"
                    "  <sdf version=\"1.7\">model.sdf</sdf>\n</model>\n");
}

/* SDF has no texture without a normal map. */
static void read_flat_row(const MrnPresetFolder *folder, const MrnPresetPicture *picture, int row,
                          void *pixels)
{
    for (int i = 0; i < 3 * picture->width; i++)
        ((uint8_t *)pixels)[i] = i % 3 == 2 ? UINT8_MAX : 128;
}

/* A texture covers a square, of which an oblong terrain takes the north-west. */
static MrnTexels place_texture(const MrnPresetFolder *folder)
{
    int side = mrn_preset_choose_texture_side(folder->width);
    double pixel = mrn_terrain_longer_extent(folder->terrain) / side;
    return (MrnTexels){side, side, 0, 0, pixel / folder->spacing_x, pixel / folder->spacing_y};
}

static void fill(MrnPresetFolder *folder)
{
    MrnPresetPicture flat = {
        .read_row = read_flat_row, .channels = 3, .width = 4, .height = 4, .whole = true};
    mrn_preset_add_heights(folder, "heightmap.png", false);
    mrn_preset_add_baked_color(folder, "texture.png", place_texture(folder));
    mrn_preset_add_picture(folder, flat, "flat.png");
    mrn_preset_add_text(folder, "model.sdf", make_model);
    mrn_preset_add_text(folder, "model.config", make_config);
    mrn_preset_add_text(folder, "world.sdf", make_world);
}

static void describe(MrnSteps *steps, const MrnPresetFolder *folder)
{
    mrn_steps_add(steps, MRN_STEP_NUMBERED, N_("To look at it, run this in the folder:"));
    mrn_steps_set(steps, NULL, "gz sim world.sdf");
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("To use it, add this to your own world, with the path of this folder:"));
    mrn_steps_set(steps, NULL, "<include><uri>/path/to/folder</uri></include>");
    mrn_steps_add(steps, MRN_STEP_PARAGRAPH,
                  N_("The terrain's centre is at X 0, Y 0, north is +Y, and Z is the height in metres."));
}

const MrnPreset mrn_preset_gazebo = {
    .name = "gazebo",
    .label = "Gazebo",
    .hint = N_("An SDF model with a heightmap and the ground's colours, and a world that shows it."),
    .sides = "square, 2^n+1 from 33 to 4097",
    .start = {513, 0.5, 0, 30},
    .own_range = true,
    .lay_out = lay_out,
    .choose_range = choose_range,
    .fill = fill,
    .describe = describe,
};
