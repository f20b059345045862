/* Any heightmap as a shape for a brush or a stamp: from 0 at its lowest to 1 at its highest. */
#pragma once

#include "ops/operation.h"

typedef struct {
    MrnGrid *grid;
    float lowest, scale;
    float cells_x, cells_y; /* for each unit of position */
} MrnRelief;

/* From the file that a parameter names. */
bool mrn_relief_load(MrnRelief *relief, const MrnOperation *operation, const char *name, GError **error);
void mrn_relief_clear(MrnRelief *relief);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnRelief, mrn_relief_clear)

/* The longer side runs from -1 to 1; x is east and y south. It is 0 outside. */
float mrn_relief_at(const MrnRelief *relief, float x, float y);
