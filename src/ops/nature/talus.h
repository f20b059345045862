/* Loose ground sliding until it rests. */
#pragma once

#include "ops/nature/field.h"

/* How many fields of the heights' size a slide allocates. */
#define MRN_TALUS_FIELDS 5

typedef struct {
    double spacing_x, spacing_y;
    MrnField gradients; /* borrowed: the steepest that the ground stands at each cell */
    bool to_rest;       /* otherwise ground moves only a few cells, as a brush wants */
} MrnTalus;

/* Moves as little ground as it can, keeping the sum of the heights. Ground that no slide reaches keeps its
 * bits. Fails only when cancelled, leaving the heights undefined. */
bool mrn_talus_slide(const MrnTalus *talus, MrnField *heights, MrnProgress *progress, GError **error);
