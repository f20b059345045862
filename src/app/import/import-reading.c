#include "app/import/import-reading.h"

#include "io/import/picture.h"

#include <string.h>

static bool read_file(void *data, MrnProgress *progress, GError **error)
{
    MrnImportReading *reading = data;
    if (reading->use == MRN_IMPORT_AS_TERRAIN)
        reading->terrain = mrn_import(reading->path, &reading->options, &reading->report, progress, error);
    else
        reading->picture =
            mrn_picture_lay(reading->path, reading->ground, reading->use == MRN_IMPORT_AS_WEIGHTS,
                            &reading->report, progress, error);
    return reading->terrain || reading->picture;
}

static void free_reading(void *data)
{
    MrnImportReading *reading = data;
    g_free(reading->path);
    mrn_import_options_clear(&reading->options);
    g_clear_pointer(&reading->terrain, mrn_terrain_free);
    mrn_terrain_free(reading->ground);
    mrn_grid_free(reading->picture);
    mrn_import_report_clear(&reading->report);
    g_free(reading);
}

const MrnJobType mrn_import_reading_job = {.work = read_file, .free = free_reading};

char *mrn_import_dup_notes(const MrnImportReport *report)
{
    GString *text = g_string_new(NULL);
    for (guint i = 0; report->notes && i < report->notes->len; i++)
        if (!strstr(report->notes->pdata[i], "--"))
            g_string_append_printf(text, "%s%s", text->len ? " " : "", (const char *)report->notes->pdata[i]);
    return g_string_free(text, false);
}

char *mrn_import_reading_describe_pictures(const MrnImportReading *reading)
{
    g_auto(GStrv) paths = reading->use == MRN_IMPORT_AS_WEIGHTS ? mrn_weights_list_files(reading->path)
                                                                : g_strdupv((char *[]){reading->path, NULL});
    GString *text =
        g_string_new(reading->report.is_placed ? _("Placed on the open terrain by its georeference:")
                                               : _("Stretched over the open terrain:"));
    for (char **path = paths; *path; path++) {
        g_autofree char *name = g_filename_display_basename(*path);
        g_string_append_printf(text, "\n%s", name);
    }
    g_autofree char *notes = mrn_import_dup_notes(&reading->report);
    if (*notes)
        g_string_append_printf(text, "\n\n%s", notes);
    return g_string_free(text, false);
}
