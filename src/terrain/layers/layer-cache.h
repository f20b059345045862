/* What a live layer remembers, and when it is out of date. ops/live/evaluate.h works it out.
 *
 * Composing notes in `below` what lies under such a layer now. In a tile where that is not the `input` that
 * it was worked out from, the layer is stale, and shows its old result moved by the difference: a stroke
 * under it shows at once. A frozen layer stays that way. A hidden one is left alone until it is shown. */
#pragma once

#include "terrain/layers/layer.h"

/* Replaces MRN_N_FORM_GRIDS grids by copies of others. */
void mrn_form_copy(MrnGrid **form, MrnGrid *const *source);

/* Tells it from all other layers, even those that had its identity in a step that was undone. */
void mrn_cache_start_epoch(MrnLayer *layer);
/* Has a layer worked out anew within `rect`, whatever lies under it. */
void mrn_cache_outdate(MrnLayer *layer, MrnRect rect);
/* Declares its result exact for what lies under it now. */
void mrn_cache_accept(MrnLayer *layer);

/* Around the tiles whose input has changed, and what is outdated. */
MrnRect mrn_cache_find_changed(const MrnLayer *layer);
bool mrn_cache_tile_has_changed(const MrnLayer *layer, int column, int row);

/* Whether a layer is worked out whenever it changes; and whether it is waiting for that. */
bool mrn_layer_is_kept_exact(const MrnLayer *layer);
bool mrn_layer_is_stale(const MrnLayer *layer);

/* For composing: notes a tile of one of the grids of the form under the layer. */
void mrn_cache_track(MrnLayer *layer, int grid, const MrnGrid *below, int column, int row);
