/* A snapshot of a terrain with a tree of bounds over its heights, in metres, for picking, culling and
 * choosing levels of detail. It keeps the overviews of a large terrain up to date. Copies share their tiles.
 */
#pragma once

#include "terrain/change.h"
#include "tiles/bounds.h"

typedef struct MrnPyramid MrnPyramid;

/* Does the long part of making or updating a pyramid of a large terrain, where it can be cancelled. The
 * terrain gets overviews of its own, so going back to the state that it was made from costs nothing. */
bool mrn_pyramid_prepare(MrnTerrain *terrain, MrnProgress *progress, GError **error);

/* Whether a change is worth that. */
bool mrn_pyramid_change_is_large(MrnChange change);

MrnPyramid *mrn_pyramid_new(const MrnTerrain *terrain);
MrnPyramid *mrn_pyramid_copy(const MrnPyramid *pyramid);
void mrn_pyramid_free(MrnPyramid *pyramid);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnPyramid, mrn_pyramid_free)

/* Takes a new snapshot of a terrain of the same size. The work follows the change's rectangle. */
void mrn_pyramid_update(MrnPyramid *pyramid, const MrnTerrain *terrain, MrnChange change);

/* Makes it a copy of `source`, of any size. */
void mrn_pyramid_assign(MrnPyramid *pyramid, const MrnPyramid *source);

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
