#include "io/vectors/references.h"

#include <string.h>

#define PATTERN                                                                                              \
    "(?<![\\w?&])init ?=(?! ?epsg:)|grids? ?=(?! ?@null[ \"'])|proj4_grids|parameterfile|proj ?=[ "          \
    "\"]*(tinshift|defmodel)"
#define CHUNK_BYTES (256 << 10)
/* More than the pattern looks at. */
#define OVERLAP 64

/* Text without JSON's escapes, and with one space for any run of them. */
typedef struct {
    GString *text;
    int escape; /* 1 after a backslash, then 2 to 5 for the digits of \uXXXX */
    int code;
} Unescaping;

static void unescape(Unescaping *state, char letter)
{
    if (state->escape == 1) {
        state->escape = letter == 'u' ? 2 : 0;
        state->code = 0;
        if (letter == 'u')
            return;
        letter = strchr("bfnrt", letter) ? ' ' : letter;
    } else if (state->escape > 1) {
        state->code = state->code * 16 + MAX(g_ascii_xdigit_value(letter), 0);
        state->escape = (state->escape + 1) % 6;
        if (state->escape)
            return;
        letter = (char)MIN(state->code, 127);
    } else if (letter == '\\') {
        state->escape = 1;
        return;
    }
    bool is_space = (guchar)letter <= ' ';
    if (!is_space || state->text->str[state->text->len - 1] != ' ')
        g_string_append_c(state->text, is_space ? ' ' : letter);
}

static bool refuse(GError **error)
{
    return mrn_fail(error, MRN_ERROR_INVALID, _("it refers to another file, which is not followed"));
}

bool mrn_references_check_text(const MrnSource *source, MrnProgress *progress, GError **error)
{
    g_autoptr(GRegex) regex =
        g_regex_new(PATTERN, G_REGEX_CASELESS | G_REGEX_RAW | G_REGEX_OPTIMIZE, 0, NULL);
    g_autoptr(GString) text = g_string_new(" ");
    g_autofree char *bytes = g_malloc(CHUNK_BYTES);
    Unescaping state = {text};
    for (uint64_t offset = 0; offset < source->size; offset += CHUNK_BYTES) {
        size_t size = MIN(CHUNK_BYTES, source->size - offset);
        if (!mrn_source_read(source, offset, bytes, size, error) ||
            !mrn_progress_report(progress, 0.0, error))
            return false;
        for (size_t i = 0; i < size; i++)
            unescape(&state, bytes[i]);
        if (g_regex_match(regex, text->str, 0, NULL))
            return refuse(error);
        g_string_erase(text, 0, (gssize)(text->len - MIN(text->len, OVERLAP)));
    }
    return true;
}

bool mrn_references_check_system(const char *wkt, GError **error)
{
    return !wkt || !strstr(wkt, "PARAMETERFILE[") || refuse(error);
}
