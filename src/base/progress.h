/* How far long work has come, and whether to stop. The worker reports; any other thread may watch and
 * cancel. Every function takes NULL for "nobody is watching". */
#pragma once

#include "base/error.h"

#include <stdatomic.h>

/* All zeros is a fresh one. */
typedef struct MrnProgress {
    struct MrnProgress *whole;
    double start, span;
    _Atomic float fraction;
    atomic_bool cancelled;
} MrnProgress;

/* A part whose 0 to 1 stands for `from` to `to` of `whole`, which must outlive it. */
MrnProgress mrn_progress_part(MrnProgress *whole, double from, double to);

/* Records a fraction from 0 to 1. Fails with MRN_ERROR_CANCELLED once the work is cancelled. */
bool mrn_progress_report(MrnProgress *progress, double fraction, GError **error);

double mrn_progress_get_fraction(const MrnProgress *progress);
bool mrn_progress_is_cancelled(const MrnProgress *progress);

/* Safe in a signal handler. */
void mrn_progress_cancel(MrnProgress *progress);
