/* A tile's cells as files store them: predicted from their neighbours, then compressed. */
#pragma once

#include "base/error.h"
#include "tiles/cell.h"

#include <stdint.h>

/* The most that one tile packs to. */
#define MRN_PACKED_TILE_BYTES (4 * MRN_TILE_CELLS + 1024)

/* The part of a tile that lies inside its grid. */
typedef struct {
    MrnCellType type;
    int width, height;
} MrnTileShape;

/* Returns the number of bytes. Fails, with 0, for what mrn_tile_unpack() would refuse. */
size_t mrn_tile_pack(MrnTileShape shape, const void *cells, uint8_t *packed, GError **error);

/* Fills a whole tile. Fails with MRN_ERROR_DAMAGED if the bytes are no such tile, and with MRN_ERROR_LIMIT,
 * having filled it, if they hold a float that is not finite. */
bool mrn_tile_unpack(MrnTileShape shape, const uint8_t *packed, size_t size, void *cells, GError **error);
