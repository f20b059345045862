/* Filling the samples of a float grid that have no data. */
#pragma once

#include "tiles/grid.h"

/* Replaces every NaN by a smooth surface that meets the samples around it and stays between their lowest
 * and highest. No other sample changes. At least one must be a number. */
bool mrn_voids_fill(MrnGrid *grid, MrnProgress *progress, GError **error);
