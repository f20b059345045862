#include "base/progress.h"

MrnProgress mrn_progress_part(MrnProgress *whole, double from, double to)
{
    return (MrnProgress){.whole = whole, .start = from, .span = to - from};
}

bool mrn_progress_report(MrnProgress *progress, double fraction, GError **error)
{
    for (MrnProgress *stage = progress; stage; stage = stage->whole) {
        atomic_store(&stage->fraction, (float)fraction);
        fraction = stage->start + stage->span * fraction;
    }
    return !mrn_progress_is_cancelled(progress) || mrn_fail(error, MRN_ERROR_CANCELLED, _("cancelled"));
}

double mrn_progress_get_fraction(const MrnProgress *progress)
{
    return progress ? atomic_load(&progress->fraction) : 0.0;
}

bool mrn_progress_is_cancelled(const MrnProgress *progress)
{
    for (; progress; progress = progress->whole)
        if (atomic_load(&progress->cancelled))
            return true;
    return false;
}

void mrn_progress_cancel(MrnProgress *progress)
{
    if (progress)
        atomic_store(&progress->cancelled, true);
}
