#include "ops/brushes/kit.h"

typedef struct {
    double east, south; /* the run, divided by its squared length */
    float start, end, strength;
} Ramp;

static bool begin(MrnBrushContext *context, GError **error)
{
    const MrnOperation *operation = context->operation;
    const MrnValue *path = mrn_operation_get(operation, "path");
    MrnPathPoint last = mrn_path_get_point(path, mrn_path_get_length(path) - 1);
    double east = last.x - context->start_x, south = last.y - context->start_y;
    double squared = east * east + south * south;
    if (squared < 1e-18)
        return mrn_fail(error, MRN_ERROR_INVALID, _("the path needs two different points"));
    float start = mrn_terrain_height_at(context->before, context->start_x, context->start_y);
    float end = mrn_terrain_height_at(context->before, last.x, last.y);
    *(Ramp *)context->state = (Ramp){east / squared, south / squared,
                                     (float)mrn_operation_get_number_or(operation, "start-height", start),
                                     (float)mrn_operation_get_number_or(operation, "end-height", end),
                                     mrn_brush_get_float(context, "strength")};
    return true;
}

static void cover(const MrnBrushContext *context, const MrnTilePart *part, const float *coverage)
{
    const Ramp *ramp = context->state;
    MrnBrushTile tile = mrn_brush_edit_heights(context, part);
    double along_x[MRN_TILE_SIZE];
    for (int x = 0; x < tile.columns; x++)
        along_x[x] = mrn_brush_east_of_start(context, part->rect.x0 + x) * ramp->east;
    for (int row = 0; row < tile.rows; row++) {
        double along_y = mrn_brush_south_of_start(context, part->rect.y0 + row) * ramp->south;
        for (int x = 0, i = row * MRN_TILE_SIZE; x < tile.columns; x++, i++) {
            float target =
                mrn_mix(ramp->start, ramp->end, mrn_clamp((float)(along_x[x] + along_y), 0.0f, 1.0f));
            tile.heights[i] = mrn_brush_pull(tile.before[i], target, ramp->strength * coverage[i]);
        }
    }
}

static const MrnParameter parameters[] = {
    MRN_STRENGTH_PARAMETER,
    {.name = "start-height",
     .label = N_("Start height"),
     .help = N_("The ground’s own height by default"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_METRES,
     .min = -MRN_MAX_METRES,
     .max = MRN_MAX_METRES,
     .optional = true,
     .slider = {.min = 0, .max = 1, .start = 0.5, .scale = MRN_SCALE_HEIGHT}},
    {.name = "end-height",
     .label = N_("End height"),
     .help = N_("The ground’s own height by default"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_METRES,
     .min = -MRN_MAX_METRES,
     .max = MRN_MAX_METRES,
     .optional = true,
     .slider = {.min = 0, .max = 1, .start = 0.5, .scale = MRN_SCALE_HEIGHT}},
    {0},
};

static const MrnBrush brush = {
    .changes = MRN_CHANGE_HEIGHTS,
    .gesture = MRN_GESTURE_LINE,
    .state_size = sizeof(Ramp),
    .begin = begin,
    .cover = cover,
};

const MrnOperationType mrn_operation_ramp = {
    .name = "ramp",
    .label = N_("Ramp"),
    .summary = N_("Makes an even slope from the first point to the last."),
    .group = MRN_GROUP_BRUSH,
    .parameters = parameters,
    .brush = &brush,
};
