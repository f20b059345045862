/* The same cells on a grid of another size. Corner cells stay on the corners. */
#pragma once

#include "tiles/grid.h"

/* Floats are cubic, held within their neighbours so that cliffs do not ring, and a tilted plane stays one.
 * Bytes and colours are linear. Shrinking filters over all the cells that a new one stands for. Tiles that
 * were never written stay so. Fails when cancelled or short of memory. */
MrnGrid *mrn_grid_resample(const MrnGrid *grid, int width, int height, MrnProgress *progress, GError **error);

/* A new size, and where in the old grid its last column and its last row lie. */
typedef struct {
    int width, height;
    double span_x, span_y;
} MrnResampling;

/* The same for the north-west part of a grid, with a choice between cubic and linear. */
MrnGrid *mrn_grid_resample_with(const MrnGrid *grid, MrnResampling how, bool is_cubic, MrnProgress *progress,
                                GError **error);
