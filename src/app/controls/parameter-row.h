/* The controls for one parameter of an operation, chosen by its type. */
#pragma once

#include "ops/operation.h"

#include <gtk/gtk.h>

#define MRN_TYPE_PARAMETER_ROW (mrn_parameter_row_get_type())
G_DECLARE_FINAL_TYPE(MrnParameterRow, mrn_parameter_row, MRN, PARAMETER_ROW, GtkBox)

/* Signal "edited" (const char *name, const char *text): the user gave a value, as a script spells it, or
 * took it away (NULL). */

/* With `switchable`, an optional parameter gets a check box. Points and paths have no controls: NULL. */
MrnParameterRow *mrn_parameter_row_new(const MrnParameter *parameter, bool switchable);

/* Shows the operation's value, with sliders and material names that suit the terrain. */
void mrn_parameter_row_refresh(MrnParameterRow *self, const MrnOperation *operation,
                               const MrnTerrain *terrain);

/* The value that a parameter without a fallback starts with on this terrain; NULL if there is none. */
char *mrn_parameter_dup_start(const MrnParameter *parameter, const MrnTerrain *terrain);
