/* An operation as a line of text, and back. */
#include "ops/operation.h"

#include <string.h>

#define BLANKS " \t\r\n"

/* Reads a value in quotes, where a backslash before the quote, a backslash or n escapes it. */
static char *read_quoted(const char **cursor, GError **error)
{
    const char *text = *cursor;
    char quote = *text++;
    g_autoptr(GString) value = g_string_new(NULL);
    for (; *text != quote; text++) {
        if (!*text) {
            mrn_fail(error, MRN_ERROR_USAGE, _("a closing quote is missing"));
            return NULL;
        }
        bool escaped = *text == '\\' && (text[1] == quote || text[1] == '\\' || text[1] == 'n');
        text += escaped;
        g_string_append_c(value, escaped && *text == 'n' ? '\n' : *text);
    }
    *cursor = text + 1;
    return g_string_free(g_steal_pointer(&value), FALSE);
}

static char *read_until(const char **cursor, const char *stops)
{
    size_t length = strcspn(*cursor, stops);
    *cursor += length;
    return g_strndup(*cursor - length, length);
}

static bool read_settings(MrnOperation *operation, const char *text, GError **error)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    for (text += strspn(text, BLANKS); *text && *text != '#'; text += strspn(text, BLANKS)) {
        g_autofree char *name = read_until(&text, "=" BLANKS);
        const MrnParameter *parameter = mrn_operation_find_parameter(operation, name);
        if (!parameter)
            return mrn_operation_set(operation, name, NULL, error);
        if (*text++ != '=')
            return mrn_fail(error, MRN_ERROR_USAGE, _("%s needs a value, as in %s=…"), name, name);
        if (!g_hash_table_add(seen, (void *)parameter))
            return mrn_fail(error, MRN_ERROR_USAGE, _("%s is given twice"), name);
        g_autofree char *value =
            *text == '"' || *text == '\'' ? read_quoted(&text, error) : read_until(&text, BLANKS);
        if (!value || !mrn_operation_set(operation, name, value, error))
            return false;
    }
    return true;
}

MrnOperation *mrn_operation_parse(const char *line, GError **error)
{
    line += strspn(line, BLANKS);
    g_autofree char *name = read_until(&line, BLANKS);
    const MrnOperationType *type = mrn_operation_type_find(name, error);
    if (!type)
        return NULL;
    g_autoptr(MrnOperation) operation = mrn_operation_new(type);
    if (read_settings(operation, line, error))
        return g_steal_pointer(&operation);
    g_prefix_error(error, "%s: ", type->name);
    return NULL;
}

static void append_value(GString *line, const char *value)
{
    if (!strpbrk(value, BLANKS "\"'")) {
        g_string_append(line, value);
        return;
    }
    g_string_append_c(line, '"');
    for (; *value; value++) {
        if (strchr("\"\\\n", *value))
            g_string_append_c(line, '\\');
        g_string_append_c(line, *value == '\n' ? 'n' : *value);
    }
    g_string_append_c(line, '"');
}

char *mrn_operation_dup_line(const MrnOperation *operation)
{
    GString *line = g_string_new(mrn_operation_get_type(operation)->name);
    const MrnParameter *parameter = NULL;
    for (int index = 0; (parameter = mrn_operation_get_parameter(operation, index)); index++) {
        const char *value = mrn_operation_get_text(operation, parameter->name);
        if (!value || g_strcmp0(value, parameter->fallback) == 0)
            continue;
        g_string_append_printf(line, " %s=", parameter->name);
        append_value(line, value);
    }
    return g_string_free(line, FALSE);
}
