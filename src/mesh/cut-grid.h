/* A regular grid without the cells that hold a hole. It keeps only the runs of cells and of vertices that are
 * left in each row, so its memory follows the outline of the holes and not the area of the ground. Vertices
 * and cells are numbered without gaps, in rows from the north-west. */
#pragma once

#include "terrain/terrain.h"

/* An edge with ground on its left only, seen from above. */
typedef struct {
    uint32_t from, to;
} MrnOpenEdge;

/* Where a vertex lies among the grid's lines. */
typedef struct {
    int column, row;
    int run;         /* the vertices from this one on that follow each other eastward */
    bool drawn_back; /* the southern one of two that stand for the same corner */
} MrnGridPlace;

typedef struct MrnCutGrid MrnCutGrid;

/* The vertices along a side of `samples` samples. */
static inline int mrn_count_grid_lines(int samples, int step)
{
    return (samples - 2) / step + 2;
}

/* Of a grid with a vertex at every `step`th sample of `rect`, and on its last row and column. For a `solid`,
 * two cells that touch only at a corner get a vertex each, and the open edges are listed. */
MrnCutGrid *mrn_cut_grid_new(const MrnTerrain *terrain, MrnRect rect, int step, bool solid, GError **error);
void mrn_cut_grid_free(MrnCutGrid *grid);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnCutGrid, mrn_cut_grid_free)

uint32_t mrn_cut_grid_count_vertices(const MrnCutGrid *grid);
uint32_t mrn_cut_grid_count_cells(const MrnCutGrid *grid);
/* Of MrnOpenEdge. */
GArray *mrn_cut_grid_get_open_edges(const MrnCutGrid *grid);

MrnGridPlace mrn_cut_grid_find_vertex(const MrnCutGrid *grid, uint32_t vertex);
/* The numbers of a cell's western corners; the eastern ones come next. */
void mrn_cut_grid_find_cell(const MrnCutGrid *grid, uint32_t cell, uint32_t *north, uint32_t *south);
