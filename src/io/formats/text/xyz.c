/* Points on a grid, one "x y z" a line and in any order. A first pass finds the grid, and a second fills it;
 * the points that are left out are voids. */
#include "io/formats/formats.h"
#include "io/formats/text/fields.h"
#include "io/import/place.h"
#include "io/import/world-file.h"

#include <math.h>
#include <string.h>

#define MOST_COLUMNS 16
#define FARTHEST 1e15
/* Fewer points than one in this many samples are a survey, not a grid. */
#define SPARSEST 20
/* How far rounding may have moved a point, in cells. */
#define TOLERANCE 0.2

typedef struct {
    GHashTable *seen; /* each coordinate that occurs */
    double first, step;
    int64_t count;
} Axis;

typedef struct {
    MrnDecoding *decoding;
    Axis axes[2];
    int64_t points;
    double start[2], end[2]; /* the first point and the last */
} Cloud;

typedef bool (*PointFunc)(Cloud *cloud, const double point[3], GError **error);

bool mrn_xyz_recognize(const MrnSource *source)
{
    g_autofree char *text = mrn_text_decode(source->head, MIN(source->size, sizeof source->head));
    if (!text || mrn_path_has_any_suffix(source->path, (const char *const[]){".xyz", ".csv", NULL}))
        return text != NULL;
    g_autoptr(GBytes) head = g_bytes_new_static(text, strlen(text));
    g_autoptr(MrnSource) start = mrn_source_new_from_bytes("", head);
    g_auto(MrnFields) fields = mrn_fields_open(start, NULL);
    int points = 0;
    while (points < 4 && mrn_fields_next_line(&fields, NULL)) {
        int numbers = 0;
        double value = 0;
        for (const char *field; (field = mrn_fields_next(&fields)) &&
                                mrn_fields_parse(&fields, field, &value) != MRN_FIELD_WORD;)
            numbers++;
        points += numbers == 3;
    }
    return points == 4;
}

/* Takes the order of the columns from a line that names all three. */
static bool read_titles(const char *const *words, int count, int columns[3])
{
    static const char *const names[3][7] = {
        {"x", "lon", "long", "longitude", "east", "easting"},
        {"y", "lat", "latitude", "north", "northing"},
        {"z", "height", "elevation", "elev", "alt", "altitude"},
    };
    int found[3] = {-1, -1, -1}, column = 0;
    for (int i = 0; i < count; i++) {
        g_autofree char *word = g_ascii_strdown(words[i], (gssize)strcspn(words[i], "([_"));
        for (int axis = 0; axis < 3; axis++)
            found[axis] = g_strv_contains(names[axis], word) ? column : found[axis];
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

static bool each_point(const MrnSource *source, Cloud *cloud, PointFunc func, MrnProgress *progress,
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
        if (read_point(&fields, words, columns, point, NULL)) {
            started = func(cloud, point, &failure);
            continue;
        }
        /* A title may hold a number or two, but a line of mostly numbers is a point gone wrong. */
        int numbers = count_numbers(&fields, words, count);
        if (numbers > 0 && (started || (numbers >= 2 && 2 * numbers > count)))
            read_point(&fields, words, columns, point, &failure);
        else if (!started)
            started = read_titles(words, count, columns);
    }
    if (fields.may_be_cut)
        mrn_note_open_end(cloud->decoding->report);
    if (failure)
        g_propagate_error(error, failure);
    return !failure;
}

static bool fail_scattered(GError **error)
{
    return mrn_fail(error, MRN_ERROR_UNSUPPORTED,
                    _("the points do not lie on a regular grid of at most %d samples a side"), MRN_MAX_SIDE);
}

static bool survey_point(Cloud *cloud, const double point[3], GError **error)
{
    for (int i = 0; i < 2; i++) {
        Axis *axis = &cloud->axes[i];
        /* Adding zero turns -0 into 0, which must hash alike. */
        double position = point[i] + 0.0;
        if (g_hash_table_size(axis->seen) > MRN_MAX_SIDE)
            return fail_scattered(error);
        if ((cloud->points == 0 || position != cloud->end[i]) &&
            !g_hash_table_contains(axis->seen, &position))
            g_hash_table_add(axis->seen, g_memdup2(&position, sizeof position));
        cloud->start[i] = cloud->points == 0 ? position : cloud->start[i];
        cloud->end[i] = position;
    }
    cloud->points++;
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
static bool is_cut_off(const Cloud *cloud)
{
    for (int fast = 0; fast < 2; fast++) {
        const Axis *along = &cloud->axes[fast], *across = &cloud->axes[1 - fast];
        int64_t in_last = ABS(find_cell(along, cloud->end[fast]) - find_cell(along, cloud->start[fast])) + 1;
        if (in_last < along->count && find_cell(along, cloud->start[fast]) % (along->count - 1) == 0 &&
            cloud->points == (across->count - 1) * along->count + in_last)
            return true;
    }
    return false;
}

static bool store_point(Cloud *cloud, const double point[3], GError **error)
{
    float height = mrn_decoding_narrow(cloud->decoding, point[2]);
    int row = (int)cloud->axes[1].count - 1 - find_cell(&cloud->axes[1], point[1]);
    mrn_decoding_put(cloud->decoding, find_cell(&cloud->axes[0], point[0]), row, 1, 1, &height);
    return true;
}

bool mrn_xyz_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    g_autoptr(GHashTable) eastings = g_hash_table_new_full(hash_position, g_double_equal, g_free, NULL);
    g_autoptr(GHashTable) northings = g_hash_table_new_full(hash_position, g_double_equal, g_free, NULL);
    Cloud cloud = {decoding, {{eastings}, {northings}}};
    Axis *x = &cloud.axes[0], *y = &cloud.axes[1];
    MrnProgress first = mrn_progress_part(decoding->progress, 0, 0.5),
                second = mrn_progress_part(decoding->progress, 0.5, 1);
    if (!each_point(source, &cloud, survey_point, &first, error))
        return false;
    if (cloud.points == 0)
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("the file holds no lines of x, y and z"));
    if (!fit_axis(x) || !fit_axis(y) || cloud.points * SPARSEST < x->count * y->count ||
        cloud.points > x->count * y->count)
        return fail_scattered(error);
    if (is_cut_off(&cloud))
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
    return each_point(source, &cloud, store_point, &second, error);
}
