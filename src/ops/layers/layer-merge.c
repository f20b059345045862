#include "ops/layers/named-layer.h"

#include "terrain/layers/coat.h"
#include "terrain/layers/layer-traces.h"
#include "terrain/layers/layers.h"
#include "terrain/weights.h"

typedef struct {
    MrnTerrain *terrain;
    const MrnTerrain *before;
    int index, target; /* of the layer that goes, and of the one that takes its heights */
} Merge;

static void merge_heights(const Merge *merge, int column, int row)
{
    MrnTerrain *terrain = merge->terrain;
    const MrnLayer *layer = &terrain->layers[merge->index];
    if (merge->target == MRN_GROUND_LAYER) {
        mrn_layer_apply_to_tile(layer, column, row, mrn_grid_edit_tile(terrain->ground, column, row));
        return;
    }
    g_autofree float *without =
        g_memdup2(mrn_grid_get_tile(terrain->ground, column, row), sizeof(float[MRN_TILE_CELLS]));
    for (int lower = 0; lower < merge->index; lower++)
        if (mrn_layer_shows_on(&terrain->layers[lower], column, row))
            mrn_layer_apply_to_tile(&terrain->layers[lower], column, row, without);
    g_autofree float *with = g_memdup2(without, sizeof(float[MRN_TILE_CELLS]));
    mrn_layer_apply_to_tile(layer, column, row, with);

    const MrnLayer *target = &terrain->layers[merge->target];
    float *edits = mrn_grid_edit_tile(target->heights, column, row);
    for (int i = 0; i < MRN_TILE_CELLS; i++)
        edits[i] += (with[i] - without[i]) / target->opacity;
}

static void merge_traces(const Merge *merge, int column, int row)
{
    MrnTerrain *terrain = merge->terrain;
    g_autofree MrnTraceTile *traces = g_new(MrnTraceTile, 1);
    mrn_trace_tile_read(traces, &terrain->layers[merge->index], column, row);
    if (merge->target == MRN_GROUND_LAYER)
        mrn_trace_tile_lay_on_grids(traces, terrain->ground_traces, column, row);
    else
        mrn_trace_tile_lay_on_layer(traces, &terrain->layers[merge->target], column, row);
}

static void merge_tile(const MrnTilePart *part, void *data)
{
    const Merge *merge = data;
    const MrnLayer *layer = &merge->terrain->layers[merge->index];
    if (mrn_layer_shows_on(layer, part->column, part->row))
        merge_heights(merge, part->column, part->row);
    if (mrn_layer_has_traces_on(layer, part->column, part->row))
        merge_traces(merge, part->column, part->row);

    const uint8_t *paint = mrn_grid_peek_tile(layer->paint, part->column, part->row);
    if (!paint || layer->spline.material == 0)
        return;
    const uint8_t *mask = mrn_grid_get_tile(layer->mask, part->column, part->row);
    g_autofree float *amounts = g_new(float, MRN_TILE_CELLS);
    for (int i = 0; i < MRN_TILE_CELLS; i++)
        amounts[i] = (float)paint[i] / 255.0f * mrn_layer_share(layer->opacity, mask[i]);
    mrn_weights_paint(merge->terrain, merge->before, part, layer->spline.material - 1, amounts);
}

/* What is merged into a layer would be held back by its mask. */
static bool check_target(const MrnLayer *target, GError **error)
{
    return mrn_layer_check_open(target, error) &&
           (mrn_rect_is_empty(mrn_grid_difference(target->mask, NULL)) ||
            mrn_fail(error, MRN_ERROR_INVALID, _("the layer “%s” has a mask"), target->name));
}

static bool check_paint_target(const MrnTerrain *terrain, int index, GError **error)
{
    if (index == MRN_GROUND_LAYER)
        return true;
    const MrnLayer *target = &terrain->layers[index];
    return check_target(target, error) &&
           (target->opacity == 1.0f ||
            mrn_fail(error, MRN_ERROR_INVALID, _("the layer “%s” is faded"), target->name));
}

static bool check_heights_target(const MrnTerrain *terrain, int index, GError **error)
{
    return index == MRN_GROUND_LAYER || (check_target(&terrain->layers[index], error) &&
                                         mrn_layer_check_sculpted(&terrain->layers[index], error));
}

static bool merge_down(MrnTerrain *terrain, int index, MrnProgress *progress, GError **error)
{
    const MrnLayer *layer = &terrain->layers[index];
    int coat = mrn_layers_find_under(terrain, index, true),
        target = mrn_layers_find_under(terrain, index, false);
    bool is_paint = layer->kind == MRN_LAYER_PAINT;
    if (((is_paint || layer->spline.material > 0) && !check_paint_target(terrain, coat, error)) ||
        (!is_paint && !check_heights_target(terrain, target, error)))
        return false;
    uint32_t chosen = terrain->paint_layer;
    terrain->paint_layer = coat == MRN_GROUND_LAYER ? 0 : terrain->layers[coat].id;
    g_autoptr(MrnTerrain) before = mrn_terrain_copy(terrain);
    MrnCoat grids = mrn_coat_get_chosen(terrain);
    if (is_paint)
        mrn_coat_merge(terrain, layer, &grids);
    else if (!mrn_grid_each_tile(before->heights, mrn_terrain_bounds(before), merge_tile,
                                 &(Merge){terrain, before, index, target}, progress, error))
        return false;
    if (chosen != layer->id)
        terrain->paint_layer = chosen;
    mrn_layers_remove(terrain, index);
    return true;
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    int index = 0;
    if (!mrn_named_layer_find(operation, terrain, true, &index, error) ||
        !mrn_named_layer_check_memory(&terrain->layers[index], error))
        return false;
    MrnLayer layer = terrain->layers[index];
    if (!layer.visible)
        return mrn_fail(error, MRN_ERROR_INVALID, _("the layer “%s” is hidden"), layer.name);
    if (layer.kind == MRN_LAYER_LIVE &&
        !check_heights_target(terrain, mrn_layers_find_under(terrain, index, false), NULL)) {
        if (!mrn_named_layer_check_room(terrain, error))
            return false;
        mrn_layers_add(terrain, layer.name, MRN_LAYER_SCULPT);
        mrn_layers_move(terrain, terrain->n_layers - 1, index++);
    }
    return merge_down(terrain, index, progress, error);
}

static const MrnParameter parameters[] = {
    MRN_LAYER_NAME_PARAMETER,
    {0},
};

const MrnOperationType mrn_operation_layer_merge = {
    .name = "layer-merge",
    .label = N_("Merge Layer Down"),
    .summary = N_("Makes a layer part of the one below it, or of the ground. A live layer is baked, and "
                  "becomes a sculpt layer if the one below cannot take it."),
    .group = MRN_GROUP_LAYER,
    .flags = MRN_OPERATION_READS_GROUND,
    .parameters = parameters,
    .apply = apply,
};
