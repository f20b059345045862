/* What brushes are made with. */
#pragma once

#include "base/kernel.h"
#include "ops/operation.h"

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

/* Moves heights toward their targets by `share` times their weights, or away if that is negative. */
MRN_INLINE void mrn_brush_move_row(float *restrict heights, const float *targets, const float *weights,
                                   float share, int count)
{
    for (int i = 0; i < count; i++) {
        float moved = heights[i] + (targets[i] - heights[i]) * (share * weights[i]);
        heights[i] = weights[i] > 0.0f ? moved : heights[i];
    }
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
