/* The "win." actions, and the keys for them. */
#pragma once

#include "app/window.h"

void mrn_window_add_actions(MrnWindow *window);
void mrn_window_set_accelerators(GtkApplication *application);
