/* Where an edit acts, and where a material's rule puts it: from 0 (not at all) to 1 at each sample. */
#pragma once

#include <stdbool.h>

typedef enum {
    MRN_MEASURE_SLOPE,     /* degrees */
    MRN_MEASURE_ELEVATION, /* metres */
    MRN_MEASURE_CURVATURE, /* degrees of bend over 1/256 of the terrain: ridges above 0, hollows below */
    MRN_MEASURE_NOISE,     /* 0 to 1 */
    MRN_MEASURE_FLOW,      /* 0 to 1, as the last erosion left them */
    MRN_MEASURE_WEAR,
    MRN_MEASURE_SEDIMENT,
    MRN_N_MEASURES
} MrnMeasure;

/* Lets through all from `min` to `max`, and fades to nothing over `feather` beyond them. */
typedef struct {
    bool active;
    float min, max, feather;
} MrnBand;

/* The product of all its active parts. All zeros lets everything through. */
typedef struct {
    MrnBand bands[MRN_N_MEASURES];
    float noise_size; /* metres across a patch of noise */
    float roughness;  /* 0 to 1: how far the noise frays the feathered edges */
    int material;     /* the weight of this material, counted from 1; 0 for none. Not in rules. */
    bool selection;   /* the painted selection */
} MrnMask;

/* The name of a measure in scripts and projects. */
const char *mrn_measure_name(MrnMeasure measure);

bool mrn_mask_is_open(const MrnMask *mask);
bool mrn_mask_equal(const MrnMask *a, const MrnMask *b);
