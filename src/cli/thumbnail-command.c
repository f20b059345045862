/* `thumbnail`: a small map for file managers, which run it with no display and no graphics driver. */
#include "cli/command.h"

#include "io/export/maps/shaded-map.h"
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

/* Keeps every Nth cell, which a project has ready in its overviews, or none for a grid that is not shown. */
static void thin_grid(const MrnNamedGrid *named, int step)
{
    const MrnGrid *grid = *named->slot;
    MrnLattice lattice = {0, 0, (grid->width - 2) / step + 2, (grid->height - 2) / step + 2, step};
    MrnGrid *thin = mrn_grid_new(lattice.columns, lattice.rows, grid->type);
    g_autofree void *cells = g_malloc((size_t)lattice.columns * grid->cell_bytes);
    bool wanted = named->shown && mrn_grid_has_tiles(grid, mrn_grid_bounds(grid));
    for (int row = 0; wanted && row < lattice.rows; row++) {
        mrn_grid_read_lattice(grid, (MrnLattice){0, row * step, lattice.columns, 1, step}, cells);
        mrn_grid_write(thin, (MrnRect){0, row, lattice.columns, row + 1}, cells);
    }
    mrn_grid_replace(named->slot, thin);
}

static int choose_step(const MrnGrid *grid, int columns, int rows)
{
    int most = MIN(grid->width / columns, grid->height / rows) / CELLS_A_PIXEL;
    return most < MRN_OVERVIEW_STEP ? 1 : 1 << g_bit_nth_msf((gulong)most, -1);
}

/* A file manager must not read gigabytes for so many pixels. The terrain is then good only for looking at. */
static void thin_terrain(MrnTerrain *terrain, int columns, int rows)
{
    int step = choose_step(terrain->heights, columns, rows);
    int color_step = terrain->color ? choose_step(terrain->color, columns, rows) : 1;
    g_autoptr(GArray) grids = mrn_terrain_name_grids(terrain);
    for (guint i = 0; i < grids->len; i++) {
        const MrnNamedGrid *named = &g_array_index(grids, MrnNamedGrid, i);
        int own = named->slot == &terrain->color ? color_step : step;
        if (own > 1)
            thin_grid(named, own);
    }
    if (step == 1)
        return;
    terrain->spacing_x = mrn_terrain_extent_x(terrain) / (terrain->heights->width - 1);
    terrain->spacing_y = mrn_terrain_extent_y(terrain) / (terrain->heights->height - 1);
    terrain->width = terrain->heights->width;
    terrain->height = terrain->heights->height;
    /* Resampling composes the layers anew, and these are now empty. */
    if (terrain->ground) {
        mrn_grid_replace(&terrain->ground, mrn_grid_copy(terrain->heights));
        for (int trace = 0; trace < MRN_N_TRACES; trace++)
            mrn_grid_replace(&terrain->ground_traces[trace],
                             mrn_grid_copy(terrain->planes[MRN_PLANE_FLOW + trace]));
    }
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

    g_autoptr(MrnTerrain) terrain = mrn_command_load(command, input, BEFORE_SHRINKING, error);
    if (!terrain)
        return false;
    MrnProgress shrinking = mrn_progress_part(command->progress, BEFORE_SHRINKING, 1.0);
    int columns = count_pixels(terrain, mrn_terrain_extent_x(terrain), side);
    int rows = count_pixels(terrain, mrn_terrain_extent_y(terrain), side);
    thin_terrain(terrain, columns, rows);
    g_autoptr(MrnTerrain) small = mrn_terrain_resample(terrain, columns, rows, &shrinking, error);
    if (!small) {
        g_prefix_error(error, "%s: ", input);
        return false;
    }
    g_autofree uint8_t *pixels = mrn_shaded_map_dup_pixels(small);
    return mrn_command_write_picture(output, pixels, small->width, small->height, error);
}
