/* Finished landscapes from a seed: what the New dialog makes, and what the editor first shows. */
#pragma once

#include "ops/nature/landform.h"

typedef struct {
    int width, height; /* samples */
    double spacing;
    double range_min, range_max;
    bool flat; /* at the bottom of the range; the rest is then unused */
    MrnLandformKind kind;
    int seed;
    bool eroded, textured;
} MrnSample;

/* Fails if it cannot be made, as when it is too large to erode. Making it checks this first. */
bool mrn_sample_check(const MrnSample *sample, GError **error);

/* Fails when cancelled, or if the size is past the limits or the memory. */
MrnTerrain *mrn_sample_new(const MrnSample *sample, MrnProgress *progress, GError **error);

/* The operations that make it, under a comment with the command that runs them. */
char *mrn_sample_dup_script(const MrnSample *sample);

/* The landscape that the editor opens on, eroded and textured. Making it takes about a second. */
extern const MrnSample mrn_sample_landscape;
MrnTerrain *mrn_sample_landscape_new(MrnProgress *progress, GError **error);
