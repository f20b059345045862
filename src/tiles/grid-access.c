/* Reading and writing a grid by cell and by rectangle, across its tiles. */
#include "tiles/grid-private.h"

#include "base/kernel.h"
#include "base/loan.h"
#include "tiles/overview.h"

#include <sched.h>
#include <string.h>

/* Tiles that are read from disk together, on all cores. */
#define PREFETCH_TILES 16
/* So many tiles, such as those under a brush, stay in the caches from one loop to the next. Each row of them
 * then goes to the same core every time, as fetching it from the cache of another can double the time. */
#define MOST_CACHED_TILES 256
#define MOST_SHARES 16

static size_t offset_in_tile(int x, int y)
{
    return (size_t)(y & (MRN_TILE_SIZE - 1)) * MRN_TILE_SIZE + (size_t)(x & (MRN_TILE_SIZE - 1));
}

static int cells_to_tile_edge(int position)
{
    return MRN_TILE_SIZE - (position & (MRN_TILE_SIZE - 1));
}

const void *mrn_grid_get_cell(const MrnGrid *grid, int x, int y)
{
    x = CLAMP(x, 0, grid->width - 1);
    y = CLAMP(y, 0, grid->height - 1);
    const char *tile = mrn_tile_glance(mrn_grid_find_tile(grid, x >> MRN_TILE_SHIFT, y >> MRN_TILE_SHIFT));
    return tile + offset_in_tile(x, y) * grid->cell_bytes;
}

float mrn_grid_get_float(const MrnGrid *grid, int x, int y)
{
    int column = CLAMP(x, 0, grid->width - 1), row = CLAMP(y, 0, grid->height - 1);
    MrnTile *tile = mrn_grid_find_tile(grid, column >> MRN_TILE_SHIFT, row >> MRN_TILE_SHIFT);
    float value = 0.0f;
    if (grid->lineage && (x | y) % MRN_OVERVIEW_STEP == 0 && !mrn_tile_is_in_memory(tile) &&
        mrn_overview_read(grid, (MrnLattice){x, y, 1, 1, 1 << 16}, &value))
        return value;
    return ((const float *)mrn_tile_glance(tile))[offset_in_tile(column, row)];
}

float mrn_grid_interpolate(const MrnGrid *grid, double x, double y)
{
    x = CLAMP(x, 0.0, grid->width - 1.0);
    y = CLAMP(y, 0.0, grid->height - 1.0);
    int west = (int)x, north = (int)y;
    float across = (float)(x - west);
    float top =
        mrn_mix(mrn_grid_get_float(grid, west, north), mrn_grid_get_float(grid, west + 1, north), across);
    float bottom = mrn_mix(mrn_grid_get_float(grid, west, north + 1),
                           mrn_grid_get_float(grid, west + 1, north + 1), across);
    return mrn_mix(top, bottom, (float)(y - north));
}

/* Copies `count` cells that lie `step` apart; a step of 0 repeats one. */
static void gather(char *to, const char *from, int count, int step, size_t cell_bytes)
{
    if (step == 1 && count > 1)
        memcpy(to, from, (size_t)count * cell_bytes);
    else if (cell_bytes == 1)
        for (int i = 0; i < count; i++)
            to[i] = from[i * step];
    else
        for (int i = 0; i < count; i++)
            memcpy(to + i * 4, from + i * step * 4, 4);
}

static void prefetch_tile(int index, void *tiles)
{
    mrn_tile_prefetch(((MrnTile **)tiles)[index]);
}

/* Threads that read rows of the same tiles would otherwise wait for each other at every one. */
static void prefetch_row(const MrnGrid *grid, int x, int last_x, int y)
{
    int row = CLAMP(y, 0, grid->height - 1) >> MRN_TILE_SHIFT;
    int column = CLAMP(x, 0, grid->width - 1) >> MRN_TILE_SHIFT;
    if (mrn_tile_is_in_memory(mrn_grid_find_tile(grid, column, row)))
        return;
    MrnTile *tiles[PREFETCH_TILES];
    int count = MIN(PREFETCH_TILES, (CLAMP(last_x, 0, grid->width - 1) >> MRN_TILE_SHIFT) - column + 1);
    for (int i = 0; i < count; i++)
        tiles[i] = mrn_grid_find_tile(grid, column + i, row);
    mrn_parallel_for(count, prefetch_tile, tiles);
}

void mrn_grid_gather(const MrnGrid *grid, MrnLattice lattice, void *cells, size_t stride)
{
    size_t cell_bytes = grid->cell_bytes, row_bytes = stride * cell_bytes;
    int last_x = lattice.x + (lattice.columns - 1) * lattice.step;
    bool wide = lattice.step <= MRN_TILE_SIZE && last_x - lattice.x > 2 * MRN_TILE_SIZE;
    for (int row = 0, rows = 0; row < lattice.rows; row += rows) {
        int y = lattice.y + row * lattice.step;
        size_t down = y >= 0 && y < grid->height ? (size_t)lattice.step * MRN_TILE_SIZE * cell_bytes : 0;
        rows = mrn_count_run(y, lattice.step, lattice.rows - row, grid->height);
        for (int column = 0, columns = 0; column < lattice.columns; column += columns) {
            int x = lattice.x + column * lattice.step, across = x >= 0 && x < grid->width ? lattice.step : 0;
            columns = mrn_count_run(x, lattice.step, lattice.columns - column, grid->width);
            if (wide)
                prefetch_row(grid, x, last_x, y);
            const char *from = mrn_grid_get_cell(grid, x, y);
            char *to = (char *)cells + row * row_bytes + column * cell_bytes;
            /* A lone column, such as the border of a tile, is one run downwards. */
            if (columns == 1 && cell_bytes == 4)
                for (int each = 0; each < rows; each++)
                    memcpy(to + each * row_bytes, from + each * down, 4);
            else
                for (int each = 0; each < rows; each++)
                    gather(to + each * row_bytes, from + each * down, columns, across, cell_bytes);
        }
    }
}

void mrn_grid_read_lattice(const MrnGrid *grid, MrnLattice lattice, void *cells)
{
    if (lattice.step < MRN_OVERVIEW_STEP || !mrn_overview_read(grid, lattice, cells))
        mrn_grid_gather(grid, lattice, cells, lattice.columns);
}

void mrn_grid_read(const MrnGrid *grid, MrnRect rect, void *cells)
{
    mrn_grid_read_lattice(grid, mrn_rect_lattice(rect), cells);
}

void mrn_grid_write(MrnGrid *grid, MrnRect rect, const void *cells)
{
    MrnRect inside = mrn_rect_intersect(rect, mrn_grid_bounds(grid));
    size_t cell_bytes = grid->cell_bytes, stride = (size_t)mrn_rect_width(rect) * cell_bytes;
    for (int top = inside.y0; top < inside.y1; top += cells_to_tile_edge(top)) {
        int bottom = MIN(inside.y1, top + cells_to_tile_edge(top));
        for (int x = inside.x0; x < inside.x1; x += cells_to_tile_edge(x)) {
            MrnLoanScope scope = mrn_loan_scope_begin();
            char *tile = mrn_grid_edit_tile(grid, x >> MRN_TILE_SHIFT, top >> MRN_TILE_SHIFT);
            const char *from = (const char *)cells + (size_t)(x - rect.x0) * cell_bytes;
            size_t bytes = (size_t)MIN(cells_to_tile_edge(x), inside.x1 - x) * cell_bytes;
            for (int y = top; y < bottom; y++)
                memcpy(tile + offset_in_tile(x, y) * cell_bytes, from + (size_t)(y - rect.y0) * stride,
                       bytes);
            mrn_loan_scope_end(scope);
        }
    }
}

MrnTilePart mrn_grid_get_part(const MrnGrid *grid, int column, int row, MrnRect rect)
{
    rect = mrn_rect_intersect(rect, mrn_grid_tile_rect(grid, column, row));
    return (MrnTilePart){column, row, rect, offset_in_tile(rect.x0, rect.y0)};
}

typedef struct {
    const MrnGrid *grid;
    MrnRect rect, tiles;
    MrnTileFunc func;
    void *data;
    int n_shares;
    atomic_int taken[MOST_SHARES];
} TileLoop;

/* A tile that nobody has taken yet: from the rows that belong to this core, while there are any. */
static int take_tile(TileLoop *loop)
{
    int across = mrn_rect_width(loop->tiles), shares = loop->n_shares;
    for (int share = MAX(sched_getcpu(), 0) % shares;; share = (share + 1) % shares) {
        int taken = loop->taken[share]++;
        int row = (share + shares - loop->tiles.y0 % shares) % shares + taken / across * shares;
        if (row < mrn_rect_height(loop->tiles))
            return row * across + taken % across;
    }
}

static void visit_tile(int index, void *data)
{
    TileLoop *loop = data;
    int across = mrn_rect_width(loop->tiles);
    if (loop->n_shares > 1)
        index = take_tile(loop);
    MrnTilePart part = mrn_grid_get_part(loop->grid, loop->tiles.x0 + index % across,
                                         loop->tiles.y0 + index / across, loop->rect);
    loop->func(&part, loop->data);
}

bool mrn_grid_each_tile(const MrnGrid *grid, MrnRect rect, MrnTileFunc func, void *data,
                        MrnProgress *progress, GError **error)
{
    MrnRect tiles = mrn_grid_tiles_under(grid, rect);
    if (mrn_rect_is_empty(tiles))
        return true;
    TileLoop loop = {grid, rect, tiles, func, data};
    if (mrn_rect_area(tiles) <= MOST_CACHED_TILES)
        loop.n_shares = MIN(mrn_parallel_get_threads(), MOST_SHARES);
    return mrn_parallel_run((int)mrn_rect_area(tiles), visit_tile, &loop, progress, error);
}

typedef struct {
    const MrnGrid *grid;
    MrnExtremes *rows;
} Measuring;

static MrnExtremes widen(MrnExtremes a, MrnExtremes b)
{
    return (MrnExtremes){mrn_min(b.low, a.low), mrn_max(b.high, a.high)};
}

static void measure_row(int row, void *data)
{
    const Measuring *measuring = data;
    for (int column = 0; column < measuring->grid->tiles_across; column++) {
        MrnExtremes own = mrn_tile_find_extremes(mrn_grid_find_tile(measuring->grid, column, row),
                                                 mrn_grid_tile_shape(measuring->grid, column, row));
        measuring->rows[row] = column == 0 ? own : widen(measuring->rows[row], own);
    }
}

void mrn_grid_find_extremes(const MrnGrid *grid, float *lowest, float *highest)
{
    g_assert(grid->type == MRN_CELL_FLOAT);
    g_autofree MrnExtremes *rows = g_new(MrnExtremes, grid->tiles_down);
    mrn_parallel_for(grid->tiles_down, measure_row, &(Measuring){grid, rows});
    for (int row = 1; row < grid->tiles_down; row++)
        rows[0] = widen(rows[0], rows[row]);
    *lowest = rows[0].low;
    *highest = rows[0].high;
}

float mrn_grid_find_tile_middle(const MrnGrid *grid, int column, int row)
{
    MrnExtremes extremes =
        mrn_tile_find_extremes(mrn_grid_find_tile(grid, column, row), mrn_grid_tile_shape(grid, column, row));
    return 0.5f * extremes.low + 0.5f * extremes.high;
}

typedef struct {
    const MrnGrid *source;
    MrnLattice lattice;
    MrnGrid *grid;
} Picking;

static void pick_tile(const MrnTilePart *part, void *data)
{
    const Picking *picking = data;
    MrnLattice at = picking->lattice;
    at = (MrnLattice){at.x + part->rect.x0 * at.step, at.y + part->rect.y0 * at.step,
                      mrn_rect_width(part->rect), mrn_rect_height(part->rect), at.step};
    g_autofree void *cells = g_malloc(mrn_tile_bytes(picking->grid->type));
    mrn_grid_read_lattice(picking->source, at, cells);
    mrn_grid_write(picking->grid, part->rect, cells);
    mrn_grid_trim_tile(picking->grid, part->column, part->row);
}

MrnGrid *mrn_grid_dup_lattice(const MrnGrid *grid, MrnLattice lattice)
{
    Picking picking = {grid, lattice, mrn_grid_new(lattice.columns, lattice.rows, grid->type)};
    if (mrn_grid_has_tiles(grid, mrn_grid_bounds(grid)))
        mrn_grid_each_tile(picking.grid, mrn_grid_bounds(picking.grid), pick_tile, &picking, NULL, NULL);
    return picking.grid;
}
