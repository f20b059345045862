/* Files that together make one terrain: those named like NAME_x0_y0.png or NAME_0_0.png, which their names
 * place, and those with a georeference, which mosaic.h places. */
#pragma once

#include "io/import/decoding.h"

#define MRN_MAX_TILE_FILES 65536

/* Decodes a file, noting the set that it belongs to; or, if the options say so, the whole set as one grid. */
bool mrn_tile_set_decode(const MrnSource *source, MrnDecoding *decoding, GError **error);
