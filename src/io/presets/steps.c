#include "io/presets/steps.h"

#include <string.h>

#define LINE_LENGTH 104
#define STEP_INDENT 3
#define FIELD_INDENT 5
#define FIELD_GAP 3

static void step_clear(void *step)
{
    g_free(((MrnStep *)step)->text);
}

MrnSteps *mrn_steps_new(bool translated)
{
    MrnSteps *steps = g_new(MrnSteps, 1);
    *steps = (MrnSteps){g_array_new(FALSE, FALSE, sizeof(MrnStep)), translated};
    g_array_set_clear_func(steps->pieces, step_clear);
    return steps;
}

void mrn_steps_free(MrnSteps *steps)
{
    if (steps)
        g_array_unref(steps->pieces);
    g_free(steps);
}

const char *mrn_steps_translate(const MrnSteps *steps, const char *message)
{
    return steps->translated ? _(message) : message;
}

void mrn_steps_add(MrnSteps *steps, MrnStepKind kind, const char *format, ...)
{
    steps->count = kind == MRN_STEP_HEADING ? 0 : steps->count + (kind == MRN_STEP_NUMBERED);
    va_list arguments;
    va_start(arguments, format);
    MrnStep step = {kind, steps->count, NULL,
                    g_strdup_vprintf(mrn_steps_translate(steps, format), arguments)};
    va_end(arguments);
    g_array_append_val(steps->pieces, step);
}

void mrn_steps_set(MrnSteps *steps, const char *name, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    MrnStep step = {MRN_STEP_FIELD, steps->count, name, g_strdup_vprintf(format, arguments)};
    va_end(arguments);
    g_array_append_val(steps->pieces, step);
}

/* The first line has its indent already. */
static void append_wrapped(GString *text, const char *words, int indent)
{
    size_t room = (size_t)(LINE_LENGTH - indent);
    for (;;) {
        size_t length = strcspn(words, "\n");
        const char *space = length > room ? g_strrstr_len(words, (gssize)room + 1, " ") : NULL;
        length = space ? (size_t)(space - words) : length;
        g_string_append_c(g_string_append_len(text, words, (gssize)length), '\n');
        if (words[length] == '\0')
            return;
        words += length + 1;
        g_string_append_printf(text, "%*s", indent, "");
    }
}

static void append_row(GString *text, const char *row)
{
    g_auto(GStrv) cells = g_strsplit(row, "\t", -1);
    g_string_append(text, "  ");
    for (int i = 0; cells[i]; i++)
        g_string_append_printf(text, "%-*s%c", !cells[i + 1] ? 0 : (i == 0 ? 30 : 26), cells[i],
                               cells[i + 1] ? ' ' : '\n');
}

static int measure_names(const MrnSteps *steps)
{
    size_t longest = 0;
    for (guint i = 0; i < steps->pieces->len; i++) {
        const char *name = g_array_index(steps->pieces, MrnStep, i).name;
        longest = MAX(longest, name ? strlen(name) : 0);
    }
    return (int)longest;
}

static void append_step(GString *text, const MrnStep *step, int indent, int name_width)
{
    switch (step->kind) {
    case MRN_STEP_HEADING:
        g_string_append_printf(text, "%s\n\n", step->text);
        break;
    case MRN_STEP_NUMBERED:
        g_string_append_printf(text, "%d. ", step->number);
        append_wrapped(text, step->text, indent);
        break;
    case MRN_STEP_POINT:
        append_wrapped(g_string_append(text, "   - "), step->text, FIELD_INDENT);
        break;
    case MRN_STEP_FIELD:
        g_string_append_printf(text, "%*s%-*s%s\n", FIELD_INDENT, "", step->name ? name_width : 0,
                               step->name ? step->name : "", step->text);
        break;
    case MRN_STEP_ASIDE:
        append_wrapped(g_string_append(text, "  "), step->text, 2);
        break;
    case MRN_STEP_ROW:
        append_row(text, step->text);
        break;
    default:
        g_string_append_printf(text, "%*s", indent, "");
        append_wrapped(text, step->text, indent);
    }
}

char *mrn_steps_dup_text(const MrnSteps *steps)
{
    GString *text = g_string_new(NULL);
    int name_width = measure_names(steps) + FIELD_GAP, indent = 0;
    for (guint i = 0; i < steps->pieces->len; i++) {
        const MrnStep *step = &g_array_index(steps->pieces, MrnStep, i);
        bool is_apart = step->kind == MRN_STEP_HEADING || step->kind == MRN_STEP_PARAGRAPH;
        bool starts_list = step->kind == MRN_STEP_NUMBERED && indent == 0;
        if ((is_apart || starts_list) && i > 0 && !g_str_has_suffix(text->str, "\n\n"))
            g_string_append_c(text, '\n');
        if (is_apart || starts_list)
            indent = starts_list ? STEP_INDENT : 0;
        append_step(text, step, indent, name_width);
    }
    return g_string_free(text, FALSE);
}
