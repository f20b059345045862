/* Chooses a new terrain: flat, or a landscape picked from thumbnails. */
#pragma once

#include "app/flows/context.h"

#define MRN_TYPE_NEW_DIALOG (mrn_new_dialog_get_type())
G_DECLARE_FINAL_TYPE(MrnNewDialog, mrn_new_dialog, MRN, NEW_DIALOG, GtkWindow)

/* Once made, the terrain takes the place of the window's document, after the question about unsaved
 * changes. */
MrnNewDialog *mrn_new_dialog_present(MrnFlowContext *context);
