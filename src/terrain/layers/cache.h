/* What live layers remember, and when it is out of date. ops/live/evaluate.h works them out.
 *
 * Composing notes in `below` what lies under such a layer now. In a tile where that is not the `input` that
 * it was worked out from, the layer is stale, and shows its old result moved by the difference: a stroke
 * under it shows at once. A frozen layer stays that way. A hidden one is left alone until it is shown. */
#pragma once

#include "terrain/change.h"

/* Has a layer worked out anew within `rect`, whatever lies under it. */
void mrn_cache_outdate(MrnLayer *layer, MrnRect rect);
/* Declares its result exact for what lies under it now. */
void mrn_cache_accept(MrnLayer *layer);

/* Around the tiles whose input has changed, and what is outdated. */
MrnRect mrn_cache_find_changed(const MrnLayer *layer);
bool mrn_cache_tile_has_changed(const MrnLayer *layer, int column, int row);

/* Whether a layer is waiting to be worked out. */
bool mrn_layer_is_stale(const MrnLayer *layer);
/* The index of the lowest that is, or -1. */
int mrn_layers_find_stale(const MrnTerrain *terrain);

/* For composing: notes a tile of one of the grids of the form under the layer. */
void mrn_cache_track(MrnLayer *layer, int grid, const MrnGrid *below, int column, int row);

/* Outdates the layers that an edit has affected other than through the ground under them. */
void mrn_cache_follow_edit(const MrnTerrain *before, MrnTerrain *after);

/* Empties all that can be worked out anew, the composite too, and says whether there was any. The terrain is
 * then fit only for storing, resampling, rearranging and mrn_cache_restore(). */
bool mrn_cache_forget(MrnTerrain *terrain);
/* Composes such a terrain. Until its layers are worked out, they show the results of `likeness`, which is
 * another state of it, or NULL. */
void mrn_cache_restore(MrnTerrain *terrain, const MrnTerrain *likeness);

/* Takes over the exact results that another state of the terrain has for stale layers. */
void mrn_cache_adopt(MrnTerrain *terrain, const MrnTerrain *donor);
/* Whether the live layers up to the one with that identity ask for the same work in both states. */
bool mrn_cache_asks_the_same(const MrnTerrain *a, const MrnTerrain *b, uint32_t id);
