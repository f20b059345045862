/* One state of a terrain in a container: a directory of records, which point to its settings, its textures
 * and the rows of its tiles. */
#pragma once

#include "io/project/container.h"
#include "terrain/terrain.h"

#define MRN_TEXTURE_BYTES ((size_t)4 * MRN_TEXTURE_SIZE * MRN_TEXTURE_SIZE)
/* A tile in a row: its extent, and its lowest and highest cell. */
#define MRN_ROW_ENTRY_BYTES (MRN_EXTENT_BYTES + 8)
/* Set in the offset of a tile that lies in a journal's base. */
#define MRN_IN_BASE ((uint64_t)1 << 63)
/* Between the name of a grid and that of a part of its overview. */
#define MRN_OVERVIEW_SEPARATOR ':'
/* Files with less than this in tiles are always written whole, and never serve as a base. */
#define MRN_SMALL_FILE_BYTES ((uint64_t)8 << 20)

/* How to write a state. */
typedef struct {
    MrnHomeKind kind;
    const char *path;
    MrnContainer *present; /* the file at `path`, to be added to if that is possible and worth it; or NULL */
    /* For a journal: a project whose tiles it may refer to, or NULL, and where a reader will find that: an
     * absolute path, or a name in the journal's folder. */
    MrnContainer *base;
    const char *base_path;

    uint64_t tile_bytes; /* afterwards: what the state's tiles take in the file itself */
} MrnStateTarget;

/* Returns the file, which now holds the state. Errors start with a path. */
MrnContainer *mrn_state_write(const MrnTerrain *terrain, MrnStateTarget *target, MrnProgress *progress,
                              GError **error);

/* A project or a journal of any format. What the user should know is added to `notes`, which may be NULL.
 * Errors start with a path. */
MrnTerrain *mrn_state_load(const char *path, MrnHomeKind kind, GPtrArray *notes, MrnProgress *progress,
                           GError **error);

/* A tile in one shape, and where a file has it. */
typedef struct {
    MrnTile *tile;
    MrnTileShape shape;
    MrnExtent extent;
} MrnStoredTile;

static inline bool mrn_tile_shapes_equal(MrnTileShape a, MrnTileShape b)
{
    return a.type == b.type && a.width == b.width && a.height == b.height;
}
