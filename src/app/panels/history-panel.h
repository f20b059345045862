/* The steps that were made; choosing one goes to it. */
#pragma once

#include "app/tools/toolbox.h"

#include <gtk/gtk.h>

#define MRN_TYPE_HISTORY_PANEL (mrn_history_panel_get_type())
G_DECLARE_FINAL_TYPE(MrnHistoryPanel, mrn_history_panel, MRN, HISTORY_PANEL, GtkBox)

/* The toolbox must outlive the widget. */
void mrn_history_panel_connect(MrnHistoryPanel *self, MrnToolbox *toolbox);
