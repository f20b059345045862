/* The heightmaps that parameters of operations name. */
#pragma once

#include "ops/operation.h"

/* clang-format off */
#define MRN_FLIP_PARAMETER \
    {.name = "flip", \
     .label = N_("Mirror image"), \
     .help = N_("Swaps its north and south before it is turned"), \
     .type = MRN_TYPE_BOOLEAN, \
     .role = MRN_ROLE_FLIPS, \
     .fallback = "false"}
/* clang-format on */

/* Those that the operation carries for the parameter, or else those of its file. The files last used are
 * kept, so that asking again costs nothing until they change. */
bool mrn_heightmap_load(MrnHeightmap *map, const MrnOperation *operation, const char *name, GError **error);
