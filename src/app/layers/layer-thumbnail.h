/* A small map of what a layer holds, or of its mask. It is drawn in the background, since the cells of a
 * large terrain may be on disk. */
#pragma once

#include "terrain/terrain.h"

#include <gtk/gtk.h>

#define MRN_TYPE_LAYER_THUMBNAIL (mrn_layer_thumbnail_get_type())
G_DECLARE_FINAL_TYPE(MrnLayerThumbnail, mrn_layer_thumbnail, MRN, LAYER_THUMBNAIL, GtkBox)

/* `index` may be MRN_GROUND_LAYER. Nothing is drawn anew unless the cells are others. */
void mrn_layer_thumbnail_show(MrnLayerThumbnail *self, const MrnTerrain *terrain, int index);
void mrn_layer_thumbnail_show_mask(MrnLayerThumbnail *self, const MrnTerrain *terrain, int index);
