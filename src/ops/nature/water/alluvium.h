/* Where rivers lay level floors, and where streams spread fans on them. */
#pragma once

#include "ops/nature/field.h"
#include "ops/nature/water/sinks.h"

typedef struct {
    double width;     /* metres across the floor of a large river */
    double fans;      /* 0 to 1 */
    float base_level; /* all below it is sea */
    uint32_t seed;
} MrnAlluviumSettings;

/* Smooth fields on a lattice over the terrain, whose cells follow the width. All are in metres. */
typedef struct {
    MrnField outside; /* from the nearest floor's edge; below 0 on it, and never over `reach` */
    MrnField levels;  /* of the floors near by */
    MrnField fans;    /* the surface of the fans; it lies under the ground where there are none */
    MrnSinks sinks;
    float gradient; /* that is typical of the hills */
    float reach;    /* how far from its edge a floor cuts into the hills */
} MrnAlluvium;

/* Sides are 3 or more. Fails when cancelled or short of memory. */
bool mrn_alluvium_plan(MrnAlluvium *alluvium, const MrnAlluviumSettings *settings, const MrnTerrain *terrain,
                       MrnProgress *progress, GError **error);
void mrn_alluvium_clear(MrnAlluvium *alluvium);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnAlluvium, mrn_alluvium_clear)

/* 1 on a floor, falling to 0 at its reach or sooner, for ground that is `above` its level. */
MRN_INLINE float mrn_alluvium_find_sway(float above, float outside, float reach, float gradient)
{
    /* Spurs stand out into the floor, and it runs up the hollows between them. */
    float high = mrn_max(above, 0.0f) / gradient, edge = 0.25f * reach - mrn_min(0.8f * high, 0.8f * reach);
    float run = mrn_min(0.2f * reach + 1.5f * high, reach - edge);
    float near = 1.0f - mrn_clamp((outside - edge) / run, 0.0f, 1.0f);
    return near * near;
}
