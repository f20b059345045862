/* The compass and the scale bar. */
#pragma once

#include <gtk/gtk.h>

/* A GtkDrawingAreaDrawFunc; `viewport` is the MrnViewport. The scale holds at the centre of the view. */
void mrn_instruments_draw(GtkDrawingArea *area, cairo_t *cairo, int width, int height, void *viewport);
