/* Standard error: messages, and a progress bar while it is a terminal. */
#pragma once

#include "base/progress.h"

/* Makes Ctrl+C and termination cancel the returned progress, and shows it once the work has taken a moment.
 */
MrnProgress *mrn_terminal_start(void);
void mrn_terminal_stop(void);

/* Prints one line, clear of the bar. */
void mrn_terminal_say(const char *prefix, const char *message);
