/* Smooth, and its opposite. */
#include "ops/brushes/patch-blur.h"

/* How much of a bump's own height one dab of Sharpen adds. */
#define SHARPEN_RATE 0.12f

static bool begin(MrnBrushContext *context, GError **error)
{
    mrn_patch_blur_init(context->state, context);
    return true;
}

static void clear(void *state)
{
    mrn_patch_blur_clear(state);
}

static void smooth(const MrnBrushContext *context, const MrnPatch *patch)
{
    mrn_patch_blur_apply(context->state, patch, mrn_brush_get_float(context, "strength"));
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
    mrn_patch_blur_apply(context->state, patch, -SHARPEN_RATE * mrn_brush_get_float(context, "strength"));
    for (size_t i = 0; i < count; i++)
        patch->heights[i] = mrn_clamp(patch->heights[i], lowest, highest);
}

static const MrnParameter parameters[] = {
    MRN_STRENGTH_PARAMETER,
    MRN_BLUR_WIDTH_PARAMETER,
    {0},
};

static const MrnBrush smoothing = {
    .changes = MRN_CHANGE_HEIGHTS,
    .state_size = sizeof(MrnPatchBlur),
    .begin = begin,
    .clear = clear,
    .work = smooth,
};
static const MrnBrush sharpening = {
    .changes = MRN_CHANGE_HEIGHTS,
    .state_size = sizeof(MrnPatchBlur),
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
