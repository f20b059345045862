/* Smooth, and its opposite. */
#include "ops/brushes/kit.h"

#include "tiles/blur.h"

/* How much of a bump's own height one dab of Sharpen adds. */
#define SHARPEN_RATE 0.12f

static bool begin(MrnBrushContext *context, GError **error)
{
    double half = mrn_operation_get_number_or(context->operation, "width", context->radius / 5.0) / 2.0;
    *(MrnBoxBlur *)context->state = (MrnBoxBlur){
        .reach_x = (int)CLAMP(round(half / context->before->spacing_x), 1.0, MRN_MAX_SIDE),
        .reach_y = (int)CLAMP(round(half / context->before->spacing_y), 1.0, MRN_MAX_SIDE),
    };
    return true;
}

static void clear(void *state)
{
    mrn_blur_box_clear(state);
}

typedef struct {
    const MrnDabArea *area;
    const MrnPatch *patch;
    float share;
} SmoothingDab;

static void smooth_part(const MrnTilePart *part, const float *blurred, void *data)
{
    const SmoothingDab *dab = data;
    dab->area->pull(dab->area, part, blurred, dab->share);
}

static void smooth(const MrnBrushContext *context, const MrnDabArea *area)
{
    SmoothingDab dab = {.area = area, .share = mrn_brush_get_float(context, "strength")};
    mrn_blur_box(context->state, context->terrain->heights, area->rect, smooth_part, &dab);
}

MRN_VECTORIZED static void sharpen_part(const MrnTilePart *part, const float *blurred, void *data)
{
    const SmoothingDab *dab = data;
    for (int row = 0; row < mrn_rect_height(part->rect); row++) {
        size_t at = mrn_patch_find_row(dab->patch, part, row);
        mrn_brush_move_row(dab->patch->heights + at, blurred + row * MRN_TILE_SIZE, dab->patch->weights + at,
                           dab->share, mrn_rect_width(part->rect));
    }
}

/* Sharpening feeds on itself, so it is held within the heights that the patch already has. */
static void sharpen(const MrnBrushContext *context, const MrnPatch *patch)
{
    size_t count = mrn_rect_area(patch->rect);
    float lowest = patch->heights[0], highest = lowest;
    for (size_t i = 1; i < count; i++) {
        lowest = mrn_min(lowest, patch->heights[i]);
        highest = mrn_max(highest, patch->heights[i]);
    }
    SmoothingDab dab = {.patch = patch, .share = -SHARPEN_RATE * mrn_brush_get_float(context, "strength")};
    mrn_blur_box(context->state, context->terrain->heights, patch->rect, sharpen_part, &dab);
    for (size_t i = 0; i < count; i++)
        patch->heights[i] = mrn_clamp(patch->heights[i], lowest, highest);
}

static const MrnParameter parameters[] = {
    MRN_STRENGTH_PARAMETER,
    {.name = "width",
     .label = N_("Detail size"),
     .help = N_("The size of the bumps to act on; a fifth of the radius by default"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_METRES,
     .min = 1e-6,
     .max = MRN_MAX_METRES,
     .optional = true,
     .slider = {.min = 0.001, .max = 0.1, .start = 0.01, .scale = MRN_SCALE_EXTENT, .logarithmic = true}},
    {0},
};

static const MrnBrush smoothing = {
    .changes = MRN_CHANGE_HEIGHTS,
    .state_size = sizeof(MrnBoxBlur),
    .begin = begin,
    .clear = clear,
    .filter = smooth,
};
static const MrnBrush sharpening = {
    .changes = MRN_CHANGE_HEIGHTS,
    .state_size = sizeof(MrnBoxBlur),
    .begin = begin,
    .clear = clear,
    .work = sharpen,
};

const MrnOperationType mrn_operation_smooth = {
    .name = "smooth",
    .label = N_("Smooth"),
    .summary = N_("Removes bumps; a tilted plane stays as it is."),
    .group = MRN_GROUP_BRUSH,
    .parameters = parameters,
    .brush = &smoothing,
};

const MrnOperationType mrn_operation_sharpen_brush = {
    .name = "sharpen-brush",
    .label = N_("Sharpen"),
    .summary = N_("Brings out ridges and creases."),
    .group = MRN_GROUP_BRUSH,
    .parameters = parameters,
    .brush = &sharpening,
};
