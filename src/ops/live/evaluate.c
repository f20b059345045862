#include "ops/live/evaluate.h"

#include "base/fault.h"
#include "ops/live/recipe.h"
#include "terrain/layers/cache.h"
#include "terrain/layers/layers.h"
#include "terrain/layers/spline.h"
#include "terrain/masks/masking.h"
#include "terrain/resample.h"
#include "terrain/validate.h"

/* How much longer than a filter erosion takes, for the progress. */
#define EROSION_COST 8.0

bool mrn_live_is_local(const MrnOperationType *type)
{
    return !type->brush && (type->reach == MRN_REACH_POINT || type->margin);
}

MrnTerrain *mrn_live_dup_ground(const MrnTerrain *terrain, int index, const MrnOperation *operation)
{
    MrnTerrain *ground = mrn_layers_dup_under(terrain, index);
    if (mrn_operation_get_number_or(operation, "selection", 0.0) != 0.0)
        mrn_grid_replace(&ground->planes[MRN_PLANE_SELECTION],
                         mrn_grid_copy(terrain->layers[index].recipe.selection));
    return ground;
}

/* Adds `rect` to rectangles that do not meet, and joins those that then would. */
static void add_area(GArray *areas, MrnRect rect)
{
    for (guint i = areas->len; i-- > 0;) {
        MrnRect other = g_array_index(areas, MrnRect, i);
        if (mrn_rect_is_empty(mrn_rect_intersect(mrn_rect_grow(rect, 1), other)))
            continue;
        rect = mrn_rect_union(rect, other);
        g_array_remove_index_fast(areas, i);
        i = areas->len;
    }
    g_array_append_val(areas, rect);
}

/* Rectangles of whole tiles, around all that lies within `margin` of a change. */
static GArray *find_areas(const MrnLayer *layer, int margin)
{
    const MrnGrid *grid = layer->mask;
    GArray *areas = g_array_new(FALSE, FALSE, sizeof(MrnRect));
    MrnRect tiles = mrn_grid_tiles_under(grid, mrn_cache_find_changed(layer));
    for (int row = tiles.y0; row < tiles.y1; row++) {
        for (int column = tiles.x0; column < tiles.x1; column++) {
            if (!mrn_cache_tile_has_changed(layer, column, row))
                continue;
            MrnRect near =
                mrn_grid_tiles_under(grid, mrn_rect_grow(mrn_grid_tile_rect(grid, column, row), margin));
            add_area(areas, mrn_rect_union(mrn_grid_tile_rect(grid, near.x0, near.y0),
                                           mrn_grid_tile_rect(grid, near.x1 - 1, near.y1 - 1)));
        }
    }
    return areas;
}

static GArray *list_areas(const MrnLayer *layer, const MrnOperation *operation, const MrnTerrain *ground)
{
    const MrnOperationType *type = mrn_operation_get_type(operation);
    MrnMask mask = {0};
    if (mrn_live_is_local(type) && !layer->cache.is_approximate &&
        mrn_operation_get_mask(operation, ground, &mask, NULL))
        return find_areas(
            layer, MAX(mrn_mask_reach(&mask, ground), type->margin ? type->margin(operation, ground) : 0));
    GArray *areas = g_array_new(FALSE, FALSE, sizeof(MrnRect));
    add_area(areas, mrn_terrain_bounds(ground));
    return areas;
}

typedef struct {
    MrnGrid *result[MRN_N_FORM_GRIDS];
    MrnTerrain *worked;
    const MrnLayerCache *cache;
} Keeping;

static void clear_keeping(Keeping *keeping)
{
    for (int grid = 0; grid < MRN_N_FORM_GRIDS; grid++)
        mrn_grid_free(keeping->result[grid]);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Keeping, clear_keeping)

/* A tile that comes out as it was stays the same tile, so that nothing above takes it for news. One that the
 * operation left alone is the input's. */
static void keep_tile(const MrnTilePart *part, void *data)
{
    const Keeping *keeping = data;
    for (int grid = 0; grid < MRN_N_FORM_GRIDS; grid++) {
        const MrnGrid *worked = *mrn_terrain_get_form_slot(keeping->worked, grid);
        if (mrn_grid_tiles_equal(worked, keeping->cache->below[grid], part->column, part->row))
            mrn_grid_share_tile(keeping->result[grid], keeping->cache->below[grid], part->column, part->row);
        else if (!mrn_grid_tiles_equal(worked, keeping->result[grid], part->column, part->row))
            mrn_grid_share_tile(keeping->result[grid], worked, part->column, part->row);
    }
}

static bool work_out(MrnTerrain *terrain, int index, MrnProgress *progress, GError **error)
{
    const MrnLayer *layer = &terrain->layers[index];
    g_autoptr(MrnOperation) operation = mrn_recipe_dup_operation(layer, error);
    if (!operation ||
        !mrn_operation_check_fit(mrn_operation_get_type(operation), terrain->width, terrain->height, error))
        return false;
    g_autoptr(MrnTerrain) ground = mrn_live_dup_ground(terrain, index, operation);
    g_autoptr(GArray) areas = list_areas(layer, operation, ground);
    g_auto(Keeping) keeping = {.cache = &layer->cache};
    for (int grid = 0; grid < MRN_N_FORM_GRIDS; grid++)
        keeping.result[grid] = mrn_grid_copy(layer->cache.result[grid]);
    for (guint i = 0; i < areas->len; i++) {
        MrnRect area = g_array_index(areas, MrnRect, i);
        MrnProgress part = mrn_progress_part(progress, (double)i / areas->len, (i + 1.0) / areas->len);
        g_autoptr(MrnTerrain) worked = keeping.worked = mrn_terrain_copy(ground);
        mrn_operation_set_area(operation, area);
        if (!mrn_operation_edit_heights(operation, worked, layer->recipe.blend, &part, error) ||
            !mrn_terrain_validate_edit(ground, worked, error))
            return false;
        mrn_grid_each_tile(ground->heights, area, keep_tile, &keeping, NULL, NULL);
    }
    mrn_layers_set_result(terrain, index, keeping.result);
    return true;
}

static bool redraw(MrnTerrain *terrain, int index, MrnProgress *progress, GError **error)
{
    mrn_spline_erase(terrain, &terrain->layers[index]);
    return mrn_spline_draw(terrain, &terrain->layers[index], progress, error);
}

bool mrn_live_settle_layer(MrnTerrain *terrain, int index, MrnProgress *progress, GError **error)
{
    g_autoptr(MrnTerrain) result = mrn_terrain_copy(terrain);
    MrnFaultMark mark = mrn_fault_mark();
    bool done =
        (terrain->layers[index].kind == MRN_LAYER_LIVE ? work_out : redraw)(result, index, progress, error);
    if (!mrn_fault_check(mark, error) || !done) {
        g_prefix_error(error, _("the layer “%s”: "), terrain->layers[index].name);
        return false;
    }
    mrn_terrain_swap(terrain, result);
    return true;
}

static double estimate_cost(const MrnLayer *layer)
{
    if (layer->kind != MRN_LAYER_LIVE || !mrn_layer_is_shown(layer) || layer->frozen)
        return 0.0;
    g_autoptr(MrnOperation) operation = mrn_recipe_dup_operation(layer, NULL);
    return operation && mrn_operation_get_type(operation)->group == MRN_GROUP_ERODE ? EROSION_COST : 1.0;
}

bool mrn_live_settle_lowest(MrnTerrain *terrain, int count, MrnProgress *progress, GError **error)
{
    int first = mrn_layers_find_stale(terrain);
    double whole = 1e-9, done = 0.0;
    for (int index = first; first >= 0 && index < count; index++)
        whole += estimate_cost(&terrain->layers[index]);
    for (int index = first; first >= 0 && index < count; index++) {
        double share = estimate_cost(&terrain->layers[index]) / whole;
        MrnProgress part = mrn_progress_part(progress, done, done + share);
        if (mrn_layer_is_stale(&terrain->layers[index]) &&
            !mrn_live_settle_layer(terrain, index, &part, error))
            return false;
        done += share;
    }
    return true;
}

bool mrn_live_settle(MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    return mrn_live_settle_lowest(terrain, terrain->n_layers, progress, error);
}

/* The layers, from the bottom, that an operation looks at. */
static int count_read(const MrnOperation *operation, const MrnTerrain *terrain)
{
    const MrnOperationType *type = mrn_operation_get_type(operation);
    unsigned changes = type->brush ? type->brush->changes : type->changes;
    if (mrn_operation_has(operation, "layer"))
        return 0;
    if ((changes & MRN_CHANGE_HEIGHTS) && !(changes & MRN_CHANGE_LAYERS))
        return terrain->active_layer + 1;
    MrnMask mask = {0};
    if (changes && (type->brush || (type->flags & MRN_OPERATION_MASKED)))
        mrn_operation_get_mask(operation, terrain, &mask, NULL);
    mask.selection = false;
    return (type->flags & MRN_OPERATION_READS_GROUND) || !mrn_mask_is_open(&mask) ? terrain->n_layers : 0;
}

bool mrn_live_is_ready_for(const MrnOperation *operation, const MrnTerrain *terrain)
{
    int first = mrn_layers_find_stale(terrain);
    return first < 0 || first >= count_read(operation, terrain);
}

bool mrn_live_prepare_for(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                          GError **error)
{
    return mrn_live_settle_lowest(terrain, count_read(operation, terrain), progress, error);
}

/* Takes `resized`, which may be NULL. The lines of a map are often finer than the cells that they were laid
 * on. */
static bool take_resized(MrnTerrain *terrain, MrnTerrain *resized, MrnProgress *progress, GError **error)
{
    g_autoptr(MrnTerrain) result = resized;
    MrnProgress done = mrn_progress_part(progress, 1.0, 1.0);
    for (int index = 0; result && index < result->n_layers; index++) {
        const MrnLayer *layer = &result->layers[index];
        if (mrn_layer_is_network(layer) && !mrn_layer_follows(layer) && !redraw(result, index, &done, error))
            return false;
    }
    if (result)
        mrn_terrain_swap(terrain, result);
    return result != NULL;
}

bool mrn_live_resize(MrnTerrain *terrain, int width, int height, MrnProgress *progress, GError **error)
{
    if (width == terrain->width && height == terrain->height)
        return true;
    mrn_cache_forget(terrain);
    return take_resized(terrain, mrn_terrain_resample(terrain, width, height, progress, error), progress,
                        error);
}

bool mrn_live_respace(MrnTerrain *terrain, double spacing, MrnProgress *progress, GError **error)
{
    if (spacing == terrain->spacing_x && spacing == terrain->spacing_y)
        return true;
    mrn_cache_forget(terrain);
    return take_resized(terrain, mrn_terrain_respace(terrain, spacing, progress, error), progress, error);
}
