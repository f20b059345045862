/* `thumbnail`: a small map for file managers, which run it with no display and no graphics driver. */
#include "cli/command.h"

#include "io/export/maps/shaded-map.h"
#include "terrain/layers/layers.h"
#include "terrain/resample.h"
#include "tiles/overview.h"

#include <math.h>

#define DEFAULT_SIDE 256
#define MAX_SIDE 2048
/* The part of the progress that comes before shrinking. */
#define BEFORE_SHRINKING 0.7
/* Of a large grid, at least this many cells along a pixel's side are still averaged. */
#define CELLS_A_PIXEL 4

/* The picture has the proportions of the ground, whatever the shape of its cells. */
static int count_pixels(const MrnTerrain *terrain, double metres, int side)
{
    return MAX((int)lround(side * metres / mrn_terrain_longer_extent(terrain)), MRN_MIN_SIDE);
}

static int choose_step(const MrnGrid *grid, int columns, int rows)
{
    int most = MIN(grid->width / columns, grid->height / rows) / CELLS_A_PIXEL;
    return most < MRN_OVERVIEW_STEP ? 1 : 1 << g_bit_nth_msf((gulong)most, -1);
}

/* A file manager must not read gigabytes for so many pixels. */
static MrnTerrain *thin_out(MrnTerrain *terrain, int columns, int rows)
{
    int step = choose_step(terrain->heights, columns, rows);
    if (step > 1)
        mrn_layers_flatten(terrain, terrain->n_layers);
    return mrn_terrain_thin(terrain, step, terrain->color ? choose_step(terrain->color, columns, rows) : 1);
}

bool mrn_command_thumbnail(MrnCommand *command, GError **error)
{
    int side = DEFAULT_SIDE;
    const GOptionEntry entries[] = {
        {"size", 0, 0, G_OPTION_ARG_INT, &side,
         "Pixels along the longer side; " G_STRINGIFY(DEFAULT_SIDE) " by default", "N"},
        {0},
    };
    g_option_context_add_main_entries(command->options, entries, NULL);
    mrn_command_add_input_options(command);
    if (!mrn_command_parse(command, 2, 2, error))
        return false;
    if (side < MRN_MIN_SIDE || side > MAX_SIDE)
        return mrn_fail(error, MRN_ERROR_USAGE, "--size: %d is not from %d to %d", side, MRN_MIN_SIDE,
                        MAX_SIDE);
    const char *input = command->arguments[1], *output = command->arguments[2];
    if (!mrn_command_check_picture_name(output, error))
        return false;

    /* Live layers are shown as they were saved. */
    g_autoptr(MrnTerrain) terrain = mrn_command_import(command, input, BEFORE_SHRINKING, error);
    if (!terrain)
        return false;
    MrnProgress shrinking = mrn_progress_part(command->progress, BEFORE_SHRINKING, 1.0);
    int columns = count_pixels(terrain, mrn_terrain_extent_x(terrain), side);
    int rows = count_pixels(terrain, mrn_terrain_extent_y(terrain), side);
    g_autoptr(MrnTerrain) thin = thin_out(terrain, columns, rows);
    g_autoptr(MrnTerrain) small = mrn_terrain_resample(thin, columns, rows, &shrinking, error);
    if (!small) {
        g_prefix_error(error, "%s: ", input);
        return false;
    }
    g_autofree uint8_t *pixels = mrn_shaded_map_dup_pixels(small);
    return mrn_command_write_picture(output, pixels, small->width, small->height, error);
}
