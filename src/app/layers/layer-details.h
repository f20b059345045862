/* The settings of the marked layer, and the parameters of a live one. */
#pragma once

#include "app/tools/toolbox.h"

#include <gtk/gtk.h>

#define MRN_TYPE_LAYER_DETAILS (mrn_layer_details_get_type())
G_DECLARE_FINAL_TYPE(MrnLayerDetails, mrn_layer_details, MRN, LAYER_DETAILS, GtkBox)

void mrn_layer_details_connect(MrnLayerDetails *self, MrnToolbox *toolbox);
