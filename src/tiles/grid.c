/* Tiles and their sharing. Rows of tiles are shared as well, so a copy costs one pointer a row. */
#include "tiles/grid.h"

#include <pthread.h>
#include <string.h>

#define CACHE_LINE 64

typedef struct {
    atomic_int references;
    void *allocation;
    _Alignas(CACHE_LINE) unsigned char cells[];
} Tile;

struct MrnTileRow {
    atomic_int references;
    Tile *tiles[];
};

static _Alignas(CACHE_LINE) float zeros[MRN_TILE_CELLS];
static pthread_mutex_t row_lock = PTHREAD_MUTEX_INITIALIZER;

static size_t bytes_of_cell(MrnCellType type)
{
    return type == MRN_CELL_BYTE ? 1 : 4;
}

static int tiles_for(int cells)
{
    return (cells + MRN_TILE_SIZE - 1) / MRN_TILE_SIZE;
}

static size_t tile_bytes(const MrnGrid *grid)
{
    return grid->cell_bytes * MRN_TILE_CELLS;
}

static Tile *tile_new(const void *cells, size_t bytes)
{
    /* Aligned by hand: the C library's aligned allocator leaves gaps between blocks of this size. */
    char *allocation = g_malloc(sizeof(Tile) + bytes + CACHE_LINE);
    Tile *tile = (Tile *)(allocation + CACHE_LINE - (uintptr_t)allocation % CACHE_LINE);
    atomic_init(&tile->references, 1);
    tile->allocation = allocation;
    memcpy(tile->cells, cells, bytes);
    return tile;
}

static Tile *tile_ref(Tile *tile)
{
    if (tile)
        tile->references++;
    return tile;
}

static void tile_unref(Tile *tile)
{
    if (tile && --tile->references == 0)
        g_free(tile->allocation);
}

static void row_unref(MrnTileRow *row, int tiles_across)
{
    if (!row || --row->references > 0)
        return;
    for (int column = 0; column < tiles_across; column++)
        tile_unref(row->tiles[column]);
    g_free(row);
}

static Tile *find_tile(const MrnGrid *grid, int column, int row)
{
    const MrnTileRow *tiles = grid ? grid->rows[row] : NULL;
    return tiles ? tiles->tiles[column] : NULL;
}

static Tile **edit_slot(MrnGrid *grid, int column, int row)
{
    g_assert(column >= 0 && column < grid->tiles_across && row >= 0 && row < grid->tiles_down);
    pthread_mutex_lock(&row_lock);
    MrnTileRow *tiles = grid->rows[row];
    if (!tiles || tiles->references > 1) {
        MrnTileRow *shared = tiles;
        tiles = g_malloc0(sizeof *tiles + (size_t)grid->tiles_across * sizeof(Tile *));
        atomic_init(&tiles->references, 1);
        for (int i = 0; shared && i < grid->tiles_across; i++)
            tiles->tiles[i] = tile_ref(shared->tiles[i]);
        grid->rows[row] = tiles;
        row_unref(shared, grid->tiles_across);
    }
    pthread_mutex_unlock(&row_lock);
    return &tiles->tiles[column];
}

MrnGrid *mrn_grid_new(int width, int height, MrnCellType type)
{
    g_assert(width > 0 && height > 0);
    MrnGrid *grid = g_malloc0(sizeof *grid + (size_t)tiles_for(height) * sizeof(MrnTileRow *));
    grid->width = width;
    grid->height = height;
    grid->tiles_across = tiles_for(width);
    grid->tiles_down = tiles_for(height);
    grid->type = type;
    grid->cell_bytes = bytes_of_cell(type);
    return grid;
}

MrnGrid *mrn_grid_copy(const MrnGrid *grid)
{
    if (!grid)
        return NULL;
    MrnGrid *copy = mrn_grid_new(grid->width, grid->height, grid->type);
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
    for (int row = 0; grid && row < grid->tiles_down; row++)
        row_unref(grid->rows[row], grid->tiles_across);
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

const void *mrn_grid_peek_tile(const MrnGrid *grid, int column, int row)
{
    const Tile *tile = find_tile(grid, column, row);
    return tile ? tile->cells : NULL;
}

const void *mrn_grid_get_tile(const MrnGrid *grid, int column, int row)
{
    const Tile *tile = find_tile(grid, column, row);
    return tile ? (const void *)tile->cells : zeros;
}

void *mrn_grid_edit_tile(MrnGrid *grid, int column, int row)
{
    Tile **slot = edit_slot(grid, column, row);
    Tile *tile = *slot;
    if (!tile || tile->references > 1) {
        *slot = tile_new(tile ? (const void *)tile->cells : zeros, tile_bytes(grid));
        tile_unref(tile);
    }
    return (*slot)->cells;
}

void mrn_grid_share_tile(MrnGrid *grid, const MrnGrid *source, int column, int row)
{
    g_assert(!source || source->type == grid->type);
    Tile *tile = find_tile(source, column, row);
    if (tile == find_tile(grid, column, row))
        return;
    Tile **slot = edit_slot(grid, column, row);
    tile_unref(*slot);
    *slot = tile_ref(tile);
}

/* Compares the cells of two tiles that lie inside `grid`. */
static bool tiles_equal(const MrnGrid *grid, int column, int row, const char *a, const char *b)
{
    MrnRect rect = mrn_grid_tile_rect(grid, column, row);
    size_t stride = grid->cell_bytes * MRN_TILE_SIZE;
    for (int y = 0; a != b && y < mrn_rect_height(rect); y++)
        if (memcmp(a + y * stride, b + y * stride, grid->cell_bytes * mrn_rect_width(rect)) != 0)
            return false;
    return true;
}

void mrn_grid_trim_tile(MrnGrid *grid, int column, int row)
{
    if (tiles_equal(grid, column, row, mrn_grid_get_tile(grid, column, row), (const char *)zeros))
        mrn_grid_share_tile(grid, NULL, column, row);
}

uint64_t mrn_grid_full_bytes(int width, int height, MrnCellType type)
{
    return (uint64_t)tiles_for(width) * (uint64_t)tiles_for(height) * MRN_TILE_CELLS * bytes_of_cell(type);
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
            const Tile *tile = find_tile(grid, column, row);
            if (tile && tile != find_tile(other, column, row))
                bytes += tile_bytes(grid);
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
            if (find_tile(a, column, row) != find_tile(b, column, row))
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
            if (!tiles_equal(shape, column, row, mrn_grid_get_tile(a, column, row),
                             mrn_grid_get_tile(b, column, row)))
                return false;
    return true;
}
