/* The tool's hint, the progress of background work, and the ground under the pointer. */
#pragma once

#include "app/tools/toolbox.h"

#include <gtk/gtk.h>

#define MRN_TYPE_STATUS_BAR (mrn_status_bar_get_type())
G_DECLARE_FINAL_TYPE(MrnStatusBar, mrn_status_bar, MRN, STATUS_BAR, GtkBox)

/* The toolbox must outlive the widget. */
void mrn_status_bar_connect(MrnStatusBar *self, MrnToolbox *toolbox);

/* `ground` may be NULL. */
void mrn_status_bar_show_ground(MrnStatusBar *self, const double ground[3]);
