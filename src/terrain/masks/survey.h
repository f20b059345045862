/* What the ground measures, and how much of it the bands of a mask let through. */
#pragma once

#include "terrain/terrain.h"

/* Measures of one lattice, each taken when first needed, so that several masks can share them. */
typedef struct {
    const MrnTerrain *terrain;
    MrnLattice lattice;
    float *values[MRN_N_MEASURES];
    float noise_size;
} MrnSurvey;

/* One float a sample. It leaves out the mask's material, whose weight may itself come from rules. */
void mrn_survey_evaluate(MrnSurvey *survey, const MrnMask *mask, float *values);
void mrn_survey_clear(MrnSurvey *survey);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnSurvey, mrn_survey_clear)

/* How many samples away a changed height can change that. */
int mrn_survey_reach(const MrnMask *mask, const MrnTerrain *terrain);
