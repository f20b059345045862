/* One state of a terrain: all that a project holds. A copy shares every tile and costs microseconds,
 * which is how undo, previews and background work get their snapshots.
 *
 * Positions are metres east (x) and south (y) of the north-west sample; heights are metres. */
#pragma once

#include "terrain/georeference.h"
#include "terrain/layers/layer.h"

#define MRN_MIN_SIDE 2
#define MRN_MAX_SIDE 65537
#define MRN_MIN_SPACING 1e-6
#define MRN_MAX_SPACING 1e6
/* The largest height or length that an option or an operation accepts, and that an edit may leave. */
#define MRN_MAX_METRES 1e9

/* Grids of one byte a sample. */
typedef enum {
    MRN_PLANE_HOLES, /* 128 and above cuts away the cells around the sample */
    MRN_PLANE_SELECTION,
    MRN_PLANE_FLOW, /* these three are the traces of erosion, in the ground and all its layers */
    MRN_PLANE_WEAR,
    MRN_PLANE_SEDIMENT,
    MRN_N_PLANES
} MrnPlane;

#define MRN_HOLE_THRESHOLD 128

typedef struct {
    int width, height; /* samples */
    double spacing_x, spacing_y;
    double range_min, range_max; /* the heights of black and white; the ground may leave this range */
    double source_step;          /* metres between the levels of an integer source, else 0 */

    MrnGrid *heights;                     /* floats: the ground with all its layers */
    MrnGrid *ground;                      /* floats: the ground alone; NULL while there are no layers */
    MrnGrid *ground_traces[MRN_N_TRACES]; /* likewise: its own flow, wear and sediment */
    MrnGrid *ground_holes, *ground_color; /* likewise, but NULL while there are no paint layers */
    MrnLayer *layers;                     /* from the bottom up */
    int n_layers;
    int active_layer;     /* the index of the one that takes heights */
    uint32_t paint_layer; /* the identity of the one that takes paint, tint and holes; 0 for the ground */

    MrnMaterial materials[MRN_MAX_MATERIALS];
    int n_materials;
    int base_material; /* the index of the one that shows where no rule or paint does */

    MrnGrid *planes[MRN_N_PLANES];
    /* RGBA of any size, or NULL. Its pixels' outer edges lie on the terrain's edges, and alpha says how
     * much of it there is. */
    MrnGrid *color;
    float color_balance; /* 0: detail textures only; 1: the colour map only */

    MrnGeoreference georeference;
    /* GRefStrings or NULL. They are saved with the project, but are no part of its history. */
    char *last_export; /* how it was last exported */
    char *view;        /* the camera, the sun and the view settings; see render/saved-view.h */

    uint32_t last_id;        /* of a material or a layer; none is ever given twice */
    GBytes *unknown_records; /* that a later release put in the project, to be saved again; or NULL */
} MrnTerrain;

/* Fails with MRN_ERROR_LIMIT unless both sides are within the limits. */
bool mrn_terrain_check_sides(int64_t width, int64_t height, GError **error);
/* The same, and unless the store has room for all the heights. */
bool mrn_terrain_check_size(int64_t width, int64_t height, GError **error);

/* Flat at height 0, with a spacing of 1, a range from 0 to an eighth of the longer side, and four
 * materials. */
MrnTerrain *mrn_terrain_new(int width, int height);
/* The same with the spacing and the range of another. */
MrnTerrain *mrn_terrain_new_like(const MrnTerrain *model, int width, int height);
MrnTerrain *mrn_terrain_copy(const MrnTerrain *terrain);
void mrn_terrain_free(MrnTerrain *terrain);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnTerrain, mrn_terrain_free)

/* Exchanges the contents of two terrains. */
void mrn_terrain_swap(MrnTerrain *a, MrnTerrain *b);

/* `transform` may be NULL, for no georeference, and so may `wkt`. */
void mrn_terrain_set_georeference(MrnTerrain *terrain, const double transform[6], const char *wkt);

/* Takes all that has a position along with the ground, and outdates the live layers. */
void mrn_terrain_follow_move(MrnTerrain *terrain, MrnMove move);

/* The samples stay, and all that has a position stays on them. On the map, the centre stays. */
void mrn_terrain_set_spacing(MrnTerrain *terrain, double spacing_x, double spacing_y);

/* Appends a material that is painted nowhere. There must be room for it. */
MrnMaterial *mrn_terrain_add_material(MrnTerrain *terrain, const char *name, MrnPattern pattern);

/* All its grids as MrnNamedGrid, the composite of heights first. Projects store them by these names. */
GArray *mrn_terrain_name_grids(MrnTerrain *terrain);
/* The places of all the grids that have the terrain's size, the composite first; and of those that have the
 * colour map's. Each element is a `MrnGrid **`. */
GPtrArray *mrn_terrain_list_grids(MrnTerrain *terrain);
GPtrArray *mrn_terrain_list_color_grids(MrnTerrain *terrain);
/* Whether mrn_layers_compose() makes the grid in one of those places from others. */
bool mrn_terrain_is_composite(const MrnTerrain *terrain, MrnGrid *const *slot);

/* The place of one of the composite's MRN_N_FORM_GRIDS. */
static inline MrnGrid **mrn_terrain_get_form_slot(MrnTerrain *terrain, int grid)
{
    return grid == MRN_FORM_HEIGHTS ? &terrain->heights
                                    : &terrain->planes[MRN_PLANE_FLOW + grid - MRN_FORM_TRACES];
}

static inline MrnRect mrn_terrain_bounds(const MrnTerrain *terrain)
{
    return (MrnRect){0, 0, terrain->width, terrain->height};
}

static inline MrnFootprint mrn_terrain_get_footprint(const MrnTerrain *terrain)
{
    return (MrnFootprint){terrain->width, terrain->height, terrain->spacing_x, terrain->spacing_y};
}

/* Metres from the first sample to the last. */
static inline double mrn_terrain_extent_x(const MrnTerrain *terrain)
{
    return (terrain->width - 1) * terrain->spacing_x;
}

static inline double mrn_terrain_extent_y(const MrnTerrain *terrain)
{
    return (terrain->height - 1) * terrain->spacing_y;
}

static inline double mrn_terrain_longer_extent(const MrnTerrain *terrain)
{
    return MAX(mrn_terrain_extent_x(terrain), mrn_terrain_extent_y(terrain));
}

/* To within rounding. */
static inline bool mrn_terrain_has_extent(const MrnTerrain *terrain, double east, double south)
{
    return ABS(east / mrn_terrain_extent_x(terrain) - 1.0) < 1e-6 &&
           ABS(south / mrn_terrain_extent_y(terrain) - 1.0) < 1e-6;
}

/* Bilinear; outside the terrain, the height of the nearest edge. */
static inline float mrn_terrain_height_at(const MrnTerrain *terrain, double x, double y)
{
    return mrn_grid_interpolate(terrain->heights, x / terrain->spacing_x, y / terrain->spacing_y);
}

/* The samples inside a box given in metres. */
MrnRect mrn_terrain_rect_of_box(const MrnTerrain *terrain, double west, double north, double east,
                                double south);
