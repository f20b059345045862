/* Moving a terrain's samples without changing them: cropping, extending, flipping and turning. */
#pragma once

#include "ops/operation.h"

/* Where the samples along one axis of the result come from: number I is number `first + step * I`. */
typedef struct {
    int64_t count, first;
    int step; /* 1 or -1 */
} MrnAxisMap;

typedef struct {
    MrnAxisMap across, down;
    bool transposed; /* `across` counts the rows of the source, and `down` its columns */
    bool mirrored;   /* beyond its edges the source repeats as in a mirror; otherwise its edge goes on */
} MrnRearrangement;

/* Carries the weights, planes, layers, splines, colour and georeference along. Beyond the old edges there are
 * no holes, selection, traces of erosion, roads or rivers. On failure the terrain is fit only to be freed. */
bool mrn_rearrange(MrnTerrain *terrain, const MrnRearrangement *how, MrnProgress *progress, GError **error);

/* Moves each edge by the operation's parameter of that name: outward if `sign` is 1, inward if it is -1. */
bool mrn_rearrange_edges(const MrnOperation *operation, MrnTerrain *terrain, int sign, bool mirrored,
                         MrnProgress *progress, GError **error);

/* clang-format off */
#define MRN_EDGE_PARAMETER(its_name, its_label) \
    {.name = its_name, \
     .label = its_label, \
     .help = N_("How far this edge moves, to the nearest sample"), \
     .type = MRN_TYPE_NUMBER, \
     .unit = MRN_UNIT_METRES, \
     .min = 0, \
     .max = MRN_MAX_METRES, \
     .fallback = "0", \
     .slider = {.min = 0, .max = 1, .scale = MRN_SCALE_EXTENT}}

#define MRN_EDGE_PARAMETERS \
    MRN_EDGE_PARAMETER("west", N_("West")), \
    MRN_EDGE_PARAMETER("east", N_("East")), \
    MRN_EDGE_PARAMETER("north", N_("North")), \
    MRN_EDGE_PARAMETER("south", N_("South"))
/* clang-format on */
