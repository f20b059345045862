#include "ops/brushes/kit.h"

#include "terrain/layers/layer-traces.h"
#include "terrain/layers/layers.h"

static bool begin(MrnBrushContext *context, GError **error)
{
    if (context->before->active_layer == MRN_GROUND_LAYER)
        return mrn_fail(error, MRN_ERROR_INVALID,
                        _("this takes away a layer’s edits, so choose a layer first"));
    return mrn_layers_check_editable(context->before, error);
}

static void erase_heights(MrnGrid *grid, const MrnGrid *held, const MrnTilePart *part, float strength,
                          const float *coverage)
{
    const float *before = mrn_grid_get_tile(held, part->column, part->row);
    float *edits = mrn_grid_edit_tile(grid, part->column, part->row);
    for (int row = 0; row < mrn_rect_height(part->rect); row++)
        for (int i = row * MRN_TILE_SIZE; i < row * MRN_TILE_SIZE + mrn_rect_width(part->rect); i++)
            edits[part->offset + i] = mrn_brush_pull(before[part->offset + i], 0.0f, strength * coverage[i]);
    mrn_grid_trim_tile(grid, part->column, part->row);
}

static void cover(const MrnBrushContext *context, const MrnTilePart *part, const float *coverage)
{
    MrnTerrain *terrain = context->terrain;
    const MrnLayer *before = &context->before->layers[terrain->active_layer];
    MrnLayer *layer = &terrain->layers[terrain->active_layer];
    float strength = mrn_brush_get_float(context, "strength");
    if (mrn_layer_shows_on(before, part->column, part->row)) {
        erase_heights(layer->heights, before->heights, part, strength, coverage);
        mrn_layers_compose_heights(terrain, part->column, part->row);
    }
    if (mrn_layer_has_traces_on(before, part->column, part->row)) {
        for (int grid = 0; grid <= MRN_TRACE_COVER; grid++)
            mrn_brush_pull_bytes(layer->traces[grid], before->traces[grid], part, 0, strength, coverage);
        mrn_layers_compose_traces(terrain, part->column, part->row);
    }
}

static const MrnParameter parameters[] = {
    MRN_STRENGTH_PARAMETER,
    {0},
};

static const MrnBrush brush = {
    .changes = MRN_CHANGE_HEIGHTS | MRN_CHANGE_TRACES | MRN_CHANGE_LAYERS,
    .begin = begin,
    .cover = cover,
};

const MrnOperationType mrn_operation_erase = {
    .name = "erase",
    .label = N_("Erase"),
    .summary = N_("Takes the chosen layer’s edits away."),
    .group = MRN_GROUP_BRUSH,
    .parameters = parameters,
    .brush = &brush,
};
