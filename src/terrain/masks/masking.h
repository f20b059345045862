/* How much a mask lets through at each sample of a terrain. */
#pragma once

#include "terrain/terrain.h"

/* One float a sample of `lattice`. */
void mrn_mask_evaluate(const MrnMask *mask, const MrnTerrain *terrain, MrnLattice lattice, float *values);

/* The same for all MRN_TILE_CELLS of one tile. Returns whether it lets any through. */
bool mrn_mask_evaluate_tile(const MrnMask *mask, const MrnTerrain *terrain, MrnRect tile, float *values);

/* How many samples away a changed height can change the mask. */
int mrn_mask_reach(const MrnMask *mask, const MrnTerrain *terrain);
