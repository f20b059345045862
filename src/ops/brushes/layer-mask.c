#include "ops/brushes/kit.h"

#include "ops/layers/named-layer.h"
#include "terrain/layers/layers.h"

static bool begin(MrnBrushContext *context, GError **error)
{
    return mrn_named_layer_find(context->operation, context->before, true, context->state, error);
}

static void cover(const MrnBrushContext *context, const MrnTilePart *part, const float *coverage)
{
    int index = *(const int *)context->state;
    mrn_brush_pull_bytes(context->terrain->layers[index].mask, context->before->layers[index].mask, part,
                         mrn_operation_get_int(context->operation, "erase") ? 0 : 255,
                         mrn_brush_get_float(context, "strength"), coverage);
}

/* Not tile by tile as they are covered: a tile of the colour map lies on several of the mask. */
static void compose(const MrnBrushContext *context, MrnRect rect)
{
    mrn_layers_compose(context->terrain, rect);
}

static const MrnParameter parameters[] = {
    MRN_LAYER_NAME_PARAMETER,
    MRN_STRENGTH_PARAMETER,
    MRN_ERASE_PARAMETER,
    {0},
};

static const MrnBrush brush = {
    .changes = MRN_CHANGE_HEIGHTS | MRN_CHANGE_TRACES | MRN_CHANGE_WEIGHTS | MRN_CHANGE_COLOR |
               MRN_CHANGE_HOLES | MRN_CHANGE_LAYERS,
    .state_size = sizeof(int),
    .begin = begin,
    .cover = cover,
    .finish_dab = compose,
};

const MrnOperationType mrn_operation_layer_mask = {
    .name = "layer-mask",
    .label = N_("Layer Mask"),
    .summary = N_("Holds any layer back. Erasing lets it through again."),
    .group = MRN_GROUP_BRUSH,
    .parameters = parameters,
    .brush = &brush,
};
