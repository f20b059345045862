/* The Preferences dialog. */
#pragma once

#include <gtk/gtk.h>

void mrn_preferences_present(GtkWindow *parent);
