/* Slopes and normals of the ground, by central differences (one-sided at the terrain's edges). They
 * depend only on a sample's four neighbours, so any two rectangles agree where they overlap. */
#pragma once

#include "terrain/terrain.h"

/* Metres of rise for each metre east, and south: one float of each a sample of `lattice`. */
void mrn_gradients_read(const MrnTerrain *terrain, MrnLattice lattice, float *east, float *south);

/* Unit normals, three floats a sample: east, up, south. */
void mrn_normals_read(const MrnTerrain *terrain, MrnLattice lattice, float *normals);

/* The slope in degrees at the sample nearest a position in metres. */
float mrn_terrain_slope_at(const MrnTerrain *terrain, double x, double y);
