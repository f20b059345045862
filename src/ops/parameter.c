#include "ops/parameter.h"

#include "base/number.h"
#include "terrain/material.h"
#include "terrain/terrain.h"

#include <math.h>
#include <string.h>

#define MAX_REST_SECONDS 600.0
/* Characters of a wrong value that its message repeats. */
#define MAX_QUOTED 48

static const char *unit_name(MrnUnit unit)
{
    switch (unit) {
    case MRN_UNIT_METRES:
        return _("metres");
    case MRN_UNIT_DEGREES:
        return _("degrees");
    case MRN_UNIT_SAMPLES:
        return _("samples");
    default:
        return NULL;
    }
}

static char *dup_limits(const MrnParameter *parameter)
{
    const char *unit = unit_name(parameter->unit);
    if (unit && parameter->min <= -MRN_MAX_METRES)
        return g_strdup(unit);
    /* Translators: the smallest and the largest value. */
    g_autofree char *limits = g_strdup_printf(_("%s to %s"), mrn_number_text(parameter->min).text,
                                              mrn_number_text(parameter->max).text);
    return g_strjoin(" ", limits, unit, NULL);
}

static char *dup_choices(const MrnParameter *parameter)
{
    GString *names = g_string_new(NULL);
    for (const MrnChoice *choice = parameter->choices; choice->name; choice++)
        g_string_append_printf(names, "%s%s", names->len ? ", " : "", choice->name);
    return g_string_free(names, FALSE);
}

char *mrn_parameter_dup_description(const MrnParameter *parameter)
{
    g_autofree char *limits = dup_limits(parameter);
    switch (parameter->type) {
    case MRN_TYPE_INTEGER:
    case MRN_TYPE_SEED:
        return g_strdup_printf(_("a whole number, %s"), limits);
    case MRN_TYPE_BOOLEAN:
        return g_strdup("true, false");
    case MRN_TYPE_CHOICE:
        return dup_choices(parameter);
    case MRN_TYPE_TEXT:
        return g_strdup_printf(_("a name of 1 to %d bytes"), MRN_NAME_SIZE - 1);
    case MRN_TYPE_FILE:
        return g_strdup(_("a file"));
    case MRN_TYPE_MATERIAL:
        return g_strdup(_("a material’s number or name"));
    case MRN_TYPE_COLOR:
        return g_strdup("RRGGBB");
    case MRN_TYPE_RANGE:
        return g_strdup_printf("MIN:MAX, %s", limits);
    case MRN_TYPE_PAIR:
        return g_strdup_printf("N or X:Y, %s", limits);
    case MRN_TYPE_SIZE:
        return g_strdup_printf("WxH, %s", limits);
    case MRN_TYPE_POINT:
        return g_strdup_printf("x,y, %s", limits);
    case MRN_TYPE_LIST:
        return g_strdup_printf("A;B;…, %s", limits);
    case MRN_TYPE_PATH:
        return g_strdup_printf(_("up to %d points x,y[,pressure[,seconds]] joined by ;"),
                               MRN_MAX_PATH_POINTS);
    default:
        return g_steal_pointer(&limits);
    }
}

static bool within_limits(const MrnParameter *parameter, const double *numbers, int count, bool whole)
{
    for (int i = 0; i < count; i++)
        if (numbers[i] < parameter->min || numbers[i] > parameter->max ||
            (whole && numbers[i] != floor(numbers[i])))
            return false;
    return count > 0;
}

static bool read_path_point(const char *text, GArray *numbers)
{
    double point[4] = {0.0, 0.0, 1.0, 0.0};
    if (mrn_numbers_parse(text, ",", point, 4) < 2 || fabs(point[0]) > MRN_MAX_METRES ||
        fabs(point[1]) > MRN_MAX_METRES || point[2] < 0.0 || point[2] > 1.0 || point[3] < 0.0 ||
        point[3] > MAX_REST_SECONDS)
        return false;
    g_array_append_vals(numbers, point, 4);
    return true;
}

static bool read_items(const MrnParameter *parameter, const char *text, GArray *numbers)
{
    for (int n_items = 0; *text; n_items++) {
        size_t length = strcspn(text, ";");
        g_autofree char *item = g_strndup(text, length);
        text += length + (text[length] == ';');
        double number = 0.0;
        if (n_items == MRN_MAX_PATH_POINTS)
            return false;
        if (parameter->type == MRN_TYPE_PATH) {
            if (!read_path_point(item, numbers))
                return false;
        } else if (within_limits(parameter, &number, mrn_numbers_parse(item, "", &number, 1), false)) {
            g_array_append_val(numbers, number);
        } else {
            return false;
        }
    }
    return numbers->len > 0;
}

/* The position of `text` among the choices, or -1. */
static int find_choice(const MrnChoice *choices, const char *text)
{
    for (int index = 0; choices[index].name; index++)
        if (g_ascii_strcasecmp(choices[index].name, text) == 0)
            return index;
    return -1;
}

static bool is_name(const char *text)
{
    if (!*text || strlen(text) >= MRN_NAME_SIZE || !g_utf8_validate(text, -1, NULL))
        return false;
    for (; *text; text++)
        if (g_ascii_iscntrl(*text))
            return false;
    return true;
}

static bool read_color(const char *text, double *number)
{
    text += *text == '#';
    if (strlen(text) != 6 || strspn(text, "0123456789abcdefABCDEF") != 6)
        return false;
    *number = (double)g_ascii_strtoull(text, NULL, 16);
    return true;
}

/* For the types that have at most two numbers. Returns their count, or -1. */
static int read_short(const MrnParameter *parameter, const char *text, double pair[2])
{
    static const MrnChoice booleans[] = {{"false"}, {"true"}, {0}};
    int count = 0;
    switch (parameter->type) {
    case MRN_TYPE_BOOLEAN:
    case MRN_TYPE_CHOICE:
        pair[0] = find_choice(parameter->type == MRN_TYPE_CHOICE ? parameter->choices : booleans, text);
        return pair[0] < 0.0 ? -1 : 1;
    case MRN_TYPE_TEXT:
    case MRN_TYPE_MATERIAL:
        return is_name(text) ? 0 : -1;
    case MRN_TYPE_FILE:
        return *text ? 0 : -1;
    case MRN_TYPE_COLOR:
        return read_color(text, pair) ? 1 : -1;
    case MRN_TYPE_RANGE:
        count = mrn_numbers_parse(text, ":", pair, 2);
        return count == 2 && pair[0] <= pair[1] && within_limits(parameter, pair, 2, false) ? 2 : -1;
    case MRN_TYPE_PAIR:
        count = mrn_numbers_parse(text, ":", pair, 2);
        pair[1] = count == 1 ? pair[0] : pair[1];
        return within_limits(parameter, pair, count, false) ? 2 : -1;
    case MRN_TYPE_SIZE:
        return mrn_numbers_parse(text, "xX", pair, 2) == 2 && within_limits(parameter, pair, 2, true) ? 2
                                                                                                      : -1;
    case MRN_TYPE_POINT:
        return mrn_numbers_parse(text, ",", pair, 2) == 2 && within_limits(parameter, pair, 2, false) ? 2
                                                                                                      : -1;
    default:
        count = mrn_numbers_parse(text, "", pair, 1);
        return within_limits(parameter, pair, count, parameter->type != MRN_TYPE_NUMBER) ? 1 : -1;
    }
}

static bool refuse(const MrnParameter *parameter, const char *text, GError **error)
{
    g_autofree char *valid = g_utf8_make_valid(text, (gssize)strnlen(text, 4 * MAX_QUOTED));
    g_autofree char *start = g_utf8_substring(valid, 0, MIN(g_utf8_strlen(valid, -1), MAX_QUOTED));
    g_autofree char *description = mrn_parameter_dup_description(parameter);
    g_strdelimit(start, "\r\n", ' ');
    return mrn_fail(error, MRN_ERROR_USAGE, _("%s cannot be “%s%s”; it takes %s"), parameter->name, start,
                    strlen(start) < strlen(text) ? "…" : "", description);
}

bool mrn_value_parse(MrnValue *value, const MrnParameter *parameter, const char *text, GError **error)
{
    g_autoptr(GArray) numbers = g_array_new(FALSE, FALSE, sizeof(double));
    if (parameter->type == MRN_TYPE_PATH || parameter->type == MRN_TYPE_LIST) {
        if (!read_items(parameter, text, numbers))
            return refuse(parameter, text, error);
    } else {
        double pair[2] = {0};
        int count = read_short(parameter, text, pair);
        if (count < 0)
            return refuse(parameter, text, error);
        g_array_append_vals(numbers, pair, count);
    }
    MrnValue parsed = {.text = g_strdup(text), .count = (int)numbers->len};
    parsed.numbers = g_array_steal(numbers, NULL);
    mrn_value_clear(value);
    *value = parsed;
    return true;
}

MrnValue mrn_value_copy(const MrnValue *value)
{
    return (MrnValue){g_strdup(value->text), g_memdup2(value->numbers, (size_t)value->count * sizeof(double)),
                      value->count};
}

void mrn_value_clear(MrnValue *value)
{
    g_free(value->text);
    g_free(value->numbers);
    *value = (MrnValue){0};
}
