/* Gaussian blur at a cost that does not grow with its width. */
#pragma once

#include "ops/nature/field.h"

/* Blurs in place; the deviations are in cells. With `keep_slopes`, the ground goes on beyond the edge as its
 * own image turned about the edge, so a tilted plane stays one; otherwise it is mirrored. Fails only when
 * cancelled, leaving the field undefined. */
bool mrn_gaussian_blur(MrnField *field, double deviation_x, double deviation_y, bool keep_slopes,
                       MrnProgress *progress, GError **error);
