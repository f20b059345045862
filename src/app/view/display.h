/* What the machine's screens are like, and how GTK composites its windows there. */
#pragma once

#include <gtk/gtk.h>

/* Call once, before any window is shown. Where OpenGL runs on the processor, this makes GTK draw its widgets
 * with cairo, which repaints only what changed and is then several times faster. GSK_RENDERER overrides it.
 */
void mrn_display_prepare(GdkDisplay *display);

/* The screen's pixels along one unit of a surface: 1.25 at 125 %, where its scale factor is 2. */
double mrn_display_get_scale(GdkSurface *surface);

/* How long the machine has been suspended since it started. */
double mrn_display_get_seconds_asleep(void);
