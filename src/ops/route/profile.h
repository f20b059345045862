/* The heights along a road. */
#pragma once

#include "ops/route/way.h"

/* Moves the heights between the two ends as little as it can, by least squares, so that no straight line from
 * a point to the next is steeper than `grade`. False, with nothing changed, if the way is too short for that.
 */
bool mrn_way_limit_grade(GArray *way, double grade);
