/* A snapshot of a terrain with a quadtree of bounds over its heights, for picking, culling and choosing
 * levels of detail. A node of level L covers MRN_NODE_CELLS << L cells a side, with the samples on all four
 * of its edges. Copies share their tiles, as those of a terrain do. */
#pragma once

#include "terrain/change.h"

#define MRN_NODE_SHIFT 4
#define MRN_NODE_CELLS (1 << MRN_NODE_SHIFT)
/* A node's error is at least this many times that of its children, which leaves room to morph. */
#define MRN_ERROR_GROWTH 1.25f

typedef struct MrnPyramid MrnPyramid;

/* All in metres. */
typedef struct {
    float low, high;
    float error; /* no sample is further above or below a mesh with a vertex at every (1 << L)th sample */
} MrnBounds;

MrnPyramid *mrn_pyramid_new(const MrnTerrain *terrain);
MrnPyramid *mrn_pyramid_copy(const MrnPyramid *pyramid);
void mrn_pyramid_free(MrnPyramid *pyramid);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnPyramid, mrn_pyramid_free)

/* Takes a new snapshot of a terrain of the same size. The work follows the change's rectangle. */
void mrn_pyramid_update(MrnPyramid *pyramid, const MrnTerrain *terrain, MrnChange change);

const MrnTerrain *mrn_pyramid_get_terrain(const MrnPyramid *pyramid);

/* The level whose only node covers everything. */
int mrn_pyramid_get_top(const MrnPyramid *pyramid);

MrnBounds mrn_pyramid_get_node(const MrnPyramid *pyramid, int level, int column, int row);

/* The widest bounds of the nodes of one level that hold the samples of `rect`. */
MrnBounds mrn_pyramid_measure_level(const MrnPyramid *pyramid, int level, MrnRect rect);

/* The same at a level that takes only a few nodes; for `low` and `high`. */
MrnBounds mrn_pyramid_measure(const MrnPyramid *pyramid, MrnRect rect);

/* The samples of a square of `cells` cells whose north-west sample is (x, y), cut at the terrain's edges. */
static inline MrnRect mrn_terrain_square(const MrnTerrain *terrain, int x, int y, int cells)
{
    return (MrnRect){x, y, MIN(x + cells + 1, terrain->width), MIN(y + cells + 1, terrain->height)};
}

/* Whether a cell has this sample as its north-west corner. */
static inline bool mrn_terrain_has_cell(const MrnTerrain *terrain, int x, int y)
{
    return x >= 0 && y >= 0 && x < terrain->width - 1 && y < terrain->height - 1;
}
