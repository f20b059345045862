/* Edit layers: changes of height that stay apart from the ground under them.
 *
 * An edit never deals with them. It changes `terrain->heights`, the composite that everyone sees, and
 * mrn_layers_absorb() then moves the difference into the chosen layer. */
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
    char name[MRN_NAME_SIZE];
    MrnLayerKind kind;
    bool visible, locked;
    float opacity;
    MrnGrid *heights;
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

/* The index of the layer of that name, or -1. */
int mrn_layers_find(const MrnTerrain *terrain, const char *name);

/* Puts an empty layer on top. The pointer is valid until layers are next added, moved or removed. */
MrnLayer *mrn_layers_add(MrnTerrain *terrain, const char *name, MrnLayerKind kind);
/* These keep `active_layer` on the same layer, and the composite up to date. */
void mrn_layers_remove(MrnTerrain *terrain, int index);
void mrn_layers_move(MrnTerrain *terrain, int index, int to);

/* Works out the composite anew in the tiles that meet `rect`, after layers or the ground changed. */
void mrn_layers_compose(MrnTerrain *terrain, MrnRect rect);
/* The same, wherever one layer has tiles. */
void mrn_layers_compose_under(MrnTerrain *terrain, const MrnLayer *layer);
/* Applies one layer, at its opacity, to a whole tile of heights. */
void mrn_layer_apply_to_tile(const MrnLayer *layer, int column, int row, float *heights);

/* Fails, naming the layer, if the chosen one is locked, hidden, faded out or a spline. */
bool mrn_layers_check_editable(const MrnTerrain *terrain, GError **error);

/* Moves what changed in `terrain->heights` since `before` into the chosen layer. */
void mrn_layers_absorb(MrnTerrain *terrain, const MrnGrid *before);
