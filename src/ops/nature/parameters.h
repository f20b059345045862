/* Descriptions that the operations of nature share. */
#pragma once

#include "ops/operation.h"

#define MRN_WHOLE_TERRAIN (MRN_OPERATION_EDITS_HEIGHTS | MRN_OPERATION_MASKED)

#define MRN_SEED_PARAMETER                                                                                   \
    {                                                                                                        \
        "seed", N_("Seed"), N_("Chooses the random pattern"), MRN_TYPE_SEED, MRN_UNIT_NONE, 0, G_MAXINT32,   \
            "1"                                                                                              \
    }
#define MRN_TALUS_PARAMETER                                                                                  \
    {                                                                                                        \
        "talus", N_("Talus angle"), N_("The steepest slope at which loose ground rests"), MRN_TYPE_NUMBER,   \
            MRN_UNIT_DEGREES, 1, 89, "35", .slider = {                                                       \
                10,                                                                                          \
                70                                                                                           \
            }                                                                                                \
    }
#define MRN_SEA_LEVEL_PARAMETER                                                                              \
    {                                                                                                        \
        "sea-level", N_("Sea level"), N_("Water ends here, and lower ground stays as it is"),                \
            MRN_TYPE_NUMBER, MRN_UNIT_METRES, -MRN_MAX_METRES, MRN_MAX_METRES, .optional = true, .slider = { \
                0,                                                                                           \
                1,                                                                                           \
                0.1,                                                                                         \
                MRN_SCALE_HEIGHT                                                                             \
            }                                                                                                \
    }
#define MRN_FRACTION_PARAMETER(name, label, help, fallback)                                                  \
    {                                                                                                        \
        name, label, help, MRN_TYPE_NUMBER, MRN_UNIT_FRACTION, 0, 1, fallback                                \
    }
/* An optional range of heights. */
#define MRN_HEIGHTS_PARAMETER(name, label, help, is_preset)                                                  \
    {                                                                                                        \
        name, label, help, MRN_TYPE_RANGE, MRN_UNIT_METRES, -MRN_MAX_METRES, MRN_MAX_METRES,                 \
            .optional = true, .slider = {                                                                    \
                0,                                                                                           \
                1,                                                                                           \
                .scale = MRN_SCALE_HEIGHT,                                                                   \
                .bounded = true,                                                                             \
                .preset = is_preset                                                                          \
            }                                                                                                \
    }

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
