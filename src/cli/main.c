#include "cli/command.h"
#include "cli/terminal.h"

#include <locale.h>
#include <signal.h>
#include <stdio.h>

enum {
    STATUS_DONE,
    STATUS_FAILED,
    STATUS_USAGE
};

typedef struct {
    const char *name, *arguments, *summary;
    bool (*run)(MrnCommand *command, GError **error);
} CommandEntry;

static const CommandEntry commands[] = {
    {"info", "INPUT", N_("Describe a terrain"), mrn_command_info},
    {"convert", "INPUT OUTPUT", N_("Open a terrain, edit it and write it"), mrn_command_convert},
    {"new", "OUTPUT", N_("Make a terrain, edit it and write it"), mrn_command_new},
    {"render", "INPUT OUTPUT.png", N_("Open a terrain, edit it and draw it"), mrn_command_render},
    {"thumbnail", "INPUT OUTPUT.png", N_("Draw a small map, without OpenGL"), mrn_command_thumbnail},
    {"operations", "[NAME]", N_("List the operations, or describe one"), mrn_command_operations},
    {"presets", "", N_("List the programs that --preset writes for"), mrn_command_presets},
};

static void print_usage(FILE *stream)
{
    fprintf(stream, "%s moraine-cli COMMAND [OPTION…]\n\n", _("Usage:"));
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        fprintf(stream, "  %-10s %-18s %s\n", commands[i].name, commands[i].arguments,
                _(commands[i].summary));
    fprintf(stream, "\n%s\n", _("“moraine-cli COMMAND --help” lists a command’s options."));
}

static bool run(const CommandEntry *entry, char **arguments, GError **error)
{
    g_autofree char *name = g_strconcat("moraine-cli ", entry->name, NULL);
    g_set_prgname(name);
    g_auto(MrnCommand) command = {g_option_context_new(entry->arguments), g_strdupv(arguments),
                                  mrn_terminal_start(), .script = mrn_script_new()};
    g_option_context_set_summary(command.options, _(entry->summary));
    bool done = entry->run(&command, error);
    mrn_terminal_stop();
    return done && (fflush(stdout) == 0 || mrn_fail_with_errno(error, _("standard output")));
}

static int report(const GError *error)
{
    mrn_terminal_say("moraine-cli: ", error->message);
    return error->domain == G_OPTION_ERROR || g_error_matches(error, MRN_ERROR, MRN_ERROR_USAGE)
               ? STATUS_USAGE
               : STATUS_FAILED;
}

int main(int argc, char **argv)
{
    /* Scripts read what this prints, so it is the same in every locale: English, in UTF-8. */
    if (!setlocale(LC_CTYPE, "C.UTF-8"))
        setlocale(LC_CTYPE, "");
    /* A file-size limit then makes a write fail, and that is reported. */
    signal(SIGXFSZ, SIG_IGN);

    if (argc < 2) {
        print_usage(stderr);
        return STATUS_USAGE;
    }
    if (g_strv_contains((const char *const[]){"--help", "-h", "help", NULL}, argv[1])) {
        print_usage(stdout);
        return STATUS_DONE;
    }
    if (g_str_equal(argv[1], "--version")) {
        puts("moraine-cli " MRN_VERSION);
        return STATUS_DONE;
    }
    /* GLib's --help hides the options of groups. */
    static char help_all[] = "--help-all";
    for (int i = 2; i < argc; i++)
        if (g_str_equal(argv[i], "--help") || g_str_equal(argv[i], "-h"))
            argv[i] = help_all;

    g_autoptr(GError) error = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        if (g_str_equal(argv[1], commands[i].name))
            return run(&commands[i], argv + 1, &error) ? STATUS_DONE : report(error);
    mrn_fail(&error, MRN_ERROR_USAGE, _("unknown command “%s”; “moraine-cli --help” lists them"), argv[1]);
    return report(error);
}
