/* What a brush is to the stroke that carries it. The stroke deals with the path, the falloff, shapes,
 * symmetry, masks and layers; a brush only says what happens to the ground under it. */
#pragma once

#include "terrain/terrain.h"

typedef struct MrnOperation MrnOperation;

typedef struct {
    const MrnOperation *operation;
    MrnTerrain *terrain;      /* being edited; see terrain/layers/edit.h */
    const MrnTerrain *before; /* as it was when the stroke began */
    void *state;              /* the brush's own, `state_size` zeros at first */
    double radius;            /* metres, at full pressure */
    double start_x, start_y;  /* the stroke's first point */
    bool mirror_x, mirror_y;  /* about the terrain's middle */
} MrnBrushContext;

/* The ground around one dab, in one piece, row after row. */
typedef struct {
    MrnRect rect;            /* the dab and the brush's margin, cut to the terrain */
    float *heights;          /* to be changed in place */
    const float *weights;    /* 0 to 1: how far this dab acts on each sample; 0 in the margin */
    double x, y;             /* the dab's centre, in metres */
    double moved_x, moved_y; /* since the dab before */
} MrnPatch;

/* Where a row of a part starts in the heights and the weights. */
static inline size_t mrn_patch_find_row(const MrnPatch *patch, const MrnTilePart *part, int row)
{
    return (size_t)(part->rect.y0 + row - patch->rect.y0) * mrn_rect_width(patch->rect) + part->rect.x0 -
           patch->rect.x0;
}

/* The same ground, left in its tiles. */
typedef struct MrnDabArea MrnDabArea;
struct MrnDabArea {
    MrnRect rect;
    /* Moves the heights of a part toward `targets`, which has rows of MRN_TILE_SIZE, by `share` times the
     * dab's weights. Threads may do so at once, each with a tile of its own. */
    void (*pull)(const MrnDabArea *area, const MrnTilePart *part, const float *targets, float share);
};

typedef enum {
    MRN_GESTURE_DRAG,  /* follows the whole path */
    MRN_GESTURE_LINE,  /* straight from the first point to the last */
    MRN_GESTURE_PLACE, /* one dab at the first point */
} MrnGesture;

typedef struct {
    /* MrnChangeFlags. With MRN_CHANGE_COLOR alone, `cover` gets tiles of the colour map, which `begin`
     * provides. With MRN_CHANGE_LAYERS, the brush edits a layer itself. */
    unsigned changes;
    MrnGesture gesture;
    size_t state_size;
    /* Both optional: read the parameters into the state, and free what it holds. */
    bool (*begin)(MrnBrushContext *context, GError **error);
    void (*clear)(void *state);

    /* A brush has one of these three.
     *
     * `cover` makes part of a tile from `before` and from how much of the stroke has covered it: 1 on
     * the centre line, more where it built up. `coverage` starts at the part's first sample and has rows
     * of MRN_TILE_SIZE. It is called from several threads. */
    void (*cover)(const MrnBrushContext *context, const MrnTilePart *part, const float *coverage);
    /* `work` changes heights a little further with each dab. `margin` gives the samples it needs around
     * the dab; without it, 1. */
    void (*work)(const MrnBrushContext *context, const MrnPatch *patch);
    /* `filter` does the same without a patch, which saves copying the ground out and back. */
    void (*filter)(const MrnBrushContext *context, const MrnDabArea *area);
    int (*margin)(const MrnBrushContext *context);
    /* Optional: in one thread, after each dab has covered `rect`. */
    void (*finish_dab)(const MrnBrushContext *context, MrnRect rect);
    /* With MRN_CHANGE_TRACES, what `work` lowers counts as wear and what it raises as sediment: half of
     * either where the stroke has moved the ground by this part of its radius. */
    float trace_depth;

    /* Optional: the relief that it presses into the ground, for the cursor. `size`² values from 0 to 1 over
     * the square around the brush, north row first, before it is turned. */
    float *(*dup_picture)(const MrnOperation *operation, int size, GError **error);
} MrnBrush;
