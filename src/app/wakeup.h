/* Calling a function in the window's thread at the request of any other. */
#pragma once

#include <glib.h>

GSource *mrn_wakeup_new(void (*function)(void *data), void *data);
/* From the window's thread, once no other will send it. A call that is still due is dropped. */
void mrn_wakeup_free(GSource *wakeup);

/* From any thread. Several that are sent before the call count as one. */
void mrn_wakeup_send(void *wakeup);
