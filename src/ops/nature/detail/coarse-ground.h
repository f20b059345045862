/* What a coarse survey says about the detail that it could not see. */
#pragma once

#include "base/progress.h"
#include "ops/nature/field.h"

/* All are as large as the survey. */
typedef struct {
    MrnField heights;
    MrnField ruggedness; /* a gradient: about how steep the unseen forms are */
    MrnField relief;     /* metres between a sample and its neighbours */
    float gradient;      /* that is typical of its slopes */
    GArray *sinks;       /* int32_t: the cells at the bottom of basins too deep to be a mere blur */
} MrnCoarseGround;

/* Samples `ground`, which is `east` by `south` metres. Sides are 3 or more. Fails when cancelled or short of
 * memory. */
bool mrn_coarse_ground_take(MrnCoarseGround *survey, const MrnField *ground, int width, int height,
                            double east, double south, MrnProgress *progress, GError **error);
void mrn_coarse_ground_clear(MrnCoarseGround *survey);

/* The gradient around each cell, which is not 0 on a crest or in a gully. */
MrnField mrn_coarse_ground_measure_gradients(const MrnField *heights, double spacing_x, double spacing_y);

/* The finest forms: what a binomial blur takes away. */
MrnField mrn_coarse_ground_find_forms(const MrnField *heights);
