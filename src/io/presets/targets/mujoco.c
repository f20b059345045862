/* MuJoCo's height fields. It cuts a PNG to 8 bits, so the heights come in its own format of floats. */
#include "io/presets/instructions.h"
#include "io/presets/overlays.h"

#define LARGEST_SIDE 8193
/* A field must have some height, and some thickness under its lowest point. */
#define LEAST_RELIEF 1e-3
#define BASE_CELLS 2

static bool lay_out(MrnPresetFolder *folder, GError **error)
{
    mrn_preset_lay_out_within(folder, folder->job->terrain->width, folder->job->terrain->height,
                              LARGEST_SIDE);
    return true;
}

static bool write_heights(const MrnPresetFolder *folder, const MrnPresetPicture *picture, const char *path,
                          MrnProgress *progress, GError **error)
{
    const uint32_t header[] = {GUINT32_TO_LE(folder->height), GUINT32_TO_LE(folder->width)};
    MrnOutput *output = mrn_output_set_add(folder->job->set, path, error);
    if (!output || !mrn_output_write(output, header, sizeof header, error))
        return false;
    g_autofree uint32_t *row = g_new(uint32_t, folder->width);
    for (int y = folder->height; y-- > 0;) {
        mrn_grid_read(folder->terrain->heights, (MrnRect){0, y, folder->width, y + 1}, row);
        for (int x = 0; x < folder->width; x++)
            row[x] = GUINT32_TO_LE(row[x]);
        if (!mrn_output_write(output, row, (size_t)folder->width * sizeof *row, error) ||
            !mrn_progress_report(progress, 1.0 - (double)y / folder->height, error))
            return false;
    }
    return mrn_output_close(output, error);
}

/* MuJoCo scales the file's lowest and highest value to 0 and the third size. */
static char *make_model(const MrnPresetFolder *folder)
{
    return g_strdup_printf("<mujoco model=\"terrain\">\n"
                           "  <asset>\n"
                           "    <hfield name=\"terrain\" file=\"heightmap.bin\" size=\"%s %s %s %s\"/>\n"
                           "    <texture name=\"terrain\" type=\"2d\" file=\"texture.png\"/>\n"
                           "    <material name=\"terrain\" texture=\"terrain\" specular=\"0\"/>\n"
                           "  </asset>\n"
                           "  <worldbody>\n"
                           "    <light directional=\"true\" dir=\"1 -1 -1.5\" castshadow=\"false\"/>\n"
                           "    <geom name=\"terrain\" type=\"hfield\" hfield=\"terrain\" "
                           "material=\"terrain\" pos=\"0 0 %s\"/>\n"
                           "  </worldbody>\n"
                           "</mujoco>\n",
                           mrn_number_text(mrn_terrain_extent_x(folder->terrain) / 2).text,
                           mrn_number_text(mrn_terrain_extent_y(folder->terrain) / 2).text,
                           mrn_number_text(fmax(folder->max - folder->min, LEAST_RELIEF)).text,
                           mrn_typed(BASE_CELLS * MAX(folder->spacing_x, folder->spacing_y)).text,
                           mrn_number_text(folder->min).text);
}

static void fill(MrnPresetFolder *folder)
{
    int side = mrn_preset_choose_texture_side(MAX(folder->width, folder->height));
    mrn_preset_add_picture(folder, (MrnPresetPicture){.carries = MRN_CARRIES_HEIGHTS, .write = write_heights},
                           "heightmap.bin");
    mrn_preset_add_baked_color(folder, "texture.png",
                               mrn_texels_stretched((MrnRect){0, 0, folder->width, folder->height}, side));
    mrn_preset_add_text(folder, "terrain.xml", make_model);
}

static void describe(MrnSteps *steps, const MrnPresetFolder *folder)
{
    mrn_steps_add(steps, MRN_STEP_NUMBERED, N_("To look at it, run this in the folder:"));
    mrn_steps_set(steps, NULL, "python3 -m mujoco.viewer --mjcf=terrain.xml");
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("To use it, copy the files beside your own model, and add to that:"));
    mrn_steps_set(steps, NULL, "<include file=\"terrain.xml\"/>");
    mrn_steps_add(steps, MRN_STEP_PARAGRAPH,
                  N_("The terrain's centre is at X 0, Y 0, north is +Y, and Z is the height in metres."));
}

const MrnPreset mrn_preset_mujoco = {
    .name = "mujoco",
    .label = "MuJoCo",
    .hint = N_("A model with a height field of floats, and the ground's colours."),
    .sides = "any, up to 8193",
    .start = {513, 0.1, 0, 4},
    .own_range = true,
    .lay_out = lay_out,
    .choose_range = mrn_preset_choose_extremes,
    .fill = fill,
    .describe = describe,
};
