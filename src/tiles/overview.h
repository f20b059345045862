/* Coarse levels of a large grid, so that a far view reads little: every 8th cell, every 32nd, and so on. That
 * of floats also has the differences between each such cell's neighbours, and a tree of bounds.
 *
 * An overview never changes, and knows which tiles it was made from. Readers take the cells of any other tile
 * from the grid, so one that is out of date is slower but never wrong. A grid and all its copies are one
 * lineage, and share the overview that was made last. */
#pragma once

#include "tiles/bounds.h"

/* An overview serves lattices whose step and first sample are multiples of this. */
#define MRN_OVERVIEW_STEP 8

/* The overview of this very grid. The work follows the tiles that differ from those of the last one. NULL for
 * a small grid, or if cancelled. */
MrnOverview *mrn_overview_update(const MrnGrid *grid, MrnProgress *progress);
void mrn_overview_unref(MrnOverview *overview);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnOverview, mrn_overview_unref)

/* Starts a lineage of the grid's own, with the overview that it has now: updating that then leaves the
 * overview of its earlier copies as it is. */
void mrn_overview_branch(MrnGrid *grid);

/* NULL but for floats. */
const MrnBoundsTree *mrn_overview_get_bounds(const MrnOverview *overview);

/* A step near `step` with which a lattice from the north-west sample reads little of a large grid. It is no
 * smaller than `least`. */
int mrn_overview_choose_step(const MrnGrid *grid, int step, int least);

/* For floats: each cell's east neighbour less its west one, and its south neighbour less its north one.
 * Beyond the edge, the neighbour is the cell itself. */
void mrn_grid_read_differences(const MrnGrid *grid, MrnLattice lattice, float *east, float *south);

/* For storing and loading. The overview of a grid of zeros, or NULL for a small grid. */
MrnOverview *mrn_overview_new(const MrnGrid *grid);
/* Its grids, as MrnNamedGrid. */
GArray *mrn_overview_name_grids(MrnOverview *overview);
/* Declares a new overview, whose grids have been filled, to be that of `grid`. */
void mrn_overview_attach(MrnOverview *overview, const MrnGrid *grid);
/* Lets a grid use the overview of another that has many of its tiles. Nothing happens if they differ in size.
 */
void mrn_overview_inherit(const MrnGrid *grid, const MrnGrid *from);

/* For grid-access.c. False, having read nothing, if there is no overview for the lattice. */
bool mrn_overview_read(const MrnGrid *grid, MrnLattice lattice, void *cells);
