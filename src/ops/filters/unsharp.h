/* What blurring and sharpening share: both scale the forms that are smaller than a radius. */
#pragma once

#include "ops/nature/parameters.h"

#define MRN_DETAIL_RADIUS_PARAMETER                                                                          \
    {                                                                                                        \
        "radius", N_("Radius"), N_("The size of the forms that change"), MRN_TYPE_NUMBER, MRN_UNIT_METRES,   \
            1e-6, MRN_MAX_METRES, .slider = {                                                                \
                0.0005,                                                                                      \
                0.2,                                                                                         \
                0.01,                                                                                        \
                MRN_SCALE_EXTENT,                                                                            \
                true                                                                                         \
            }                                                                                                \
    }

/* A `gain` of 0 removes those forms, and 1 keeps them. The radius, in metres, is two standard deviations. */
bool mrn_unsharp_apply(MrnTerrain *terrain, double radius, double gain, MrnProgress *progress,
                       GError **error);
