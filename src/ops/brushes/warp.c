/* Smudge and Pinch: the brushes that move the ground sideways. */
#include "ops/brushes/kit.h"

/* The furthest that one dab of Smudge drags, in radii. */
#define MAX_DRAG 0.25
/* The part of its distance from the centre that one dab of Pinch moves a point. */
#define PINCH_RATE 0.06f

/* At full weight, a sample takes the height from `shift`, plus `spread` times its offset from the centre,
 * further on. All in samples. */
typedef struct {
    const MrnPatch *patch;
    const float *old;
    float centre_x, centre_y, shift_x, shift_y, spread;
} Displacement;

MRN_VECTORIZED static void warp_row(int y, void *data)
{
    Displacement warp = *(const Displacement *)data;
    int width = mrn_rect_width(warp.patch->rect), height = mrn_rect_height(warp.patch->rect);
    float *restrict heights = warp.patch->heights + (size_t)y * width;
    const float *weights = warp.patch->weights + (size_t)y * width;
    for (int x = 0; x < width; x++) {
        float u = (float)x + weights[x] * (warp.shift_x + warp.spread * ((float)x - warp.centre_x));
        float v = (float)y + weights[x] * (warp.shift_y + warp.spread * ((float)y - warp.centre_y));
        u = mrn_clamp(u, 0.0f, (float)(width - 1));
        v = mrn_clamp(v, 0.0f, (float)(height - 1));
        int west = MIN((int)u, width - 2), north = MIN((int)v, height - 2), at = north * width + west;
        float top = mrn_mix(warp.old[at], warp.old[at + 1], u - (float)west);
        float bottom = mrn_mix(warp.old[at + width], warp.old[at + width + 1], u - (float)west);
        heights[x] = weights[x] > 0.0f ? mrn_mix(top, bottom, v - (float)north) : heights[x];
    }
}

static void apply(Displacement warp)
{
    g_autofree float *old = g_memdup2(warp.patch->heights, mrn_rect_area(warp.patch->rect) * sizeof(float));
    warp.old = old;
    mrn_parallel_for(mrn_rect_height(warp.patch->rect), warp_row, &warp);
}

static int margin(const MrnBrushContext *context)
{
    double spacing = MIN(context->before->spacing_x, context->before->spacing_y);
    return 1 + (int)MIN(MAX_DRAG * context->radius / spacing, MRN_MAX_SIDE);
}

static void smudge(const MrnBrushContext *context, const MrnPatch *patch)
{
    double moved = hypot(patch->moved_x, patch->moved_y);
    if (moved == 0.0)
        return;
    double drag = -mrn_brush_get_float(context, "strength") * MIN(1.0, MAX_DRAG * context->radius / moved);
    apply((Displacement){patch, .shift_x = (float)(drag * patch->moved_x / context->before->spacing_x),
                         .shift_y = (float)(drag * patch->moved_y / context->before->spacing_y)});
}

static void pinch(const MrnBrushContext *context, const MrnPatch *patch)
{
    apply((Displacement){patch, .centre_x = (float)(patch->x / context->before->spacing_x - patch->rect.x0),
                         .centre_y = (float)(patch->y / context->before->spacing_y - patch->rect.y0),
                         .spread = PINCH_RATE * mrn_brush_get_float(context, "amount")});
}

static const MrnParameter smudge_parameters[] = {
    MRN_STRENGTH_PARAMETER,
    {0},
};

static const MrnParameter pinch_parameters[] = {
    {.name = "amount",
     .label = N_("Amount"),
     .help = N_("How hard it pulls; negative pushes outward"),
     .type = MRN_TYPE_NUMBER,
     .role = MRN_ROLE_INVERTS,
     .unit = MRN_UNIT_FRACTION,
     .min = -1,
     .max = 1,
     .fallback = "0.5",
     .slider = {.min = 0, .max = 1}},
    {0},
};

static const MrnBrush smudging = {
    .changes = MRN_CHANGE_HEIGHTS,
    .work = smudge,
    .margin = margin,
};
static const MrnBrush pinching = {
    .changes = MRN_CHANGE_HEIGHTS,
    .work = pinch,
    .margin = margin,
};

const MrnOperationType mrn_operation_smudge = {
    .name = "smudge",
    .label = N_("Smudge"),
    .summary = N_("Drags the ground along the stroke."),
    .group = MRN_GROUP_BRUSH,
    .parameters = smudge_parameters,
    .brush = &smudging,
};

const MrnOperationType mrn_operation_pinch = {
    .name = "pinch",
    .label = N_("Pinch"),
    .summary = N_("Draws the ground toward the stroke, which narrows ridges and valleys."),
    .group = MRN_GROUP_BRUSH,
    .parameters = pinch_parameters,
    .brush = &pinching,
};
