/* Finding out how far apart the samples were that some ground was enlarged from. */
#pragma once

#include "terrain/terrain.h"

typedef struct {
    double x, y; /* metres; two samples or more */
    /* The traces of those samples were found. Otherwise this is the width below which the ground is smooth.
     */
    bool is_certain;
} MrnSurveySpacing;

/* Reads some rows and columns of `rect`. */
MrnSurveySpacing mrn_detect_survey_spacing(const MrnTerrain *terrain, MrnRect rect);
