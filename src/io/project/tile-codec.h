/* A tile's cells as stored in a project: predicted from their neighbours, then compressed. */
#pragma once

#include "tiles/grid.h"

/* The most that one tile packs to. */
#define MRN_PACKED_TILE_BYTES (4 * MRN_TILE_CELLS + 1024)

/* Returns the number of bytes, or 0 when out of memory. */
size_t mrn_tile_pack(const MrnGrid *grid, int column, int row, uint8_t *packed);

/* Fails if the bytes are no such tile, or hold a float that is not finite. */
bool mrn_tile_unpack(MrnGrid *grid, int column, int row, const uint8_t *packed, size_t size);
