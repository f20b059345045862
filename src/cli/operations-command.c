/* The help and the manual's reference, both printed from the table of operations. */
#include "cli/command.h"

#include <stdio.h>

static const char *const group_titles[MRN_N_GROUPS] = {
    "Brushes",   "Generators",         "Erosion",      "Filters", "The grid",
    "Materials", "Layers and splines", "The document",
};

static bool is_in(const MrnParameter *parameter, const MrnParameter *list)
{
    for (; list && list->name; list++)
        if (list == parameter)
            return true;
    return false;
}

static const char *describe_absence(const MrnParameter *parameter)
{
    return parameter->fallback ? parameter->fallback : parameter->optional ? "optional" : "required";
}

static void print_parameter(const MrnParameter *parameter, bool markdown)
{
    g_autofree char *values = mrn_parameter_dup_description(parameter);
    const char *help = parameter->help ? parameter->help : parameter->label;
    if (markdown)
        printf("| `%s` | %s | %s | %s |\n", parameter->name, help, values, describe_absence(parameter));
    else
        printf("  %-13s %s\n%16s%s; %s%s\n", parameter->name, help, "", values,
               parameter->fallback ? "default " : "", describe_absence(parameter));
}

static void print_table(const MrnParameter *parameters)
{
    if (parameters && parameters->name)
        puts("\n| parameter | meaning | values | default |\n|---|---|---|---|");
    for (; parameters && parameters->name; parameters++)
        print_parameter(parameters, true);
}

static void print_scope(const MrnOperationType *type)
{
    static const char *const reaches[] = {
        [MRN_REACH_POINT] = "each sample by itself",
        [MRN_REACH_MARGIN] = "a margin around each sample",
        [MRN_REACH_WHOLE] = "the whole terrain",
    };
    if (!(type->changes & MRN_CHANGE_HEIGHTS))
        return;
    printf("\nWrites: heights%s. Reach: %s", type->changes & MRN_CHANGE_TRACES ? " and traces" : "",
           reaches[type->reach]);
    if (type->working_bytes > 0)
        printf(", in memory at once, at %d bytes a sample", type->working_bytes);
    puts(".");
}

static void print_reference(void)
{
    puts("# Operations\n\nThe output of `moraine-cli operations --markdown`. [Scripting](scripting.md) says "
         "how to "
         "run them.\n\n## Stroke parameters\n\nEvery brush takes these, and the masks.");
    print_table(mrn_stroke_parameters);
    puts("\n## Masks\n\nAn operation acts only where all its masks let it through.");
    print_table(mrn_mask_parameters);
    for (MrnOperationGroup group = 0; group < MRN_N_GROUPS; group++) {
        printf("\n## %s\n", group_titles[group]);
        for (const MrnOperationType *const *type = mrn_operation_types(); *type; type++) {
            if ((*type)->group != group)
                continue;
            bool masked = !(*type)->brush && ((*type)->flags & MRN_OPERATION_MASKED);
            printf("\n### `%s`\n\n%s%s\n", (*type)->name, (*type)->summary,
                   masked ? " It takes the masks." : "");
            print_scope(*type);
            print_table((*type)->parameters);
        }
    }
}

static void print_list(void)
{
    for (MrnOperationGroup group = 0; group < MRN_N_GROUPS; group++) {
        printf("%s\n", group_titles[group]);
        for (const MrnOperationType *const *type = mrn_operation_types(); *type; type++) {
            if ((*type)->group != group)
                continue;
            printf("  %s", (*type)->name);
            g_autoptr(GPtrArray) parameters = mrn_operation_type_list_parameters(*type);
            for (guint i = 0; i < parameters->len; i++) {
                const MrnParameter *parameter = parameters->pdata[i];
                if (!parameter->optional && !parameter->fallback)
                    printf(" %s=", parameter->name);
                else if (is_in(parameter, (*type)->parameters))
                    printf(" [%s=%s]", parameter->name, parameter->fallback ? parameter->fallback : "");
            }
            printf("\n      %s\n", (*type)->summary);
        }
        putchar('\n');
    }
    puts("“moraine-cli operations NAME” describes all its parameters, those of strokes and masks included.");
}

bool mrn_command_operations(MrnCommand *command, GError **error)
{
    gboolean markdown = FALSE;
    const GOptionEntry entries[] = {
        {"markdown", 0, 0, G_OPTION_ARG_NONE, &markdown, _("Print the whole reference as Markdown")}, {0}};
    g_option_context_add_main_entries(command->options, entries, NULL);
    if (!mrn_command_parse(command, 0, 1, error))
        return false;
    if (!command->arguments[1]) {
        (markdown ? print_reference : print_list)();
        return true;
    }
    const MrnOperationType *type = mrn_operation_type_find(command->arguments[1], error);
    if (!type)
        return false;
    printf("%s: %s\n", type->name, type->summary);
    g_autoptr(GPtrArray) parameters = mrn_operation_type_list_parameters(type);
    for (guint i = 0; i < parameters->len; i++)
        print_parameter(parameters->pdata[i], false);
    return true;
}
