#include "ops/brushes/kit.h"

static bool begin(MrnBrushContext *context, GError **error)
{
    MrnTerrain *terrain = context->terrain;
    if (!terrain->color)
        terrain->color = mrn_grid_new(terrain->width - 1, terrain->height - 1, MRN_CELL_RGBA);
    return true;
}

static void cover(const MrnBrushContext *context, const MrnTilePart *part, const float *coverage)
{
    const uint8_t *before = mrn_grid_get_tile(context->before->color, part->column, part->row);
    uint8_t *pixels = mrn_grid_edit_tile(context->terrain->color, part->column, part->row);
    int color = mrn_operation_get_int(context->operation, "color");
    bool erase = mrn_operation_get_int(context->operation, "erase");
    float strength = mrn_brush_get_float(context, "strength");

    for (int row = 0; row < mrn_rect_height(part->rect); row++) {
        for (int i = row * MRN_TILE_SIZE; i < row * MRN_TILE_SIZE + mrn_rect_width(part->rect); i++) {
            size_t at = 4 * (part->offset + i);
            float added = mrn_min(strength * coverage[i], 1.0f);
            float kept = (float)before[at + 3] / 255.0f * (1.0f - added);
            pixels[at + 3] = mrn_round_byte(255.0f * (erase ? kept : kept + added));
            if (erase || added == 0.0f)
                continue;
            for (int channel = 0; channel < 3; channel++)
                pixels[at + channel] =
                    mrn_round_byte(mrn_mix(before[at + channel], (float)(color >> (16 - 8 * channel) & 0xff),
                                           added / (kept + added)));
        }
    }
}

static const MrnParameter parameters[] = {
    MRN_STRENGTH_PARAMETER,
    {.name = "color",
     .label = N_("Colour"),
     .help = N_("The colour to paint"),
     .type = MRN_TYPE_COLOR,
     .fallback = "b08a4a"},
    MRN_ERASE_PARAMETER,
    {0},
};

static const MrnBrush brush = {
    .changes = MRN_CHANGE_COLOR,
    .begin = begin,
    .cover = cover,
};

const MrnOperationType mrn_operation_tint = {
    .name = "tint",
    .label = N_("Tint"),
    .summary = N_("Paints on the colour map."),
    .group = MRN_GROUP_BRUSH,
    .parameters = parameters,
    .brush = &brush,
};
