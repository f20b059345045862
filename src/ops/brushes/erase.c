#include "ops/brush.h"

static bool begin(MrnBrushContext *context, GError **error)
{
    return context->before->active_layer != MRN_GROUND_LAYER ||
           mrn_fail(error, MRN_ERROR_INVALID, _("this takes away a layer’s edits, so choose a layer first"));
}

static void cover(const MrnBrushContext *context, const MrnTilePart *part, const float *coverage)
{
    int index = context->before->active_layer;
    const float *before = mrn_grid_peek_tile(context->before->layers[index].heights, part->column, part->row);
    if (!before)
        return;
    MrnGrid *grid = context->terrain->layers[index].heights;
    float *edits = mrn_grid_edit_tile(grid, part->column, part->row);
    float strength = mrn_brush_get_float(context, "strength");
    for (int row = 0; row < mrn_rect_height(part->rect); row++)
        for (int i = row * MRN_TILE_SIZE; i < row * MRN_TILE_SIZE + mrn_rect_width(part->rect); i++)
            edits[part->offset + i] = mrn_brush_pull(before[part->offset + i], 0.0f, strength * coverage[i]);
    mrn_grid_trim_tile(grid, part->column, part->row);
    mrn_layers_compose(context->terrain, part->rect);
}

static const MrnParameter parameters[] = {
    MRN_STRENGTH_PARAMETER,
    {0},
};

static const MrnBrush brush = {
    .changes = MRN_CHANGE_HEIGHTS | MRN_CHANGE_LAYERS,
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
