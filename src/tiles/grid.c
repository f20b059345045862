/* Tiles and their sharing. Rows of tiles are shared as well, so a copy costs one pointer a row. */
#include "tiles/grid-private.h"

#include "base/loan.h"

#include <pthread.h>
#include <string.h>

static pthread_mutex_t row_lock = PTHREAD_MUTEX_INITIALIZER;

static int tiles_for(int cells)
{
    return (cells + MRN_TILE_SIZE - 1) / MRN_TILE_SIZE;
}

static void row_unref(MrnTileRow *row, int tiles_across)
{
    if (!row || --row->references > 0)
        return;
    for (int column = 0; column < tiles_across; column++)
        mrn_tile_unref(row->tiles[column]);
    g_free(row);
}

static MrnTile **edit_slot(MrnGrid *grid, int column, int row)
{
    g_assert(column >= 0 && column < grid->tiles_across && row >= 0 && row < grid->tiles_down);
    pthread_mutex_lock(&row_lock);
    MrnTileRow *tiles = grid->rows[row];
    if (!tiles || tiles->references > 1) {
        MrnTileRow *shared = tiles;
        tiles = g_malloc0(sizeof *tiles + (size_t)grid->tiles_across * sizeof(MrnTile *));
        atomic_init(&tiles->references, 1);
        for (int i = 0; shared && i < grid->tiles_across; i++)
            tiles->tiles[i] = mrn_tile_ref(shared->tiles[i]);
        grid->rows[row] = tiles;
        row_unref(shared, grid->tiles_across);
    }
    pthread_mutex_unlock(&row_lock);
    return &tiles->tiles[column];
}

static MrnGrid *grid_new(int width, int height, MrnCellType type, MrnLineage *lineage)
{
    g_assert(width > 0 && height > 0);
    MrnGrid *grid = g_malloc0(sizeof *grid + (size_t)tiles_for(height) * sizeof(MrnTileRow *));
    grid->width = width;
    grid->height = height;
    grid->tiles_across = tiles_for(width);
    grid->tiles_down = tiles_for(height);
    grid->type = type;
    grid->cell_bytes = mrn_cell_bytes(type);
    grid->lineage = lineage;
    return grid;
}

MrnGrid *mrn_grid_new(int width, int height, MrnCellType type)
{
    return grid_new(width, height, type, mrn_lineage_new(width, height));
}

MrnGrid *mrn_grid_copy(const MrnGrid *grid)
{
    if (!grid)
        return NULL;
    MrnGrid *copy = grid_new(grid->width, grid->height, grid->type, mrn_lineage_ref(grid->lineage));
    for (int row = 0; row < grid->tiles_down; row++) {
        MrnTileRow *tiles = grid->rows[row];
        if (tiles) {
            tiles->references++;
            atomic_init(&copy->rows[row], tiles);
        }
    }
    return copy;
}

void mrn_grid_free(MrnGrid *grid)
{
    if (!grid)
        return;
    for (int row = 0; row < grid->tiles_down; row++)
        row_unref(grid->rows[row], grid->tiles_across);
    mrn_lineage_unref(grid->lineage);
    g_free(grid);
}

void mrn_grid_replace(MrnGrid **slot, MrnGrid *grid)
{
    mrn_grid_free(*slot);
    *slot = grid;
}

MrnRect mrn_grid_tile_rect(const MrnGrid *grid, int column, int row)
{
    int x = column * MRN_TILE_SIZE, y = row * MRN_TILE_SIZE;
    return (MrnRect){x, y, MIN(x + MRN_TILE_SIZE, grid->width), MIN(y + MRN_TILE_SIZE, grid->height)};
}

bool mrn_grid_has_tile(const MrnGrid *grid, int column, int row)
{
    return mrn_grid_find_tile(grid, column, row);
}

bool mrn_grid_has_tiles(const MrnGrid *grid, MrnRect rect)
{
    MrnRect tiles = grid ? mrn_grid_tiles_under(grid, rect) : (MrnRect){0};
    for (int row = tiles.y0; row < tiles.y1; row++)
        for (int column = tiles.x0; grid->rows[row] && column < tiles.x1; column++)
            if (mrn_grid_find_tile(grid, column, row))
                return true;
    return false;
}

bool mrn_grid_shares_tile(const MrnGrid *a, const MrnGrid *b, int column, int row)
{
    return mrn_grid_find_tile(a, column, row) == mrn_grid_find_tile(b, column, row);
}

const void *mrn_grid_peek_tile(const MrnGrid *grid, int column, int row)
{
    MrnTile *tile = mrn_grid_find_tile(grid, column, row);
    return tile ? mrn_tile_borrow(tile) : NULL;
}

const void *mrn_grid_get_tile(const MrnGrid *grid, int column, int row)
{
    return mrn_tile_borrow(mrn_grid_find_tile(grid, column, row));
}

void *mrn_grid_edit_tile(MrnGrid *grid, int column, int row)
{
    return mrn_tile_edit(edit_slot(grid, column, row), grid->type);
}

void mrn_grid_put_tile(MrnGrid *grid, int column, int row, MrnTile *tile)
{
    if (tile == mrn_grid_find_tile(grid, column, row))
        return;
    MrnTile **slot = edit_slot(grid, column, row);
    mrn_tile_unref(*slot);
    *slot = mrn_tile_ref(tile);
}

void mrn_grid_share_tile(MrnGrid *grid, const MrnGrid *source, int column, int row)
{
    g_assert(!source || source->type == grid->type);
    mrn_grid_put_tile(grid, column, row, mrn_grid_find_tile(source, column, row));
}

void mrn_grid_share_shifted_tile(MrnGrid *grid, const MrnGrid *source, int column, int row, int across,
                                 int down)
{
    g_assert(source->type == grid->type);
    mrn_grid_put_tile(grid, column, row, mrn_grid_find_tile(source, column + across, row + down));
}

bool mrn_grid_tiles_equal(const MrnGrid *a, const MrnGrid *b, int column, int row)
{
    if (mrn_grid_shares_tile(a, b, column, row))
        return true;
    const MrnGrid *shape = a ? a : b;
    MrnLoanScope scope = mrn_loan_scope_begin();
    const char *first = mrn_grid_get_tile(a, column, row), *second = mrn_grid_get_tile(b, column, row);
    MrnRect rect = mrn_grid_tile_rect(shape, column, row);
    size_t stride = shape->cell_bytes * MRN_TILE_SIZE;
    bool equal = true;
    for (int y = 0; equal && y < mrn_rect_height(rect); y++)
        equal =
            memcmp(first + y * stride, second + y * stride, shape->cell_bytes * mrn_rect_width(rect)) == 0;
    mrn_loan_scope_end(scope);
    return equal;
}

void mrn_grid_trim_tile(MrnGrid *grid, int column, int row)
{
    if (mrn_grid_tiles_equal(grid, NULL, column, row))
        mrn_grid_put_tile(grid, column, row, NULL);
}

uint64_t mrn_grid_full_bytes(int width, int height, MrnCellType type)
{
    return (uint64_t)tiles_for(width) * (uint64_t)tiles_for(height) * mrn_tile_bytes(type);
}

static bool same_shape(const MrnGrid *a, const MrnGrid *b)
{
    return a->width == b->width && a->height == b->height && a->type == b->type;
}

uint64_t mrn_grid_unshared_bytes(const MrnGrid *grid, const MrnGrid *other)
{
    if (grid && other && !same_shape(grid, other))
        other = NULL;
    uint64_t bytes = 0;
    for (int row = 0; grid && row < grid->tiles_down; row++) {
        if (!grid->rows[row] || (other && grid->rows[row] == other->rows[row]))
            continue;
        for (int column = 0; column < grid->tiles_across; column++) {
            const MrnTile *tile = mrn_grid_find_tile(grid, column, row);
            if (tile && tile != mrn_grid_find_tile(other, column, row))
                bytes += mrn_tile_bytes(grid->type);
        }
    }
    return bytes;
}

MrnRect mrn_grid_difference(const MrnGrid *a, const MrnGrid *b)
{
    if (a && b && !same_shape(a, b))
        return mrn_rect_union(mrn_grid_bounds(a), mrn_grid_bounds(b));
    const MrnGrid *shape = a ? a : b;
    MrnRect rect = {0};
    for (int row = 0; shape && row < shape->tiles_down; row++) {
        if ((a ? a->rows[row] : NULL) == (b ? b->rows[row] : NULL))
            continue;
        for (int column = 0; column < shape->tiles_across; column++)
            if (mrn_grid_find_tile(a, column, row) != mrn_grid_find_tile(b, column, row))
                rect = mrn_rect_union(rect, mrn_grid_tile_rect(shape, column, row));
    }
    return rect;
}

bool mrn_grid_equal(const MrnGrid *a, const MrnGrid *b)
{
    if (a && b && !same_shape(a, b))
        return false;
    const MrnGrid *shape = a ? a : b;
    for (int row = 0; shape && row < shape->tiles_down; row++)
        for (int column = 0; column < shape->tiles_across; column++)
            if (!mrn_grid_tiles_equal(a, b, column, row))
                return false;
    return true;
}

void mrn_named_grids_add(GArray *grids, MrnGrid **slot, bool shown, const char *format, ...)
{
    if (!*slot)
        return;
    MrnNamedGrid named = {.slot = slot, .shown = shown};
    va_list arguments;
    va_start(arguments, format);
    g_vsnprintf(named.name, sizeof named.name, format, arguments);
    va_end(arguments);
    g_array_append_val(grids, named);
}

MrnGrid **mrn_named_grids_find(const GArray *grids, const char *name)
{
    for (guint i = 0; i < grids->len; i++)
        if (g_str_equal(g_array_index(grids, MrnNamedGrid, i).name, name))
            return g_array_index(grids, MrnNamedGrid, i).slot;
    return NULL;
}
