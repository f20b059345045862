/* What the live layers of a whole stack remember (layer-cache.h): outdating it, dropping it and sharing it.
 */
#pragma once

#include "terrain/change.h"
#include "terrain/layers/layer-cache.h"

/* The index of the lowest layer that is stale, or -1. */
int mrn_layers_find_stale(const MrnTerrain *terrain);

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
