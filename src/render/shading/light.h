/* The texture of the light map, kept up to date. One bake runs at a time, and the next takes the latest wish.
 */
#pragma once

#include "base/fault.h"
#include "render/gl.h"
#include "render/shading/light-bake.h"

typedef struct MrnLightJob MrnLightJob;

/* All zeros but for `gl` is an empty one. */
typedef struct {
    MrnGl *gl;
    /* If set, bakes may run in a thread of their own, which calls this when it is done. */
    void (*notify)(void *data);
    void *notify_data;

    MrnTexture texture;
    MrnLightMap map;  /* as uploaded */
    bool new_heights; /* set this when they have changed */
    MrnLightJob *job;
} MrnLight;

/* Takes a bake that is done, and starts one if the map is out of date. The first, and any if `wait` is set,
 * is finished here. Returns the samples whose light changed. */
MrnRect mrn_light_update(MrnLight *light, const MrnTerrain *terrain, MrnLighting lighting, bool wait);

/* Leaves it empty, and fit for another terrain. */
void mrn_light_clear(MrnLight *light);
