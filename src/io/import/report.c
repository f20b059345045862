#include "io/import/report.h"

#define MOST_NOTES 12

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

void mrn_import_report_merge(MrnImportReport *report, const MrnImportReport *part)
{
    /* Notes that differ from tile to tile would drown the rest. */
    for (guint i = 0; part->notes && i < part->notes->len; i++)
        if (!report->notes || report->notes->len < MOST_NOTES)
            mrn_import_note(report, "%s", (const char *)part->notes->pdata[i]);
    report->format = part->format;
    report->guessed |= part->guessed;
    if (!report->bands && part->bands) {
        report->bands = g_strdupv(part->bands);
        report->band = part->band;
    }
}
