#include "cli/input-options.h"

static gboolean set_option(const char *name, const char *text, void *options, GError **error)
{
    return mrn_import_options_set(options, name, text, error);
}

/* Values pass as the bytes that were typed, so that any file name works in any locale. */
#define VALUE G_OPTION_FLAG_FILENAME, G_OPTION_ARG_CALLBACK, set_option
#define SWITCH G_OPTION_FLAG_NO_ARG, G_OPTION_ARG_CALLBACK, set_option

static const GOptionEntry entries[] = {
    {"height-range", 0, VALUE, N_("The heights that black and white stand for, in metres"), "MIN:MAX"},
    {"spacing", 0, VALUE, N_("The distance between samples, in metres"), "M|MX:MY"},
    {"height-unit", 0, VALUE, N_("The unit of the heights in elevation data"), "metres|feet|us-feet"},
    {"channel", 0, VALUE, N_("luminance, red, green, blue, alpha, terrain-rgb, terrarium, gsi or rg16"), "C"},
    {"band", 0, VALUE, N_("The band that holds the heights, counted from 1"), "N|NAME"},
    {"raw-size", 0, VALUE, N_("The samples across and down a headerless file"), "WxH"},
    {"raw-type", 0, VALUE, N_("The type of its samples"), "u8|u16|s16|f32"},
    {"raw-order", 0, VALUE, N_("The order of their bytes"), "little|big"},
    {"flip-y", 0, SWITCH, N_("The file's first row is south"), NULL},
    {"join-tiles", 0, SWITCH, N_("Open the whole set of tiles that the file belongs to"), NULL},
    {"tile-edges", 0, VALUE, N_("Whether neighbouring tiles repeat their edge"), "shared|separate"},
    {"with", 0, VALUE, N_("Another file or folder of the same terrain; repeat for more"), "FILE"},
    {"bounds", 0, VALUE, N_("Read only the samples within, in the file's map coordinates"), "W,S,E,N"},
    {"weights", 0, VALUE, N_("Mix weights, one material a channel; repeat for more"), "FILE"},
    {"color-map", 0, VALUE, N_("A colour image to lay on the terrain"), "FILE"},
    G_OPTION_ENTRY_NULL,
};

GOptionGroup *mrn_input_options_group(MrnImportOptions *options)
{
    GOptionGroup *group =
        g_option_group_new("input", _("Input options:"), _("Show the input options"), options, NULL);
    g_option_group_set_translation_domain(group, GETTEXT_PACKAGE);
    g_option_group_add_entries(group, entries);
    return group;
}
