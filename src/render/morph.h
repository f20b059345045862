/* A terrain between two states, for looking at. */
#pragma once

#include "terrain/terrain.h"

/* Heights, paint and colours `amount` (0 to 1) of the way from one terrain to another of the same size.
 * Tiles that the two share are shared by the result; what cannot be mixed is that of the nearer one. */
MrnTerrain *mrn_terrain_morph(const MrnTerrain *from, const MrnTerrain *to, double amount);
