/* The tiles of web maps, Z/X/Y.png, which their paths place in Web Mercator. */
#pragma once

#include "io/import/decoding.h"

/* Whether the paths of several of these MrnMember end so. */
bool mrn_web_tiles_recognize(const GPtrArray *files);
/* Joins those of the deepest zoom level. */
bool mrn_web_tiles_decode(const GPtrArray *files, MrnDecoding *whole, GError **error);
