/* The pointer, as a tool sees it. */
#pragma once

#include <stdbool.h>

typedef struct {
    double x, y; /* in the viewport */
    bool on_ground;
    double ground[3];
    double pressure;
    bool inverted; /* Ctrl, or the eraser end of a pen */
    bool control, shift;
} MrnPointer;
