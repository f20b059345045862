/* Measures of the coast on a draft. The sea is all ground at or below a level. */
#pragma once

#include "ops/nature/shaping/draft.h"

/* Metres inland from the coast, negative at sea, and within `reach` either way. */
MrnField mrn_coast_measure_distance(const MrnDraft *draft, float level, float reach);

/* How hard the waves are on the coast near each cell: about 1 on a headland that faces the wind over open
 * sea, and 0 in a closed bay. `wind` is in degrees from north. Fails only when cancelled. */
bool mrn_coast_measure_exposure(MrnField *exposure, const MrnDraft *draft, const MrnField *distance,
                                double wind, MrnProgress *progress, GError **error);
