/* The program: its windows, its style and the "app." actions. */
#pragma once

#include <gtk/gtk.h>

#define MRN_TYPE_APPLICATION (mrn_application_get_type())
G_DECLARE_FINAL_TYPE(MrnApplication, mrn_application, MRN, APPLICATION, GtkApplication)

GtkApplication *mrn_application_new(void);

/* For signals: closes every window without asking. Unsaved work stays in the journals, and saves and exports
 * are cancelled and remove their temporary files. */
gboolean mrn_application_interrupt(void *application);
