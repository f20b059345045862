/* Moving a patch's heights toward their local mean, or away from it, at a cost that does not depend on the
 * width of the mean. Near the patch's edges the window narrows on both sides, so a plane stays as it is. */
#pragma once

#include "ops/brush.h"

typedef struct {
    int reach_x, reach_y; /* samples on each side of the centre */
    float *across;        /* the patch after the first pass */
    size_t room;
} MrnPatchBlur;

/* Reads the operation's `width`. */
void mrn_patch_blur_init(MrnPatchBlur *blur, const MrnBrushContext *context);
void mrn_patch_blur_clear(MrnPatchBlur *blur);

/* A `share` of 1 reaches the mean where the weight is 1. */
void mrn_patch_blur_apply(MrnPatchBlur *blur, const MrnPatch *patch, float share);

#define MRN_BLUR_WIDTH_PARAMETER                                                                             \
    {                                                                                                        \
        .name = "width", .label = N_("Detail size"),                                                         \
        .help = N_("The size of the bumps to act on; a fifth of the radius by default"),                     \
        .type = MRN_TYPE_NUMBER, .unit = MRN_UNIT_METRES, .min = 1e-6, .max = MRN_MAX_METRES,                \
        .optional = true, .slider = {                                                                        \
            .min = 0.001,                                                                                    \
            .max = 0.1,                                                                                      \
            .start = 0.01,                                                                                   \
            .scale = MRN_SCALE_EXTENT,                                                                       \
            .logarithmic = true                                                                              \
        }                                                                                                    \
    }
