/* What happens around every operation: checks, masks, layers and history. */
#include "ops/operation.h"

#include "base/kernel.h"
#include "base/memory.h"
#include "ops/stroke/stroke.h"

#include <string.h>

typedef struct {
    MrnTerrain *terrain;
    const MrnTerrain *before;
    MrnMask mask;
} Blend;

static void blend_tile(const MrnTilePart *part, void *data)
{
    const Blend *blend = data;
    const float *old = mrn_grid_get_tile(blend->before->heights, part->column, part->row);
    if (old == mrn_grid_get_tile(blend->terrain->heights, part->column, part->row))
        return;
    g_autofree float *passed = g_new(float, MRN_TILE_CELLS);
    size_t count = mrn_mask_evaluate_tile(&blend->mask, blend->before, part->rect, passed);

    float *heights = mrn_grid_edit_tile(blend->terrain->heights, part->column, part->row);
    bool any = false;
    for (size_t i = 0; i < count; i++) {
        heights[i] = passed[i] > 0.0f ? mrn_mix(old[i], heights[i], passed[i]) : old[i];
        any |= passed[i] > 0.0f;
    }
    if (!any)
        mrn_grid_share_tile(blend->terrain->heights, blend->before->heights, part->column, part->row);
}

static bool edit_heights(const MrnOperation *operation, MrnTerrain *terrain, const MrnTerrain *before,
                         MrnProgress *progress, GError **error)
{
    const MrnOperationType *type = mrn_operation_get_type(operation);
    Blend blend = {terrain, before};
    uint64_t copies = terrain->ground ? 2 : 1;
    if (!mrn_layers_check_editable(terrain, error) ||
        ((type->flags & MRN_OPERATION_MASKED) &&
         !mrn_operation_get_mask(operation, before, &blend.mask, error)) ||
        !mrn_memory_check(copies * mrn_grid_full_bytes(terrain->width, terrain->height, MRN_CELL_FLOAT),
                          error) ||
        !type->apply(operation, terrain, progress, error))
        return false;
    if (!mrn_mask_is_open(&blend.mask))
        mrn_grid_each_tile(before->heights, mrn_terrain_bounds(before), blend_tile, &blend, NULL, NULL);
    mrn_layers_absorb(terrain, before->heights);
    return true;
}

static bool edit(const MrnOperation *operation, MrnTerrain *terrain, const MrnTerrain *before,
                 MrnProgress *progress, GError **error)
{
    const MrnOperationType *type = mrn_operation_get_type(operation);
    g_assert(type->history_steps == 0);
    if (!mrn_operation_check_complete(operation, error))
        return false;
    if (type->brush)
        return mrn_stroke_replay(operation, terrain, progress, error);
    if (type->flags & MRN_OPERATION_EDITS_HEIGHTS)
        return edit_heights(operation, terrain, before, progress, error);
    return type->apply(operation, terrain, progress, error);
}

bool mrn_operation_apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                         GError **error)
{
    g_autoptr(MrnTerrain) result = mrn_terrain_copy(terrain);
    if (!edit(operation, result, terrain, progress, error) || !mrn_progress_report(progress, 1.0, error)) {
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
