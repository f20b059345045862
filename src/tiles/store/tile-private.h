/* What tile.c and store.c share. */
#pragma once

#include "tiles/store/swap.h"
#include "tiles/store/tile.h"

struct MrnTile {
    atomic_int references; /* from rows of tiles */
    /* One for all the references, and one for each use of the cells. Only with the first alone may they leave
     * memory, and the last frees this struct. */
    atomic_int holds;
    void *_Atomic cells;
    uint64_t serial;
    MrnCellType type;
    atomic_bool used;    /* since the store last looked */
    atomic_bool settled; /* something below describes the cells, and must be forgotten when they change */
    GList link;          /* in the store's queue, under its lock, while the cells are in memory */

    /* Under the tile's lock. */
    MrnSwapSlot slot;
    bool has_extremes;
    uint8_t width, height; /* that the extremes and the homes are about */
    MrnExtremes extremes;
    MrnTileHome homes[MRN_N_HOMES];
};

/* Memory for cells, within the budget if it can be. `for_writing` says that they will need the swap file. */
void *mrn_store_take_cells(MrnCellType type, bool for_writing);
void mrn_store_free_cells(void *cells, MrnCellType type);
void mrn_store_count_read(MrnCellType type);

/* Lists a tile as being in memory, and as not. */
void mrn_store_enter(MrnTile *tile);
void mrn_store_leave(MrnTile *tile);

/* Moves the cells out of memory if the caller's hold is the only use. With `error` NULL, it does so only if
 * that needs no writing. */
bool mrn_tile_evict(MrnTile *tile, GError **error);
void mrn_tile_release(MrnTile *tile);
