/* The tools, and the options of the one in hand. */
#pragma once

#include "app/tools/toolbox.h"

#include <gtk/gtk.h>

#define MRN_TYPE_TOOL_PANEL (mrn_tool_panel_get_type())
G_DECLARE_FINAL_TYPE(MrnToolPanel, mrn_tool_panel, MRN, TOOL_PANEL, GtkBox)

/* The toolbox must outlive the widget. */
void mrn_tool_panel_connect(MrnToolPanel *self, MrnToolbox *toolbox);
