/* One edit layer: changes of height, and the traces of erosion, that stay apart from the ground under them.
 */
#pragma once

#include "terrain/material.h"

#define MRN_MAX_LAYERS 256
#define MRN_MAX_SPLINE_POINTS 4096
/* The value of `active_layer` while edits go into the ground itself. */
#define MRN_GROUND_LAYER (-1)

typedef enum {
    MRN_LAYER_SCULPT, /* adds `heights` */
    MRN_LAYER_ROAD,   /* pulls the ground to `heights`, as far as `coverage` says */
    MRN_LAYER_RIVER,  /* the same, but only ever downward */
} MrnLayerKind;

/* The grids of bytes in which a sculpt layer keeps traces; see layer-traces.h. */
enum {
    MRN_N_TRACES = 3, /* first come the flow, the wear and the sediment */
    MRN_TRACE_COVER = MRN_N_TRACES,
    MRN_TRACE_SLACK, /* how far under full opacity, of 255, they still show in full */
    MRN_N_TRACE_GRIDS
};

/* In metres: the position, the height of the road's surface or the river's bank, and the full width. */
typedef struct {
    double x, y, height, width;
} MrnSplinePoint;

typedef struct {
    MrnSplinePoint *points;
    int n_points;
    double falloff; /* metres of bank on each side */
    double depth;   /* of a river's bed, in metres */
    int material;   /* painted along it, counted from 1; 0 for none */
} MrnSpline;

typedef struct {
    uint32_t id; /* stays through renaming, moving and saving */
    char name[MRN_NAME_SIZE];
    MrnLayerKind kind;
    bool visible, locked;
    float opacity;
    MrnGrid *heights;
    MrnGrid *traces[MRN_N_TRACE_GRIDS]; /* sculpt layers only */
    /* Roads and rivers only; the grids are drawn from the spline. */
    MrnSpline spline;
    MrnGrid *coverage; /* floats, 0 to 1 */
    MrnGrid *paint;    /* bytes */
} MrnLayer;

/* The name of a kind in projects. */
const char *mrn_layer_kind_name(MrnLayerKind kind);

MrnLayer mrn_layer_copy(const MrnLayer *layer);
void mrn_layer_clear(MrnLayer *layer);
/* Compares all but the grids. */
bool mrn_layer_settings_equal(const MrnLayer *a, const MrnLayer *b);
