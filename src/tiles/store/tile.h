/* One tile, wherever its cells are: in memory, in the swap file, or packed in a project or a journal. Grids
 * share it by reference, and it changes only while a single grid has it. Any thread may call any function. */
#pragma once

#include "tiles/store/tile-codec.h"
#include "tiles/store/tile-file.h"

typedef struct MrnTile MrnTile;

/* A tile can lie in one file of each kind. */
typedef enum {
    MRN_HOME_PROJECT,
    MRN_HOME_JOURNAL,
    MRN_N_HOMES
} MrnHomeKind;

typedef struct {
    MrnTileFile *file;
    MrnExtent extent;
} MrnTileHome;

typedef struct {
    float low, high;
} MrnExtremes;

/* All zeros, for the tiles that were never written. */
extern const float mrn_zero_cells[MRN_TILE_CELLS];

/* A tile whose cells stay in the file until they are needed. `extremes` counts for floats only. */
MrnTile *mrn_tile_new_stored(MrnTileShape shape, MrnHomeKind kind, MrnTileHome home, MrnExtremes extremes);

/* Both take NULL. */
MrnTile *mrn_tile_ref(MrnTile *tile);
void mrn_tile_unref(MrnTile *tile);

/* A number that no other cells ever have; 0 for NULL. */
uint64_t mrn_tile_get_serial(const MrnTile *tile);

/* The cells, kept in memory as a loan (base/loan.h). Cells that cannot be read raise a fault, and read as
 * zeros. */
const void *mrn_tile_borrow(MrnTile *tile);
/* The same, but only until this thread next glances at a tile. It is several times as quick. */
const void *mrn_tile_glance(MrnTile *tile);
/* Borrows the cells for writing, after putting a tile of its own in `slot` if need be. */
void *mrn_tile_edit(MrnTile **slot, MrnCellType type);

/* This and mrn_tile_prefetch() take NULL, which needs no reading. */
bool mrn_tile_is_in_memory(const MrnTile *tile);
/* Brings the cells into memory for now. The error names the file. */
bool mrn_tile_load(MrnTile *tile, GError **error);
/* Reads the cells for later use, unless another thread is at it. */
void mrn_tile_prefetch(MrnTile *tile);

/* Of the floats within `shape`. They are remembered. */
MrnExtremes mrn_tile_find_extremes(MrnTile *tile, MrnTileShape shape);

/* Where `file`, which may be NULL, has the tile in that shape; a size of 0 if it has not. */
MrnExtent mrn_tile_find_in(MrnTile *tile, MrnTileShape shape, const MrnTileFile *file);
/* The packed cells, copied from a file that has them, or else packed anew, and their size and checksum. */
bool mrn_tile_read_packed(MrnTile *tile, MrnTileShape shape, uint8_t *packed, MrnExtent *extent,
                          GError **error);
/* Notes that a file now has the tile, safely on disk. A NULL file is for a tile that has another home. */
void mrn_tile_set_home(MrnTile *tile, MrnTileShape shape, MrnHomeKind kind, MrnTileHome home);
