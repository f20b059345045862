/* What tools draw on the ground. Positions are metres east (x) and south (y) of the north-west sample;
 * colours are 0xRRGGBB. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    double x, y, radius;
    double hardness; /* 0 to 1: a fainter ring at this share of the radius */
    uint32_t color;
    /* A preview of a brush shape or a stamp, or NULL: image_side² bytes of strength, north row first,
     * on a square of twice the radius. It is uploaded again only when the pointer differs. */
    GBytes *image;
    int image_side;
    double angle; /* of the image: degrees clockwise, seen from above */
} MrnBrushCursor;

/* A line that follows the ground, a handle on each point, or both. */
typedef struct {
    const double *points; /* x, y, x, y, ... */
    int n_points;
    uint32_t color;
    bool line, handles;
    int chosen; /* the handle to draw larger, counted from 1; 0 for none */
} MrnGuide;
