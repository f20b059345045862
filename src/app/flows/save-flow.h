/* Saving, and asking about unsaved work before it would be lost. */
#pragma once

#include "app/window.h"

void mrn_save_flow_save(MrnWindow *window, bool as_new_file);
void mrn_save_flow_save_script(MrnWindow *window);

/* Calls `proceed` once there is no unsaved work, or the user has let it go; never if they cancel. `free`,
 * which may be NULL, gets `data` in either case. */
typedef void (*MrnProceedFunc)(MrnWindow *window, void *data);
void mrn_save_flow_confirm(MrnWindow *window, MrnProceedFunc proceed, void *data, GDestroyNotify free);

/* Waits for files being written, confirms, and destroys the window. */
void mrn_save_flow_close(MrnWindow *window);
