#include "ops/layers/named-layer.h"

#include "terrain/layers/layer-traces.h"
#include "terrain/layers/layers.h"
#include "terrain/weights.h"

typedef struct {
    MrnTerrain *terrain;
    const MrnTerrain *before;
    int index;
} Merge;

static void merge_heights(const Merge *merge, int column, int row)
{
    MrnTerrain *terrain = merge->terrain;
    const MrnLayer *layer = &terrain->layers[merge->index];
    if (merge->index == 0) {
        mrn_layer_apply_to_tile(layer, column, row, mrn_grid_edit_tile(terrain->ground, column, row));
        return;
    }
    g_autofree float *without =
        g_memdup2(mrn_grid_get_tile(terrain->ground, column, row), sizeof(float[MRN_TILE_CELLS]));
    for (int lower = 0; lower < merge->index; lower++)
        if (terrain->layers[lower].visible)
            mrn_layer_apply_to_tile(&terrain->layers[lower], column, row, without);
    g_autofree float *with = g_memdup2(without, sizeof(float[MRN_TILE_CELLS]));
    mrn_layer_apply_to_tile(layer, column, row, with);

    const MrnLayer *target = &terrain->layers[merge->index - 1];
    float *edits = mrn_grid_edit_tile(target->heights, column, row);
    for (int i = 0; i < MRN_TILE_CELLS; i++)
        edits[i] += (with[i] - without[i]) / target->opacity;
}

static void merge_traces(const Merge *merge, int column, int row)
{
    MrnTerrain *terrain = merge->terrain;
    g_autofree MrnTraceTile *traces = g_new(MrnTraceTile, 1);
    mrn_trace_tile_read(traces, &terrain->layers[merge->index], column, row);
    if (merge->index == 0)
        mrn_trace_tile_lay_on_grids(traces, terrain->ground_traces, column, row);
    else
        mrn_trace_tile_lay_on_layer(traces, &terrain->layers[merge->index - 1], column, row);
}

static void merge_tile(const MrnTilePart *part, void *data)
{
    const Merge *merge = data;
    const MrnLayer *layer = &merge->terrain->layers[merge->index];
    if (mrn_grid_has_tile(layer->heights, part->column, part->row) ||
        mrn_grid_has_tile(layer->coverage, part->column, part->row))
        merge_heights(merge, part->column, part->row);
    if (mrn_layer_has_traces_on(layer, part->column, part->row))
        merge_traces(merge, part->column, part->row);

    const uint8_t *paint = mrn_grid_peek_tile(layer->paint, part->column, part->row);
    if (!paint || layer->spline.material == 0)
        return;
    g_autofree float *amounts = g_new(float, MRN_TILE_CELLS);
    for (int i = 0; i < MRN_TILE_CELLS; i++)
        amounts[i] = (float)paint[i] / 255.0f * layer->opacity;
    mrn_weights_paint(merge->terrain, merge->before, part, layer->spline.material - 1, amounts);
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    g_autoptr(MrnTerrain) before = mrn_terrain_copy(terrain);
    Merge merge = {terrain, before};
    if (!mrn_named_layer_find(operation, terrain, true, &merge.index, error) ||
        !mrn_named_layer_check_memory(&terrain->layers[merge.index], error))
        return false;
    if (!terrain->layers[merge.index].visible)
        return mrn_fail(error, MRN_ERROR_INVALID, _("the layer “%s” is hidden"),
                        terrain->layers[merge.index].name);
    before->active_layer = merge.index - 1;
    if (!mrn_layers_check_editable(before, error) ||
        !mrn_grid_each_tile(before->heights, mrn_terrain_bounds(before), merge_tile, &merge, progress, error))
        return false;
    mrn_layers_remove(terrain, merge.index);
    return true;
}

static const MrnParameter parameters[] = {
    MRN_LAYER_NAME_PARAMETER,
    {0},
};

const MrnOperationType mrn_operation_layer_merge = {
    .name = "layer-merge",
    .label = N_("Merge Layer Down"),
    .summary = N_("Makes a layer part of the one below it, or of the ground."),
    .group = MRN_GROUP_LAYER,
    .parameters = parameters,
    .apply = apply,
};
