/* Changes to the chosen road or river, as operations. Each does nothing while none is chosen. Those with
 * a `key` are adjustments; see mrn_session_adjust(). */
#pragma once

#include "app/tools/toolbox.h"

/* Makes one between two points of the ground, with the tool's settings, and chooses it. */
void mrn_spline_edit_start(MrnToolbox *toolbox, const double from[3], const double to[3]);
/* The same with the Route tool. */
void mrn_spline_edit_route(MrnToolbox *toolbox, const double from[3], const double to[3]);

/* The new point gets this index, and is chosen. */
void mrn_spline_edit_insert(MrnToolbox *toolbox, int index, const double ground[3]);

/* These act on the chosen point. Removing one of the last two removes the spline. */
void mrn_spline_edit_move(MrnToolbox *toolbox, const double ground[3], const char *key);
void mrn_spline_edit_shape_point(MrnToolbox *toolbox, double height, double width);
void mrn_spline_edit_remove_point(MrnToolbox *toolbox);

/* Gives the whole spline the tool's value of one parameter, or seeks the last route anew with it. */
void mrn_spline_edit_take_setting(MrnToolbox *toolbox, const char *name);
