/* The grid for a surface that has none of its own. Its first sample lies on the westmost and the northmost
 * coordinate, and --spacing gives its cells. */
#pragma once

#include "io/import/decoding.h"
#include "io/import/surfaces/facets.h"

typedef struct {
    /* Set by the caller, in the units of the map: east, then north. */
    double low[2], high[2];
    double metres[2];  /* of a unit */
    double spacing[2]; /* in metres, unless the options give one */

    /* Set by mrn_gridding_begin(). The grid holds the wanted samples, with a margin where there is more. */
    double cell[2], stretch[2];
    MrnLattice lattice; /* of that grid, in the samples of the whole */
    MrnGrid *grid;
} MrnGridding;

void mrn_gridding_clear(MrnGridding *gridding);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnGridding, mrn_gridding_clear)

/* Sets a round spacing for so many points, spread evenly. A few points get a finer grid than they need. */
void mrn_gridding_suggest(MrnGridding *gridding, double points);

/* Begins the decoding. If that has a georeference, it is given the grid's transform. */
bool mrn_gridding_begin(MrnGridding *gridding, MrnDecoding *decoding, GError **error);
/* False if the point is too far off for a spot. */
bool mrn_gridding_place(const MrnGridding *gridding, double east, double north, MrnSpot *spot);
/* Hands the grid to the decoding. */
bool mrn_gridding_finish(MrnGridding *gridding, MrnDecoding *decoding, GError **error);
