/* One layer of a terrain's stack. It keeps its edits apart from the ground under it. */
#pragma once

#include "terrain/layers/move.h"
#include "terrain/material.h"

#define MRN_MAX_LAYERS 256
#define MRN_MAX_SPLINE_POINTS 4096
/* The value of `active_layer` while edits go into the ground itself. */
#define MRN_GROUND_LAYER (-1)

typedef enum {
    MRN_LAYER_SCULPT, /* adds `heights` */
    MRN_LAYER_ROAD,   /* pulls the ground to `heights`, as far as `coverage` says */
    MRN_LAYER_RIVER,  /* the same, but only ever downward */
    MRN_LAYER_PAINT,  /* covers the paint, the colour map and the holes under it; see coat.h */
    MRN_LAYER_LIVE,   /* shows what an operation makes of the ground under it; see layer-cache.h */
    MRN_N_LAYER_KINDS
} MrnLayerKind;

/* The grids of bytes in which a sculpt layer keeps traces; see layer-traces.h. */
enum {
    MRN_N_TRACES = 3, /* first come the flow, the wear and the sediment */
    MRN_TRACE_COVER = MRN_N_TRACES,
    MRN_TRACE_SLACK, /* how far under full opacity, of 255, they still show in full */
    MRN_N_TRACE_GRIDS
};

/* The form of the ground is its heights and then its traces. */
enum {
    MRN_FORM_HEIGHTS,
    MRN_FORM_TRACES,
    MRN_N_FORM_GRIDS = MRN_FORM_TRACES + MRN_N_TRACES
};

/* In metres: the position, the height of the road's surface or the river's bank, and the full width. */
typedef struct {
    double x, y, height, width;
} MrnSplinePoint;

/* Many roads or rivers of one width; network.h reads and writes them. A grid holds their points, so that they
 * are shared, paged, saved and journaled like all cells. */
typedef struct {
    MrnGrid *points; /* or NULL */
    int n_points;
    double width;
    MrnMove move; /* of the ground since the points were stored */
} MrnNetwork;

/* Either one curve through `points`, or a network. */
typedef struct {
    MrnSplinePoint *points;
    int n_points;
    MrnNetwork network;
    double falloff; /* metres of bank on each side */
    double depth;   /* of a river's bed, in metres */
    int material;   /* painted along it, counted from 1; 0 for none */
} MrnSpline;

/* How an operation's heights meet those that it was given. */
typedef enum {
    MRN_BLEND_REPLACE,
    MRN_BLEND_ADD,
    MRN_BLEND_HIGHEST,
    MRN_BLEND_LOWEST,
    MRN_N_BLENDS
} MrnBlend;

/* Another file's heights, of any size. */
typedef struct {
    MrnGrid *heights; /* or NULL */
    double spacing_x, spacing_y;
} MrnHeightmap;

static inline MrnHeightmap mrn_heightmap_copy(const MrnHeightmap *map)
{
    return (MrnHeightmap){mrn_grid_copy(map->heights), map->spacing_x, map->spacing_y};
}

static inline void mrn_heightmap_clear(MrnHeightmap *map)
{
    mrn_grid_replace(&map->heights, NULL);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnHeightmap, mrn_heightmap_clear)

/* Metres from the middle to the end of the longer side. */
static inline double mrn_heightmap_get_radius(const MrnHeightmap *map)
{
    return MAX((map->heights->width - 1) * map->spacing_x, (map->heights->height - 1) * map->spacing_y) / 2.0;
}

/* The most files that an operation takes. */
#define MRN_MAX_HEIGHTMAPS 2

/* What a live layer does. Only ops/live/recipe.h can read the line. */
typedef struct {
    char *line;   /* a GRefString */
    MrnMove move; /* of the ground since the line was given */
    MrnBlend blend;
    bool reads_materials;
    MrnGrid *selection;                          /* as it was when the line first asked for it */
    MrnHeightmap heightmaps[MRN_MAX_HEIGHTMAPS]; /* for the line's files, in order */
} MrnRecipe;

/* See layer-cache.h. A spline that follows the ground has only the heights of `below` and `input`, and only
 * in its own tiles. */
typedef struct {
    MrnGrid *below[MRN_N_FORM_GRIDS];  /* the stack under the layer, sharing the equal tiles of `input` */
    MrnGrid *input[MRN_N_FORM_GRIDS];  /* the same, when the layer was last worked out */
    MrnGrid *result[MRN_N_FORM_GRIDS]; /* what came of that */
    MrnRect outdated;                  /* where something other than the input has changed since */
    uint64_t epoch;                    /* is new whenever that happens */
    bool is_approximate;               /* some of the result is only a likeness */
} MrnLayerCache;

typedef struct {
    uint32_t id; /* stays through renaming, moving and saving */
    char name[MRN_NAME_SIZE];
    MrnLayerKind kind;
    bool visible, locked;
    bool muted;  /* it is hidden only while another is shown alone */
    bool solo;   /* it is that other */
    bool frozen; /* a live layer is not worked out anew */
    float opacity;
    MrnGrid *mask; /* bytes: 255 holds the layer back entirely */

    MrnGrid *heights;                   /* sculpt layers, roads and rivers */
    MrnGrid *traces[MRN_N_TRACE_GRIDS]; /* sculpt layers */

    /* Roads and rivers; the grids are drawn from the spline. */
    MrnSpline spline;
    MrnGrid *coverage; /* floats, 0 to 1 */
    MrnGrid *paint;    /* bytes */

    /* Paint layers. `tint` has the size of the colour map, and is NULL without one. */
    MrnGrid *painted[MRN_MAX_MATERIALS];
    MrnGrid *holes, *tint;

    MrnRecipe recipe;    /* live layers */
    MrnLayerCache cache; /* live layers, and splines that follow the ground */
} MrnLayer;

/* The names in projects and scripts. */
const char *mrn_layer_kind_name(MrnLayerKind kind);
const char *mrn_blend_name(MrnBlend blend);

MrnLayer mrn_layer_copy(const MrnLayer *layer);
void mrn_layer_clear(MrnLayer *layer);
/* Compares all but the cache and the grids that cover the ground. */
bool mrn_layer_settings_equal(const MrnLayer *a, const MrnLayer *b);

/* Fails, naming the layer, if it is locked, hidden or faded out. */
bool mrn_layer_check_open(const MrnLayer *layer, GError **error);
/* Fails, naming the layer, unless it is one for sculpting. */
bool mrn_layer_check_sculpted(const MrnLayer *layer, GError **error);

static inline bool mrn_layer_is_spline(const MrnLayer *layer)
{
    return layer->kind == MRN_LAYER_ROAD || layer->kind == MRN_LAYER_RIVER;
}

static inline bool mrn_layer_is_network(const MrnLayer *layer)
{
    return layer->spline.network.points;
}

static inline bool mrn_layer_is_shown(const MrnLayer *layer)
{
    return layer->visible && layer->opacity > 0.0f;
}

/* Whether a spline takes the heights of its points from the ground under it. */
static inline bool mrn_layer_follows(const MrnLayer *layer)
{
    return mrn_layer_is_spline(layer) && layer->cache.below[MRN_FORM_HEIGHTS];
}

/* How much of a layer shows where its mask has that value. */
static inline float mrn_layer_share(float opacity, uint8_t mask)
{
    return opacity * ((float)(255 - mask) / 255.0f);
}
