/* Reading ESRI ASCII grids. GDAL refuses many that spreadsheets and editors have saved. */
#include "io/formats/formats.h"
#include "io/formats/text/fields.h"
#include "io/import/place.h"
#include "io/import/world-file.h"

#include <math.h>
#include <string.h>

enum {
    COLUMNS,
    ROWS,
    WEST,
    SOUTH,
    WEST_CENTRE,
    SOUTH_CENTRE,
    CELL,
    CELL_X,
    CELL_Y,
    NO_DATA,
    N_KEYS
};

static const struct {
    const char *name;
    int key;
} keys[] = {
    {"ncols", COLUMNS},
    {"nrows", ROWS},
    {"xllcorner", WEST},
    {"yllcorner", SOUTH},
    {"xllcenter", WEST_CENTRE},
    {"yllcenter", SOUTH_CENTRE},
    {"xllcentre", WEST_CENTRE},
    {"yllcentre", SOUTH_CENTRE},
    {"cellsize", CELL},
    {"dx", CELL_X},
    {"dy", CELL_Y},
    {"nodata_value", NO_DATA},
    {"nodata", NO_DATA},
};

typedef struct {
    double values[N_KEYS];
    bool has[N_KEYS];
} Header;

bool mrn_ascii_grid_recognize(const MrnSource *source)
{
    g_autofree char *text = mrn_text_decode(source->head, MIN(source->size, sizeof source->head));
    g_autofree char *lower = text ? g_ascii_strdown(text, -1) : NULL;
    return lower && strstr(lower, "ncols") &&
           (strstr(lower, "nrows") || mrn_path_has_suffix(source->path, ".asc"));
}

static int find_key(const char *word)
{
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        if (g_ascii_strcasecmp(word, keys[i].name) == 0)
            return keys[i].key;
    return -1;
}

/* Passes over titles and unknown keys, and returns the first sample's field. */
static const char *read_header(MrnFields *fields, Header *header, GError **error)
{
    GError *failure = NULL;
    while (mrn_fields_next_line(fields, &failure)) {
        for (const char *field; (field = mrn_fields_next(fields));) {
            int key = find_key(field);
            double value = 0;
            if (key >= 0 && !header->has[key]) {
                if (!mrn_fields_number(fields, mrn_fields_next(fields), &header->values[key], error))
                    return NULL;
                header->has[key] = true;
            } else if (header->has[COLUMNS] && header->has[ROWS] &&
                       mrn_fields_parse(fields, field, &value) != MRN_FIELD_WORD) {
                return field;
            } else {
                break;
            }
        }
        /* Two columns are the one case in which a row can look like a number with a decimal comma. */
        fields->commas_separate = header->values[COLUMNS] == 2;
    }
    if (failure)
        g_propagate_error(error, failure);
    else
        mrn_fail_cut_off(error);
    return NULL;
}

static bool place(const MrnSource *source, const Header *header, MrnDecoding *decoding,
                  MrnSampleLayout *layout, GError **error)
{
    const double *values = header->values;
    for (int key = COLUMNS; key <= ROWS; key++)
        if (!(values[key] >= 0 && values[key] < 1e15) || values[key] != floor(values[key]))
            return mrn_fail(error, MRN_ERROR_DAMAGED, _("%s must be a whole number"), keys[key].name);
    layout->width = (int64_t)values[COLUMNS];
    layout->height = (int64_t)values[ROWS];
    if (!header->has[CELL] && !header->has[CELL_X])
        return true;

    double across = values[header->has[CELL_X] ? CELL_X : CELL],
           down = header->has[CELL_Y] ? values[CELL_Y] : across;
    if (!(across > 0 && down > 0))
        return mrn_fail(error, MRN_ERROR_DAMAGED, _("the size of a cell must be above 0"));
    double west = header->has[WEST_CENTRE] ? values[WEST_CENTRE] - across / 2 : values[WEST];
    double south = header->has[SOUTH_CENTRE] ? values[SOUTH_CENTRE] - down / 2 : values[SOUTH];
    const double transform[6] = {west, across, 0, south + values[ROWS] * down, 0, -down};
    mrn_place_set_with_prj(decoding, layout, transform, source);
    return true;
}

static bool read_samples(MrnFields *fields, const char *field, MrnDecoding *decoding, GError **error)
{
    int width = (int)decoding->layout.width, height = (int)decoding->layout.height, x = 0, y = 0;
    g_autofree float *row = g_new(float, (size_t)width);
    bool all_whole = true;
    GError *failure = NULL;
    for (; y < height; field = mrn_fields_next(fields)) {
        double value = 0;
        if (!field && !mrn_fields_next_line(fields, &failure))
            break;
        if (!field)
            continue;
        if (!mrn_fields_number(fields, field, &value, error))
            return false;
        all_whole &= !(value > floor(value));
        row[x++] = mrn_decoding_narrow(decoding, value);
        if (x == width) {
            mrn_decoding_put_row(decoding, y++, row);
            x = 0;
        }
    }
    decoding->layout.from_integers = all_whole && !decoding->metadata.present;
    if (fields->may_be_cut)
        mrn_note_open_end(decoding->report);

    /* Words below the grid are a footer, but more numbers mean that the header is wrong. */
    while (y == height && !field && mrn_fields_next_line(fields, &failure))
        field = mrn_fields_next(fields);
    if (failure) {
        g_propagate_error(error, failure);
        return false;
    }
    double extra = 0;
    if (y < height)
        return mrn_fail(error, MRN_ERROR_DAMAGED, _("the file is cut off: it holds %lld of %d × %d heights"),
                        (long long)y * width + x, width, height);
    if (field && mrn_fields_parse(fields, field, &extra) != MRN_FIELD_WORD)
        return mrn_fail(error, MRN_ERROR_DAMAGED,
                        _("line %lld: there are more than the %d × %d heights that the header gives"),
                        (long long)mrn_text_reader_get_line_number(fields->reader), width, height);
    return true;
}

bool mrn_ascii_grid_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    g_auto(MrnFields) fields = mrn_fields_open(source, decoding->progress);
    Header header = {0};
    MrnSampleLayout layout = {.channels = 1, .type = MRN_RAW_F32, .big_endian = G_BYTE_ORDER == G_BIG_ENDIAN};
    const char *first = read_header(&fields, &header, error);
    if (!first)
        return false;
    mrn_decoding_use_sidecar(decoding, source);
    decoding->is_elevation = true;
    if (header.has[NO_DATA] && !decoding->metadata.present)
        mrn_decoding_declare_void(decoding, header.values[NO_DATA]);
    mrn_aux_file_apply(decoding, source);
    return place(source, &header, decoding, &layout, error) && mrn_decoding_begin(decoding, layout, error) &&
           read_samples(&fields, first, decoding, error);
}
