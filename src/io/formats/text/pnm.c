/* PGM and PPM, binary or as text, and PFM. gdk-pixbuf cuts them to 8 bits, and GDAL reads neither the text
 * forms nor the value of white. */
#include "io/formats/formats.h"
#include "io/formats/text/fields.h"
#include "io/import/world-file.h"

#include <math.h>
#include <string.h>

#define LARGEST_NUMBER 1000000000
/* Comments may hold a whole label. */
#define MOST_HEADER_BYTES ((size_t)256 << 10)

bool mrn_pnm_recognize(const MrnSource *source)
{
    const uint8_t *head = source->head;
    return head[0] == 'P' && ((head[1] >= '1' && head[1] <= '7') || g_ascii_tolower((char)head[1]) == 'f') &&
           (g_ascii_isspace(head[2]) || head[2] == '#');
}

/* The next number before `end`, past blanks and comments; -1 if there is none. */
static int64_t next_number(const char **cursor, const char *end)
{
    const char *at = *cursor;
    for (bool in_comment = false; at < end && (in_comment || *at == '#' || g_ascii_isspace(*at)); at++)
        in_comment = *at == '#' || (in_comment && *at != '\n' && *at != '\r');
    int64_t number = at < end && g_ascii_isdigit(*at) ? 0 : -1;
    for (; at < end && g_ascii_isdigit(*at); at++)
        number = MIN(number * 10 + (*at - '0'), LARGEST_NUMBER);
    *cursor = at;
    return number;
}

static bool read_text(const MrnSource *source, double white, MrnDecoding *decoding, GError **error)
{
    g_autoptr(MrnTextReader) reader = mrn_text_reader_new(source);
    int64_t length = decoding->layout.width * decoding->layout.channels;
    g_autofree float *row = g_new(float, (size_t)length);
    /* The signature's digit and the three numbers of the header come first. */
    int64_t filled = -4;
    for (int y = 0; y < decoding->layout.height;) {
        char *line = NULL;
        if (!mrn_text_reader_next(reader, &line, error) ||
            !mrn_progress_report(decoding->progress, mrn_text_reader_get_fraction(reader), error))
            return false;
        if (!line)
            return mrn_fail_cut_off(error);
        const char *cursor = filled == -4 ? line + 1 : line, *end = line + strlen(line);
        for (int64_t sample; y < decoding->layout.height && (sample = next_number(&cursor, end)) >= 0;) {
            if (filled >= 0)
                row[filled] = (float)sample;
            if (++filled == length) {
                mrn_decoding_put_row(decoding, y++, row);
                filled = 0;
            }
            /* A last sample that could have had another digit is not known to be whole. */
            if (y == decoding->layout.height && cursor == end && mrn_text_reader_line_is_open(reader) &&
                (double)sample * 10 <= white)
                mrn_note_open_end(decoding->report);
        }
        if (cursor != end && y < decoding->layout.height)
            return mrn_fail(error, MRN_ERROR_DAMAGED, _("line %lld holds something other than numbers"),
                            (long long)mrn_text_reader_get_line_number(reader));
    }
    return true;
}

/* Floats from the bottom row up. The third number is a scale, of which programs heed only the sign: it gives
 * the order of the bytes. */
static bool read_floats(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    g_autofree char *start = g_strndup((const char *)source->head, sizeof source->head);
    const char *cursor = start + 2, *end = start + strlen(start);
    MrnSampleLayout layout = {.channels = start[1] == 'F' ? 3 : 1, .type = MRN_RAW_F32};
    layout.width = next_number(&cursor, end);
    layout.height = next_number(&cursor, end);
    char *after = NULL;
    double scale = g_ascii_strtod(cursor, &after);
    if (!(fabs(scale) > 0) || !g_ascii_isspace(*after))
        return mrn_fail(error, MRN_ERROR_DAMAGED, _("the header is damaged"));
    layout.big_endian = scale > 0;
    mrn_world_file_apply(decoding, &layout, source);
    layout.south_first = !layout.south_first;
    layout.flip_turns = true;
    uint64_t offset = (uint64_t)(after - start) + 1 + (after[0] == '\r' && after[1] == '\n');
    return mrn_decoding_begin(decoding, layout, error) &&
           mrn_decoding_read_rows(decoding, source, offset, error);
}

bool mrn_pnm_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    char kind = (char)source->head[1];
    if (kind == 'f' || kind == 'F')
        return read_floats(source, decoding, error);
    if (!strchr("2356", kind))
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED,
                        _("Netpbm files of type P%c are not supported, only PGM and PPM"), kind);
    size_t header_bytes = MIN(source->size, MOST_HEADER_BYTES);
    g_autofree char *start = g_malloc(header_bytes);
    if (!mrn_source_read(source, 0, start, header_bytes, error))
        return false;
    const char *cursor = start + 2, *end = start + header_bytes;
    MrnSampleLayout layout = {.channels = kind == '3' || kind == '6' ? 3 : 1, .from_integers = true};
    layout.width = next_number(&cursor, end);
    layout.height = next_number(&cursor, end);
    layout.white = (double)next_number(&cursor, end);
    if (cursor == end && header_bytes == source->size)
        return mrn_fail_cut_off(error);
    if (cursor == end || layout.white < 1 || layout.white > 65535 || !g_ascii_isspace(*cursor))
        return mrn_fail(error, MRN_ERROR_DAMAGED, _("the header is damaged"));

    bool is_text = kind < '5';
    layout.type = is_text ? MRN_RAW_F32 : layout.white > 255 ? MRN_RAW_U16 : MRN_RAW_U8;
    layout.big_endian = !is_text || G_BYTE_ORDER == G_BIG_ENDIAN;
    mrn_world_file_apply(decoding, &layout, source);
    if (!mrn_decoding_begin(decoding, layout, error))
        return false;
    if (is_text)
        return read_text(source, layout.white, decoding, error);
    /* Programs on Windows end the header with two characters, where the format allows one. */
    uint64_t offset = (uint64_t)(cursor - start) + 1;
    uint64_t size =
        (uint64_t)(layout.width * layout.height * layout.channels * mrn_raw_type_bytes(layout.type));
    offset += end - cursor >= 2 && memcmp(cursor, "\r\n", 2) == 0 && source->size > offset + size;
    return mrn_decoding_read_rows(decoding, source, offset, error);
}
