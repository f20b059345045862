/* The fields and numbers of a text grid, however a spreadsheet or a person has spelt them. */
#pragma once

#include "io/files/text.h"
#include "io/import/decoding.h"

typedef struct {
    MrnTextReader *reader;
    MrnProgress *progress;
    char *cursor;
    bool in_quotes, commas_separate;
    char decimal_mark; /* the last that could be nothing else, or 0 */
    bool may_be_cut;   /* the file stops right after the last field */
} MrnFields;

typedef enum {
    MRN_FIELD_NUMBER, /* NaN for a word that means "no data" */
    MRN_FIELD_WORD,
    MRN_FIELD_AMBIGUOUS, /* 1,234 in a file that has decimal points */
} MrnFieldKind;

/* `source` must outlive the fields. */
MrnFields mrn_fields_open(const MrnSource *source, MrnProgress *progress);
void mrn_fields_clear(MrnFields *fields);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnFields, mrn_fields_clear)

/* Goes to the next line that is not a comment. At the end of the file it is false, and sets no error. */
bool mrn_fields_next_line(MrnFields *fields, GError **error);

/* The line's next field that is not empty, or NULL. Valid until the next line. */
const char *mrn_fields_next(MrnFields *fields);

MrnFieldKind mrn_fields_parse(MrnFields *fields, const char *field, double *value);
/* The same, failing with the line's number unless it is a number. */
bool mrn_fields_number(MrnFields *fields, const char *field, double *value, GError **error);

/* For a file in which nothing showed that the last number was whole. */
void mrn_note_open_end(MrnImportReport *report);
