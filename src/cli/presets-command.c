/* The list of presets, for the terminal and for the manual. */
#include "cli/command.h"
#include "io/presets/preset.h"

#include <stdio.h>

static char *dup_start(const MrnPreset *preset)
{
    const MrnPresetStart *start = &preset->start;
    return start->side == 0
               ? NULL
               : g_strdup_printf("--size %dx%d --spacing %g", start->side, start->side, start->spacing);
}

static void print_row(const MrnPreset *preset)
{
    g_autofree char *start = dup_start(preset);
    const char *quote = start ? "`" : "";
    printf("| `%s` | %s | %s | %s | %s%s%s |\n", preset->name, preset->label, preset->sides,
           preset->takes_holes ? "yes" : "no", quote, start ? start : "none", quote);
}

static void print_entry(const MrnPreset *preset)
{
    g_autofree char *start = dup_start(preset);
    printf("%s: %s\n    %s\n    Sides: %s\n", preset->name, preset->label, preset->hint, preset->sides);
    if (start)
        printf("    A terrain that fits: %s\n", start);
}

bool mrn_command_presets(MrnCommand *command, GError **error)
{
    gboolean markdown = FALSE;
    const GOptionEntry entries[] = {
        {"markdown", 0, 0, G_OPTION_ARG_NONE, &markdown, _("Print the manual's table")}, {0}};
    g_option_context_add_main_entries(command->options, entries, NULL);
    if (!mrn_command_parse(command, 0, 0, error))
        return false;
    if (markdown)
        puts("| preset | for | sides | holes | a terrain that fits |\n|---|---|---|---|---|");
    for (int i = 0; i < mrn_preset_count(); i++)
        (markdown ? print_row : print_entry)(mrn_preset_get(i));
    return true;
}
