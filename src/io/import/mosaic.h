/* Georeferenced files that together make one terrain. Each lies where its georeference says: overlaps count
 * once, and gaps are voids. */
#pragma once

#include "io/import/decoding.h"

/* The other files beside `path` whose names differ from its own only in digits and in the letters of
 * hemispheres, those with the nearest numbers first. */
GPtrArray *mrn_mosaic_list_namesakes(const char *path);

typedef enum {
    MRN_NEIGHBOUR_UNRELATED, /* unreadable, on another grid, or far off */
    MRN_NEIGHBOUR_SAME_PLACE,
    MRN_NEIGHBOUR_ADJOINING,
} MrnNeighbour;

/* How the file at `path` lies to a georeferenced tile, told from its header. */
MrnNeighbour mrn_mosaic_compare(const MrnDecoding *tile, const char *path);

/* Grows `whole`, which holds one georeferenced tile, by the files at `paths`. Where tiles overlap, the
 * earlier counts unless it has a void there. All must lie on the first one's grid. */
bool mrn_mosaic_join(MrnDecoding *whole, const GPtrArray *paths, GError **error);
