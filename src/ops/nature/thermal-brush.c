#include "ops/brushes/kit.h"
#include "ops/nature/parameters.h"
#include "ops/nature/talus.h"

/* The part of a slope's excess that one dab takes away at full weight. */
#define RATE 0.3f
/* Added to the slope of the ground beside the brush, which is to stand whatever lands on it. */
#define FIRM_GRADIENT 4.0f

typedef struct {
    const MrnTerrain *terrain;
    const float *weights;
    MrnField heights, gradients;
    float talus, rate;
} Dab;

static void loosen_row(int y, void *data)
{
    const Dab *dab = data;
    int width = dab->heights.width;
    const float *row = mrn_field_row(&dab->heights, y);
    const float *below = mrn_field_row(&dab->heights, MIN(y + 1, dab->heights.height - 1));
    const float *weights = dab->weights + (size_t)y * (size_t)width;
    float *gradients = mrn_field_row(&dab->gradients, y);
    float per_x = (float)(1.0 / dab->terrain->spacing_x), per_y = (float)(1.0 / dab->terrain->spacing_y);
    for (int x = 0; x < width; x++) {
        float east = (row[MIN(x + 1, width - 1)] - row[x]) * per_x, south = (below[x] - row[x]) * per_y;
        float present = mrn_max(sqrtf(east * east + south * south), dab->talus);
        gradients[x] = weights[x] > 0.0f ? mrn_mix(present, dab->talus, dab->rate * weights[x])
                                         : present + FIRM_GRADIENT;
    }
}

static void work(const MrnBrushContext *context, const MrnPatch *patch)
{
    int width = mrn_rect_width(patch->rect), height = mrn_rect_height(patch->rect);
    g_auto(MrnField) gradients = mrn_field_make(width, height);
    Dab dab = {
        .terrain = context->terrain,
        .weights = patch->weights,
        .heights = {patch->heights, width, height},
        .gradients = gradients,
        .talus = (float)tan(mrn_operation_get_number(context->operation, "talus") / MRN_DEGREES_PER_RADIAN),
        .rate = RATE * (float)mrn_operation_get_number(context->operation, "strength"),
    };
    mrn_field_each_row(width, height, loosen_row, &dab);
    MrnTalus talus = {context->terrain->spacing_x, context->terrain->spacing_y, gradients};
    mrn_talus_slide(&talus, &dab.heights, NULL, NULL);
}

static const MrnParameter parameters[] = {
    MRN_STRENGTH_PARAMETER,
    MRN_TALUS_PARAMETER,
    {0},
};

static const MrnBrush brush = {
    .changes = MRN_CHANGE_HEIGHTS | MRN_CHANGE_TRACES,
    .work = work,
    .trace_depth = 0.015f,
};

const MrnOperationType mrn_operation_thermal_brush = {
    .name = "thermal-brush",
    .label = N_("Crumble"),
    .summary = N_("Steep slopes slide until they rest."),
    .group = MRN_GROUP_BRUSH,
    .parameters = parameters,
    .brush = &brush,
};
