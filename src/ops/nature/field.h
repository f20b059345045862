/* Floats in one piece, row after row, for work that cannot go tile by tile. */
#pragma once

#include "base/kernel.h"
#include "tiles/grid.h"

/* All zeros is an empty one. */
typedef struct {
    float *cells;
    int width, height;
} MrnField;

/* Filled with zeros. */
MrnField mrn_field_make(int width, int height);
MrnField mrn_field_copy(const MrnField *field);
MrnField mrn_field_from_grid(const MrnGrid *grid);
MrnGrid *mrn_field_to_grid(const MrnField *field);
void mrn_field_clear(MrnField *field);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnField, mrn_field_clear)

/* The same ground with other sides, for up to half as many cells each way or any number more. */
MrnField mrn_field_resize(const MrnField *field, int width, int height);

/* mrn_field_interpolate() at `count` positions. */
void mrn_field_gather(const MrnField *field, const float *x, const float *y, int count, float *values);

/* Calls `func` with each of `rows` row numbers: on all cores, unless there are too few cells to share. */
void mrn_field_each_row(int width, int rows, MrnTaskFunc func, void *data);

MRN_INLINE size_t mrn_field_count(const MrnField *field)
{
    return (size_t)field->width * (size_t)field->height;
}

MRN_INLINE float *mrn_field_row(const MrnField *field, int y)
{
    return field->cells + (size_t)y * (size_t)field->width;
}

/* Bilinear, at a position in cells; outside the field, the nearest edge. Sides must be 2 or more. */
MRN_INLINE float mrn_field_interpolate(const MrnField *field, float x, float y)
{
    x = mrn_clamp(x, 0.0f, (float)(field->width - 1));
    y = mrn_clamp(y, 0.0f, (float)(field->height - 1));
    int column = MIN((int)x, field->width - 2), row = MIN((int)y, field->height - 2);
    int cell = row * field->width + column, below = cell + field->width;
    const float *cells = field->cells;
    float u = x - (float)column, v = y - (float)row;
    float top = cells[cell] + (cells[cell + 1] - cells[cell]) * u;
    float bottom = cells[below] + (cells[below + 1] - cells[below]) * u;
    return top + (bottom - top) * v;
}
