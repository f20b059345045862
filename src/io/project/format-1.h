/* Projects and journals as release 1 wrote them: runs of checksummed records, read from start to end. */
#pragma once

#include "terrain/terrain.h"
#include "tiles/store/tile.h"

/* The state of a project, or the last whole one of a journal. `notes` may be NULL. Errors do not name the
 * file. */
MrnTerrain *mrn_format_1_read(int descriptor, MrnHomeKind kind, GPtrArray *notes, MrnProgress *progress,
                              GError **error);
