#include "io/export/export-options.h"

#include "base/number.h"
#include "terrain/terrain.h"

#include <math.h>
#include <string.h>

typedef struct {
    MrnExportOptionInfo info;
    int count;              /* of numbers; 0 for a choice */
    const char *separators; /* between two numbers */
    bool whole;
    double min, max;
} Description;

/* Filled from the table of presets when first needed. */
static char preset_names[512];

static const Description descriptions[MRN_N_EXPORT_OPTIONS] = {
    [MRN_EXPORT_PRESET] = {{"preset", preset_names, "Write a folder that this program imports"}},
    [MRN_EXPORT_FIT] = {{"fit", "stretch|true-scale",
                         "How the terrain lies on a game's map of fixed width (default: stretch)"}},
    [MRN_EXPORT_MAP] = {{"map",
                         "heights|weights|normals|hillshade|slope|color|holes|selection|flow|wear|sediment",
                         "What the picture shows (default: heights)"}},
    [MRN_EXPORT_DEPTH] = {{"depth", "8|16", "Bits a sample, for integer formats"}},
    [MRN_EXPORT_OUTPUT_RANGE] = {{"output-range", "MIN:MAX", "The heights written as black and white"},
                                 2,
                                 ":",
                                 false,
                                 -MRN_MAX_METRES,
                                 MRN_MAX_METRES},
    [MRN_EXPORT_WEIGHTS_AS] = {{"weights-as", "rgba|grey", "Four materials to a picture (default), or one"}},
    [MRN_EXPORT_NORMALS] = {{"normals", "opengl|directx", "Green points north (default) or south"}},
    [MRN_EXPORT_SUN] = {{"sun", "AZIMUTH:ALTITUDE",
                         "The light of a hillshade: degrees from north, and up (default: 315:45)"},
                        2,
                        ":",
                        false,
                        0,
                        360},
    [MRN_EXPORT_TEXTURE_SIZE] = {{"texture-size", "N",
                                  "Pixels along the longer side of baked colour; 0 for a bare mesh"},
                                 1,
                                 "",
                                 true,
                                 0,
                                 16384},
    [MRN_EXPORT_TILES] = {{"tiles", "CxR", "Split into columns and rows of files that share their edges"},
                          2,
                          "xX",
                          true,
                          1,
                          256},
    [MRN_EXPORT_STEP] =
        {{"step", "N", "A mesh with a vertex at every Nth sample"}, 1, "", true, 1, MRN_MAX_METRES},
    [MRN_EXPORT_MAX_ERROR] = {{"max-error", "M", "An adaptive mesh within M metres of every sample"},
                              1,
                              "",
                              false,
                              0,
                              MRN_MAX_METRES},
    [MRN_EXPORT_MAX_TRIANGLES] =
        {{"max-triangles", "N", "An adaptive mesh of at most N triangles"}, 1, "", true, 2, 4e9},
    [MRN_EXPORT_LODS] =
        {{"lods", "N", "N levels of detail, each coarser than the one before"}, 1, "", true, 1, 12},
    [MRN_EXPORT_BASE] = {{"base", "M", "A closed solid, M metres thick under the lowest point"},
                         1,
                         "",
                         false,
                         1e-6,
                         MRN_MAX_METRES},
    [MRN_EXPORT_PRINT_WIDTH] = {{"print-width", "MM",
                                 "Scale an STL or 3MF to MM millimetres from west to east"},
                                1,
                                "",
                                false,
                                1,
                                1e5},
    [MRN_EXPORT_EXAGGERATION] =
        {{"exaggeration", "FACTOR", "Multiply the heights of a mesh"}, 1, "", false, 0.001, 1000},
    [MRN_EXPORT_HOLES] = {{"holes", "keep|voids",
                           "Whether holes keep their heights (default), or have no data"}},
    [MRN_EXPORT_CONTOURS] = {{"contours", "M", "A GeoJSON also holds contour lines, every M metres"},
                             1,
                             "",
                             false,
                             1e-3,
                             MRN_MAX_METRES},
};

static void *list_presets(void *unused)
{
    for (int i = 0; i < mrn_preset_count(); i++) {
        g_strlcat(preset_names, i > 0 ? "|" : "", sizeof preset_names);
        size_t length = g_strlcat(preset_names, mrn_preset_get(i)->name, sizeof preset_names);
        g_assert(length < sizeof preset_names);
    }
    return NULL;
}

static const Description *get_description(MrnExportOption option)
{
    static GOnce listed = G_ONCE_INIT;
    g_once(&listed, list_presets, NULL);
    return &descriptions[option];
}

const MrnExportOptionInfo *mrn_export_option_get_info(MrnExportOption option)
{
    return &get_description(option)->info;
}

static bool parse_choice(const Description *description, const char *text, double *value, GError **error)
{
    g_auto(GStrv) words = g_strsplit(description->info.placeholder, "|", -1);
    for (int i = 0; words[i]; i++)
        if (g_ascii_strcasecmp(words[i], text) == 0) {
            *value = i;
            return true;
        }
    g_autofree char *list = g_strjoinv(", ", words);
    return mrn_fail(error, MRN_ERROR_USAGE, _("--%s: “%s” is not one of %s"), description->info.name, text,
                    list);
}

static bool parse_numbers(const Description *description, const char *text, double *values, GError **error)
{
    const char *name = description->info.name;
    if (mrn_numbers_parse(text, description->separators, values, description->count) != description->count)
        return description->count == 1
                   ? mrn_fail(error, MRN_ERROR_USAGE, _("--%s: “%s” is not a number"), name, text)
                   : mrn_fail(error, MRN_ERROR_USAGE, _("--%s: “%s” is not of the form %s"), name, text,
                              description->info.placeholder);
    for (int i = 0; i < description->count; i++) {
        if (description->whole && values[i] != floor(values[i]))
            return mrn_fail(error, MRN_ERROR_USAGE, _("--%s takes whole numbers, not “%s”"), name, text);
        if (values[i] < description->min || values[i] > description->max)
            return mrn_fail(error, MRN_ERROR_USAGE, _("--%s: “%s” is outside %s to %s"), name, text,
                            mrn_number_text(description->min).text, mrn_number_text(description->max).text);
    }
    return true;
}

bool mrn_export_options_set(MrnExportOptions *options, const char *name, const char *text, GError **error)
{
    int option = 0;
    while (option < MRN_N_EXPORT_OPTIONS && !g_str_equal(descriptions[option].info.name, name))
        option++;
    if (option == MRN_N_EXPORT_OPTIONS)
        return mrn_fail(error, MRN_ERROR_USAGE, _("--%s is not an output option"), name);

    const Description *description = get_description(option);
    double values[2] = {0};
    if (!(description->count ? parse_numbers : parse_choice)(description, text, values, error))
        return false;
    if (option == MRN_EXPORT_OUTPUT_RANGE && !(values[1] - values[0] > 1e-12))
        return mrn_fail(error, MRN_ERROR_USAGE, _("--%s: in “%s”, MIN must be below MAX"), name, text);
    if (option == MRN_EXPORT_SUN && values[1] > 90)
        return mrn_fail(error, MRN_ERROR_USAGE, _("--%s: in “%s”, the altitude must be 0 to 90"), name, text);

    memcpy(options->values[option], values, sizeof values);
    options->given |= 1u << option;
    return true;
}

char *mrn_export_options_dup_value(const MrnExportOptions *options, MrnExportOption option)
{
    const Description *description = get_description(option);
    const double *values = options->values[option];
    if (!mrn_export_has(options, option))
        return NULL;
    if (description->count == 1)
        return g_strdup(mrn_number_text(values[0]).text);
    if (description->count == 2)
        return g_strdup_printf("%s%c%s", mrn_number_text(values[0]).text, description->separators[0],
                               mrn_number_text(values[1]).text);
    g_auto(GStrv) words = g_strsplit(description->info.placeholder, "|", -1);
    return g_strdup(words[(int)values[0]]);
}

char *mrn_export_options_to_text(const MrnExportOptions *options)
{
    GString *line = g_string_new(NULL);
    for (int option = 0; option < MRN_N_EXPORT_OPTIONS; option++) {
        g_autofree char *value = mrn_export_options_dup_value(options, option);
        if (value)
            g_string_append_printf(line, "%s%s=%s", line->len ? " " : "", descriptions[option].info.name,
                                   value);
    }
    return g_string_free(line, FALSE);
}

bool mrn_export_options_parse(MrnExportOptions *options, const char *line, GError **error)
{
    g_auto(GStrv) words = g_strsplit(line, " ", -1);
    for (char **word = words; *word; word++) {
        if (**word == '\0')
            continue;
        char *equals = strchr(*word, '=');
        if (equals)
            *equals = '\0';
        if (!mrn_export_options_set(options, *word, equals ? equals + 1 : "", error))
            return false;
    }
    return true;
}

const MrnPreset *mrn_export_find_preset(const MrnExportOptions *options)
{
    return mrn_export_has(options, MRN_EXPORT_PRESET)
               ? mrn_preset_get(mrn_export_get_int(options, MRN_EXPORT_PRESET, 0))
               : NULL;
}
