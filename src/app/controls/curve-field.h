/* A curve as a row of upright bars, one for each of its evenly spaced points, from 0 to 1. */
#pragma once

#include <gtk/gtk.h>

#define MRN_TYPE_CURVE_FIELD (mrn_curve_field_get_type())
G_DECLARE_FINAL_TYPE(MrnCurveField, mrn_curve_field, MRN, CURVE_FIELD, GtkBox)

/* Signal "changed" (): a point has moved, whoever moved it. */

void mrn_curve_field_set_points(MrnCurveField *self, const double *points, int count);
/* The points joined by semicolons. */
char *mrn_curve_field_dup_text(MrnCurveField *self);
