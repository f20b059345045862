/* Text as editors and spreadsheets save it, turned into UTF-8 with LF line ends.
 *
 * UTF-16 and UTF-32 are recognised by a byte order mark or by their zero bytes. In other files, a byte
 * that is not UTF-8 is read as Windows-1252. Zero characters are refused. */
#pragma once

#include "io/files/source.h"

/* The whole of a file, which may also be a pipe. Errors start with the path. */
char *mrn_text_read_file(const char *path, size_t max_bytes, GError **error);

/* The same for bytes in memory, which may end in the middle of a character. NULL if they are not text. */
char *mrn_text_decode(const void *bytes, size_t size);

/* The text of a small file beside `source`, as mrn_source_open_companion() finds it, or NULL. */
char *mrn_text_read_companion(const MrnSource *source, const char *suffix, bool keep_extension,
                              size_t max_bytes);

/* Line after line of a file too large to hold. Errors do not name it. */
typedef struct MrnTextReader MrnTextReader;

/* `source` must outlive the reader. */
MrnTextReader *mrn_text_reader_new(const MrnSource *source);
void mrn_text_reader_free(MrnTextReader *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnTextReader, mrn_text_reader_free)

/* Sets `line` to the next one, without its end, or to NULL after the last. The caller may change it,
 * until the next call. */
bool mrn_text_reader_next(MrnTextReader *reader, char **line, GError **error);

/* Of the line last read: its number from 1, and how far through the file it is, from 0 to 1. */
int64_t mrn_text_reader_get_line_number(const MrnTextReader *reader);
double mrn_text_reader_get_fraction(const MrnTextReader *reader);
/* Whether the file stopped in the line last read, without a line end. */
bool mrn_text_reader_line_is_open(const MrnTextReader *reader);
