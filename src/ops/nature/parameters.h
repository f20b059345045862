/* Descriptions that the operations of nature share. */
#pragma once

#include "ops/operation.h"

/* clang-format off */
#define MRN_SEED_PARAMETER \
    {.name = "seed", \
     .label = N_("Seed"), \
     .help = N_("Chooses the random pattern"), \
     .type = MRN_TYPE_SEED, \
     .min = 0, \
     .max = G_MAXINT32, \
     .fallback = "1"}

#define MRN_TALUS_PARAMETER \
    {.name = "talus", \
     .label = N_("Talus angle"), \
     .help = N_("The steepest slope at which loose ground rests"), \
     .type = MRN_TYPE_NUMBER, \
     .unit = MRN_UNIT_DEGREES, \
     .min = 1, \
     .max = 89, \
     .fallback = "35", \
     .slider = {.min = 10, .max = 70}}

#define MRN_SEA_LEVEL_PARAMETER \
    {.name = "sea-level", \
     .label = N_("Sea level"), \
     .help = N_("Water ends here, and lower ground stays as it is"), \
     .type = MRN_TYPE_NUMBER, \
     .unit = MRN_UNIT_METRES, \
     .min = -MRN_MAX_METRES, \
     .max = MRN_MAX_METRES, \
     .optional = true, \
     .slider = {.min = 0, .max = 1, .start = 0.1, .scale = MRN_SCALE_HEIGHT}}

#define MRN_FRACTION_PARAMETER(its_name, its_label, its_help, its_fallback) \
    {.name = its_name, \
     .label = its_label, \
     .help = its_help, \
     .type = MRN_TYPE_NUMBER, \
     .unit = MRN_UNIT_FRACTION, \
     .min = 0, \
     .max = 1, \
     .fallback = its_fallback}

/* These two are Amplify's. */
#define MRN_SURVEY_PARAMETER(its_help) \
    {.name = "from", \
     .label = N_("Source spacing"), \
     .help = its_help, \
     .type = MRN_TYPE_NUMBER, \
     .unit = MRN_UNIT_METRES, \
     .min = 1e-6, \
     .max = MRN_MAX_METRES, \
     .optional = true, \
     .slider = {.min = 0.001, .max = 0.1, .start = 0.015, .scale = MRN_SCALE_EXTENT, .logarithmic = true}}

#define MRN_RUGGEDNESS_PARAMETER \
    {.name = "amount", \
     .label = N_("Amount"), \
     .help = N_("How rugged the new detail is; 1 matches the ground around it"), \
     .type = MRN_TYPE_NUMBER, \
     .min = 0, \
     .max = 4, \
     .fallback = "1", \
     .slider = {.min = 0, .max = 3}}

/* An optional range of heights. */
#define MRN_HEIGHTS_PARAMETER(its_name, its_label, its_help, is_preset) \
    {.name = its_name, \
     .label = its_label, \
     .help = its_help, \
     .type = MRN_TYPE_RANGE, \
     .unit = MRN_UNIT_METRES, \
     .min = -MRN_MAX_METRES, \
     .max = MRN_MAX_METRES, \
     .optional = true, \
     .slider = {.min = 0, .max = 1, .scale = MRN_SCALE_HEIGHT, .bounded = true, .preset = is_preset}}
/* clang-format on */

typedef struct {
    double low, high;
} MrnSpan;

/* The value of such a parameter, or else the terrain's height range. */
static inline MrnSpan mrn_operation_get_span(const MrnOperation *operation, const char *name,
                                             const MrnTerrain *terrain)
{
    if (!mrn_operation_has(operation, name))
        return (MrnSpan){terrain->range_min, terrain->range_max};
    const double *numbers = mrn_operation_get(operation, name)->numbers;
    return (MrnSpan){numbers[0], numbers[1]};
}
