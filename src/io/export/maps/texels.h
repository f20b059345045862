/* Where the pixels of a baked picture lie on the terrain. */
#pragma once

#include "tiles/rect.h"

#include <math.h>

typedef struct {
    int width, height;     /* pixels */
    double x, y;           /* the outer corner of the first pixel, in samples */
    double step_x, step_y; /* samples a pixel */
} MrnTexels;

/* Two neighbouring samples, and how far a position is from the first to the second. */
typedef struct {
    int first, second;
    float share;
} MrnBetween;

/* A pixel centred on each sample. */
static inline MrnTexels mrn_texels_on_samples(MrnRect rect)
{
    return (MrnTexels){mrn_rect_width(rect), mrn_rect_height(rect), rect.x0 - 0.5, rect.y0 - 0.5, 1.0, 1.0};
}

/* A texture stretched from the first sample to the last, with `size` pixels along the longer side. */
static inline MrnTexels mrn_texels_stretched(MrnRect rect, int size)
{
    double across = mrn_rect_width(rect) - 1, down = mrn_rect_height(rect) - 1,
           scale = size / MAX(across, down);
    int width = MAX((int)lround(across * scale), 1), height = MAX((int)lround(down * scale), 1);
    return (MrnTexels){width, height, rect.x0, rect.y0, across / width, down / height};
}

/* The centre of a pixel, in samples. */
static inline double mrn_texels_get_x(const MrnTexels *texels, int column)
{
    return texels->x + (column + 0.5) * texels->step_x;
}

static inline double mrn_texels_get_y(const MrnTexels *texels, int row)
{
    return texels->y + (row + 0.5) * texels->step_y;
}

/* Positions outside the `count` samples get the nearest. */
static inline MrnBetween mrn_between(double position, int count)
{
    position = CLAMP(position, 0.0, count - 1.0);
    int first = (int)position;
    return (MrnBetween){first, MIN(first + 1, count - 1), (float)(position - first)};
}

/* For each column of pixels, the samples of `rect` that it lies between, counted from its first. */
static inline MrnBetween *mrn_texels_dup_columns(const MrnTexels *texels, MrnRect rect)
{
    MrnBetween *columns = g_new(MrnBetween, texels->width);
    for (int i = 0; i < texels->width; i++)
        columns[i] = mrn_between(mrn_texels_get_x(texels, i) - rect.x0, mrn_rect_width(rect));
    return columns;
}
