/* A membrane over the voids: Laplace's equation, solved from coarse to fine. Each level starts from the one
 * above it and is relaxed a fixed number of times, so the time follows the area and not the voids' width.
 *
 * Bornemann and Deuflhard, "The cascadic multigrid method for elliptic problems", 1996; the pyramid of known
 * samples is that of Gortler et al., "The Lumigraph", 1996. */
#include "io/import/voids.h"

#include "base/kernel.h"
#include "tiles/store.h"

#include <string.h>

/* Sweeps of one pass. A tile is relaxed with a border as wide, so it needs nothing from its neighbours. */
#define SWEEPS 8
#define SIDE (MRN_TILE_SIZE + 2 * SWEEPS)
#define COARSE_SIDE (SIDE / 2 + 2)
#define MOST_PASSES 16

typedef struct {
    MrnGrid *grid;
    const MrnGrid *coarse;
    /* For a pass over one row of tiles: */
    MrnGrid *known;  /* the level with its voids still NaN */
    MrnGrid *before; /* the last pass's result, or NULL in the first */
    int row;
} Level;

static bool has_voids(const MrnGrid *grid, int column, int row)
{
    const float *cells = mrn_grid_get_tile(grid, column, row);
    MrnRect rect = mrn_grid_tile_rect(grid, column, row);
    int found = 0;
    for (int y = 0; y < mrn_rect_height(rect) && !found; y++)
        for (int x = 0; x < mrn_rect_width(rect); x++)
            found |= isnan(cells[y * MRN_TILE_SIZE + x]);
    return found;
}

typedef struct {
    const MrnGrid *fine;
    MrnGrid *coarse;
} Halving;

MRN_VECTORIZED static void halve_tile(const MrnTilePart *part, void *data)
{
    const Halving *halving = data;
    float *cells = mrn_grid_edit_tile(halving->coarse, part->column, part->row);
    for (int y = part->rect.y0; y < part->rect.y1; y++, cells += MRN_TILE_SIZE) {
        float rows[2][2 * MRN_TILE_SIZE];
        int x = 2 * part->rect.x0;
        mrn_grid_read(halving->fine, (MrnRect){x, 2 * y, x + 2 * MRN_TILE_SIZE, 2 * y + 2}, rows);
        for (int i = 0; i < MRN_TILE_SIZE; i++) {
            float sum = 0, count = 0;
            for (int corner = 0; corner < 4; corner++) {
                float value = rows[corner / 2][2 * i + corner % 2];
                sum += isnan(value) ? 0 : value;
                count += isnan(value) ? 0.0f : 1.0f;
            }
            cells[i] = sum / count;
        }
    }
}

/* The first guess for the samples of `rect`: bilinear between the cells of the coarser level. */
MRN_INLINE void enlarge(const MrnGrid *coarse, MrnRect rect, float (*cells)[SIDE])
{
    float small[COARSE_SIDE][COARSE_SIDE];
    int x = rect.x0 / 2 - 1, y = rect.y0 / 2 - 1;
    mrn_grid_read(coarse, (MrnRect){x, y, x + COARSE_SIDE, y + COARSE_SIDE}, small);
    for (int row = 0; row < SIDE; row++) {
        const float *near = small[row / 2 + 1], *far = small[row / 2 + (row % 2) * 2];
        float line[COARSE_SIDE];
        for (int i = 0; i < COARSE_SIDE; i++)
            line[i] = near[i] + 0.25f * (far[i] - near[i]);
        for (int i = 0; i < SIDE / 2; i++) {
            cells[row][2 * i] = line[i + 1] + 0.25f * (line[i] - line[i + 1]);
            cells[row][2 * i + 1] = line[i + 1] + 0.25f * (line[i + 2] - line[i + 1]);
        }
    }
}

/* Repeats the grid's edge just outside it, so that the surface runs out level there. */
MRN_INLINE void repeat_edges(float (*cells)[SIDE], MrnRect inside)
{
    for (int y = inside.y0; inside.x0 > 0 && y < inside.y1; y++)
        cells[y][inside.x0 - 1] = cells[y][inside.x0];
    for (int y = inside.y0; inside.x1 < SIDE && y < inside.y1; y++)
        cells[y][inside.x1] = cells[y][inside.x1 - 1];
    if (inside.y0 > 0)
        memcpy(cells[inside.y0 - 1], cells[inside.y0], sizeof *cells);
    if (inside.y1 < SIDE)
        memcpy(cells[inside.y1], cells[MAX(inside.y1, 1) - 1], sizeof *cells);
}

MRN_INLINE void sweep_row(const float *above, const float *row, const float *below, const float *known,
                          float *restrict result)
{
    for (int x = 1; x < SIDE - 1; x++) {
        float here = row[x];
        float pull = ((above[x] - here) + (below[x] - here)) + ((row[x - 1] - here) + (row[x + 1] - here));
        result[x] = isnan(known[x]) ? here + 0.22f * pull : here;
    }
    result[0] = row[0];
    result[SIDE - 1] = row[SIDE - 1];
}

MRN_VECTORIZED static void relax_tile(int column, void *data)
{
    const Level *level = data;
    if (!has_voids(level->known, column, level->row))
        return;
    MrnRect tile = mrn_grid_tile_rect(level->grid, column, level->row);
    MrnRect rect = {tile.x0 - SWEEPS, tile.y0 - SWEEPS, tile.x0 - SWEEPS + SIDE, tile.y0 - SWEEPS + SIDE};
    MrnRect inside = mrn_rect_intersect(
        (MrnRect){0, 0, SIDE, SIDE},
        (MrnRect){-rect.x0, -rect.y0, level->grid->width - rect.x0, level->grid->height - rect.y0});
    float known[SIDE][SIDE], cells[2][SIDE][SIDE];
    mrn_grid_read(level->known, rect, known);
    if (level->before) {
        mrn_grid_read(level->before, rect, cells[0]);
    } else {
        enlarge(level->coarse, rect, cells[0]);
        for (int y = 0; y < SIDE; y++)
            for (int x = 0; x < SIDE; x++)
                cells[0][y][x] = isnan(known[y][x]) ? cells[0][y][x] : known[y][x];
    }
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        float(*from)[SIDE] = cells[sweep % 2], (*to)[SIDE] = cells[1 - sweep % 2];
        repeat_edges(from, inside);
        for (int y = MAX(sweep + 1, inside.y0); y < MIN(SIDE - sweep - 1, inside.y1); y++)
            sweep_row(from[y - 1], from[y], from[y + 1], known[y], to[y]);
    }
    float *result = mrn_grid_edit_tile(level->grid, column, level->row);
    for (int y = 0; y < mrn_rect_height(tile); y++)
        memcpy(result + y * MRN_TILE_SIZE, &cells[SWEEPS % 2][y + SWEEPS][SWEEPS],
               MRN_TILE_SIZE * sizeof(float));
}

static void drop_row(MrnGrid *grid, int row)
{
    for (int column = 0; grid && row >= 0 && column < grid->tiles_across; column++)
        mrn_grid_share_tile(grid, NULL, column, row);
}

/* Old tiles are let go as soon as no row needs them, so the last pass takes no second copy of the grid. */
static bool relax(Level *level, bool is_last, MrnProgress *progress, GError **error)
{
    for (level->row = 0; level->row < level->grid->tiles_down; level->row++) {
        if (!mrn_progress_report(progress, (double)level->row / level->grid->tiles_down, error))
            return false;
        mrn_parallel_for(level->grid->tiles_across, relax_tile, level);
        drop_row(level->before, level->row - 1);
        drop_row(is_last ? level->known : NULL, level->row - 1);
    }
    return true;
}

static bool fill(MrnGrid *grid, int passes, MrnProgress *progress, GError **error)
{
    if (grid->width == 1 && grid->height == 1)
        return true;
    g_autoptr(MrnGrid) coarse = mrn_grid_new((grid->width + 1) / 2, (grid->height + 1) / 2, MRN_CELL_FLOAT);
    Halving halving = {grid, coarse};
    MrnProgress halve = mrn_progress_part(progress, 0, 0.1), above = mrn_progress_part(progress, 0.1, 0.5);
    int coarse_passes = coarse->tiles_across * coarse->tiles_down > 64 ? 1 : MIN(2 * passes, MOST_PASSES);
    if (!mrn_grid_each_tile(coarse, mrn_grid_bounds(coarse), halve_tile, &halving, &halve, error) ||
        !fill(coarse, coarse_passes, &above, error))
        return false;

    g_autoptr(MrnGrid) known = mrn_grid_copy(grid);
    for (int pass = 0; pass < passes; pass++) {
        g_autoptr(MrnGrid) before = pass > 0 ? mrn_grid_copy(grid) : NULL;
        Level level = {grid, coarse, known, before};
        MrnProgress part =
            mrn_progress_part(progress, 0.5 + 0.5 * pass / passes, 0.5 + 0.5 * (pass + 1) / passes);
        if (!relax(&level, pass == passes - 1, &part, error))
            return false;
    }
    return true;
}

bool mrn_voids_fill(MrnGrid *grid, MrnProgress *progress, GError **error)
{
    return mrn_store_check_room(mrn_grid_full_bytes(grid->width, grid->height, MRN_CELL_FLOAT) / 2, error) &&
           fill(grid, 1, progress, error);
}
