/* The parameters of one whole-terrain operation, with its result shown in the view until it is applied or
 * cancelled.
 * Taking it out of the window stops its work.
 *
 * Signals:
 *   "opening" ()  it needs a place in the window
 *   "closed" ()   it has been applied or cancelled */
#pragma once

#include "app/tools/toolbox.h"

#include <gtk/gtk.h>

#define MRN_TYPE_OPERATION_PANEL (mrn_operation_panel_get_type())
G_DECLARE_FINAL_TYPE(MrnOperationPanel, mrn_operation_panel, MRN, OPERATION_PANEL, GtkBox)

void mrn_operation_panel_connect(MrnOperationPanel *self, MrnToolbox *toolbox);

/* Starts with the values that the operation last had on this terrain. */
void mrn_operation_panel_open(MrnOperationPanel *self, const MrnOperationType *type);
/* Leaves the terrain as it was. Does nothing while the panel is closed. */
void mrn_operation_panel_cancel(MrnOperationPanel *self);
