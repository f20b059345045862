/* What a brush is to the stroke that carries it. The stroke deals with the path, the falloff, shapes,
 * symmetry, masks and layers; a brush only says what happens to the ground under it. */
#pragma once

#include "base/kernel.h"
#include "ops/operation.h"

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

typedef enum {
    MRN_GESTURE_DRAG,  /* follows the whole path */
    MRN_GESTURE_LINE,  /* straight from the first point to the last */
    MRN_GESTURE_PLACE, /* one dab at the first point */
} MrnGesture;

struct MrnBrush {
    /* MrnChangeFlags. With MRN_CHANGE_COLOR, `cover` gets tiles of the colour map, which `begin` provides.
     * With MRN_CHANGE_LAYERS, the brush edits the chosen layer itself. */
    unsigned changes;
    MrnGesture gesture;
    size_t state_size;
    /* Both optional: read the parameters into the state, and free what it holds. */
    bool (*begin)(MrnBrushContext *context, GError **error);
    void (*clear)(void *state);

    /* A brush has one of these two.
     *
     * `cover` makes part of a tile from `before` and from how much of the stroke has covered it: 1 on
     * the centre line, more where it built up. `coverage` starts at the part's first sample and has rows
     * of MRN_TILE_SIZE. It is called from several threads. */
    void (*cover)(const MrnBrushContext *context, const MrnTilePart *part, const float *coverage);
    /* `work` changes heights a little further with each dab. `margin` gives the samples it needs around
     * the dab; without it, 1. */
    void (*work)(const MrnBrushContext *context, const MrnPatch *patch);
    int (*margin)(const MrnBrushContext *context);
    /* With MRN_CHANGE_TRACES, what `work` lowers counts as wear and what it raises as sediment: half of
     * either where the stroke has moved the ground by this part of its radius. */
    float trace_depth;

    /* Optional: the relief that it presses into the ground, for the cursor. `size`² values from 0 to 1 over
     * the square around the brush, north row first, before it is turned. */
    float *(*dup_picture)(const MrnOperation *operation, int size, GError **error);
};

/* The heights of a part of a tile, from its first sample, in rows of MRN_TILE_SIZE. */
typedef struct {
    float *heights;
    const float *before;
    int columns, rows;
} MrnBrushTile;

static inline MrnBrushTile mrn_brush_edit_heights(const MrnBrushContext *context, const MrnTilePart *part)
{
    float *heights = mrn_grid_edit_tile(context->terrain->heights, part->column, part->row);
    const float *before = mrn_grid_get_tile(context->before->heights, part->column, part->row);
    return (MrnBrushTile){heights + part->offset, before + part->offset, mrn_rect_width(part->rect),
                          mrn_rect_height(part->rect)};
}

/* Goes from `before` toward `target` by a coverage times a strength, and no further. */
MRN_INLINE float mrn_brush_pull(float before, float target, float share)
{
    return share > 0.0f ? mrn_mix(before, target, mrn_min(share, 1.0f)) : before;
}

/* The same for part of a tile of bytes. */
static inline void mrn_brush_pull_bytes(MrnGrid *grid, const MrnGrid *before, const MrnTilePart *part,
                                        uint8_t target, float strength, const float *coverage)
{
    const uint8_t *old = (const uint8_t *)mrn_grid_get_tile(before, part->column, part->row) + part->offset;
    uint8_t *cells = (uint8_t *)mrn_grid_edit_tile(grid, part->column, part->row) + part->offset;
    for (int row = 0; row < mrn_rect_height(part->rect); row++)
        for (int i = row * MRN_TILE_SIZE; i < row * MRN_TILE_SIZE + mrn_rect_width(part->rect); i++)
            cells[i] = mrn_round_byte(mrn_brush_pull(old[i], target, strength * coverage[i]));
    mrn_grid_trim_tile(grid, part->column, part->row);
}

/* For brushes that depend on where the stroke began: takes a position in a mirrored copy of the stroke to
 * the stroke itself. */
static inline double mrn_brush_fold(double position, double start, double extent, bool mirrored)
{
    return mirrored && (2.0 * position > extent) != (2.0 * start > extent) ? extent - position : position;
}

/* Metres east, or south, from the stroke's first point to a column, or a row, after folding. */
static inline double mrn_brush_east_of_start(const MrnBrushContext *context, int column)
{
    const MrnTerrain *terrain = context->before;
    return mrn_brush_fold(column * terrain->spacing_x, context->start_x, mrn_terrain_extent_x(terrain),
                          context->mirror_x) -
           context->start_x;
}

static inline double mrn_brush_south_of_start(const MrnBrushContext *context, int row)
{
    const MrnTerrain *terrain = context->before;
    return mrn_brush_fold(row * terrain->spacing_y, context->start_y, mrn_terrain_extent_y(terrain),
                          context->mirror_y) -
           context->start_y;
}

static inline float mrn_brush_get_float(const MrnBrushContext *context, const char *name)
{
    return (float)mrn_operation_get_number(context->operation, name);
}

/* Descriptions that many brushes share. */
/* clang-format off */
#define MRN_STRENGTH_PARAMETER \
    {.name = "strength", \
     .label = N_("Strength"), \
     .help = N_("How far one pass goes"), \
     .type = MRN_TYPE_NUMBER, \
     .unit = MRN_UNIT_FRACTION, \
     .min = 0, \
     .max = 1, \
     .fallback = "1"}

#define MRN_ERASE_PARAMETER \
    {.name = "erase", \
     .label = N_("Erase"), \
     .help = N_("Takes away instead of adding"), \
     .type = MRN_TYPE_BOOLEAN, \
     .role = MRN_ROLE_INVERTS, \
     .fallback = "false"}
/* clang-format on */
