/* Blurs, at a cost that does not grow with their width. All give the same bits on any number of cores.
 *
 *   Gaussian   of a whole grid, which it streams: for filters
 *   box        of a rectangle of a grid: quick enough for every dab of a brush
 *   binomial   of floats in one piece, by weights of 1, 2 and 1: for small fields and pyramids of scales */
#pragma once

#include "tiles/grid.h"

typedef struct {
    double deviation_x, deviation_y; /* in cells */
    /* Beyond the edge, the cells go on as their own image turned about it, so a tilted plane stays one.
     * Otherwise they are mirrored. */
    bool keep_slopes;
} MrnGaussian;

/* Gets a blurred part from its first cell, in rows of MRN_TILE_SIZE. It is called from several threads. */
typedef void (*MrnBlurredFunc)(const MrnTilePart *part, const float *blurred, void *data);

/* Hands each tile of a float grid to `take`, which may then overwrite that tile of the grid. Each is read
 * once. Up to a deviation of some tens of cells, only a few rows of tiles are in use at a time; wider blurs
 * go through a whole grid of their own. Fails as mrn_parallel_run() does. */
bool mrn_blur_gaussian(const MrnGrid *grid, MrnGaussian gaussian, MrnBlurredFunc take, void *data,
                       MrnProgress *progress, GError **error);

/* How many cells away a cell can still change that blur, or one more. */
int mrn_blur_gaussian_get_reach(double deviation);

/* Near the edges the window of a box narrows on both sides, so a tilted plane stays one. */
typedef struct {
    int reach_x, reach_y; /* cells on each side of the centre */
    /* Private, and zeros at first: room that is kept from call to call. */
    void *across;
    size_t room;
} MrnBoxBlur;

/* Blurs `rect`, which lies inside a float grid, as if there were nothing around it. All of it has been read
 * when `take` gets the first part. */
void mrn_blur_box(MrnBoxBlur *blur, const MrnGrid *grid, MrnRect rect, MrnBlurredFunc take, void *data);
void mrn_blur_box_clear(MrnBoxBlur *blur);

/* The mean around one of a line's `length` cells, for a `reach` that need not be whole. `sums[i]` is the sum
 * of the first i cells. */
double mrn_blur_box_at(const double *sums, int length, int index, double reach);

/* In place, on one core; an edge cell stands in for its missing neighbour. */
void mrn_blur_binomial(float *cells, int width, int height);

/* Row `y` alone, with the three weights `stride` cells apart. Near the edges they close up, so a tilted plane
 * stays one. */
void mrn_blur_binomial_row(const float *cells, int width, int height, int y, int stride, float *blurred);
