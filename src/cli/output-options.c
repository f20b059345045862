#include "cli/output-options.h"

#include <string.h>

/* A longer list of choices would push every description in the help off the screen. */
#define MAX_PLACEHOLDER_LENGTH 16

typedef struct {
    MrnExportOptions *options;
    GStringChunk *texts; /* the group keeps only pointers to them */
} Target;

static void target_free(void *data)
{
    Target *target = data;
    g_string_chunk_free(target->texts);
    g_free(target);
}

static gboolean set_option(const char *name, const char *text, void *data, GError **error)
{
    const Target *target = data;
    /* GOption also accepts "--GROUP-NAME", but passes the plain name on. */
    return mrn_export_options_set(target->options, name + strlen("--"), text, error);
}

GOptionGroup *mrn_output_options_group(MrnExportOptions *options)
{
    Target *target = g_new(Target, 1);
    *target = (Target){options, g_string_chunk_new(256)};

    GOptionEntry entries[MRN_N_EXPORT_OPTIONS + 1] = {0};
    for (int option = 0; option < MRN_N_EXPORT_OPTIONS; option++) {
        const MrnExportOptionInfo *info = mrn_export_option_get_info(option);
        entries[option] = (GOptionEntry){.long_name = info->name,
                                         .arg = G_OPTION_ARG_CALLBACK,
                                         .arg_data = (void *)set_option,
                                         .description = info->help,
                                         .arg_description = info->placeholder};
        if (strlen(info->placeholder) > MAX_PLACEHOLDER_LENGTH) {
            g_autofree char *help = g_strdup_printf("%s: %s", info->help, info->placeholder);
            entries[option].description = g_string_chunk_insert(target->texts, help);
            entries[option].arg_description = "NAME";
        }
    }
    GOptionGroup *group =
        g_option_group_new("output", _("Output options:"), _("Show the output options"), target, target_free);
    g_option_group_add_entries(group, entries);
    return group;
}
