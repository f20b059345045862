#include "io/formats/text/fields.h"

#include <math.h>
#include <string.h>

/* Whole numbers of this many digits, and powers of ten up to this one, are exact as doubles. */
#define EXACT_DIGITS 15
#define LONGEST_NUMBER 400
#define MINUS_SIGN "\xe2\x88\x92"
#define DIGITS "0123456789"

static const bool separates[256] = {[' '] = true, ['\t'] = true, [';'] = true,  ['|'] = true, ['='] = true,
                                    [':'] = true, ['"'] = true,  ['\''] = true, ['\f'] = true};

MrnFields mrn_fields_open(const MrnSource *source, MrnProgress *progress)
{
    return (MrnFields){mrn_text_reader_new(source), progress};
}

void mrn_fields_clear(MrnFields *fields)
{
    g_clear_pointer(&fields->reader, mrn_text_reader_free);
}

/* A comma is a decimal mark if it stands between digits in a line that something else divides. A line of
 * just "2,5" could be either, and is read like the one `before`. */
static bool commas_separate(const char *line, bool before)
{
    int commas = 0, fields = 0;
    bool in_quotes = false;
    for (const char *at = line; *at; at++) {
        in_quotes ^= *at == '"';
        fields += !separates[(uint8_t)*at] && (at == line || separates[(uint8_t)at[-1]]);
        if (*at != ',' || in_quotes)
            continue;
        if (at == line || !g_ascii_isdigit(at[-1]) || !g_ascii_isdigit(at[1]))
            return !strchr(line, ';');
        commas++;
    }
    /* Blanks between thousands can make a line look divided, but then it has decimal points too. */
    if (commas > 1 && before && strchr(line, '.') && !strpbrk(line, ";\t"))
        return true;
    return fields <= 1 && (commas > 1 || before || strchr(line, '.'));
}

/* Where something else divides the fields, the blank in "1 234" marks thousands. */
static void join_thousands(char *line, char separator)
{
    const char *first = strchr(line, separator);
    if (!first || !strchr(line, ' ') || !strpbrk(first, DIGITS))
        return;
    char *next = line;
    for (const char *at = line; *at; at++)
        if (*at != ' ' || next == line || !g_ascii_isdigit(next[-1]) || strspn(at + 1, DIGITS) != 3)
            *next++ = *at;
    *next = '\0';
}

static void replace_special_blanks(char *line)
{
    /* The no-break space, its narrow form, and the thin space. */
    static const char *const blanks[] = {"\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x89"};
    char *next = strpbrk(line, "\xc2\xe2");
    for (const char *at = next; at && *at;) {
        size_t length = 0;
        for (size_t i = 0; i < G_N_ELEMENTS(blanks); i++)
            length = strncmp(at, blanks[i], strlen(blanks[i])) == 0 ? strlen(blanks[i]) : length;
        *next++ = length ? ' ' : *at;
        at += MAX(length, 1);
    }
    if (next)
        *next = '\0';
}

/* Unlike a spreadsheet's #N/A or #REF!, which stands for a number. */
static bool is_comment(const char *line)
{
    line += strspn(line, " \t\"");
    size_t word = line[0] == '#' ? strspn(line + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0") : 0;
    return line[0] == '#' && !g_str_has_prefix(line, "#N/A") && line[1 + word] != '!';
}

bool mrn_fields_next_line(MrnFields *fields, GError **error)
{
    char *line = NULL;
    do {
        if (!mrn_text_reader_next(fields->reader, &line, error) || !line ||
            !mrn_progress_report(fields->progress, mrn_text_reader_get_fraction(fields->reader), error))
            return false;
    } while (is_comment(line));
    replace_special_blanks(line);
    if (strchr(line, ','))
        fields->commas_separate = commas_separate(line, fields->commas_separate);
    join_thousands(line, fields->commas_separate ? ',' : ';');
    fields->cursor = line;
    fields->in_quotes = false;
    return true;
}

static bool ends_field(MrnFields *fields, char character)
{
    fields->in_quotes ^= character == '"';
    return separates[(uint8_t)character] ||
           (character == ',' && fields->commas_separate && !fields->in_quotes);
}

const char *mrn_fields_next(MrnFields *fields)
{
    char *start = fields->cursor;
    while (*start && ends_field(fields, *start))
        start++;
    char *end = start;
    while (*end && !ends_field(fields, *end))
        end++;
    fields->cursor = *end ? end + 1 : end;
    if (end == start)
        return NULL;
    fields->may_be_cut = !*end && mrn_text_reader_line_is_open(fields->reader);
    *end = '\0';
    return start;
}

static bool means_no_data(const char *word)
{
    static const char *const words[] = {"nan", "na",  "n/a",     "#n/a",   "null",  "nodata",
                                        "*",   "inf", "1.#qnan", "1.#ind", "1.#inf"};
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++)
        if (g_ascii_strcasecmp(word, words[i]) == 0)
            return true;
    return false;
}

/* Digits with exponents or marks between the thousands, which are too rare to need speed. */
static MrnFieldKind parse_slowly(MrnFields *fields, const char *digits, double *value)
{
    const char *point = strrchr(digits, '.'), *comma = strrchr(digits, ',');
    const char *mark = !point || (comma && comma > point) ? comma : point;
    if (mark && strchr(digits, *mark) != mark)
        mark = NULL;
    char plain[LONGEST_NUMBER], *next = plain, *end = NULL;
    if (strlen(digits) >= sizeof plain || digits[strspn(digits, DIGITS ".,eEdD+-")] ||
        strchr("+-", digits[0]))
        return MRN_FIELD_WORD;
    for (const char *at = digits; *at; at++) {
        if (*at != '.' && *at != ',')
            *next++ = g_ascii_isalpha(*at) ? 'e' : *at;
        else if (at == mark)
            *next++ = '.';
        else if (at == digits || strspn(at + 1, DIGITS) != 3)
            return MRN_FIELD_WORD;
    }
    *next = '\0';
    *value = g_ascii_strtod(plain, &end);
    if (end == plain || *end)
        return MRN_FIELD_WORD;
    if (mark)
        fields->decimal_mark = *mark;
    return MRN_FIELD_NUMBER;
}

static MrnFieldKind parse_unsigned(MrnFields *fields, const char *digits, double *value)
{
    static const double powers[EXACT_DIGITS + 1] = {1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    const char *at = digits, *mark = NULL;
    int64_t whole = 0;
    int count = 0;
    for (; count <= EXACT_DIGITS; at++) {
        if (*at >= '0' && *at <= '9') {
            whole = whole * 10 + (*at - '0');
            count++;
        } else if (!mark && (*at == '.' || *at == ',')) {
            mark = at;
        } else {
            break;
        }
    }
    if (*at || count == 0 || count > EXACT_DIGITS) {
        *value = NAN;
        return means_no_data(digits) ? MRN_FIELD_NUMBER : parse_slowly(fields, digits, value);
    }
    int decimals = mark ? (int)(at - mark) - 1 : 0;
    *value = (double)whole / powers[decimals];
    if (!mark || *mark == fields->decimal_mark)
        return MRN_FIELD_NUMBER;
    if (decimals == 3 && count > 3 && count <= 6 && digits[0] != '0')
        return fields->decimal_mark ? MRN_FIELD_AMBIGUOUS : MRN_FIELD_NUMBER;
    fields->decimal_mark = *mark;
    return MRN_FIELD_NUMBER;
}

MrnFieldKind mrn_fields_parse(MrnFields *fields, const char *field, double *value)
{
    size_t minus = field[0] == '-'                                                    ? 1
                   : field[0] == MINUS_SIGN[0] && g_str_has_prefix(field, MINUS_SIGN) ? strlen(MINUS_SIGN)
                                                                                      : 0;
    MrnFieldKind kind = parse_unsigned(fields, field + minus + (field[0] == '+'), value);
    *value = minus ? -*value : *value;
    return kind;
}

bool mrn_fields_number(MrnFields *fields, const char *field, double *value, GError **error)
{
    MrnFieldKind kind = field ? mrn_fields_parse(fields, field, value) : MRN_FIELD_WORD;
    if (kind == MRN_FIELD_NUMBER)
        return true;
    long long line = mrn_text_reader_get_line_number(fields->reader);
    if (!field)
        return mrn_fail(error, MRN_ERROR_DAMAGED, _("line %lld is cut off: a number is missing"), line);
    g_autofree char *start = g_utf8_substring(field, 0, MIN(g_utf8_strlen(field, -1), 24));
    if (kind == MRN_FIELD_WORD)
        return mrn_fail(error, MRN_ERROR_DAMAGED, _("line %lld: “%s” is not a number"), line, start);
    return mrn_fail(
        error, MRN_ERROR_DAMAGED,
        _("line %lld: “%s” may have decimals or thousands; save the file without marks between thousands"),
        line, start);
}

void mrn_note_open_end(MrnImportReport *report)
{
    mrn_import_note(report,
                    _("The last line has no end; if the file was cut off there, its last height is wrong."));
}
