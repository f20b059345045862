/* Working out a terrain's composite from its ground and its layers, tile by tile. */
#pragma once

#include "terrain/terrain.h"

/* In the tiles that meet `rect`, after layers or the ground changed. */
void mrn_layers_compose(MrnTerrain *terrain, MrnRect rect);
/* The same, wherever one layer has tiles, or any of several. */
void mrn_layers_compose_under(MrnTerrain *terrain, const MrnLayer *layer);
void mrn_layers_compose_under_all(MrnTerrain *terrain, const MrnLayer *const *layers, int count);

/* The heights and the traces of one tile. */
void mrn_layers_compose_heights(MrnTerrain *terrain, int column, int row);
void mrn_layers_compose_traces(MrnTerrain *terrain, int column, int row);
/* The heights, when nothing has changed under the live layer at `index`, which is shown. */
void mrn_layers_compose_heights_from(MrnTerrain *terrain, int index, int column, int row);

/* Whether a layer changes any heights in a tile. */
bool mrn_layer_shows_on(const MrnLayer *layer, int column, int row);
/* Applies such a layer, at its opacity and through its mask, to a whole tile of heights. */
void mrn_layer_apply_to_tile(const MrnLayer *layer, int column, int row, float *heights);
