#include "cli/command.h"

#include "cli/input-options.h"
#include "cli/terminal.h"
#include "io/export/screenshot.h"
#include "io/import/import.h"
#include "tiles/store.h"

void mrn_command_clear(MrnCommand *command)
{
    g_option_context_free(command->options);
    g_strfreev(command->arguments);
    mrn_import_options_clear(&command->input);
    mrn_script_free(command->script);
}

static gboolean set_memory(const char *name, const char *text, void *unused, GError **error)
{
    return mrn_store_parse_budget(text, error);
}

void mrn_command_add_memory_option(MrnCommand *command)
{
    const GOptionEntry entries[] = {
        {"memory", 0, 0, G_OPTION_ARG_CALLBACK, (void *)set_memory,
         _("The most memory for tiles; the rest waits on disk"), "MB"},
        {0},
    };
    g_option_context_add_main_entries(command->options, entries, NULL);
}

void mrn_command_add_input_options(MrnCommand *command)
{
    mrn_command_add_memory_option(command);
    g_option_context_add_group(command->options, mrn_input_options_group(&command->input));
}

static gboolean add_operation(const char *name, const char *text, void *script, GError **error)
{
    return mrn_script_add_text(script, text, NULL, error);
}

static gboolean add_script(const char *name, const char *path, void *script, GError **error)
{
    return mrn_script_add_file(script, path, error);
}

void mrn_command_add_operation_options(MrnCommand *command)
{
    /* As file names, the bytes pass unchanged in every locale. */
    const GOptionEntry entries[] = {
        {"do", 0, G_OPTION_FLAG_FILENAME, G_OPTION_ARG_CALLBACK, (void *)add_operation,
         _("Run one operation"), "'NAME key=value …'"},
        {"script", 0, G_OPTION_FLAG_FILENAME, G_OPTION_ARG_CALLBACK, (void *)add_script,
         _("Run a file of operations, one a line"), "FILE"},
        {0},
    };
    GOptionGroup *group = g_option_group_new("operations", _("Operations, run in the order given:"),
                                             _("Show how to give operations"), command->script, NULL);
    g_option_group_add_entries(group, entries);
    g_option_context_add_group(command->options, group);
}

bool mrn_command_parse(MrnCommand *command, int least, int most, GError **error)
{
    if (!g_option_context_parse_strv(command->options, &command->arguments, error))
        return false;
    char **words = command->arguments + 1;
    /* GLib leaves the "--" in place when a word after it starts with a dash. */
    for (char **word = words; *word; word++) {
        if (g_str_equal(*word, "--")) {
            g_free(*word);
            memmove(word, word + 1, (g_strv_length(word + 1) + 1) * sizeof *word);
            break;
        }
    }
    int count = (int)g_strv_length(words);
    if (count > most)
        return mrn_fail(error, MRN_ERROR_USAGE, _("unexpected argument “%s”"), words[most]);
    if (count < least)
        return mrn_fail(error, MRN_ERROR_USAGE, _("a file name is missing; see “%s --help”"),
                        g_get_prgname());
    return true;
}

bool mrn_command_check_picture_name(const char *path, GError **error)
{
    g_autofree char *lower = g_ascii_strdown(path, -1);
    return g_str_has_suffix(lower, ".png") ||
           mrn_fail(error, MRN_ERROR_USAGE, "%s: the picture’s name must end in .png", path);
}

bool mrn_command_write_picture(const char *path, const uint8_t *pixels, int width, int height, GError **error)
{
    return mrn_fault_check((MrnFaultMark){0}, error) &&
           mrn_screenshot_write(path, pixels, width, height, error);
}

void mrn_command_print_notes(const GPtrArray *notes)
{
    for (guint i = 0; notes && i < notes->len; i++)
        mrn_terminal_say(_("note: "), notes->pdata[i]);
}

MrnTerrain *mrn_command_import(MrnCommand *command, const char *path, double until, GError **error)
{
    MrnProgress reading = mrn_progress_part(command->progress, 0.0, until);
    g_auto(MrnImportReport) report = {0};
    MrnTerrain *terrain = mrn_import(path, &command->input, &report, &reading, error);
    if (terrain)
        mrn_command_print_notes(report.notes);
    return terrain;
}

MrnTerrain *mrn_command_load(MrnCommand *command, const char *path, double until, GError **error)
{
    double middle = mrn_script_is_empty(command->script) ? until : until / 3.0;
    MrnProgress editing = mrn_progress_part(command->progress, middle, until);
    g_autoptr(MrnTerrain) terrain = mrn_command_import(command, path, middle, error);
    return terrain && mrn_script_apply(command->script, &terrain, &editing, error) ? g_steal_pointer(&terrain)
                                                                                   : NULL;
}
