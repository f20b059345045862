#include "ops/brushes/kit.h"

static void cover(const MrnBrushContext *context, const MrnTilePart *part, const float *coverage)
{
    const MrnTerrain *before = context->before;
    const double *from = mrn_operation_get(context->operation, "from")->numbers;
    float strength = mrn_brush_get_float(context, "strength"), lift = 0.0f;
    if (mrn_operation_get_int(context->operation, "match-level"))
        lift = mrn_terrain_height_at(before, context->start_x, context->start_y) -
               mrn_terrain_height_at(before, from[0], from[1]);

    MrnBrushTile tile = mrn_brush_edit_heights(context, part);
    for (int row = 0; row < tile.rows; row++) {
        double y = from[1] + mrn_brush_south_of_start(context, part->rect.y0 + row);
        for (int column = 0, i = row * MRN_TILE_SIZE; column < tile.columns; column++, i++) {
            if (coverage[i] == 0.0f)
                continue;
            double x = from[0] + mrn_brush_east_of_start(context, part->rect.x0 + column);
            tile.heights[i] = mrn_brush_pull(tile.before[i], mrn_terrain_height_at(before, x, y) + lift,
                                             strength * coverage[i]);
        }
    }
}

static const MrnParameter parameters[] = {
    MRN_STRENGTH_PARAMETER,
    {.name = "from",
     .label = N_("Source"),
     .help = N_("The point that is copied to the start of the path"),
     .type = MRN_TYPE_POINT,
     .role = MRN_ROLE_SOURCE,
     .unit = MRN_UNIT_METRES,
     .min = -MRN_MAX_METRES,
     .max = MRN_MAX_METRES},
    {.name = "match-level",
     .label = N_("Match the level"),
     .help = N_("Lifts the copy to the height where the path starts"),
     .type = MRN_TYPE_BOOLEAN,
     .fallback = "false"},
    {0},
};

static const MrnBrush brush = {
    .changes = MRN_CHANGE_HEIGHTS,
    .cover = cover,
};

const MrnOperationType mrn_operation_clone = {
    .name = "clone",
    .label = N_("Clone"),
    .summary = N_("Copies the ground from another place."),
    .group = MRN_GROUP_BRUSH,
    .parameters = parameters,
    .brush = &brush,
};
