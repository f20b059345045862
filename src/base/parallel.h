/* Loops on all cores. Results must not depend on which thread takes which index, or in what order. */
#pragma once

#include "base/progress.h"

typedef void (*MrnTaskFunc)(int index, void *data);

/* Calls `task` for each index below `count`, and returns when all are done. Indices are handed out in
 * rising order. The caller works too, so loops may nest, and several threads may run loops at once. */
void mrn_parallel_for(int count, MrnTaskFunc task, void *data);

/* The same with progress. Once cancelled it skips the remaining indices and fails; with an `error` to
 * set, also after a fault (base/fault.h). */
bool mrn_parallel_run(int count, MrnTaskFunc task, void *data, MrnProgress *progress, GError **error);

/* Whether the loops that this thread starts from now on, and those nested in them, can wait: the other cores
 * leave them for any loop that cannot, such as that of a stroke or a frame. Gives the setting before. */
bool mrn_parallel_set_background(bool background);

/* The cores that this process may use, or MORAINE_THREADS. */
int mrn_parallel_get_threads(void);

/* Uses at most `threads` from now on; 0 lifts the limit. */
void mrn_parallel_limit_threads(int threads);
