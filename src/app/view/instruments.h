/* The compass and the scale bar. */
#pragma once

#include <gtk/gtk.h>

/* A GtkDrawingAreaDrawFunc; `view` is a MrnViewContext. The scale holds at the centre of the view. */
void mrn_instruments_draw(GtkDrawingArea *area, cairo_t *cairo, int width, int height, void *view);
