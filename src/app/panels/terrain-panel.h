/* The terrain's size, spacing and height range. */
#pragma once

#include "app/tools/toolbox.h"

#include <gtk/gtk.h>

#define MRN_TYPE_TERRAIN_PANEL (mrn_terrain_panel_get_type())
G_DECLARE_FINAL_TYPE(MrnTerrainPanel, mrn_terrain_panel, MRN, TERRAIN_PANEL, GtkBox)

/* The toolbox must outlive the widget. */
void mrn_terrain_panel_connect(MrnTerrainPanel *self, MrnToolbox *toolbox);
