#include "ops/brushes/kit.h"

enum {
    MODE_BOTH,
    MODE_FILL,
    MODE_CUT
};

typedef struct {
    float height, strength;
    int mode;
} Flatten;

static bool begin(MrnBrushContext *context, GError **error)
{
    *(Flatten *)context->state =
        (Flatten){mrn_brush_get_float(context, "height"), mrn_brush_get_float(context, "strength"),
                  mrn_operation_get_int(context->operation, "mode")};
    return true;
}

MRN_VECTORIZED static void cover(const MrnBrushContext *context, const MrnTilePart *part,
                                 const float *coverage)
{
    Flatten flatten = *(const Flatten *)context->state;
    float lowest = flatten.mode == MODE_CUT ? -INFINITY : flatten.height;
    float highest = flatten.mode == MODE_FILL ? INFINITY : flatten.height;
    MrnBrushTile tile = mrn_brush_edit_heights(context, part);
    float *restrict heights = tile.heights;
    for (int row = 0; row < tile.rows; row++)
        for (int i = row * MRN_TILE_SIZE; i < row * MRN_TILE_SIZE + tile.columns; i++)
            heights[i] = mrn_brush_pull(tile.before[i], mrn_clamp(tile.before[i], lowest, highest),
                                        flatten.strength * coverage[i]);
}

static const MrnChoice modes[] = {
    {"both", N_("Fill and cut")}, {"fill", N_("Only fill")}, {"cut", N_("Only cut")}, {0}};

static const MrnParameter parameters[] = {
    MRN_STRENGTH_PARAMETER,
    {.name = "height",
     .label = N_("Height"),
     .help = N_("The height that the ground is pulled to"),
     .type = MRN_TYPE_NUMBER,
     .role = MRN_ROLE_LEVEL,
     .unit = MRN_UNIT_METRES,
     .min = -MRN_MAX_METRES,
     .max = MRN_MAX_METRES,
     .slider = {.min = 0, .max = 1, .start = 0.5, .scale = MRN_SCALE_HEIGHT}},
    {.name = "mode",
     .label = N_("Mode"),
     .help = N_("Which way the ground may move"),
     .type = MRN_TYPE_CHOICE,
     .fallback = "both",
     .choices = modes},
    {0},
};

static const MrnBrush brush = {
    .changes = MRN_CHANGE_HEIGHTS,
    .state_size = sizeof(Flatten),
    .begin = begin,
    .cover = cover,
};

const MrnOperationType mrn_operation_flatten = {
    .name = "flatten",
    .label = N_("Flatten"),
    .summary = N_("Pulls the ground to one height."),
    .group = MRN_GROUP_BRUSH,
    .parameters = parameters,
    .brush = &brush,
};
