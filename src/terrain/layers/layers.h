/* A terrain's stack of layers. `terrain->heights` and `terrain->planes` hold the composite that everyone
 * sees; edit.h fills the layers. */
#pragma once

#include "terrain/terrain.h"

/* The index of the layer of that name, or with that identity; or -1. */
int mrn_layers_find(const MrnTerrain *terrain, const char *name);
int mrn_layers_find_id(const MrnTerrain *terrain, uint32_t id);

/* Puts an empty layer on top. The pointer is valid until layers are next added, moved or removed. */
MrnLayer *mrn_layers_add(MrnTerrain *terrain, const char *name, MrnLayerKind kind);
/* These keep `active_layer` on the same layer, and the composite up to date. */
void mrn_layers_remove(MrnTerrain *terrain, int index);
void mrn_layers_move(MrnTerrain *terrain, int index, int to);

/* Works out the composite anew in the tiles that meet `rect`, after layers or the ground changed. */
void mrn_layers_compose(MrnTerrain *terrain, MrnRect rect);
/* The same, wherever one layer has tiles, or any of several. */
void mrn_layers_compose_under(MrnTerrain *terrain, const MrnLayer *layer);
void mrn_layers_compose_under_all(MrnTerrain *terrain, const MrnLayer *const *layers, int count);
/* The two halves of that, for one tile. */
void mrn_layers_compose_heights(MrnTerrain *terrain, int column, int row);
void mrn_layers_compose_traces(MrnTerrain *terrain, int column, int row);

/* Whether a layer changes any heights in a tile. */
bool mrn_layer_shows_on(const MrnLayer *layer, int column, int row);
/* Applies one layer, at its opacity, to a whole tile of heights. */
void mrn_layer_apply_to_tile(const MrnLayer *layer, int column, int row, float *heights);

/* Fails, naming the layer, if the chosen one is locked, hidden, faded out or a spline. */
bool mrn_layers_check_editable(const MrnTerrain *terrain, GError **error);
