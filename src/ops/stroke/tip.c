#include "ops/stroke/tip.h"

#include "base/noise.h"
#include "ops/stroke/relief.h"

/* `inward` runs from 0 at the rim to 1 at the core. */
MRN_INLINE float fall_off(MrnFalloff falloff, float inward)
{
    switch (falloff) {
    case MRN_FALLOFF_SMOOTH:
        return inward * inward * (3.0f - 2.0f * inward);
    case MRN_FALLOFF_ROUND:
        return sqrtf(inward * (2.0f - inward));
    case MRN_FALLOFF_SHARP:
        return inward * inward;
    default:
        return inward;
    }
}

MRN_INLINE float get_steepness(const MrnTip *tip)
{
    return 1.0f / mrn_max(1.0f - tip->hardness, 1e-4f);
}

static float shape_at(MrnShape shape, float x, float y)
{
    switch (shape) {
    case MRN_SHAPE_CLOUDS:
        return mrn_clamp(0.6f + 0.8f * mrn_noise_rough(2.5f * x, 2.5f * y, 11), 0.0f, 1.0f);
    case MRN_SHAPE_RIDGES:
        return mrn_max(1.0f - 1.8f * fabsf(mrn_noise_rough(1.6f * x, 1.6f * y, 23)), 0.0f);
    case MRN_SHAPE_SPATTER:
        return mrn_ease(5.0f * mrn_noise_rough(5.0f * x, 5.0f * y, 37) - 0.5f);
    default:
        return 1.0f;
    }
}

static void draw_picture(MrnTip *tip, MrnShape shape, const MrnRelief *relief)
{
    bool square = relief || shape == MRN_SHAPE_SQUARE;
    tip->picture = g_new(float, MRN_TIP_SIZE *MRN_TIP_SIZE);
    for (int row = 0; row < MRN_TIP_SIZE; row++) {
        float *values = tip->picture + row * MRN_TIP_SIZE;
        float y = 2.0f * (float)row / (MRN_TIP_SIZE - 1) - 1.0f;
        for (int column = 0; column < MRN_TIP_SIZE; column++) {
            float x = 2.0f * (float)column / (MRN_TIP_SIZE - 1) - 1.0f;
            float distance = square ? mrn_max(fabsf(x), fabsf(y)) : sqrtf(x * x + y * y);
            float inward = mrn_clamp((1.0f - distance) * get_steepness(tip), 0.0f, 1.0f);
            values[column] = (relief ? mrn_relief_at(relief, x, y) : shape_at(shape, x, y)) *
                             fall_off(tip->falloff, inward);
        }
    }
}

bool mrn_tip_init(MrnTip *tip, const MrnOperation *operation, GError **error)
{
    *tip = (MrnTip){(float)mrn_operation_get_number(operation, "hardness"),
                    mrn_operation_get_int(operation, "falloff")};
    MrnShape shape = mrn_operation_get_int(operation, "shape");
    const char *file = mrn_operation_get_text(operation, "shape-file");
    g_auto(MrnRelief) relief = {0};
    if (file && !mrn_relief_load(&relief, operation, "shape-file", error))
        return false;
    if (file || shape != MRN_SHAPE_ROUND)
        draw_picture(tip, shape, file ? &relief : NULL);
    return true;
}

void mrn_tip_clear(MrnTip *tip)
{
    g_clear_pointer(&tip->picture, g_free);
}

double mrn_tip_get_reach(const MrnTip *tip)
{
    return tip->picture ? G_SQRT2 : 1.0;
}

/* Positions are in radii from the dab's centre. */
MRN_INLINE void sweep(const MrnImprint *imprint, MrnFalloff falloff, float x, float y, float step, int count,
                      float *restrict weights)
{
    float back_x = imprint->back_x, back_y = imprint->back_y, per_length = imprint->per_length;
    float steepness = imprint->steepness, strength = imprint->dab.strength;
    /* Given constants, the compiler turns each clamp into three cases, which is slower than min and max. */
    float zero = 0.0f * strength, one = 1.0f + zero;
    for (int i = 0; i < count; i++) {
        float east = x + (float)i * step;
        float along = mrn_clamp((east * back_x + y * back_y) * per_length, zero, one);
        float off_x = east - along * back_x, off_y = y - along * back_y;
        weights[i] = off_x * off_x + off_y * off_y;
    }
    /* In one loop, the chain of steps would be too long for the processor to overlap with the next. */
    for (int i = 0; i < count; i++) {
        /* A hair further out, so that rounding never touches a sample on the rim. */
        float distance = sqrtf(weights[i]) * 1.00001f;
        weights[i] = strength * fall_off(falloff, mrn_clamp((1.0f - distance) * steepness, zero, one));
    }
}

/* One loop for each falloff. */
MRN_VECTORIZED static void weigh_round(const MrnImprint *imprint, float x, float y, float step, int count,
                                       float *restrict weights)
{
    const MrnTip *tip = imprint->tip;
    if (tip->falloff == MRN_FALLOFF_SMOOTH)
        sweep(imprint, MRN_FALLOFF_SMOOTH, x, y, step, count, weights);
    else if (tip->falloff == MRN_FALLOFF_ROUND)
        sweep(imprint, MRN_FALLOFF_ROUND, x, y, step, count, weights);
    else if (tip->falloff == MRN_FALLOFF_SHARP)
        sweep(imprint, MRN_FALLOFF_SHARP, x, y, step, count, weights);
    else
        sweep(imprint, MRN_FALLOFF_LINEAR, x, y, step, count, weights);
}

MRN_VECTORIZED static void weigh_picture(const MrnImprint *imprint, float x, float y, float step, int count,
                                         float *restrict weights)
{
    const float half = (MRN_TIP_SIZE - 1) / 2.0f, last = MRN_TIP_SIZE - 1.001f;
    const float *picture = imprint->tip->picture;
    const MrnDab *dab = &imprint->dab;
    float cosine = imprint->cosine * half, sine = imprint->sine * half;
    float sign = dab->flip_x ? -1.0f : 1.0f, south = dab->flip_y ? -y : y, strength = dab->strength;
    for (int i = 0; i < count; i++) {
        float east = sign * (x + (float)i * step);
        float u = half + east * cosine + south * sine, v = half - east * sine + south * cosine;
        float inside = ((u >= 0.0f) & (u <= last) & (v >= 0.0f) & (v <= last)) ? strength : 0.0f;
        u = mrn_clamp(u, 0.0f, last);
        v = mrn_clamp(v, 0.0f, last);
        int column = (int)u, row = (int)v, at = row * MRN_TIP_SIZE + column;
        float top = picture[at] + (picture[at + 1] - picture[at]) * (u - (float)column);
        float bottom = picture[at + MRN_TIP_SIZE] +
                       (picture[at + MRN_TIP_SIZE + 1] - picture[at + MRN_TIP_SIZE]) * (u - (float)column);
        weights[i] = inside * (top + (bottom - top) * (v - (float)row));
    }
}

MrnImprint mrn_imprint_make(const MrnTip *tip, const MrnDab *dab)
{
    float back_x = (float)((dab->from_x - dab->x) / dab->radius);
    float back_y = (float)((dab->from_y - dab->y) / dab->radius);
    return (MrnImprint){
        .tip = tip,
        .dab = *dab,
        .per_metre = 1.0 / dab->radius,
        .back_x = back_x,
        .back_y = back_y,
        .per_length = 1.0f / mrn_max(back_x * back_x + back_y * back_y, 1e-12f),
        .steepness = get_steepness(tip),
        .cosine = (float)cos(dab->angle),
        .sine = (float)sin(dab->angle),
    };
}

void mrn_imprint_weigh_row(const MrnImprint *imprint, double x, double y, double step, int count,
                           float *weights)
{
    double per_metre = imprint->per_metre;
    float east = (float)((x - imprint->dab.x) * per_metre), south = (float)((y - imprint->dab.y) * per_metre);
    if (imprint->tip->picture)
        weigh_picture(imprint, east, south, (float)(step * per_metre), count, weights);
    else
        weigh_round(imprint, east, south, (float)(step * per_metre), count, weights);
}
