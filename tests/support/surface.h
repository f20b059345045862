/* Measuring triangles, given by their corners alone, as other programs see them. */
#pragma once

#include "terrain/terrain.h"

/* X east, Y north, Z up. */
typedef struct {
    float corners[3][3];
} Facet;

/* The directed edges that no facet runs the other way; with `rim`, those not on the bounding rectangle.
 * Asserts that no edge is used twice in one direction. */
int surface_count_open_edges(const GArray *facets, bool rim);

double surface_get_volume(const GArray *facets);
/* Seen from above; facets that face down count against it. */
double surface_get_area(const GArray *facets);

/* The furthest that a sample lies from facets with one unit a sample and the south-west corner at 0.
 * Asserts that all face up. */
double surface_get_error(const GArray *facets, const MrnTerrain *terrain);

/* Sets the samples of `rect` to be holes. */
void surface_cut_hole(MrnTerrain *terrain, MrnRect rect);
