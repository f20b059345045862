/* Saving, and asking about unsaved work before it would be lost. */
#pragma once

#include "app/flows/context.h"

void mrn_save_flow_save(MrnFlowContext *context, bool as_new_file);
void mrn_save_flow_save_script(MrnFlowContext *context);

/* Calls `proceed` once there is no unsaved work, or the user has let it go; never if they cancel. `free`,
 * which may be NULL, gets `data` in either case. */
typedef void (*MrnProceedFunc)(MrnFlowContext *context, void *data);
void mrn_save_flow_confirm(MrnFlowContext *context, MrnProceedFunc proceed, void *data, GDestroyNotify free);

/* Waits for files being written, confirms, and destroys the window. */
void mrn_save_flow_close(MrnFlowContext *context);
