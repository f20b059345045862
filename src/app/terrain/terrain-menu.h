/* The Terrain menu: the generators, erosion and filters of the operation table. */
#pragma once

#include "app/terrain/operation-panel.h"

/* Gives the window the action "operation", which opens the operation of that name in `panel`, and returns a
 * button for the header bar. The panel must last as long as the window. */
GtkWidget *mrn_terrain_menu_attach(GtkApplicationWindow *window, MrnOperationPanel *panel);
