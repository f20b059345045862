/* Georeferenced files that together make one terrain. Each lies where its georeference says: overlaps count
 * once, and gaps are voids. */
#pragma once

#include "io/import/sets/mosaic-plan.h"

/* Plans the mosaic, whose pieces have their cells, and reads what lies within the bounds as if it were one
 * file. */
bool mrn_mosaic_decode(MrnMosaic *mosaic, MrnDecoding *whole, GError **error);
