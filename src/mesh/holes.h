/* Where holes cut a mesh. A cell is named by its north-west sample. */
#pragma once

#include "terrain/terrain.h"

/* Whether any sample of `rect` is a hole. */
bool mrn_holes_touch(const MrnTerrain *terrain, MrnRect rect);

/* Whether one of the cell's corners is a hole. Cells outside the terrain are not cut. */
bool mrn_holes_cut_cell(const MrnTerrain *terrain, int x, int y);

/* Sets a byte for each sample of `rect` that has both cut and whole cells around it. */
void mrn_holes_mark_outline(const MrnTerrain *terrain, MrnRect rect, uint8_t *marks);
