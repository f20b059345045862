/* One line for one number: a bar to drag, with its label inside, and an entry that also takes values
 * beyond the bar. */
#pragma once

#include "ops/parameter.h"

#include <gtk/gtk.h>

typedef struct {
    double low, high; /* the ends of the bar */
    double min, max;  /* the limits of the entry */
    MrnUnit unit;
    bool logarithmic, whole;
    bool open_ended; /* the ends of the bar stand for the limits */
} MrnSliderRange;

#define MRN_TYPE_SLIDER_FIELD (mrn_slider_field_get_type())
G_DECLARE_FINAL_TYPE(MrnSliderField, mrn_slider_field, MRN, SLIDER_FIELD, GtkBox)

/* Signal "changed" (): the user gave another value. */

void mrn_slider_field_configure(MrnSliderField *self, const char *label, MrnSliderRange range);
void mrn_slider_field_set_value(MrnSliderField *self, double value);
double mrn_slider_field_get_value(MrnSliderField *self);

/* `value` to three digits. */
double mrn_round_for_showing(double value);
