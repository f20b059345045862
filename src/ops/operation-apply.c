/* What happens around every operation: checks, masks, layers, limits and history. */
#include "ops/operation.h"

#include "base/memory.h"
#include "ops/live/evaluate.h"
#include "ops/live/recipe.h"
#include "ops/stroke/stroke.h"
#include "terrain/layers/cache.h"
#include "terrain/layers/coat.h"
#include "terrain/layers/edit.h"
#include "terrain/masks/masking.h"
#include "terrain/validate.h"
#include "tiles/store.h"

#include <math.h>

bool mrn_operation_check_fit(const MrnOperationType *type, int width, int height, GError **error)
{
    uint64_t samples = (uint64_t)width * (uint64_t)height;
    uint64_t fitting = mrn_memory_count_fitting(samples, type->working_bytes);
    if (fitting == samples)
        return true;
    double scale = sqrt((double)fitting / (double)samples);
    g_autofree char *needed = g_format_size(samples * (uint64_t)type->working_bytes);
    return mrn_fail(error, MRN_ERROR_LIMIT,
                    _("not enough memory: it needs the whole terrain at once, which takes %s; up to %d × %d "
                      "samples would fit"),
                    needed, (int)(scale * width), (int)(scale * height));
}

typedef struct {
    MrnTerrain *terrain;
    const MrnTerrain *before;
    MrnMask mask;
    MrnCoverFunc func;
    void *data;
} Cover;

static void cover_tile(const MrnTilePart *part, void *data)
{
    const Cover *cover = data;
    g_autofree float *passed = g_new(float, MRN_TILE_CELLS);
    if (mrn_mask_evaluate_tile(&cover->mask, cover->before, part->rect, passed))
        cover->func(cover->terrain, cover->before, part, passed, cover->data);
}

bool mrn_operation_cover(const MrnOperation *operation, MrnTerrain *terrain, MrnCoverFunc func, void *data,
                         MrnProgress *progress, GError **error)
{
    g_autoptr(MrnTerrain) before = mrn_terrain_copy(terrain);
    Cover cover = {.terrain = terrain, .before = before, .func = func, .data = data};
    return mrn_operation_get_mask(operation, terrain, &cover.mask, error) &&
           mrn_grid_each_tile(before->heights, mrn_terrain_bounds(before), cover_tile, &cover, progress,
                              error);
}

/* Runs the operation on a cut-out that holds its area and its margin. */
static bool apply_to_cutout(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                            GError **error)
{
    const MrnOperationType *type = mrn_operation_get_type(operation);
    MrnRect area = mrn_operation_get_area(operation, terrain);
    MrnRect inner = mrn_grid_tiles_under(terrain->heights, area);
    MrnRect outer =
        mrn_grid_tiles_under(terrain->heights, mrn_rect_grow(area, MAX(type->margin(operation, terrain), 1)));
    g_autoptr(MrnTerrain) cutout = mrn_terrain_new_like(
        terrain, MIN(outer.x1 * MRN_TILE_SIZE, terrain->width) - outer.x0 * MRN_TILE_SIZE,
        MIN(outer.y1 * MRN_TILE_SIZE, terrain->height) - outer.y0 * MRN_TILE_SIZE);
    for (int row = 0; row < mrn_rect_height(outer); row++)
        for (int column = 0; column < mrn_rect_width(outer); column++)
            mrn_grid_share_shifted_tile(cutout->heights, terrain->heights, column, row, outer.x0, outer.y0);
    if (!type->apply(operation, cutout, progress, error))
        return false;
    for (int row = inner.y0; row < inner.y1; row++)
        for (int column = inner.x0; column < inner.x1; column++)
            mrn_grid_share_shifted_tile(terrain->heights, cutout->heights, column, row, -outer.x0, -outer.y0);
    return true;
}

static bool work(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    const MrnOperationType *type = mrn_operation_get_type(operation);
    MrnRect area = mrn_operation_get_area(operation, terrain);
    if (type->brush)
        return mrn_stroke_replay(operation, terrain, progress, error);
    if (type->margin && mrn_rect_area(area) < mrn_rect_area(mrn_terrain_bounds(terrain)))
        return apply_to_cutout(operation, terrain, progress, error);
    return type->apply(operation, terrain, progress, error);
}

bool mrn_operation_edit_heights(const MrnOperation *operation, MrnTerrain *terrain, MrnBlend blend,
                                MrnProgress *progress, GError **error)
{
    const MrnOperationType *type = mrn_operation_get_type(operation);
    /* What makes ground of its own is added as it would come out on flat ground. */
    bool starts_flat = blend == MRN_BLEND_ADD && (type->brush || type->group == MRN_GROUP_GENERATE);
    g_auto(MrnEdit) edit = {
        .changes = type->brush ? type->brush->changes : type->changes,
        .replaces_traces = type->flags & MRN_OPERATION_REPLACES_TRACES,
        .sight = MRN_SEES_NONE_ABOVE,
        .blend = blend,
    };
    /* A stroke applies its masks itself, which on flat ground would be wrong. */
    g_autoptr(MrnOperation) bare = mrn_operation_copy(operation);
    if ((!type->brush || starts_flat) && !mrn_operation_get_mask(operation, terrain, &edit.mask, error))
        return false;
    for (const MrnParameter *mask = mrn_mask_parameters; type->brush && starts_flat && mask->name; mask++)
        mrn_operation_set(bare, mask->name, NULL, NULL);

    MrnRect area = mrn_operation_get_area(operation, terrain);
    uint64_t copies = type->brush ? 0 : terrain->ground ? 2 : 1;
    if (!mrn_store_check_room(
            copies * mrn_grid_full_bytes(mrn_rect_width(area), mrn_rect_height(area), MRN_CELL_FLOAT),
            error) ||
        !mrn_edit_begin(&edit, terrain, error))
        return false;
    if (starts_flat)
        mrn_grid_replace(&edit.working->heights,
                         mrn_grid_new(terrain->width, terrain->height, MRN_CELL_FLOAT));
    MrnProgress working = mrn_progress_part(progress, 0, 0.95),
                keeping = mrn_progress_part(progress, 0.95, 1);
    return work(bare, edit.working, &working, error) && mrn_edit_commit(&edit, area, &keeping, error);
}

static bool edit(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    const MrnOperationType *type = mrn_operation_get_type(operation);
    if (mrn_operation_has(operation, "layer"))
        return mrn_recipe_keep(operation, terrain, error);
    if (type->brush)
        return mrn_stroke_replay(operation, terrain, progress, error);
    if (type->changes & MRN_CHANGE_HEIGHTS)
        return mrn_operation_edit_heights(operation, terrain, MRN_BLEND_REPLACE, progress, error);
    return (!(type->changes & MRN_CHANGE_WEIGHTS) || mrn_coat_check_editable(terrain, error)) &&
           type->apply(operation, terrain, progress, error);
}

static bool prepare_and_edit(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                             GError **error)
{
    const MrnOperationType *type = mrn_operation_get_type(operation);
    g_assert(type->history_steps == 0);
    double share = mrn_live_is_ready_for(operation, terrain) ? 0.0 : 0.5;
    MrnProgress settling = mrn_progress_part(progress, 0.0, share),
                editing = mrn_progress_part(progress, share, 1.0);
    if (!mrn_operation_check_complete(operation, error) ||
        !mrn_operation_check_fit(type, terrain->width, terrain->height, error) ||
        !mrn_live_prepare_for(operation, terrain, &settling, error))
        return false;
    g_autoptr(MrnTerrain) before = mrn_terrain_copy(terrain);
    if (!edit(operation, terrain, &editing, error) || !mrn_terrain_validate_edit(before, terrain, error))
        return false;
    mrn_cache_follow_edit(before, terrain);
    return true;
}

bool mrn_operation_apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                         GError **error)
{
    g_autoptr(MrnTerrain) result = mrn_terrain_copy(terrain);
    MrnFaultMark mark = mrn_fault_mark();
    bool done =
        prepare_and_edit(operation, result, progress, error) && mrn_progress_report(progress, 1.0, error);
    if (!mrn_fault_check(mark, error) || !done) {
        g_prefix_error(error, "%s: ", mrn_operation_get_type(operation)->name);
        return false;
    }
    mrn_terrain_swap(terrain, result);
    return true;
}

void mrn_operation_commit(const MrnOperation *operation, MrnDocument *document, MrnTerrain *result)
{
    g_autofree char *line = mrn_operation_dup_line(operation);
    mrn_document_commit(document, result, _(mrn_operation_get_type(operation)->label), line);
}

bool mrn_operation_run(const MrnOperation *operation, MrnDocument *document, MrnProgress *progress,
                       GError **error)
{
    int steps = mrn_operation_get_type(operation)->history_steps;
    if (steps != 0) {
        int position = mrn_document_get_position(document) + steps;
        if (position >= 0 && position < mrn_document_get_oldest(document))
            return mrn_fail(error, MRN_ERROR_LIMIT,
                            _("undo: that step is past the limit of the undo memory"));
        mrn_document_jump(document, position);
        return true;
    }
    g_autoptr(MrnTerrain) result = mrn_terrain_copy(mrn_document_get_terrain(document));
    if (!mrn_operation_apply(operation, result, progress, error))
        return false;
    mrn_operation_commit(operation, document, g_steal_pointer(&result));
    return true;
}
