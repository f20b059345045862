#include "io/files/text.h"

#include "base/memory.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#define BLOCK_BYTES ((size_t)256 << 10)
#define LONGEST_CHARACTER 4
#define REPLACEMENT 0xFFFD
#define BYTE_ORDER_MARK 0xFEFF
/* What DOS programs end a file with. */
#define CONTROL_Z 0x1A

typedef struct {
    int unit_bytes;
    bool big_endian;
    bool after_return;
    bool met_zero;
} Decoder;

struct MrnTextReader {
    const MrnSource *source;
    Decoder decoder;
    uint64_t offset;
    uint8_t *block;
    GString *text;
    size_t start; /* of the next line in `text` */
    int64_t line_number;
    bool line_is_open;
};

static Decoder detect_encoding(const uint8_t *bytes, size_t size)
{
    bool zero[4];
    for (size_t i = 0; i < 4; i++)
        zero[i] = i < size && bytes[i] == 0;
    if (zero[2] && zero[3] && !zero[0])
        return (Decoder){4, false};
    if (zero[0] && zero[1] && !zero[3])
        return (Decoder){4, true};
    if (size >= 2 && ((bytes[0] == 0xFF && bytes[1] == 0xFE) || (zero[1] && !zero[0])))
        return (Decoder){2, false};
    if (size >= 2 && ((bytes[0] == 0xFE && bytes[1] == 0xFF) || (zero[0] && !zero[1])))
        return (Decoder){2, true};
    return (Decoder){1, false};
}

static gunichar read_unit(const Decoder *decoder, const uint8_t *bytes)
{
    gunichar unit = 0;
    for (int i = 0; i < decoder->unit_bytes; i++)
        unit = unit << 8 | bytes[decoder->big_endian ? i : decoder->unit_bytes - 1 - i];
    return unit;
}

static gunichar from_windows_1252(uint8_t byte)
{
    static const gunichar2 from_0x80[32] = {0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021,
                                            0x02C6, 0x2030, 0x0160, 0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD,
                                            0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                            0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

/* Returns the bytes that the character takes. */
static size_t read_character(const Decoder *decoder, const uint8_t *bytes, size_t size, gunichar *character)
{
    size_t unit_bytes = (size_t)decoder->unit_bytes;
    if (unit_bytes == 1) {
        *character = g_utf8_get_char_validated((const char *)bytes, (gssize)MIN(size, LONGEST_CHARACTER));
        if (g_unichar_validate(*character))
            return (size_t)g_unichar_to_utf8(*character, NULL);
        *character = from_windows_1252(bytes[0]);
        return 1;
    }
    *character = size < unit_bytes ? REPLACEMENT : read_unit(decoder, bytes);
    if (unit_bytes == 2 && size >= 4 && (*character & 0xFC00) == 0xD800) {
        gunichar low = read_unit(decoder, bytes + 2);
        if ((low & 0xFC00) == 0xDC00) {
            *character = 0x10000 + ((*character & 0x3FF) << 10 | (low & 0x3FF));
            return 4;
        }
    }
    if (!g_unichar_validate(*character))
        *character = REPLACEMENT;
    return MIN(size, unit_bytes);
}

static size_t count_plain_ascii(const uint8_t *bytes, size_t size)
{
    size_t count = 0;
    while (count < size && bytes[count] >= ' ' && bytes[count] < 0x80)
        count++;
    return count;
}

/* Appends to `text`, and returns the bytes used: all, unless more follow and may complete a character. */
static size_t decode(Decoder *decoder, const uint8_t *bytes, size_t size, bool more_follow, GString *text)
{
    size_t used = 0;
    while (used < size && (!more_follow || size - used >= LONGEST_CHARACTER)) {
        size_t plain = decoder->unit_bytes == 1 ? count_plain_ascii(bytes + used, size - used) : 0;
        if (plain > 0) {
            g_string_append_len(text, (const char *)bytes + used, (gssize)plain);
            used += plain;
            decoder->after_return = false;
            continue;
        }
        gunichar character = 0;
        used += read_character(decoder, bytes + used, size - used, &character);
        if (character == 0)
            decoder->met_zero = true;
        else if (character == '\r')
            g_string_append_c(text, '\n');
        else if (character != BYTE_ORDER_MARK && character != CONTROL_Z &&
                 !(character == '\n' && decoder->after_return))
            g_string_append_unichar(text, character);
        decoder->after_return = character == '\r';
    }
    return used;
}

char *mrn_text_decode(const void *bytes, size_t size)
{
    Decoder decoder = detect_encoding(bytes, size);
    GString *text = g_string_sized_new(size);
    decode(&decoder, bytes, size, false, text);
    return g_string_free(text, decoder.met_zero);
}

static bool fail_not_text(GError **error)
{
    return mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("this is not a text file"));
}

static bool read_stream(FILE *stream, size_t max_bytes, GString *bytes, GError **error)
{
    g_autofree char *block = g_malloc(BLOCK_BYTES);
    for (size_t got; (got = fread(block, 1, BLOCK_BYTES, stream)) > 0;) {
        if (got > max_bytes - bytes->len) {
            g_autofree char *limit = g_format_size_full(max_bytes, G_FORMAT_SIZE_IEC_UNITS);
            return mrn_fail(error, MRN_ERROR_LIMIT, _("the file is larger than the limit of %s"), limit);
        }
        if (bytes->len + got >= bytes->allocated_len && !mrn_memory_check(4 * (bytes->len + got), error))
            return false;
        g_string_append_len(bytes, block, (gssize)got);
    }
    return !ferror(stream) || mrn_fail(error, MRN_ERROR_IO, "%s", g_strerror(errno));
}

char *mrn_text_read_file(const char *path, size_t max_bytes, GError **error)
{
    FILE *stream = fopen(path, "rbe");
    if (!stream) {
        mrn_fail_with_errno(error, path);
        return NULL;
    }
    g_autoptr(GString) bytes = g_string_new(NULL);
    bool whole = read_stream(stream, max_bytes, bytes, error);
    fclose(stream);
    char *text = whole ? mrn_text_decode(bytes->str, bytes->len) : NULL;
    if (whole && !text)
        fail_not_text(error);
    if (!text)
        g_prefix_error(error, "%s: ", path);
    return text;
}

char *mrn_text_read_companion(const MrnSource *source, const char *suffix, bool keep_extension,
                              size_t max_bytes)
{
    g_autoptr(MrnSource) companion = mrn_source_open_companion(source, suffix, keep_extension);
    if (!companion || companion->size == 0 || companion->size > max_bytes)
        return NULL;
    g_autofree char *bytes = g_malloc(companion->size);
    return mrn_source_read(companion, 0, bytes, companion->size, NULL)
               ? mrn_text_decode(bytes, companion->size)
               : NULL;
}

MrnTextReader *mrn_text_reader_new(const MrnSource *source)
{
    MrnTextReader *reader = g_new0(MrnTextReader, 1);
    reader->source = source;
    reader->decoder = detect_encoding(source->head, MIN(source->size, sizeof source->head));
    reader->block = g_malloc(MIN(BLOCK_BYTES, source->size));
    reader->text = g_string_new(NULL);
    return reader;
}

void mrn_text_reader_free(MrnTextReader *reader)
{
    if (!reader)
        return;
    g_string_free(reader->text, true);
    g_free(reader->block);
    g_free(reader);
}

static bool read_block(MrnTextReader *reader, GError **error)
{
    GString *text = reader->text;
    g_string_erase(text, 0, (gssize)reader->start);
    reader->start = 0;
    size_t size = MIN(BLOCK_BYTES, reader->source->size - reader->offset);
    /* A whole grid may stand on one line. */
    if (text->len + 3 * size >= text->allocated_len && !mrn_memory_check(2 * (text->len + 3 * size), error))
        return false;
    if (!mrn_source_read(reader->source, reader->offset, reader->block, size, error))
        return false;
    bool more_follow = reader->offset + size < reader->source->size;
    reader->offset += decode(&reader->decoder, reader->block, size, more_follow, text);
    return !reader->decoder.met_zero || fail_not_text(error);
}

bool mrn_text_reader_next(MrnTextReader *reader, char **line, GError **error)
{
    GString *text = reader->text;
    char *end = memchr(text->str + reader->start, '\n', text->len - reader->start);
    while (!end && reader->offset < reader->source->size) {
        size_t searched = text->len - reader->start;
        if (!read_block(reader, error))
            return false;
        end = memchr(text->str + searched, '\n', text->len - searched);
    }
    *line = end || reader->start < text->len ? text->str + reader->start : NULL;
    reader->line_number += *line != NULL;
    reader->line_is_open = *line && !end;
    reader->start = end ? (size_t)(end - text->str) + 1 : text->len;
    if (end)
        *end = '\0';
    return true;
}

int64_t mrn_text_reader_get_line_number(const MrnTextReader *reader)
{
    return reader->line_number;
}

double mrn_text_reader_get_fraction(const MrnTextReader *reader)
{
    return (double)reader->offset / (double)MAX(reader->source->size, 1);
}

bool mrn_text_reader_line_is_open(const MrnTextReader *reader)
{
    return reader->line_is_open;
}
