/* The flow, wear and sediment that erosion leaves in a sculpt layer.
 *
 * They lie on the traces below as premultiplied colour lies on a picture: `cover` hides what is below, and
 * the layer's own amounts are added. So erosion that only adds covers nothing, and holds nothing of another
 * layer's. */
#pragma once

#include "terrain/layers/layer.h"

/* One tile of them. */
typedef struct {
    uint8_t amounts[MRN_N_TRACES][MRN_TILE_CELLS];
    uint8_t cover[MRN_TILE_CELLS];
} MrnTraceTile;

bool mrn_layer_has_traces_on(const MrnLayer *layer, int column, int row);

/* A layer's traces as its opacity and its mask show them. Those of a live layer cover all below. */
void mrn_trace_tile_read(MrnTraceTile *traces, const MrnLayer *layer, int column, int row);

/* Lays them on MRN_N_TRACES grids of bytes, such as the ground's. */
void mrn_trace_tile_lay_on_grids(const MrnTraceTile *traces, MrnGrid *const *grids, int column, int row);
/* Lays them on a sculpt layer's own, so that they show in full at its present opacity. */
void mrn_trace_tile_lay_on_layer(const MrnTraceTile *traces, MrnLayer *layer, int column, int row);
