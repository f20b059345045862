/* Reading and writing a grid by cell and by rectangle, across its tiles. */
#include "tiles/grid.h"

#include "base/kernel.h"

#include <string.h>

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
    const char *tile = mrn_grid_get_tile(grid, x >> MRN_TILE_SHIFT, y >> MRN_TILE_SHIFT);
    return tile + offset_in_tile(x, y) * grid->cell_bytes;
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

/* How many of `left` cells, `step` apart from `position` on, lie in one tile, or all outside the grid. */
static int count_run(int position, int step, int left, int size)
{
    if (position >= size)
        return left;
    int room = position < 0 ? -position : MIN(cells_to_tile_edge(position), size - position);
    return MIN(left, step == 1 ? room : (room + step - 1) / step);
}

void mrn_grid_read_lattice(const MrnGrid *grid, MrnLattice lattice, void *cells)
{
    size_t cell_bytes = grid->cell_bytes, stride = (size_t)lattice.columns * cell_bytes;
    for (int row = 0, rows = 0; row < lattice.rows; row += rows) {
        int y = lattice.y + row * lattice.step;
        size_t down = y >= 0 && y < grid->height ? (size_t)lattice.step * MRN_TILE_SIZE * cell_bytes : 0;
        rows = count_run(y, lattice.step, lattice.rows - row, grid->height);
        for (int column = 0, columns = 0; column < lattice.columns; column += columns) {
            int x = lattice.x + column * lattice.step, across = x >= 0 && x < grid->width ? lattice.step : 0;
            columns = count_run(x, lattice.step, lattice.columns - column, grid->width);
            const char *from = mrn_grid_get_cell(grid, x, y);
            char *to = (char *)cells + row * stride + column * cell_bytes;
            for (int each = 0; each < rows; each++)
                gather(to + each * stride, from + each * down, columns, across, cell_bytes);
        }
    }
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
            char *tile = mrn_grid_edit_tile(grid, x >> MRN_TILE_SHIFT, top >> MRN_TILE_SHIFT);
            const char *from = (const char *)cells + (size_t)(x - rect.x0) * cell_bytes;
            size_t bytes = (size_t)MIN(cells_to_tile_edge(x), inside.x1 - x) * cell_bytes;
            for (int y = top; y < bottom; y++)
                memcpy(tile + offset_in_tile(x, y) * cell_bytes, from + (size_t)(y - rect.y0) * stride,
                       bytes);
        }
    }
}

typedef struct {
    const MrnGrid *grid;
    MrnRect rect, tiles;
    MrnTileFunc func;
    void *data;
} TileLoop;

static void visit_tile(int index, void *data)
{
    const TileLoop *loop = data;
    int across = mrn_rect_width(loop->tiles);
    MrnTilePart part = {.column = loop->tiles.x0 + index % across, .row = loop->tiles.y0 + index / across};
    part.rect = mrn_rect_intersect(loop->rect, mrn_grid_tile_rect(loop->grid, part.column, part.row));
    part.offset = offset_in_tile(part.rect.x0, part.rect.y0);
    loop->func(&part, loop->data);
}

bool mrn_grid_each_tile(const MrnGrid *grid, MrnRect rect, MrnTileFunc func, void *data,
                        MrnProgress *progress, GError **error)
{
    rect = mrn_rect_intersect(rect, mrn_grid_bounds(grid));
    if (mrn_rect_is_empty(rect))
        return true;
    MrnRect tiles = {rect.x0 >> MRN_TILE_SHIFT, rect.y0 >> MRN_TILE_SHIFT,
                     ((rect.x1 - 1) >> MRN_TILE_SHIFT) + 1, ((rect.y1 - 1) >> MRN_TILE_SHIFT) + 1};
    TileLoop loop = {grid, rect, tiles, func, data};
    return mrn_parallel_run((int)mrn_rect_area(tiles), visit_tile, &loop, progress, error);
}

typedef struct {
    const MrnGrid *grid;
    float *lowest, *highest; /* one of each a tile */
} Extremes;

MRN_VECTORIZED static void find_tile_extremes(const MrnTilePart *part, void *data)
{
    const Extremes *extremes = data;
    const float *cells = mrn_grid_get_tile(extremes->grid, part->column, part->row);
    int width = mrn_rect_width(part->rect), height = mrn_rect_height(part->rect);
    float low[MRN_TILE_SIZE], high[MRN_TILE_SIZE];
    memcpy(low, cells, sizeof low);
    memcpy(high, cells, sizeof high);
    for (int y = 1; y < height; y++) {
        for (int x = 0; x < MRN_TILE_SIZE; x++) {
            low[x] = mrn_min(cells[y * MRN_TILE_SIZE + x], low[x]);
            high[x] = mrn_max(cells[y * MRN_TILE_SIZE + x], high[x]);
        }
    }
    for (int x = 1; x < width; x++) {
        low[0] = mrn_min(low[x], low[0]);
        high[0] = mrn_max(high[x], high[0]);
    }
    int index = part->row * extremes->grid->tiles_across + part->column;
    extremes->lowest[index] = low[0];
    extremes->highest[index] = high[0];
}

void mrn_grid_find_extremes(const MrnGrid *grid, float *lowest, float *highest)
{
    g_assert(grid->type == MRN_CELL_FLOAT);
    int count = grid->tiles_across * grid->tiles_down;
    g_autofree float *low = g_new(float, count);
    g_autofree float *high = g_new(float, count);
    Extremes extremes = {grid, low, high};
    mrn_grid_each_tile(grid, mrn_grid_bounds(grid), find_tile_extremes, &extremes, NULL, NULL);
    *lowest = low[0];
    *highest = high[0];
    for (int i = 1; i < count; i++) {
        *lowest = mrn_min(low[i], *lowest);
        *highest = mrn_max(high[i], *highest);
    }
}
