/* Smooth ways between fields of any two sizes over the same ground. Corner cells stay on the corners, and a
 * tilted plane stays one. Unlike mrn_grid_resample() they leave no crease, at the price of some blur. */
#pragma once

#include "ops/nature/field.h"

/* Adds `gain` times the cubic B-spline of `coarse` to `fine`. */
void mrn_rescale_add(const MrnField *coarse, float gain, MrnField *fine);

/* What a survey with that many samples sees of `fine`: each is a mean over about its own cell. */
MrnField mrn_rescale_shrink(const MrnField *fine, int width, int height);
