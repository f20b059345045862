/* A table of heights and nothing else, one row a line. A first pass measures it, and a second fills it. */
#include "io/formats/formats.h"
#include "io/formats/text/fields.h"
#include "io/import/world-file.h"

#include <math.h>

typedef struct {
    MrnDecoding *decoding; /* NULL in the first pass */
    GArray *row;           /* of floats */
    int64_t columns, rows;
    int64_t numbered; /* the columns of a first line that only counts them, or 0 */
    bool has_row_numbers;
} Table;

/* Leaves the row empty for a title, a footer or an empty line. The first field may name the row. */
static bool read_row(MrnFields *fields, Table *table, GError **error)
{
    const char *bad = NULL;
    guint words = 0, count = 0;
    g_array_set_size(table->row, 0);
    for (const char *field; (field = mrn_fields_next(fields)) && table->row->len <= MRN_MAX_FILE_SIDE;
         count++) {
        double value = 0;
        MrnFieldKind kind = mrn_fields_parse(fields, field, &value);
        float sample = (float)value;
        words += kind == MRN_FIELD_WORD;
        if (kind == MRN_FIELD_NUMBER)
            g_array_append_val(table->row, sample);
        else if (!bad && (count > 0 || kind != MRN_FIELD_WORD || table->row->len + 1 == table->columns))
            bad = field;
    }
    if (2 * words >= count || (table->rows == 0 && table->row->len <= MRN_MOST_POINT_COLUMNS && words > 1)) {
        g_array_set_size(table->row, 0);
        return true;
    }
    return !bad || mrn_fields_number(fields, bad, &(double){0}, error);
}

/* As spreadsheets and pandas write: 0, 1, 2 or 1, 2, 3 and so on. */
static bool counts_up(const GArray *row)
{
    const float *values = (const float *)row->data;
    for (guint i = 0; i < row->len; i++)
        if (values[i] != (float)i + (values[0] == 1 ? 1.0f : 0.0f))
            return false;
    return true;
}

static bool each_row(const MrnSource *source, Table *table, MrnProgress *progress, GError **error)
{
    g_auto(MrnFields) fields = mrn_fields_open(source, progress);
    GError *failure = NULL;
    table->rows = 0;
    for (bool is_first = true;
         mrn_fields_next_line(&fields, &failure) && read_row(&fields, table, &failure);) {
        int64_t count = table->row->len;
        if (count == 0)
            continue;
        if (!table->decoding && is_first) {
            table->numbered = counts_up(table->row) ? count : 0;
            table->columns = count;
        } else if (!table->decoding && table->rows == 1 && table->numbered && !table->has_row_numbers &&
                   count == table->numbered + 1) {
            table->has_row_numbers = true;
            table->rows = 0;
        }
        bool is_title = is_first && table->has_row_numbers;
        is_first = false;
        if (is_title)
            continue;
        if (count - table->has_row_numbers != table->columns ||
            (table->decoding && table->rows == table->decoding->layout.height))
            return mrn_fail(
                error, MRN_ERROR_DAMAGED,
                _("line %lld has %lld numbers, and those before it %lld; write NaN where there is no height"),
                (long long)mrn_text_reader_get_line_number(fields.reader), (long long)count,
                (long long)table->columns + table->has_row_numbers);
        if (table->decoding)
            mrn_decoding_put_row(table->decoding, (int)table->rows,
                                 (const float *)table->row->data + table->has_row_numbers);
        table->rows++;
    }
    if (table->decoding && fields.may_be_cut)
        mrn_note_open_end(table->decoding->report);
    if (failure)
        g_propagate_error(error, failure);
    return !failure;
}

bool mrn_matrix_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    g_autoptr(GArray) row = g_array_new(false, false, sizeof(float));
    Table table = {.row = row};
    MrnProgress first = mrn_progress_part(decoding->progress, 0, 0.5),
                second = mrn_progress_part(decoding->progress, 0.5, 1);
    if (!each_row(source, &table, &first, error))
        return false;
    MrnSampleLayout layout = {table.columns, table.rows, 1, MRN_RAW_F32, G_BYTE_ORDER == G_BIG_ENDIAN};
    decoding->report->format = "matrix";
    mrn_world_file_apply(decoding, &layout, source);
    table.decoding = decoding;
    return mrn_decoding_begin(decoding, layout, error) && each_row(source, &table, &second, error);
}
