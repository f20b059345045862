/* Hole and Select: the brushes that paint a plane of bytes. */
#include "ops/brushes/kit.h"

#include "terrain/layers/coat.h"

static uint8_t get_target(const MrnBrushContext *context)
{
    return mrn_operation_get_int(context->operation, "erase") ? 0 : 255;
}

/* Holes are all or nothing. */
static void cut_hole(const MrnBrushContext *context, const MrnTilePart *part, const float *coverage)
{
    float cut[MRN_TILE_CELLS];
    for (int row = 0; row < mrn_rect_height(part->rect); row++)
        for (int i = row * MRN_TILE_SIZE; i < row * MRN_TILE_SIZE + mrn_rect_width(part->rect); i++)
            cut[i] = (float)(coverage[i] >= 0.5f);
    mrn_brush_pull_bytes(mrn_coat_get_chosen(context->terrain).holes,
                         mrn_coat_get_chosen(context->before).holes, part, get_target(context), 1.0f, cut);
    mrn_coat_compose_holes(context->terrain, part->column, part->row);
}

static void select_ground(const MrnBrushContext *context, const MrnTilePart *part, const float *coverage)
{
    mrn_brush_pull_bytes(context->terrain->planes[MRN_PLANE_SELECTION],
                         context->before->planes[MRN_PLANE_SELECTION], part, get_target(context),
                         mrn_brush_get_float(context, "strength"), coverage);
}

static const MrnParameter hole_parameters[] = {
    MRN_ERASE_PARAMETER,
    {0},
};
static const MrnParameter select_parameters[] = {
    MRN_STRENGTH_PARAMETER,
    MRN_ERASE_PARAMETER,
    {0},
};

static const MrnBrush cutting = {
    .changes = MRN_CHANGE_HOLES,
    .cover = cut_hole,
};
static const MrnBrush selecting = {
    .changes = MRN_CHANGE_SELECTION,
    .cover = select_ground,
};

const MrnOperationType mrn_operation_hole = {
    .name = "hole",
    .label = N_("Hole"),
    .summary = N_("Cuts the ground out of the view and of meshes."),
    .group = MRN_GROUP_BRUSH,
    .parameters = hole_parameters,
    .brush = &cutting,
};

const MrnOperationType mrn_operation_select = {
    .name = "select",
    .label = N_("Select"),
    .summary = N_("Paints the selection, which other operations can use as a mask."),
    .group = MRN_GROUP_BRUSH,
    .parameters = select_parameters,
    .brush = &selecting,
};
