/* The Terrain menu: the generators, erosion and filters of the operation table. */
#pragma once

#include "app/window.h"

/* Gives the window the action "operation", whose target is an operation's name, and returns a button for the
 * header bar. */
GtkWidget *mrn_terrain_menu_attach(MrnWindow *window);
