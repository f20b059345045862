/* What blurring and sharpening share: both scale the forms that are smaller than a radius. */
#pragma once

#include "ops/nature/parameters.h"

/* clang-format off */
#define MRN_DETAIL_RADIUS_PARAMETER \
    {.name = "radius", \
     .label = N_("Radius"), \
     .help = N_("The size of the forms that change"), \
     .type = MRN_TYPE_NUMBER, \
     .unit = MRN_UNIT_METRES, \
     .min = 1e-6, \
     .max = MRN_MAX_METRES, \
     .slider = {.min = 0.0005, .max = 0.2, .start = 0.01, .scale = MRN_SCALE_EXTENT, .logarithmic = true}}
/* clang-format on */

/* A `gain` of 0 removes those forms, and 1 keeps them. The radius, in metres, is two standard deviations. */
bool mrn_unsharp_apply(MrnTerrain *terrain, double radius, double gain, MrnProgress *progress,
                       GError **error);
int mrn_unsharp_find_margin(const MrnOperation *operation, const MrnTerrain *terrain);
