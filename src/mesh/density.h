/* A quick guess, good to a factor of two or so, at the size of an adaptive mesh. */
#pragma once

#include "tiles/grid.h"

typedef struct MrnDensity MrnDensity;

/* Looks at some thousands of samples, whatever the grid's size. Free it with g_free(). */
MrnDensity *mrn_density_new(const MrnGrid *heights);

double mrn_density_guess_triangles(const MrnDensity *density, double tolerance);
double mrn_density_guess_tolerance(const MrnDensity *density, double triangles);
