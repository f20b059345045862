/* The size of a tile, and what its cells can be. */
#pragma once

#include <stddef.h>

/* Cells along a tile's side. Every tile has this stride, at the grid's edges too; cells beyond the
 * edge mean nothing. */
#define MRN_TILE_SHIFT 7
#define MRN_TILE_SIZE (1 << MRN_TILE_SHIFT)
#define MRN_TILE_CELLS (MRN_TILE_SIZE * MRN_TILE_SIZE)

typedef enum {
    MRN_CELL_FLOAT,
    MRN_CELL_BYTE,
    MRN_CELL_RGBA, /* four bytes, sRGB, not premultiplied */
} MrnCellType;

static inline size_t mrn_cell_bytes(MrnCellType type)
{
    return type == MRN_CELL_BYTE ? 1 : 4;
}

static inline size_t mrn_tile_bytes(MrnCellType type)
{
    return mrn_cell_bytes(type) * MRN_TILE_CELLS;
}
