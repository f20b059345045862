#include "io/import/report.h"

void mrn_import_report_clear(MrnImportReport *report)
{
    g_clear_pointer(&report->notes, g_ptr_array_unref);
    g_strfreev(report->bands);
    *report = (MrnImportReport){0};
}

void mrn_import_note(MrnImportReport *report, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *note = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (!report->notes)
        report->notes = g_ptr_array_new_with_free_func(g_free);
    if (!g_ptr_array_find_with_equal_func(report->notes, note, g_str_equal, NULL))
        g_ptr_array_add(report->notes, g_utf8_make_valid(note, -1));
}
