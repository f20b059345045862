/* The edit layers, roads and rivers, from the top down to the ground. */
#pragma once

#include "app/tools/toolbox.h"

#include <gtk/gtk.h>

#define MRN_TYPE_LAYER_PANEL (mrn_layer_panel_get_type())
G_DECLARE_FINAL_TYPE(MrnLayerPanel, mrn_layer_panel, MRN, LAYER_PANEL, GtkBox)

/* The toolbox must outlive the widget. */
void mrn_layer_panel_connect(MrnLayerPanel *self, MrnToolbox *toolbox);
