/* A terrain's stack of layers. `terrain->heights`, `planes` and `color` hold the composite that everyone
 * sees; edit.h and coat.h fill the layers. */
#pragma once

#include "terrain/layers/compose.h"

/* The index of the layer of that name, or with that identity; or -1. */
int mrn_layers_find(const MrnTerrain *terrain, const char *name);
int mrn_layers_find_id(const MrnTerrain *terrain, uint32_t id);
/* That of the nearest layer under `index` that is a paint layer, or is none; or MRN_GROUND_LAYER. */
int mrn_layers_find_under(const MrnTerrain *terrain, int index, bool is_paint);

/* Puts an empty layer on top; a live one has yet to be given its recipe. The pointer is valid until layers
 * are next added, moved or removed. */
MrnLayer *mrn_layers_add(MrnTerrain *terrain, const char *name, MrnLayerKind kind);
/* These keep the chosen layers chosen, and the composite up to date. The copy lies right above. */
MrnLayer *mrn_layers_duplicate(MrnTerrain *terrain, int index, const char *name);
void mrn_layers_remove(MrnTerrain *terrain, int index);
void mrn_layers_move(MrnTerrain *terrain, int index, int to);

/* Shows one layer alone, or a live one with those under it. -1 shows again what was hidden for that. */
void mrn_layers_solo(MrnTerrain *terrain, int index);

/* Has a spline follow the ground, or not. */
void mrn_layer_set_following(MrnLayer *layer, bool follows);

/* Gives a live layer its exact result for what lies under it, and composes where that is news. */
void mrn_layers_set_result(MrnTerrain *terrain, int index, MrnGrid *const *result);

/* Makes the composite the ground. Of the layers, only the paint of the lowest `count` is left. */
void mrn_layers_flatten(MrnTerrain *terrain, int count);
/* The terrain that a live layer works on: the stack under it, flattened. */
MrnTerrain *mrn_layers_dup_under(const MrnTerrain *terrain, int index);

/* Hides the layers from `first` up that have heights. It may spare the sculpt layers that lie under all live
 * ones. Returns whether there were any. */
bool mrn_layers_hide_from(MrnTerrain *terrain, int first, bool spares_sculpting);

/* Fails, naming the layer, unless the one that takes heights is open and for sculpting. */
bool mrn_layers_check_editable(const MrnTerrain *terrain, GError **error);
