/* What erosion leaves for the material rules to work with: the flow, wear and sediment planes. */
#pragma once

#include "ops/nature/water/rivers.h"
#include "terrain/terrain.h"

/* Replaces those planes of `terrain`, whose heights are still the ones from before the erosion. `rivers` has
 * the terrain's size and is accumulated. A stream that drains a square `valley` metres across has the fullest
 * flow, and `depth` metres of sediment count as a half. `gradient` is typical of the slopes. */
void mrn_traces_store(MrnTerrain *terrain, const MrnRivers *rivers, double valley, float depth,
                      float gradient);

/* Makes the wear and sediment in part of a tile those of `before`, plus a mark where the ground is now lower
 * or higher than it was there. A change of `depth` metres takes them half the way to full. */
void mrn_traces_mark_moved(MrnTerrain *terrain, const MrnTerrain *before, const MrnTilePart *part,
                           float depth);
