/* The "win." actions, and the keys for them. */
#pragma once

#include "app/flows/context.h"
#include "app/tools/toolbox.h"
#include "app/view/viewport.h"

/* To the window of `flows`. All three must last as long as that. */
void mrn_window_add_actions(MrnFlowContext *flows, MrnToolbox *toolbox, MrnViewport *viewport);
void mrn_window_set_accelerators(GtkApplication *application);
