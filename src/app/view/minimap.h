/* A small hillshaded map of the whole terrain that shows what is in view, and moves the view on a click. */
#pragma once

#include "app/view/context.h"

#define MRN_TYPE_MINIMAP (mrn_minimap_get_type())
G_DECLARE_FINAL_TYPE(MrnMinimap, mrn_minimap, MRN, MINIMAP, GtkWidget)

/* `view` is borrowed for the overview's life. */
void mrn_minimap_show(MrnMinimap *self, const MrnViewContext *view);
/* Tells it that the view's ground has changed. */
void mrn_minimap_refresh(MrnMinimap *self);
