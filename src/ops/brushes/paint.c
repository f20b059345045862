#include "ops/brushes/kit.h"

#include "terrain/weights.h"

typedef struct {
    int material;
    float strength;
} Paint;

static bool begin(MrnBrushContext *context, GError **error)
{
    Paint *paint = context->state;
    paint->strength = mrn_brush_get_float(context, "strength");
    if (!mrn_operation_get_material(context->operation, "material", context->before, &paint->material, error))
        return false;
    if (mrn_operation_get_int(context->operation, "erase"))
        paint->material = -1;
    return true;
}

MRN_VECTORIZED static void cover(const MrnBrushContext *context, const MrnTilePart *part,
                                 const float *coverage)
{
    Paint paint = *(const Paint *)context->state;
    _Alignas(64) float amounts[MRN_TILE_CELLS];
    int span = (mrn_rect_height(part->rect) - 1) * MRN_TILE_SIZE + mrn_rect_width(part->rect);
    for (int i = 0; i < span; i++)
        amounts[i] = mrn_min(paint.strength * coverage[i], 1.0f);
    mrn_weights_paint(context->terrain, context->before, part, paint.material, amounts);
}

static const MrnParameter parameters[] = {
    MRN_STRENGTH_PARAMETER,
    {.name = "material",
     .label = N_("Material"),
     .help = N_("The material to paint"),
     .type = MRN_TYPE_MATERIAL},
    MRN_ERASE_PARAMETER,
    {0},
};

static const MrnBrush brush = {
    .changes = MRN_CHANGE_WEIGHTS,
    .state_size = sizeof(Paint),
    .begin = begin,
    .cover = cover,
};

const MrnOperationType mrn_operation_paint = {
    .name = "paint",
    .label = N_("Paint"),
    .summary = N_("Paints a material. Erasing takes all paint away and uncovers the rules."),
    .group = MRN_GROUP_BRUSH,
    .parameters = parameters,
    .brush = &brush,
};
