#include "base/fault.h"

#include <pthread.h>
#include <stdatomic.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static GError *errors[MRN_N_FAULTS];
static atomic_uint counts[MRN_N_FAULTS];

void mrn_fault_raise(MrnFault fault, GError *error)
{
    pthread_mutex_lock(&lock);
    g_clear_error(&errors[fault]);
    errors[fault] = error;
    counts[fault]++;
    pthread_mutex_unlock(&lock);
}

MrnFaultMark mrn_fault_mark(void)
{
    return (MrnFaultMark){{counts[MRN_FAULT_LOSS], counts[MRN_FAULT_FULL]}};
}

static bool check(MrnFault fault, MrnFaultMark mark, GError **error)
{
    if (counts[fault] == mark.counts[fault])
        return true;
    pthread_mutex_lock(&lock);
    g_clear_error(error);
    g_propagate_error(error, g_error_copy(errors[fault]));
    pthread_mutex_unlock(&lock);
    return false;
}

bool mrn_fault_check(MrnFaultMark mark, GError **error)
{
    return check(MRN_FAULT_LOSS, mark, error);
}

bool mrn_fault_check_any(MrnFaultMark mark, GError **error)
{
    return check(MRN_FAULT_LOSS, mark, error) && check(MRN_FAULT_FULL, mark, error);
}
