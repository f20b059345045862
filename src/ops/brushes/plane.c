/* Hole and Select: the brushes that paint a plane of bytes. */
#include "ops/brush.h"

/* Holes are all or nothing. */
static void paint_plane(const MrnBrushContext *context, const MrnTilePart *part, const float *coverage,
                        MrnPlane plane, float strength)
{
    const uint8_t *before = mrn_grid_get_tile(context->before->planes[plane], part->column, part->row);
    uint8_t *cells = mrn_grid_edit_tile(context->terrain->planes[plane], part->column, part->row);
    bool erase = mrn_operation_get_int(context->operation, "erase");
    for (int row = 0; row < mrn_rect_height(part->rect); row++) {
        for (int i = row * MRN_TILE_SIZE; i < row * MRN_TILE_SIZE + mrn_rect_width(part->rect); i++) {
            float share = plane == MRN_PLANE_HOLES ? (float)(coverage[i] >= 0.5f) : strength * coverage[i];
            cells[part->offset + i] =
                mrn_round_byte(mrn_brush_pull(before[part->offset + i], erase ? 0.0f : 255.0f, share));
        }
    }
    mrn_grid_trim_tile(context->terrain->planes[plane], part->column, part->row);
}

static void cut_hole(const MrnBrushContext *context, const MrnTilePart *part, const float *coverage)
{
    paint_plane(context, part, coverage, MRN_PLANE_HOLES, 1.0f);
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
    .changes = MRN_CHANGE_MASKS,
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
