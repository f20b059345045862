/* A mesh of right triangles over a square, each of which splits in two at the middle of its long side. Splits
 * and merges take the triangle across that side along, so the mesh never has a T-junction. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* Triangles are known by their index. 0 is none; the two roots are 1 and 2. */
#define MRN_FIRST_ROOT 1
#define MRN_LAST_ROOT 2

typedef struct {
    int32_t x, y;
} MrnCorner;

typedef struct {
    MrnCorner corners[3]; /* the apex, then counter-clockwise as seen from above: left and right */
    int parent;
    int children;          /* the first of two, or 0 for a leaf */
    int base, left, right; /* neighbours. Of a triangle that is split, only `base` holds. */
    bool dropped;          /* by a merge */
    /* The owner's. */
    float heights[3], error, priority;
} MrnBintreeNode;

typedef struct {
    MrnBintreeNode *triangles; /* these move when one is split */
    int count, room;
    int n_leaves;
    GArray *dropped, *spare; /* pairs of children */
    /* Called for each triangle that has just been split. */
    void (*on_split)(int index, void *data);
    void *data;
} MrnBintree;

/* `side` is a power of two. */
void mrn_bintree_init(MrnBintree *tree, int side);
void mrn_bintree_clear(MrnBintree *tree);

/* Whether it is a leaf with a sample in the middle of its long side. */
bool mrn_bintree_can_split(const MrnBintree *tree, int index);
/* Splits coarser neighbours first, as far as needed. */
void mrn_bintree_split(MrnBintree *tree, int index);

/* Whether its children, and those of its base neighbour, are all leaves. */
bool mrn_bintree_can_merge(const MrnBintree *tree, int index);
void mrn_bintree_merge(MrnBintree *tree, int index);

/* Lets splits reuse the indices that merges have dropped, once no queue holds them. */
void mrn_bintree_recycle(MrnBintree *tree);
