/* The materials as thumbnails, the chosen one's look and rule, and the colour map. */
#pragma once

#include "app/tools/toolbox.h"

#include <gtk/gtk.h>

#define MRN_TYPE_MATERIAL_PANEL (mrn_material_panel_get_type())
G_DECLARE_FINAL_TYPE(MrnMaterialPanel, mrn_material_panel, MRN, MATERIAL_PANEL, GtkBox)

/* The toolbox must outlive the widget. */
void mrn_material_panel_connect(MrnMaterialPanel *self, MrnToolbox *toolbox);
