/* What a preset's folder says about itself: import.txt for a person and import.json for a script. Both are
 * in English, as are the names of the engines' fields that they quote. */
#pragma once

#include "io/export/export-job.h"

typedef struct {
    MrnPreset preset;
    const MrnTerrain *terrain; /* at the engine's size */
    MrnTiling tiling;
    double min, max; /* the heights of black and white; for floats, the lowest and the highest */
    bool holes;
} MrnPresetFolder;

char *mrn_instructions_make_text(const MrnPresetFolder *folder);
char *mrn_instructions_make_json(const MrnPresetFolder *folder);

/* The name of the `index`th picture of weights, counted from 0. */
char *mrn_preset_name_weights(MrnPreset preset, int index);
