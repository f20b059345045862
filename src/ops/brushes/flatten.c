#include "ops/brush.h"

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
    {"height", N_("Height"), N_("The height that the ground is pulled to"), MRN_TYPE_NUMBER, MRN_UNIT_METRES,
     -MRN_MAX_METRES, MRN_MAX_METRES, .slider = {0, 1, 0.5, MRN_SCALE_HEIGHT}},
    {"mode", N_("Mode"), N_("Which way the ground may move"), MRN_TYPE_CHOICE, .fallback = "both",
     .choices = modes},
    {0},
};

static const MrnBrush brush = {MRN_CHANGE_HEIGHTS, .state_size = sizeof(Flatten), .begin = begin,
                               .cover = cover};

const MrnOperationType mrn_operation_flatten = {"flatten",
                                                N_("Flatten"),
                                                N_("Pulls the ground to one height."),
                                                MRN_GROUP_BRUSH,
                                                .parameters = parameters,
                                                .brush = &brush};
