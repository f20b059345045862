/* A small hillshaded map of the whole terrain that shows what is in view, and moves the view on a click. */
#pragma once

#include "app/view/context.h"

#define MRN_TYPE_OVERVIEW (mrn_overview_get_type())
G_DECLARE_FINAL_TYPE(MrnOverview, mrn_overview, MRN, OVERVIEW, GtkWidget)

/* `view` is borrowed for the overview's life. */
void mrn_overview_show(MrnOverview *self, const MrnViewContext *view);
/* Tells it that the view's ground has changed. */
void mrn_overview_refresh(MrnOverview *self);
