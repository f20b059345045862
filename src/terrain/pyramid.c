#include "terrain/pyramid.h"

#include "tiles/overview.h"

/* A change of more samples than this goes through the overviews, which pass over the tiles that it left
 * alone. */
#define LARGE_CHANGE ((size_t)1 << 22)

struct MrnPyramid {
    MrnTerrain *terrain;
    MrnBoundsTree *tree;
};

bool mrn_pyramid_prepare(MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    MrnProgress end = mrn_progress_part(progress, 1, 1);
    g_autoptr(GArray) grids = mrn_terrain_name_grids(terrain);
    for (guint i = 0; i < grids->len; i++) {
        const MrnNamedGrid *named = &g_array_index(grids, MrnNamedGrid, i);
        if (named->shown) {
            mrn_overview_branch(*named->slot);
            mrn_overview_unref(mrn_overview_update(*named->slot, &end));
        }
    }
    return mrn_progress_report(progress, 1, error);
}

bool mrn_pyramid_change_is_large(MrnChange change)
{
    return mrn_rect_area(change.rect) > LARGE_CHANGE;
}

/* False if the terrain is too small to have any. */
static bool take_from_overviews(MrnPyramid *pyramid)
{
    g_autoptr(GArray) grids = mrn_terrain_name_grids(pyramid->terrain);
    bool taken = false;
    for (guint i = 0; i < grids->len; i++) {
        const MrnNamedGrid *named = &g_array_index(grids, MrnNamedGrid, i);
        g_autoptr(MrnOverview) overview = named->shown ? mrn_overview_update(*named->slot, NULL) : NULL;
        if (overview && named->slot == &pyramid->terrain->heights) {
            mrn_bounds_tree_free(pyramid->tree);
            pyramid->tree = mrn_bounds_tree_copy(mrn_overview_get_bounds(overview));
            taken = true;
        }
    }
    return taken;
}

static void refresh(MrnPyramid *pyramid, MrnRect rect)
{
    mrn_bounds_tree_refresh(pyramid->tree, pyramid->terrain->heights, rect, 0, MRN_MAX_BOUNDS_LEVELS);
}

MrnPyramid *mrn_pyramid_new(const MrnTerrain *terrain)
{
    MrnPyramid *pyramid = g_new(MrnPyramid, 1);
    *pyramid = (MrnPyramid){mrn_terrain_copy(terrain), mrn_bounds_tree_new(terrain->width, terrain->height)};
    if (!take_from_overviews(pyramid))
        refresh(pyramid, mrn_terrain_bounds(terrain));
    return pyramid;
}

MrnPyramid *mrn_pyramid_copy(const MrnPyramid *pyramid)
{
    MrnPyramid *copy = g_new(MrnPyramid, 1);
    *copy = (MrnPyramid){mrn_terrain_copy(pyramid->terrain), mrn_bounds_tree_copy(pyramid->tree)};
    return copy;
}

void mrn_pyramid_free(MrnPyramid *pyramid)
{
    if (!pyramid)
        return;
    mrn_bounds_tree_free(pyramid->tree);
    mrn_terrain_free(pyramid->terrain);
    g_free(pyramid);
}

void mrn_pyramid_update(MrnPyramid *pyramid, const MrnTerrain *terrain, MrnChange change)
{
    g_assert(terrain->width == pyramid->terrain->width && terrain->height == pyramid->terrain->height);
    g_autoptr(MrnTerrain) snapshot = mrn_terrain_copy(terrain);
    mrn_terrain_swap(pyramid->terrain, snapshot);
    if (mrn_pyramid_change_is_large(change) && take_from_overviews(pyramid))
        return;
    if ((change.flags & MRN_CHANGE_HEIGHTS) && !mrn_rect_is_empty(change.rect))
        refresh(pyramid, change.rect);
}

void mrn_pyramid_assign(MrnPyramid *pyramid, const MrnPyramid *source)
{
    g_autoptr(MrnPyramid) copy = mrn_pyramid_copy(source);
    MrnBoundsTree *tree = pyramid->tree;
    mrn_terrain_swap(pyramid->terrain, copy->terrain);
    pyramid->tree = copy->tree;
    copy->tree = tree;
}

const MrnTerrain *mrn_pyramid_get_terrain(const MrnPyramid *pyramid)
{
    return pyramid->terrain;
}

int mrn_pyramid_get_top(const MrnPyramid *pyramid)
{
    return pyramid->tree->top;
}

MrnBounds mrn_pyramid_get_node(const MrnPyramid *pyramid, int level, int column, int row)
{
    return mrn_bounds_tree_get_node(pyramid->tree, level, column, row);
}

MrnBounds mrn_pyramid_measure_level(const MrnPyramid *pyramid, int level, MrnRect rect)
{
    return mrn_bounds_tree_measure(pyramid->tree, MIN(level, pyramid->tree->top), rect);
}

MrnBounds mrn_pyramid_measure(const MrnPyramid *pyramid, MrnRect rect)
{
    int level = 0;
    while (MAX(mrn_rect_width(rect), mrn_rect_height(rect)) > (2 * MRN_NODE_CELLS << level) + 1)
        level++;
    return mrn_pyramid_measure_level(pyramid, level, rect);
}
