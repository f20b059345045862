/* The light that depends on distant ground, in one texture of bounded size over the whole terrain. Red is
 * how much of the sun a place sees, green how deep in a hollow it lies (a half on a plane), and blue a
 * slow noise that varies the ground's colour. */
#pragma once

#include "render/gl.h"
#include "render/settings.h"
#include "terrain/terrain.h"

typedef struct {
    MrnGl *gl;
    MrnTexture texture;
    int step;         /* samples from one texel to the next */
    uint32_t *texels; /* as uploaded */
} MrnLight;

/* Lights the terrain anew, and returns the samples whose light changed. If only the sun has moved, pass
 * false for `new_heights`. */
MrnRect mrn_light_update(MrnLight *light, const MrnTerrain *terrain, const MrnViewSettings *settings,
                         bool new_heights);

/* Leaves it empty, and fit for another terrain. */
void mrn_light_clear(MrnLight *light);
