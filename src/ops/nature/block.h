/* Floats in one piece, row after row, for work that cannot go tile by tile. */
#pragma once

#include "tiles/grid.h"
#include "base/kernel.h"

/* All zeros is an empty one. */
typedef struct {
    float *cells;
    int width, height;
} MrnBlock;

/* Filled with zeros. */
MrnBlock mrn_block_make(int width, int height);
MrnBlock mrn_block_copy(const MrnBlock *block);
MrnBlock mrn_block_from_grid(const MrnGrid *grid);
MrnGrid *mrn_block_to_grid(const MrnBlock *block);
void mrn_block_clear(MrnBlock *block);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnBlock, mrn_block_clear)

/* Fails with MRN_ERROR_LIMIT unless `count` blocks of the grid's size fit in memory. */
bool mrn_block_check_memory(const MrnGrid *grid, int count, GError **error);

/* The same ground with other sides, for up to half as many cells each way or any number more. */
MrnBlock mrn_block_resize(const MrnBlock *block, int width, int height);

/* mrn_block_interpolate() at `count` positions. */
void mrn_block_gather(const MrnBlock *block, const float *x, const float *y, int count, float *values);

/* Mixes each cell with its eight neighbours. For small blocks: it uses one core. */
void mrn_block_soften(MrnBlock *block);

/* Calls `func` with each of `rows` row numbers: on all cores, unless there are too few cells to share. */
void mrn_block_each_row(int width, int rows, MrnTaskFunc func, void *data);

MRN_INLINE size_t mrn_block_count(const MrnBlock *block)
{
    return (size_t)block->width * (size_t)block->height;
}

MRN_INLINE float *mrn_block_row(const MrnBlock *block, int y)
{
    return block->cells + (size_t)y * (size_t)block->width;
}

/* Bilinear, at a position in cells; outside the block, the nearest edge. Sides must be 2 or more. */
MRN_INLINE float mrn_block_interpolate(const MrnBlock *block, float x, float y)
{
    x = mrn_clamp(x, 0.0f, (float)(block->width - 1));
    y = mrn_clamp(y, 0.0f, (float)(block->height - 1));
    int column = MIN((int)x, block->width - 2), row = MIN((int)y, block->height - 2);
    int cell = row * block->width + column, below = cell + block->width;
    const float *cells = block->cells;
    float u = x - (float)column, v = y - (float)row;
    float top = cells[cell] + (cells[cell + 1] - cells[cell]) * u;
    float bottom = cells[below] + (cells[below + 1] - cells[below]) * u;
    return top + (bottom - top) * v;
}
