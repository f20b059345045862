/* What to do with a preset's folder, in a window that can stay open beside the other program. */
#pragma once

#include "io/presets/steps.h"

#include <gtk/gtk.h>

/* Takes the place of any such window that `parent` has. The first piece of `steps` is its title. */
GtkWindow *mrn_steps_window_present(GtkWindow *parent, const MrnSteps *steps, const char *folder);
