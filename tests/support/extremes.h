/* Seeded random operations, with values drawn from the table's own descriptions. Whatever is drawn runs in
 * milliseconds, as terrains stay small; much of it is refused. */
#pragma once

#include "ops/operation.h"

/* Any operation of the table, undo and redo included. `wildness`, from 0 to 1, is the chance that a number
 * lies at or near a limit of its parameter, and not in the range of its slider. */
MrnOperation *extremes_draw_operation(GRand *random, const MrnTerrain *terrain, double wildness);
/* The same for one type. */
MrnOperation *extremes_draw_values(GRand *random, const MrnOperationType *type, const MrnTerrain *terrain,
                                   double wildness);

/* Small rough ground that spans two tiles; for odd seeds, with oblong cells and a georeference. */
MrnTerrain *extremes_new_terrain(uint32_t seed);

/* Applies wild operations until one is accepted. Those that are refused must leave the terrain as it was.
 * With --verbose, each is logged as a line of a script. */
void extremes_step(GRand *random, MrnTerrain *terrain);
