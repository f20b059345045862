/* The relief that a `stamp` operation presses into the ground. */
#pragma once

#include "ops/operation.h"

/* `size`² values from 0 to 1 over the square around the brush, north row first, before it is turned. */
float *mrn_stamp_dup_picture(const MrnOperation *operation, int size, GError **error);
