/* Edit layers: changes of height, and the traces of erosion, that stay apart from the ground under them.
 * `terrain->heights` and `terrain->planes` hold the composite that everyone sees; edit.h fills the layers. */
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

/* The index of the layer of that name, or with that identity; or -1. */
int mrn_layers_find(const MrnTerrain *terrain, const char *name);
int mrn_layers_find_id(const MrnTerrain *terrain, uint32_t id);

/* Puts an empty layer on top. The pointer is valid until layers are next added, moved or removed. */
MrnLayer *mrn_layers_add(MrnTerrain *terrain, const char *name, MrnLayerKind kind);
/* These keep `active_layer` on the same layer, and the composite up to date. */
void mrn_layers_remove(MrnTerrain *terrain, int index);
void mrn_layers_move(MrnTerrain *terrain, int index, int to);

/* Works out the composite anew in the tiles that meet `rect`, after layers or the ground changed. */
void mrn_layers_compose(MrnTerrain *terrain, MrnRect rect);
/* The same, wherever one layer has tiles, or any of several. */
void mrn_layers_compose_under(MrnTerrain *terrain, const MrnLayer *layer);
void mrn_layers_compose_under_all(MrnTerrain *terrain, const MrnLayer *const *layers, int count);
/* The two halves of that, for one tile. */
void mrn_layers_compose_heights(MrnTerrain *terrain, int column, int row);
void mrn_layers_compose_traces(MrnTerrain *terrain, int column, int row);

/* Whether a layer changes any heights in a tile. */
bool mrn_layer_shows_on(const MrnLayer *layer, int column, int row);
/* Applies one layer, at its opacity, to a whole tile of heights. */
void mrn_layer_apply_to_tile(const MrnLayer *layer, int column, int row, float *heights);

/* Fails, naming the layer, if the chosen one is locked, hidden, faded out or a spline. */
bool mrn_layers_check_editable(const MrnTerrain *terrain, GError **error);
