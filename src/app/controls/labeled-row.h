/* A row of a form: its "label" property, with a mnemonic for the first control, and then the controls. Rows
 * with the same parent line up, and so do those in a box of the CSS class "subform" inside it. */
#pragma once

#include <gtk/gtk.h>

#define MRN_TYPE_LABELED_ROW (mrn_labeled_row_get_type())
G_DECLARE_FINAL_TYPE(MrnLabeledRow, mrn_labeled_row, MRN, LABELED_ROW, GtkBox)
