/* A number to type. Enter, or leaving the entry, takes it; text that is no number is put back. */
#pragma once

#include "ops/parameter.h"

#include <gtk/gtk.h>

#define MRN_TYPE_NUMBER_ENTRY (mrn_number_entry_get_type())
G_DECLARE_FINAL_TYPE(MrnNumberEntry, mrn_number_entry, MRN, NUMBER_ENTRY, GtkEntry)

/* Signal "entered" (): the user gave another value. */

/* Values are held within the limits. */
void mrn_number_entry_configure(MrnNumberEntry *self, MrnUnit unit, double min, double max);
void mrn_number_entry_set_value(MrnNumberEntry *self, double value);
double mrn_number_entry_get_value(MrnNumberEntry *self);
