/* A file that may be one of a set of tiles: of those that their names place (named-tiles.h), or of those with
 * a georeference (mosaic.h). */
#pragma once

#include "io/import/decoding.h"

/* Decodes a file, noting the set that it belongs to; or, if the options say so, the whole set as one grid. */
bool mrn_tile_set_decode(const MrnSource *source, MrnDecoding *decoding, GError **error);
