#include "io/import/report.h"

void mrn_import_report_clear(MrnImportReport *report)
{
    g_clear_pointer(&report->notes, g_ptr_array_unref);
    g_strfreev(report->bands);
    *report = (MrnImportReport){0};
}
