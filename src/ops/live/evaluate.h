/* Working out stale live layers (terrain/layers/layer-cache.h), and the splines that follow the ground.
 *
 * Nothing does so until the result is needed, so a thousand strokes under erosion erode once. Since every
 * operation first works out what it reads, it makes no difference to the terrain when that happens. */
#pragma once

#include "ops/operation.h"

/* One stale layer, over exact ones. If it fails or is cancelled the terrain is as it was, and the error names
 * the layer. */
bool mrn_live_settle_layer(MrnTerrain *terrain, int index, MrnProgress *progress, GError **error);
/* The lowest `count` layers, or all. If one fails, those under it stay worked out. */
bool mrn_live_settle_lowest(MrnTerrain *terrain, int count, MrnProgress *progress, GError **error);
bool mrn_live_settle(MrnTerrain *terrain, MrnProgress *progress, GError **error);

/* Whether the layers that an operation reads are exact, and making them so. */
bool mrn_live_is_ready_for(const MrnOperation *operation, const MrnTerrain *terrain);
bool mrn_live_prepare_for(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                          GError **error);

/* The ground that the live layer at `index` works on, with the selection that it has kept. */
MrnTerrain *mrn_live_dup_ground(const MrnTerrain *terrain, int index, const MrnOperation *operation);

/* Whether an operation's work can be kept to the tiles near an edit. */
bool mrn_live_is_local(const MrnOperationType *type);

/* Resamples what was sculpted and painted, and leaves the live layers stale. On failure the terrain is fit
 * only to be freed. */
bool mrn_live_resize(MrnTerrain *terrain, int width, int height, MrnProgress *progress, GError **error);
bool mrn_live_respace(MrnTerrain *terrain, double spacing, MrnProgress *progress, GError **error);
