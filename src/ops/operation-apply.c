/* What happens around every operation: checks, masks, layers, limits and history. */
#include "ops/operation.h"

#include "base/memory.h"
#include "ops/stroke/stroke.h"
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

static bool edit_heights(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                         GError **error)
{
    const MrnOperationType *type = mrn_operation_get_type(operation);
    g_auto(MrnEdit) edit = {
        .changes = type->changes,
        .replaces_traces = type->flags & MRN_OPERATION_REPLACES_TRACES,
        .sight = MRN_SEES_NONE_ABOVE,
    };
    uint64_t copies = terrain->ground ? 2 : 1;
    MrnProgress working = mrn_progress_part(progress, 0, 0.95),
                keeping = mrn_progress_part(progress, 0.95, 1);
    return mrn_operation_get_mask(operation, terrain, &edit.mask, error) &&
           mrn_store_check_room(copies * mrn_grid_full_bytes(terrain->width, terrain->height, MRN_CELL_FLOAT),
                                error) &&
           mrn_edit_begin(&edit, terrain, error) && type->apply(operation, edit.working, &working, error) &&
           mrn_edit_commit(&edit, mrn_terrain_bounds(terrain), &keeping, error);
}

static bool edit(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    const MrnOperationType *type = mrn_operation_get_type(operation);
    g_assert(type->history_steps == 0);
    if (!mrn_operation_check_complete(operation, error) ||
        !mrn_operation_check_fit(type, terrain->width, terrain->height, error))
        return false;
    if (type->brush)
        return mrn_stroke_replay(operation, terrain, progress, error);
    if (type->changes & MRN_CHANGE_HEIGHTS)
        return edit_heights(operation, terrain, progress, error);
    return type->apply(operation, terrain, progress, error);
}

bool mrn_operation_apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                         GError **error)
{
    g_autoptr(MrnTerrain) result = mrn_terrain_copy(terrain);
    MrnFaultMark mark = mrn_fault_mark();
    bool done = edit(operation, result, progress, error) &&
                mrn_terrain_validate_edit(terrain, result, error) &&
                mrn_progress_report(progress, 1.0, error);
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
