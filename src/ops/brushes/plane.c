/* Hole and Select: the brushes that paint a plane of bytes. */
#include "ops/brushes/kit.h"

static void paint_plane(const MrnBrushContext *context, const MrnTilePart *part, const float *coverage,
                        MrnPlane plane, float strength)
{
    mrn_brush_pull_bytes(context->terrain->planes[plane], context->before->planes[plane], part,
                         mrn_operation_get_int(context->operation, "erase") ? 0 : 255, strength, coverage);
}

/* Holes are all or nothing. */
static void cut_hole(const MrnBrushContext *context, const MrnTilePart *part, const float *coverage)
{
    float cut[MRN_TILE_CELLS];
    for (int row = 0; row < mrn_rect_height(part->rect); row++)
        for (int i = row * MRN_TILE_SIZE; i < row * MRN_TILE_SIZE + mrn_rect_width(part->rect); i++)
            cut[i] = (float)(coverage[i] >= 0.5f);
    paint_plane(context, part, cut, MRN_PLANE_HOLES, 1.0f);
}

static void select_ground(const MrnBrushContext *context, const MrnTilePart *part, const float *coverage)
{
    paint_plane(context, part, coverage, MRN_PLANE_SELECTION, mrn_brush_get_float(context, "strength"));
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
