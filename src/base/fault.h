/* Failures in code that cannot return one: reading a cell may need a disk. They are counted here, and work
 * asks at its end whether any happened since it began. A fault in one thread thus fails all the work under
 * way, which errs on the safe side. */
#pragma once

#include "base/error.h"

typedef enum {
    MRN_FAULT_LOSS, /* cells could not be read, and zeros stood in for them: no result may be kept */
    MRN_FAULT_FULL, /* cells could not leave memory: all is still right, but work should stop */
    MRN_N_FAULTS
} MrnFault;

typedef struct {
    unsigned counts[MRN_N_FAULTS];
} MrnFaultMark;

/* Takes the error. */
void mrn_fault_raise(MrnFault fault, GError *error);

MrnFaultMark mrn_fault_mark(void);

/* Fails, with the last such error, if there was a loss since the mark. It replaces an error that is already
 * set, which the zeros may have caused. */
bool mrn_fault_check(MrnFaultMark mark, GError **error);
/* The same for faults of any kind. */
bool mrn_fault_check_any(MrnFaultMark mark, GError **error);
