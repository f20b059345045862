#include "ops/brushes/kit.h"

static bool begin(MrnBrushContext *context, GError **error)
{
    *(float *)context->state = mrn_brush_get_float(context, "amount");
    return true;
}

MRN_VECTORIZED static void cover(const MrnBrushContext *context, const MrnTilePart *part,
                                 const float *coverage)
{
    float amount = *(const float *)context->state;
    MrnBrushTile tile = mrn_brush_edit_heights(context, part);
    float *restrict heights = tile.heights;
    for (int row = 0; row < tile.rows; row++)
        for (int i = row * MRN_TILE_SIZE; i < row * MRN_TILE_SIZE + tile.columns; i++)
            heights[i] = coverage[i] > 0.0f ? tile.before[i] + amount * coverage[i] : tile.before[i];
}

static const MrnParameter parameters[] = {
    {.name = "amount",
     .label = N_("Amount"),
     .help = N_("How far the centre line rises; negative lowers it"),
     .type = MRN_TYPE_NUMBER,
     .role = MRN_ROLE_INVERTS,
     .unit = MRN_UNIT_METRES,
     .min = -MRN_MAX_METRES,
     .max = MRN_MAX_METRES,
     .slider = {.min = 0.0005, .max = 0.5, .start = 0.06, .scale = MRN_SCALE_RELIEF, .logarithmic = true}},
    {0},
};

static const MrnBrush brush = {
    .changes = MRN_CHANGE_HEIGHTS,
    .state_size = sizeof(float),
    .begin = begin,
    .cover = cover,
};

const MrnOperationType mrn_operation_raise = {
    .name = "raise",
    .label = N_("Raise"),
    .summary = N_("Lifts or lowers the ground."),
    .group = MRN_GROUP_BRUSH,
    .parameters = parameters,
    .brush = &brush,
};
