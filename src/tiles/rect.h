/* Rectangles and lattices of samples. Columns run east and rows south from the north-west sample. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Half open: x0 <= x < x1. All zeros is empty. */
typedef struct {
    int x0, y0, x1, y1;
} MrnRect;

/* `columns` x `rows` samples, `step` apart, starting at sample (x, y). */
typedef struct {
    int x, y, columns, rows, step;
} MrnLattice;

static inline int mrn_rect_width(MrnRect rect)
{
    return rect.x1 - rect.x0;
}

static inline int mrn_rect_height(MrnRect rect)
{
    return rect.y1 - rect.y0;
}

static inline bool mrn_rect_is_empty(MrnRect rect)
{
    return rect.x1 <= rect.x0 || rect.y1 <= rect.y0;
}

static inline size_t mrn_rect_area(MrnRect rect)
{
    return mrn_rect_is_empty(rect) ? 0 : (size_t)mrn_rect_width(rect) * (size_t)mrn_rect_height(rect);
}

static inline MrnRect mrn_rect_intersect(MrnRect a, MrnRect b)
{
    MrnRect both = {MAX(a.x0, b.x0), MAX(a.y0, b.y0), MIN(a.x1, b.x1), MIN(a.y1, b.y1)};
    return mrn_rect_is_empty(both) ? (MrnRect){0} : both;
}

static inline MrnRect mrn_rect_union(MrnRect a, MrnRect b)
{
    if (mrn_rect_is_empty(a))
        return b;
    if (mrn_rect_is_empty(b))
        return a;
    return (MrnRect){MIN(a.x0, b.x0), MIN(a.y0, b.y0), MAX(a.x1, b.x1), MAX(a.y1, b.y1)};
}

/* An empty rectangle stays empty. */
static inline MrnRect mrn_rect_grow(MrnRect rect, int border)
{
    if (mrn_rect_is_empty(rect))
        return rect;
    return (MrnRect){rect.x0 - border, rect.y0 - border, rect.x1 + border, rect.y1 + border};
}

static inline MrnLattice mrn_rect_lattice(MrnRect rect)
{
    return (MrnLattice){rect.x0, rect.y0, mrn_rect_width(rect), mrn_rect_height(rect), 1};
}

static inline size_t mrn_lattice_count(MrnLattice lattice)
{
    return (size_t)lattice.columns * (size_t)lattice.rows;
}
