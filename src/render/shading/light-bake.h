/* The light that depends on distant ground, in one map of bounded size over the whole terrain. Red is how
 * much of the sun a place sees, green how deep in a hollow it lies (a half on a plane), and blue a slow noise
 * that varies the ground's colour. */
#pragma once

#include "terrain/terrain.h"

typedef struct {
    double sun_azimuth, sun_altitude;
    bool shadows;
    bool fine; /* with up to four times the texels */
} MrnLighting;

typedef struct {
    MrnLighting lighting;
    int width, height;
    int step;         /* samples from one texel to the next */
    uint32_t *texels; /* g_free() them */
} MrnLightMap;

/* For any thread. `earlier` is empty, or a map of a terrain of the same shape, and only saves time. */
MrnLightMap mrn_light_bake(const MrnTerrain *terrain, MrnLighting lighting, const MrnLightMap *earlier,
                           bool same_heights);
