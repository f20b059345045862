/* A column of controls for parameters of an operation, built from their descriptions. */
#pragma once

#include "ops/operation.h"

#include <gtk/gtk.h>

#define MRN_TYPE_PARAMETER_CONTROLS (mrn_parameter_controls_get_type())
G_DECLARE_FINAL_TYPE(MrnParameterControls, mrn_parameter_controls, MRN, PARAMETER_CONTROLS, GtkBox)

/* Signal "changed" (const char *name): the user has changed that parameter of the operation. */

/* Edits `operation`, which must last until the next call. `names` are joined by spaces, and those that the
 * operation lacks are passed over; "*" stands for all of its own, and "masks" for the masks. An optional
 * number gets a check box, unless its name ends in "!". Binding again with the same type and names keeps
 * the widgets, so it also serves to show new values or another terrain. */
void mrn_parameter_controls_bind(MrnParameterControls *self, MrnOperation *operation,
                                 const MrnTerrain *terrain, const char *names);

/* Gives the required parameters that have no value one that suits the terrain. With `rescale`, also replaces
 * those in proportion to the terrain that have one. */
void mrn_operation_fill_for_terrain(MrnOperation *operation, const MrnTerrain *terrain, bool rescale);
