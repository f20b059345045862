/* Where glaciers run on a draft, and how wide and deep their troughs are. */
#pragma once

#include "ops/nature/shaping/draft.h"

typedef struct {
    float snow_line;
    float depth;   /* metres by which a glacier of the draft's size lowers its valley */
    float cirques; /* 0 to 1 */
    uint32_t seed;
    float gradient; /* typical of the ground above the snow line */
} MrnIceSettings;

/* A point on the middle line of a glacier. All lengths are metres. */
typedef struct {
    float x, y;
    float floor, half_width; /* without a width, it carves nothing */
    int next, previous;      /* down the glacier, and up its largest branch; itself where there is none */
} MrnIceNode;

/* Of MrnIceNode. NULL when cancelled or short of memory. */
GArray *mrn_ice_trace(const MrnDraft *draft, const MrnIceSettings *settings, MrnProgress *progress,
                      GError **error);
