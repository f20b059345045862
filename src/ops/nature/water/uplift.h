/* The crust rising as erosion unloads it. It gives a region back the height that it has lost on average, so
 * valleys deepen and ridges sharpen while the mountains keep their size. */
#pragma once

#include "ops/nature/field.h"

typedef struct {
    MrnField means;    /* of the regions, at the start */
    MrnField mobility; /* borrowed; of any size, over the same ground: 0 to 1, the part of the lift taken */
    int region;        /* cells along a region's side */
} MrnUplift;

MrnUplift mrn_uplift_make(const MrnField *heights, const MrnField *mobility, int region);
void mrn_uplift_clear(MrnUplift *uplift);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnUplift, mrn_uplift_clear)

/* Lifts all that is above `base_level`. */
void mrn_uplift_apply(const MrnUplift *uplift, MrnField *heights, float base_level);
