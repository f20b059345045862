/* Chooses a new terrain: flat, or a landscape picked from thumbnails. */
#pragma once

#include "app/session.h"

#include <gtk/gtk.h>

#define MRN_TYPE_NEW_DIALOG (mrn_new_dialog_get_type())
G_DECLARE_FINAL_TYPE(MrnNewDialog, mrn_new_dialog, MRN, NEW_DIALOG, GtkWindow)

/* Once made, the terrain takes the place of the session's document: ask about unsaved changes first. */
MrnNewDialog *mrn_new_dialog_present(GtkWindow *parent, MrnSession *session);
