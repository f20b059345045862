/* Inventing the gullies, spurs and rock that a coarse survey could not see. */
#pragma once

#include "ops/nature/water/rivers.h"

/* The rivers, the ground, its water, the scale before. */
#define MRN_AMPLIFICATION_BYTES_PER_SAMPLE (MRN_RIVERS_BYTES_PER_CELL + 8)

typedef struct {
    double spacing_x, spacing_y; /* of the heights */
    double from_x, from_y;       /* metres between the survey's samples */
    double west, north;          /* metres from the terrain's corner to the heights', for the noise */
    double amount;               /* 1 is as rugged as the survey suggests */
    uint32_t seed;
} MrnAmplification;

/* Exactly level ground keeps its bits, and so does everything if the survey is as fine as the heights. Fails
 * when cancelled or short of memory, and leaves the heights as they were. */
bool mrn_amplify(const MrnAmplification *settings, MrnField *heights, MrnProgress *progress, GError **error);
