/* One layer in the list, or the ground. */
#pragma once

#include "app/session.h"

#include <gtk/gtk.h>

#define MRN_TYPE_LAYER_ROW (mrn_layer_row_get_type())
G_DECLARE_FINAL_TYPE(MrnLayerRow, mrn_layer_row, MRN, LAYER_ROW, GtkListBoxRow)

/* The session must outlive the row. */
MrnLayerRow *mrn_layer_row_new(MrnSession *session);
/* A layer of the session's present terrain, or MRN_GROUND_LAYER. */
void mrn_layer_row_show(MrnLayerRow *self, int index);
