/* A grid's tiles as such, for the rest of this folder and for the files that store them. */
#pragma once

#include "tiles/grid.h"
#include "tiles/store/tile.h"

struct MrnTileRow {
    atomic_int references;
    MrnTile *tiles[];
};

/* Borrowed; NULL if it was never written or `grid` is NULL. */
static inline MrnTile *mrn_grid_find_tile(const MrnGrid *grid, int column, int row)
{
    const MrnTileRow *tiles = grid ? grid->rows[row] : NULL;
    return tiles ? tiles->tiles[column] : NULL;
}

/* Adds a reference to `tile`, which may be NULL. */
void mrn_grid_put_tile(MrnGrid *grid, int column, int row, MrnTile *tile);

static inline MrnTileShape mrn_grid_tile_shape(const MrnGrid *grid, int column, int row)
{
    MrnRect rect = mrn_grid_tile_rect(grid, column, row);
    return (MrnTileShape){grid->type, mrn_rect_width(rect), mrn_rect_height(rect)};
}

/* Reads a lattice from the tiles, into rows that are `stride` cells apart. */
void mrn_grid_gather(const MrnGrid *grid, MrnLattice lattice, void *cells, size_t stride);

/* How many of `left` cells, `step` apart from `position` on, lie in one tile, or all outside a side of
 * `size`. */
static inline int mrn_count_run(int position, int step, int left, int size)
{
    if (position >= size)
        return left;
    int room =
        position < 0 ? -position : MIN(MRN_TILE_SIZE - (position & (MRN_TILE_SIZE - 1)), size - position);
    return MIN(left, step == 1 ? room : (room + step - 1) / step);
}
