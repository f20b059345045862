/* Ground that is exactly level, as seas and lakes are in a survey. */
#pragma once

#include "ops/nature/field.h"

/* A byte for each cell: 1 where it is joined by its equals to `least` level squares of four cells, and
 * otherwise 0. If the lowest ground is such, it is a sea: all cells of its height get 1, and `sea_level` is
 * that height. Otherwise it is -INFINITY. */
uint8_t *mrn_level_ground_dup(const MrnField *ground, double least, float *sea_level);
