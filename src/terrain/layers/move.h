/* How cropping, flipping, turning or a new spacing moves the ground, in metres. */
#pragma once

#include <math.h>
#include <stdbool.h>

/* The axes change places first, then the shift is taken off, then they are scaled. */
typedef struct {
    bool transposed;
    double shift_x, shift_y;
    double scale_x, scale_y; /* below 0 for a flip */
} MrnMove;

#define MRN_NO_MOVE ((MrnMove){.scale_x = 1.0, .scale_y = 1.0})

static inline void mrn_move_point(MrnMove move, double *x, double *y)
{
    double across = move.transposed ? *y : *x, down = move.transposed ? *x : *y;
    *x = (across - move.shift_x) * move.scale_x;
    *y = (down - move.shift_y) * move.scale_y;
}

/* What a width or a radius is multiplied by. */
static inline double mrn_move_get_stretch(MrnMove move)
{
    return (fabs(move.scale_x) + fabs(move.scale_y)) / 2;
}

/* Whether it makes a mirror image. */
static inline bool mrn_move_mirrors(MrnMove move)
{
    return move.transposed != (move.scale_x * move.scale_y < 0.0);
}

static inline MrnMove mrn_move_then(MrnMove first, MrnMove second)
{
    if (second.transposed)
        first = (MrnMove){!first.transposed, first.shift_y, first.shift_x, first.scale_y, first.scale_x};
    return (MrnMove){first.transposed, first.shift_x + second.shift_x / first.scale_x,
                     first.shift_y + second.shift_y / first.scale_y, first.scale_x * second.scale_x,
                     first.scale_y * second.scale_y};
}

static inline bool mrn_move_equal(MrnMove a, MrnMove b)
{
    return a.transposed == b.transposed && a.shift_x == b.shift_x && a.shift_y == b.shift_y &&
           a.scale_x == b.scale_x && a.scale_y == b.scale_y;
}
