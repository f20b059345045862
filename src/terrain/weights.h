/* The mix of materials at each sample, as the view and every export see it.
 *
 * From the bottom up: the base material; the rules, in the order of their materials; what was painted on
 * the ground; the paint of layers, in their order. The `painted` bytes of all materials add up to at most
 * 255, and what is left of 255 shows what lies under them. */
#pragma once

#include "terrain/terrain.h"

/* Writes one plane of bytes for each material, each as long as the lattice has samples. At every sample
 * they add up to 255. Returns a bit for each material that has any weight there. */
uint32_t mrn_weights_read(const MrnTerrain *terrain, MrnLattice lattice, uint8_t *weights);

/* Whether weights can change when heights do. */
bool mrn_weights_follow_heights(const MrnTerrain *terrain);

/* How many samples away a changed height can change a weight. */
int mrn_weights_reach(const MrnTerrain *terrain);

/* The index of the strongest material at a position in metres. */
int mrn_weights_strongest_at(const MrnTerrain *terrain, double x, double y);

/* Moves `amounts` (0 to 1, in rows of MRN_TILE_SIZE, from the part's first sample) of the weight that
 * `before` has to the material at index `material`, and stores the result in the chosen coat of
 * `terrain`. The others
 * shrink in proportion. A material of -1 takes paint away, uncovering the rules. */
void mrn_weights_paint(MrnTerrain *terrain, const MrnTerrain *before, const MrnTilePart *part, int material,
                       const float *amounts);
