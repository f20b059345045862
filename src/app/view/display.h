/* Choosing how GTK composites its windows. */
#pragma once

#include <gtk/gtk.h>

/* Call once, before any window is shown. Where OpenGL runs on the processor, this makes GTK draw its widgets
 * with cairo, which repaints only what changed and is then several times faster. GSK_RENDERER overrides it.
 */
void mrn_display_prepare(GdkDisplay *display);
