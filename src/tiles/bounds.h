/* A quadtree of bounds over a grid of heights. A node of level L covers MRN_NODE_CELLS << L cells a side,
 * with the samples on all four of its edges. Copies share their tiles. */
#pragma once

#include "tiles/grid.h"

#define MRN_NODE_SHIFT 4
#define MRN_NODE_CELLS (1 << MRN_NODE_SHIFT)
/* A node's error is at least this many times that of its children, which leaves room to morph. */
#define MRN_ERROR_GROWTH 1.25f
/* Enough for the largest grid. */
#define MRN_MAX_BOUNDS_LEVELS 13

typedef struct {
    float low, high;
    float error; /* no sample is further above or below a mesh with a vertex at every (1 << L)th sample */
} MrnBounds;

/* One float of each a node. */
typedef struct {
    MrnGrid *low, *high, *error;
} MrnBoundsLevel;

typedef struct {
    int top; /* the level whose only node covers everything */
    MrnBoundsLevel levels[MRN_MAX_BOUNDS_LEVELS];
} MrnBoundsTree;

/* That of a grid of zeros. */
MrnBoundsTree *mrn_bounds_tree_new(int width, int height);
/* Both take NULL. */
MrnBoundsTree *mrn_bounds_tree_copy(const MrnBoundsTree *tree);
void mrn_bounds_tree_free(MrnBoundsTree *tree);

/* Follows a change of the heights in `rect`, from the level `first` to the one before `end`. Level L reads
 * the heights at every (1 << L) / 4th sample, and needs the levels under it to be right. */
void mrn_bounds_tree_refresh(MrnBoundsTree *tree, const MrnGrid *heights, MrnRect rect, int first, int end);

MrnBounds mrn_bounds_tree_get_node(const MrnBoundsTree *tree, int level, int column, int row);

/* The widest bounds of the nodes of one level that hold the samples of `rect`. */
MrnBounds mrn_bounds_tree_measure(const MrnBoundsTree *tree, int level, MrnRect rect);
