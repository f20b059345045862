/* What moves fallen snow on a draft. `snow` counts in depths of the fall, so 1 is what fell. */
#pragma once

#include "ops/nature/shaping/draft.h"

/* The wind takes snow from exposed ground and drops it in the lee. `wind` is in degrees from north, and
 * `strength` from 0 to 1. */
void mrn_snowpack_drift(MrnField *snow, const MrnDraft *draft, double wind, float strength);

/* Snow leaves ground that is steeper than about `gradient`, and piles up where the slope eases. `depth` is
 * that of the fall, in metres. Fails only when cancelled. */
bool mrn_snowpack_slide(MrnField *snow, const MrnDraft *draft, float depth, float gradient,
                        MrnProgress *progress, GError **error);
