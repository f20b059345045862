/* One state of a terrain as a run of records: whole, or as what differs from the state before. A project
 * holds one; a journal holds many. */
#pragma once

#include "io/project/record.h"
#include "terrain/terrain.h"

/* `previous` may be NULL. */
bool mrn_state_write(MrnRecordWriter *writer, const MrnTerrain *terrain, const MrnTerrain *previous,
                     MrnProgress *progress, GError **error);

/* Replaces a file by a signature and one whole state. `writer` starts as zeros, and ends with the file's size
 * and checksum. */
bool mrn_state_save(const char *path, const char *signature, const MrnTerrain *terrain,
                    MrnRecordWriter *writer, MrnProgress *progress, GError **error);

/* Opens a file for `read`, and puts its path before any error. */
typedef MrnTerrain *(*MrnStateReadFunc)(FILE *file, MrnProgress *progress, GError **error);
MrnTerrain *mrn_state_load(const char *path, MrnStateReadFunc read, MrnProgress *progress, GError **error);

/* The layers are not yet composed. */
MrnTerrain *mrn_state_read(MrnRecordReader *reader, const MrnTerrain *previous, MrnProgress *progress,
                           GError **error);
bool mrn_state_compose(MrnTerrain *terrain, GError **error);

/* The grids that are stored, in the order of their numbers: all but the composite of layers. Each element
 * is a `MrnGrid **`. */
GPtrArray *mrn_state_list_grids(const MrnTerrain *terrain);

/* A TILE record starts with the numbers of its grid, column and row. */
#define MRN_TILE_ADDRESS_BYTES 12
/* Tiles that are packed or unpacked together, on all cores. */
#define MRN_TILE_BATCH 64
#define MRN_TEXTURE_BYTES ((size_t)4 * MRN_TEXTURE_SIZE * MRN_TEXTURE_SIZE)
