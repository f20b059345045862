/* Points, one "x y z" a line and in any order. A first pass finds whether they lie on a grid, and a second
 * fills that, with voids for the points that are left out; or else hands them to a cloud. */
#include "io/formats/formats.h"
#include "io/formats/text/fields.h"
#include "io/import/place.h"
#include "io/import/surfaces/cloud.h"
#include "io/import/world-file.h"

#include <math.h>
#include <string.h>

#define MOST_COLUMNS MRN_MOST_POINT_COLUMNS
#define FARTHEST 1e15
/* Fewer points than one in this many samples are a survey, not a grid. */
#define SPARSEST 20
/* How far rounding may have moved a point, in cells. */
#define TOLERANCE 0.2
/* Without titles, only points within so many degrees of each other are suspected of being in degrees. */
#define WIDEST_DEGREES 2

typedef struct {
    GHashTable *seen; /* each coordinate that occurs */
    double first, step;
    int64_t count;
} Axis;

typedef struct {
    MrnDecoding *decoding;
    Axis axes[2];
    const MrnSource *source;
    MrnCloudFacts facts;
    MrnCloud *cloud;
    double start[2], end[2]; /* the first point and the last */
    bool is_scattered;
    bool has_titles, has_longitudes;
    int fields;          /* of the first point's line */
    int64_t counting_up; /* points whose first number is one more than that before */
} Points;

typedef bool (*PointFunc)(Points *points, const double point[3], GError **error);

bool mrn_xyz_recognize(const MrnSource *source)
{
    g_autofree char *text = mrn_text_decode(source->head, MIN(source->size, sizeof source->head));
    if (!text || mrn_path_has_any_suffix(source->path, (const char *const[]){".xyz", ".csv", NULL}))
        return text != NULL;
    g_autoptr(GBytes) head = g_bytes_new_static(text, strlen(text));
    g_autoptr(MrnSource) start = mrn_source_new_from_bytes("", head);
    g_auto(MrnFields) fields = mrn_fields_open(start, NULL);
    int points = 0, rows = 0;
    while (points < 4 && mrn_fields_next_line(&fields, NULL)) {
        int numbers = 0;
        double value = 0;
        for (const char *field; (field = mrn_fields_next(&fields)) &&
                                mrn_fields_parse(&fields, field, &value) != MRN_FIELD_WORD;)
            numbers++;
        points += numbers >= 3;
        rows += numbers > MOST_COLUMNS;
    }
    return points == 4 || rows > 0;
}

/* Takes the order of the columns from a line that names all three. */
static bool read_titles(const char *const *words, int count, int columns[3], bool *has_longitudes)
{
    static const char *const names[3][9] = {
        {"x", "lon", "long", "longitude", "east", "easting", "e", "lng"},
        {"y", "lat", "latitude", "north", "northing", "n"},
        {"z", "height", "elevation", "elev", "alt", "altitude", "h", "ele"},
    };
    int found[3] = {-1, -1, -1}, column = 0;
    for (int i = 0; i < count; i++) {
        g_autofree char *word = g_ascii_strdown(words[i], (gssize)strcspn(words[i], "([_"));
        /* A letter such as N may stand for something else, and gives way to a title that came before. */
        for (int axis = 0; axis < 3; axis++)
            if (g_strv_contains(names[axis], word) && (found[axis] < 0 || !strchr("enh", word[0]) || word[1]))
                found[axis] = column;
        *has_longitudes = found[0] == column && *word ? word[0] == 'l' : *has_longitudes;
        /* A unit in brackets belongs to the title before it. */
        column += *word != '\0';
    }
    if (MIN(found[0], MIN(found[1], found[2])) < 0)
        return false;
    memcpy(columns, found, sizeof found);
    return true;
}

static int count_numbers(MrnFields *fields, const char *const *words, int count)
{
    int numbers = 0;
    double value = 0;
    for (int i = 0; i < count; i++)
        numbers += mrn_fields_parse(fields, words[i], &value) != MRN_FIELD_WORD;
    return numbers;
}

static bool read_point(MrnFields *fields, const char *const *words, const int columns[3], double point[3],
                       GError **error)
{
    for (int i = 0; i < 3; i++)
        if (!mrn_fields_number(fields, words[columns[i]], &point[i], error))
            return false;
    return (fabs(point[0]) < FARTHEST && fabs(point[1]) < FARTHEST) ||
           mrn_fail(error, MRN_ERROR_DAMAGED, _("line %lld: the point has no position"),
                    (long long)mrn_text_reader_get_line_number(fields->reader));
}

static bool each_point(const MrnSource *source, Points *points, PointFunc func, MrnProgress *progress,
                       GError **error)
{
    g_auto(MrnFields) fields = mrn_fields_open(source, progress);
    int columns[3] = {0, 1, 2};
    GError *failure = NULL;
    for (bool started = false; !failure && mrn_fields_next_line(&fields, &failure);) {
        const char *words[MOST_COLUMNS] = {0};
        int count = 0;
        while (count < MOST_COLUMNS && (words[count] = mrn_fields_next(&fields)))
            count++;
        double point[3] = {0};
        if (points->facts.count == 0 && !points->has_titles && count == MOST_COLUMNS &&
            mrn_fields_next(&fields) && count_numbers(&fields, words, count) >= count - 1) {
            points->fields = count + 1;
            return true;
        }
        if (read_point(&fields, words, columns, point, NULL)) {
            points->fields = points->fields ? points->fields : count_numbers(&fields, words, count);
            started = func(points, point, &failure);
            continue;
        }
        /* A title may hold a number or two, but a line of mostly numbers is a point gone wrong. */
        int numbers = count_numbers(&fields, words, count);
        if (numbers > 0 && (started || (numbers >= 2 && 2 * numbers > count)))
            read_point(&fields, words, columns, point, &failure);
        else if (!started)
            started = points->has_titles = read_titles(words, count, columns, &points->has_longitudes);
    }
    if (fields.may_be_cut)
        mrn_note_open_end(points->decoding->report);
    if (failure)
        g_propagate_error(error, failure);
    return !failure;
}

static bool survey_point(Points *points, const double point[3], GError **error)
{
    points->counting_up += points->facts.count > 0 && point[0] == points->end[0] + 1;
    for (int i = 0; i < 2; i++) {
        Axis *axis = &points->axes[i];
        /* Adding zero turns -0 into 0, which must hash alike. */
        double position = point[i] + 0.0;
        points->is_scattered |= g_hash_table_size(axis->seen) > MRN_MAX_SIDE;
        if (!points->is_scattered && (points->facts.count == 0 || position != points->end[i]) &&
            !g_hash_table_contains(axis->seen, &position))
            g_hash_table_add(axis->seen, g_memdup2(&position, sizeof position));
        points->start[i] = points->facts.count == 0 ? position : points->start[i];
        points->end[i] = position;
    }
    mrn_cloud_facts_add(&points->facts, point);
    return true;
}

static guint hash_position(const void *position)
{
    uint64_t bits;
    memcpy(&bits, position, sizeof bits);
    return (guint)((bits ^ bits >> 32) * 0x9E3779B97F4A7C15U >> 32);
}

static int compare_positions(const void *a, const void *b)
{
    double first = **(const double *const *)a, second = **(const double *const *)b;
    return (first > second) - (first < second);
}

/* Counting the cells gap by gap keeps rounded coordinates from adding up to a wrong size. */
static bool fit_axis(Axis *axis)
{
    guint count = 0;
    g_autofree const double **sorted = (const double **)g_hash_table_get_keys_as_array(axis->seen, &count);
    if (count < 2)
        return false;
    qsort((void *)sorted, count, sizeof *sorted, compare_positions);
    double smallest = INFINITY, cells = 0;
    for (guint i = 1; i < count; i++)
        smallest = MIN(smallest, *sorted[i] - *sorted[i - 1]);
    for (guint i = 1; i < count; i++)
        cells += round((*sorted[i] - *sorted[i - 1]) / smallest);
    if (!(cells < MRN_MAX_SIDE))
        return false;
    axis->first = *sorted[0];
    axis->step = (*sorted[count - 1] - axis->first) / cells;
    axis->count = (int64_t)cells + 1;
    for (guint i = 0; i < count; i++) {
        double cell = (*sorted[i] - axis->first) / axis->step;
        if (fabs(cell - round(cell)) > TOLERANCE)
            return false;
    }
    return true;
}

static int find_cell(const Axis *axis, double position)
{
    return (int)fmin(fmax(round((position - axis->first) / axis->step), 0), (double)axis->count - 1);
}

/* A full grid, listed line by line from a corner, that stops in the middle of its last line. */
static bool is_cut_off(const Points *points)
{
    for (int fast = 0; fast < 2; fast++) {
        const Axis *along = &points->axes[fast], *across = &points->axes[1 - fast];
        int64_t in_last =
            ABS(find_cell(along, points->end[fast]) - find_cell(along, points->start[fast])) + 1;
        if (in_last < along->count && find_cell(along, points->start[fast]) % (along->count - 1) == 0 &&
            points->facts.count == (across->count - 1) * along->count + in_last)
            return true;
    }
    return false;
}

static bool store_point(Points *points, const double point[3], GError **error)
{
    float height = mrn_decoding_narrow(points->decoding, point[2]);
    int row = (int)points->axes[1].count - 1 - find_cell(&points->axes[1], point[1]);
    mrn_decoding_put(points->decoding, find_cell(&points->axes[0], point[0]), row, 1, 1, &height);
    return true;
}

static bool add_point(Points *points, const double point[3], GError **error)
{
    mrn_cloud_add(points->cloud, point);
    return true;
}

static bool feed_cloud(MrnCloud *cloud, void *data, MrnProgress *progress, GError **error)
{
    Points *points = data;
    points->cloud = cloud;
    return each_point(points->source, points, add_point, progress, error);
}

static bool looks_like_degrees(const Points *points)
{
    const double *low = points->facts.low, *high = points->facts.high;
    double side = MAX(high[0] - low[0], high[1] - low[1]);
    return low[0] >= -180 && high[0] <= 360 && low[1] >= -90 && high[1] <= 90 &&
           (points->has_longitudes || (side <= WIDEST_DEGREES && hypot(low[0], low[1]) > 2 * WIDEST_DEGREES));
}

static bool read_scattered(Points *points, MrnDecoding *decoding, GError **error)
{
    static const double any_place[6] = {0, 1, 0, 0, 0, -1};
    /* Surveyors list the northing first as often as the easting. */
    if (!points->has_titles && points->fields > 3 && points->facts.count > 3 &&
        10 * points->counting_up >= 8 * (points->facts.count - 1))
        return mrn_fail(error, MRN_ERROR_INVALID,
                        _("the first column seems to number the points; add a first line that names the "
                          "columns, such as “id,easting,northing,height”"));
    mrn_place_set_with_prj(decoding, &(MrnSampleLayout){0}, any_place, points->source);
    if (!decoding->georeference.wkt && looks_like_degrees(points)) {
        decoding->georeference.wkt = g_ref_string_new(MRN_WGS84_WKT);
        mrn_import_note(decoding->report, _("The coordinates were taken as longitudes and latitudes."));
    }
    return mrn_cloud_decode(&points->facts, feed_cloud, points, 0.3, decoding, error);
}

bool mrn_xyz_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    g_autoptr(GHashTable) eastings = g_hash_table_new_full(hash_position, g_double_equal, g_free, NULL);
    g_autoptr(GHashTable) northings = g_hash_table_new_full(hash_position, g_double_equal, g_free, NULL);
    Points points = {decoding, {{eastings}, {northings}}, source};
    Axis *x = &points.axes[0], *y = &points.axes[1];
    MrnProgress first = mrn_progress_part(decoding->progress, 0, 0.3),
                second = mrn_progress_part(decoding->progress, 0.3, 1);
    if (!each_point(source, &points, survey_point, &first, error))
        return false;
    int64_t count = points.facts.count;
    bool is_grid = !points.is_scattered && fit_axis(x) && fit_axis(y) &&
                   count * SPARSEST >= x->count * y->count && count <= x->count * y->count;
    /* A few points fit some grid by chance; those of a real one share rows and columns. */
    is_grid = is_grid && (2 * count >= x->count * y->count ||
                          g_hash_table_size(eastings) + g_hash_table_size(northings) <= count);
    /* A short table of several columns is no survey with colours, and each of its rows is not one point. */
    bool is_small = !points.has_titles && points.fields > 3 && count <= 2 * points.fields &&
                    !mrn_path_has_suffix(source->path, ".xyz") && !(is_grid && count == x->count * y->count);
    if (points.fields > MOST_COLUMNS || is_small)
        return mrn_matrix_read(source, decoding, error);
    if (count == 0)
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("the file holds no lines of x, y and z"));
    if (!is_grid)
        return read_scattered(&points, decoding, error);
    if (is_cut_off(&points))
        return mrn_fail_cut_off(error);

    MrnSampleLayout layout = {x->count, y->count, 1, MRN_RAW_F32, G_BYTE_ORDER == G_BIG_ENDIAN};
    const double transform[6] = {
        x->first - x->step / 2, x->step, 0, y->first + ((double)y->count - 0.5) * y->step, 0, -y->step};
    decoding->is_elevation = true;
    mrn_aux_file_apply(decoding, source);
    mrn_place_set_with_prj(decoding, &layout, transform, source);
    if (!mrn_decoding_begin(decoding, layout, error))
        return false;
    g_autofree float *voids = g_new(float, (size_t)x->count);
    for (int i = 0; i < x->count; i++)
        voids[i] = NAN;
    for (int row = 0; row < y->count; row++)
        mrn_decoding_put_row(decoding, row, voids);
    return each_point(source, &points, store_point, &second, error);
}
