#include "ops/brushes/kit.h"

MRN_VECTORIZED static void cover(const MrnBrushContext *context, const MrnTilePart *part,
                                 const float *coverage)
{
    float step = mrn_brush_get_float(context, "step"), strength = mrn_brush_get_float(context, "strength");
    float steepness = 1.0f / mrn_max(1.0f - mrn_brush_get_float(context, "sharpness"), 1e-3f);
    MrnBrushTile tile = mrn_brush_edit_heights(context, part);
    float *restrict heights = tile.heights;
    for (int row = 0; row < tile.rows; row++) {
        for (int i = row * MRN_TILE_SIZE; i < row * MRN_TILE_SIZE + tile.columns; i++) {
            float steps = tile.before[i] / step, below = floorf(steps);
            float stepped = step * (below + mrn_ease(0.5f + (steps - below - 0.5f) * steepness));
            heights[i] = mrn_brush_pull(tile.before[i], stepped, strength * coverage[i]);
        }
    }
}

static const MrnParameter parameters[] = {
    MRN_STRENGTH_PARAMETER,
    {.name = "step",
     .label = N_("Step height"),
     .help = N_("The height from one tread to the next"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_METRES,
     .min = 1e-4,
     .max = MRN_MAX_METRES,
     .slider = {.min = 0.005, .max = 0.5, .start = 0.06, .scale = MRN_SCALE_RELIEF, .logarithmic = true}},
    {.name = "sharpness",
     .label = N_("Sharpness"),
     .help = N_("The part of each step that is level"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_FRACTION,
     .min = 0,
     .max = 1,
     .fallback = "0.5"},
    {0},
};

static const MrnBrush brush = {
    .changes = MRN_CHANGE_HEIGHTS,
    .cover = cover,
};

const MrnOperationType mrn_operation_terrace_brush = {
    .name = "terrace-brush",
    .label = N_("Terrace"),
    .summary = N_("Cuts slopes into steps."),
    .group = MRN_GROUP_BRUSH,
    .parameters = parameters,
    .brush = &brush,
};
