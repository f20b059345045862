#include "ops/brushes/kit.h"

#include "terrain/layers/coat.h"

static bool begin(MrnBrushContext *context, GError **error)
{
    MrnTerrain *terrain = context->terrain;
    return terrain->color ||
           mrn_coat_set_color(terrain, mrn_grid_new(terrain->width - 1, terrain->height - 1, MRN_CELL_RGBA),
                              NULL, error);
}

static void cover(const MrnBrushContext *context, const MrnTilePart *part, const float *coverage)
{
    const uint8_t *before =
        mrn_grid_get_tile(mrn_coat_get_chosen(context->before).tint, part->column, part->row);
    uint8_t *pixels = mrn_grid_edit_tile(mrn_coat_get_chosen(context->terrain).tint, part->column, part->row);
    int number = mrn_operation_get_int(context->operation, "color");
    const uint8_t color[] = {(uint8_t)(number >> 16), (uint8_t)(number >> 8), (uint8_t)number};
    bool erase = mrn_operation_get_int(context->operation, "erase");
    float strength = mrn_brush_get_float(context, "strength");

    for (int row = 0; row < mrn_rect_height(part->rect); row++) {
        for (int i = row * MRN_TILE_SIZE; i < row * MRN_TILE_SIZE + mrn_rect_width(part->rect); i++) {
            size_t at = 4 * (part->offset + i);
            float added = mrn_min(strength * coverage[i], 1.0f);
            if (erase || added == 0.0f)
                pixels[at + 3] = mrn_round_byte(255.0f * ((float)before[at + 3] / 255.0f * (1.0f - added)));
            else
                mrn_coat_cover_pixel(pixels + at, before + at, color, added);
        }
    }
    mrn_coat_compose_color(context->terrain, part->column, part->row);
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
