#include "io/import/band-choice.h"

#define MOST_LISTED 12

static int count_bands(const char *const *names)
{
    return (int)g_strv_length((char **)names);
}

int mrn_band_find_name(const char *const *names, const char *name)
{
    for (int i = 0; names[i]; i++)
        if (g_ascii_strcasecmp(names[i], name) == 0)
            return i + 1;
    return 0;
}

char *mrn_band_dup_label(const char *const *names, int band)
{
    g_autofree char *label =
        *names[band - 1] ? g_strdup_printf("%d (%.60s)", band, names[band - 1]) : g_strdup_printf("%d", band);
    return g_utf8_make_valid(label, -1);
}

static char *dup_list(const char *const *names)
{
    GString *list = g_string_new(NULL);
    for (int band = 1, count = count_bands(names); band <= count; band++) {
        g_autofree char *label = mrn_band_dup_label(names, band);
        if (band < MOST_LISTED || band == count)
            g_string_append_printf(list, "%s%s", band == 1 ? "" : band > MOST_LISTED ? " … " : ", ", label);
    }
    return g_string_free(list, false);
}

int mrn_band_find(const char *const *names, const char *wanted, GError **error)
{
    guint64 number = 0;
    /* Bands may be named after years, so a number past the last is tried as a name. */
    if (g_ascii_string_to_unsigned(wanted, 10, 1, (guint64)MAX(count_bands(names), 1), &number, NULL))
        return (int)number;
    int band = mrn_band_find_name(names, wanted);
    if (band == 0) {
        g_autofree char *list = dup_list(names);
        mrn_fail(error, MRN_ERROR_INVALID, _("there is no band “%s”; the file has %s"), wanted, list);
    }
    return band;
}

static int find_heights(const char *const *names)
{
    for (int i = 0; names[i]; i++)
        if (g_regex_match_simple("^(z|dem|dtm|bed|surface)$|elev|height|topo|bathy|altitude|orog", names[i],
                                 G_REGEX_CASELESS | G_REGEX_RAW, 0))
            return i + 1;
    return 1;
}

int mrn_band_guess(const char *const *names, MrnChannel channel, bool by_name, MrnImportReport *report,
                   GError **error)
{
    int count = count_bands(names), band = by_name ? find_heights(names) : 1;
    if (channel != MRN_CHANNEL_LUMINANCE) {
        band = mrn_band_find_name(names, mrn_channel_name(channel));
        band = band == 0 && channel <= MRN_CHANNEL_BLUE ? 1 + (int)channel - MRN_CHANNEL_RED : band;
    }
    g_autofree char *list = dup_list(names);
    if (band == 0 || band > count) {
        mrn_fail(error, MRN_ERROR_INVALID,
                 _("--channel %s does not apply to its bands; give --band, one of %s"),
                 mrn_channel_name(channel), list);
        return 0;
    }
    report->guessed |= channel == MRN_CHANNEL_LUMINANCE ? MRN_GUESSED_BAND : 0;
    mrn_import_note(report, _("The file holds the bands %s; number %d was read (--band)."), list, band);
    return band;
}

void mrn_band_report(const char *const *names, int band, MrnImportReport *report)
{
    if (count_bands(names) < 2 || report->bands)
        return;
    report->bands = g_strdupv((char **)names);
    report->band = band;
}
