#include "ops/brushes/kit.h"

#include "base/noise.h"

MRN_VECTORIZED static void cover(const MrnBrushContext *context, const MrnTilePart *part,
                                 const float *coverage)
{
    const MrnTerrain *terrain = context->before;
    double size = mrn_operation_get_number_or(context->operation, "size", context->radius / 2.0);
    float amount = mrn_brush_get_float(context, "amount");
    uint32_t seed = (uint32_t)mrn_operation_get_int(context->operation, "seed");
    MrnBrushTile tile = mrn_brush_edit_heights(context, part);
    float *restrict heights = tile.heights;

    /* The pattern is fixed to the terrain, so that strokes side by side join up. */
    float east[MRN_TILE_SIZE];
    for (int x = 0; x < tile.columns; x++)
        east[x] = (float)(mrn_brush_fold((part->rect.x0 + x) * terrain->spacing_x, 0.0,
                                         mrn_terrain_extent_x(terrain), context->mirror_x) /
                          size);
    for (int row = 0; row < tile.rows; row++) {
        float south = (float)(mrn_brush_fold((part->rect.y0 + row) * terrain->spacing_y, 0.0,
                                             mrn_terrain_extent_y(terrain), context->mirror_y) /
                              size);
        for (int x = 0; x < tile.columns; x++) {
            int i = row * MRN_TILE_SIZE + x;
            float noise = mrn_noise_rough(east[x], south, seed);
            heights[i] = coverage[i] > 0.0f ? tile.before[i] + amount * coverage[i] * noise : tile.before[i];
        }
    }
}

static const MrnParameter parameters[] = {
    {.name = "amount",
     .label = N_("Amount"),
     .help = N_("The height of the bumps"),
     .type = MRN_TYPE_NUMBER,
     .role = MRN_ROLE_INVERTS,
     .unit = MRN_UNIT_METRES,
     .min = -MRN_MAX_METRES,
     .max = MRN_MAX_METRES,
     .slider = {.min = 0.0005, .max = 0.3, .start = 0.015, .scale = MRN_SCALE_RELIEF, .logarithmic = true}},
    {.name = "size",
     .label = N_("Bump size"),
     .help = N_("The width of the bumps; half the radius by default"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_METRES,
     .min = 1e-6,
     .max = MRN_MAX_METRES,
     .optional = true,
     .slider = {.min = 0.002, .max = 0.2, .start = 0.02, .scale = MRN_SCALE_EXTENT, .logarithmic = true}},
    {0},
};

static const MrnBrush brush = {
    .changes = MRN_CHANGE_HEIGHTS,
    .cover = cover,
};

const MrnOperationType mrn_operation_noise_brush = {
    .name = "noise-brush",
    .label = N_("Noise"),
    .summary = N_("Roughens the ground."),
    .group = MRN_GROUP_BRUSH,
    .parameters = parameters,
    .brush = &brush,
};
