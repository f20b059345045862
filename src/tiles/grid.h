/* A rectangle of cells in shared, copy-on-write tiles. A tile that was never written reads as zeros
 * and costs nothing; a copy of a grid shares all its tiles.
 *
 * Threads may use separate copies freely. On one grid, they may edit different tiles at once; a kernel
 * that needs the neighbours of its tile reads them from a copy.
 *
 * Tiles need not be in memory (tiles/store.h). A pointer to a tile's cells is a loan (base/loan.h): take it
 * in the task that uses it, and store it nowhere. */
#pragma once

#include "base/parallel.h"
#include "tiles/cell.h"
#include "tiles/lineage.h"
#include "tiles/rect.h"

#include <stdint.h>

typedef struct MrnTileRow MrnTileRow;

typedef struct {
    int width, height;
    int tiles_across, tiles_down;
    MrnCellType type;
    size_t cell_bytes;
    /* Private. */
    MrnLineage *lineage;
    MrnTileRow *_Atomic rows[];
} MrnGrid;

/* The part of one tile that a loop is to work on. */
typedef struct {
    int column, row; /* of the tile */
    MrnRect rect;    /* in cells of the grid */
    size_t offset;   /* of the rectangle's first cell, in cells from the start of the tile */
} MrnTilePart;

typedef void (*MrnTileFunc)(const MrnTilePart *part, void *data);

MrnGrid *mrn_grid_new(int width, int height, MrnCellType type);
/* Both take NULL. */
MrnGrid *mrn_grid_copy(const MrnGrid *grid);
void mrn_grid_free(MrnGrid *grid);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnGrid, mrn_grid_free)

/* Frees what `slot` holds and gives it `grid`. */
void mrn_grid_replace(MrnGrid **slot, MrnGrid *grid);

static inline MrnRect mrn_grid_bounds(const MrnGrid *grid)
{
    return (MrnRect){0, 0, grid->width, grid->height};
}

/* The cells of a tile that lie inside the grid. */
MrnRect mrn_grid_tile_rect(const MrnGrid *grid, int column, int row);

/* What a tile has of `rect`. */
MrnTilePart mrn_grid_get_part(const MrnGrid *grid, int column, int row, MrnRect rect);

/* The columns and rows of the tiles that meet `rect`. */
static inline MrnRect mrn_grid_tiles_under(const MrnGrid *grid, MrnRect rect)
{
    rect = mrn_rect_intersect(rect, mrn_grid_bounds(grid));
    return (MrnRect){rect.x0 >> MRN_TILE_SHIFT, rect.y0 >> MRN_TILE_SHIFT,
                     (rect.x1 + MRN_TILE_SIZE - 1) >> MRN_TILE_SHIFT,
                     (rect.y1 + MRN_TILE_SIZE - 1) >> MRN_TILE_SHIFT};
}

/* These three read no cells, and take NULL grids: whether a tile was ever written, whether any that meets
 * `rect` was, and whether two grids have the very same tile there, or both none. */
bool mrn_grid_has_tile(const MrnGrid *grid, int column, int row);
bool mrn_grid_has_tiles(const MrnGrid *grid, MrnRect rect);
bool mrn_grid_shares_tile(const MrnGrid *a, const MrnGrid *b, int column, int row);

/* A tile's cells, or NULL if it was never written or `grid` is NULL. */
const void *mrn_grid_peek_tile(const MrnGrid *grid, int column, int row);
/* The same, with a tile of zeros in place of NULL. */
const void *mrn_grid_get_tile(const MrnGrid *grid, int column, int row);
/* A tile's cells for writing, unshared first. Write them before the grid is next copied or measured. */
void *mrn_grid_edit_tile(MrnGrid *grid, int column, int row);
/* Makes a tile the very one that `source` has there; a NULL source clears it. */
void mrn_grid_share_tile(MrnGrid *grid, const MrnGrid *source, int column, int row);
/* The same from the tile that lies `across` and `down` tiles further in `source`. */
void mrn_grid_share_shifted_tile(MrnGrid *grid, const MrnGrid *source, int column, int row, int across,
                                 int down);
/* Gives a tile's memory back if all its cells are zero. */
void mrn_grid_trim_tile(MrnGrid *grid, int column, int row);

/* One cell, to be read before any other; positions outside the grid read the nearest edge. */
const void *mrn_grid_get_cell(const MrnGrid *grid, int x, int y);
/* The same for floats. Where the overview has the cell, it does not read a tile from disk for it. */
float mrn_grid_get_float(const MrnGrid *grid, int x, int y);
/* Bilinear, at a position in cells, for floats. */
float mrn_grid_interpolate(const MrnGrid *grid, double x, double y);

/* Copy cells out, row after row without gaps. Positions outside the grid read the nearest edge. */
void mrn_grid_read(const MrnGrid *grid, MrnRect rect, void *cells);
/* Reads no whole tiles where the grid has an overview for the lattice (tiles/overview.h). */
void mrn_grid_read_lattice(const MrnGrid *grid, MrnLattice lattice, void *cells);
/* A grid of the lattice's cells. */
MrnGrid *mrn_grid_dup_lattice(const MrnGrid *grid, MrnLattice lattice);
/* Copies cells in, row after row without gaps; those outside the grid are passed over. */
void mrn_grid_write(MrnGrid *grid, MrnRect rect, const void *cells);

/* Calls `func` on all cores for each tile that meets `rect`. Fails as mrn_parallel_run() does. */
bool mrn_grid_each_tile(const MrnGrid *grid, MrnRect rect, MrnTileFunc func, void *data,
                        MrnProgress *progress, GError **error);

/* The lowest and highest cell of a float grid. Each tile is measured once, and projects store the result. */
void mrn_grid_find_extremes(const MrnGrid *grid, float *lowest, float *highest);
/* Halfway between those of one tile. */
float mrn_grid_find_tile_middle(const MrnGrid *grid, int column, int row);

/* The memory that writing every cell of such a grid takes. */
uint64_t mrn_grid_full_bytes(int width, int height, MrnCellType type);
/* The memory of the tiles that `grid` does not share with `other`. Either may be NULL. */
uint64_t mrn_grid_unshared_bytes(const MrnGrid *grid, const MrnGrid *other);
/* A rectangle around the tiles that the two do not share. Either may be NULL. */
MrnRect mrn_grid_difference(const MrnGrid *a, const MrnGrid *b);
/* Whether all cells have the same bits, or those of one tile. NULL equals a grid of zeros. */
bool mrn_grid_tiles_equal(const MrnGrid *a, const MrnGrid *b, int column, int row);
bool mrn_grid_equal(const MrnGrid *a, const MrnGrid *b);

/* The place of one of several grids, with the name that it keeps for as long as it exists. */
typedef struct {
    MrnGrid **slot;
    char name[48];
    bool shown; /* the view reads it, so it is worth an overview */
} MrnNamedGrid;

/* An empty slot is passed over. */
void mrn_named_grids_add(GArray *grids, MrnGrid **slot, bool shown, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
/* NULL if there is none of that name. */
MrnGrid **mrn_named_grids_find(const GArray *grids, const char *name);
