/* Offering back the work that a crash left behind. */
#pragma once

#include "app/flows/context.h"

/* Offers the work that belongs to the window's file and, with `all`, any other too, one after another. Then
 * it calls `finished`, unless the window has closed. `free` gets `data` in either case. */
void mrn_recovery_flow_offer(MrnFlowContext *context, bool all, void (*finished)(void *data), void *data,
                             GDestroyNotify free);

/* Whether there is work to offer once the file at `path` is open. */
bool mrn_recovery_flow_has_work(const char *path);
