/* Landscapes made of noise. They are functions of a position in metres, so the number of samples only
 * decides how much of their detail shows. */
#pragma once

#include "ops/parameter.h"
#include "terrain/terrain.h"

typedef enum {
    MRN_LANDFORM_MOUNTAINS,
    MRN_LANDFORM_HILLS,
    MRN_LANDFORM_ISLAND,
    MRN_LANDFORM_CANYON,
    MRN_LANDFORM_DUNES,
    MRN_LANDFORM_PLAINS,
    MRN_N_LANDFORMS
} MrnLandformKind;

typedef struct {
    MrnLandformKind kind;
    uint32_t seed;
    double size;      /* metres across the largest features */
    double detail;    /* 0 to 1: smooth to rugged */
    double warp;      /* 0 to 1: straight to swirling */
    double low, high; /* the heights stay between these, in metres */
    /* The metres that it is laid out over. If they are not the terrain's own, `frame` takes a position on the
     * terrain to one from 0 to 1 across and down them, as mrn_transform_apply() does. */
    double extent_x, extent_y;
    const double *frame;
} MrnLandform;

/* The names that `generate` knows them by, in order. Ends with {0}. */
extern const MrnChoice mrn_landform_choices[];

/* The relief that looks right for features of that size, in metres; infinite where any does. */
double mrn_landform_natural_relief(MrnLandformKind kind, double size);

/* New heights with the size and spacing of `terrain`, in the tiles of `area`. Fails only when cancelled. */
MrnGrid *mrn_landform_generate(const MrnLandform *landform, const MrnTerrain *terrain, MrnRect area,
                               MrnProgress *progress, GError **error);
