/* Heights from one grid on the map to another, which may have other cells and another coordinate system. */
#pragma once

#include "terrain/terrain.h"

/* A box around the cells of `rect` at `from`, in cells at `to`: the least column and row, then the greatest.
 */
bool mrn_regrid_find_box(const MrnGeoreference *from, MrnRect rect, const MrnGeoreference *to, double box[4],
                         GError **error);

/* The cells of a tile for writing, which are voids if it was never written. */
float *mrn_grid_edit_voids(MrnGrid *grid, const MrnTilePart *part);
/* Makes voids of all the tiles that were never written. */
void mrn_grid_void_gaps(MrnGrid *grid);

/* Fills the voids of `to` wherever `from` has ground. It is cubic, held within the four nearest samples, and
 * linear beside voids and edges. */
bool mrn_regrid(const MrnGrid *from, const MrnGeoreference *from_place, MrnGrid *to,
                const MrnGeoreference *to_place, MrnProgress *progress, GError **error);
