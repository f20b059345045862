#include "io/vectors/vector-read.h"

#include "base/memory.h"
#include "io/files/archive.h"
#include "io/gdal/module.h"
#include "io/vectors/projection.h"

#include <string.h>

/* The terrain's place in a file's system is found from so many points a side. */
#define PROBES 17
/* A straight line on one map bends on another, so it is cut into this many pieces across the terrain. */
#define BENDS 64
#define CHECKED_POINTS 65536
#define POINT_BYTES 160

/* From `low` to `high`, in x and in y. */
typedef struct {
    double low[2], high[2];
} Frame;

typedef struct {
    const MrnVectorQuery *query;
    const MrnTerrain *terrain;
    const char *driver;
    char *wkt; /* of the file, or NULL if it is the terrain's own */
    bool in_degrees;
    Frame frame;   /* well around the terrain, in the file's coordinates */
    double step;   /* the longest piece, in the same */
    MrnLines *raw; /* the same */
    MrnLines *result;
    bool has_shapes;
} VectorReading;

static const char *find_driver(const MrnSource *source)
{
    static const struct {
        const char *suffix, *driver;
    } kinds[] = {{".geojson", "GeoJSON"},    {".json", "GeoJSON"}, {".gpx", "GPX"}, {".kml", "KML"},
                 {".shp", "ESRI Shapefile"}, {".osm", "OSM"},      {".pbf", "OSM"}},
      marks[] = {{"<osm", "OSM"}, {"<gpx", "GPX"}, {"<kml", "KML"}, {"\"FeatureCollection\"", "GeoJSON"}};
    for (size_t i = 0; i < G_N_ELEMENTS(marks); i++)
        if (g_strstr_len((const char *)source->head, 512, marks[i].suffix))
            return marks[i].driver;
    /* In an archive, a .json is more often a description. */
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        if (mrn_path_has_suffix(source->path, kinds[i].suffix) &&
            !(source->is_member && g_str_equal(kinds[i].suffix, ".json")))
            return kinds[i].driver;
    return NULL;
}

static Frame get_ground_frame(const VectorReading *reading)
{
    double margin = reading->query->margin;
    return (Frame){
        {-margin, -margin},
        {mrn_terrain_extent_x(reading->terrain) + margin, mrn_terrain_extent_y(reading->terrain) + margin}};
}

static bool find_frame(VectorReading *reading)
{
    Frame ground = get_ground_frame(reading), frame = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    double probes[2][PROBES * PROBES];
    for (int i = 0; i < PROBES * PROBES; i++)
        for (int axis = 0; axis < 2; axis++) {
            int place = axis ? i / PROBES : i % PROBES;
            probes[axis][i] =
                ground.low[axis] + (ground.high[axis] - ground.low[axis]) * place / (PROBES - 1);
        }
    if (!mrn_projection_to_map(reading->terrain, reading->wkt, PROBES * PROBES, probes[0], probes[1]))
        return false;
    reading->step = 0.0;
    for (int axis = 0; axis < 2; axis++) {
        for (int i = 0; i < PROBES * PROBES; i++) {
            double at = probes[axis][i];
            if (reading->in_degrees && axis == 0)
                at = mrn_longitude_near(at, probes[0][PROBES * PROBES / 2]);
            frame.low[axis] = fmin(frame.low[axis], at);
            frame.high[axis] = fmax(frame.high[axis], at);
        }
        double span = frame.high[axis] - frame.low[axis];
        if (!isfinite(span) || span <= 0.0)
            return false;
        reading->frame.low[axis] = frame.low[axis] - span / 8.0;
        reading->frame.high[axis] = frame.high[axis] + span / 8.0;
        reading->step = MAX(reading->step, span / BENDS);
    }
    if (!mrn_projection_is_needed(reading->terrain, reading->wkt))
        reading->step = INFINITY;
    return true;
}

static bool begin(const char *wkt, const MrnMapShape *first, void *data, GError **error)
{
    VectorReading *reading = data;
    const MrnGeoreference *place = &reading->terrain->georeference;
    bool is_json = g_str_equal(reading->driver, "GeoJSON"), in_degrees = mrn_projection_is_in_degrees(wkt);
    reading->has_shapes = true;
    if (in_degrees && !place->present && !is_json)
        return mrn_fail(error, MRN_ERROR_INVALID,
                        _("it is in degrees, and the terrain has no georeference to place it by"));
    /* GeoJSON is said to be in degrees whenever it names no system, whatever it holds. */
    bool is_own =
        !place->wkt || (is_json && in_degrees && (fabs(first->x[0]) > 360.0 || fabs(first->y[0]) > 90.0));
    reading->wkt = is_own ? NULL : g_strdup(wkt);
    reading->in_degrees = reading->wkt && in_degrees;
    if (find_frame(reading))
        return true;
    g_clear_pointer(&reading->wkt, g_free);
    reading->in_degrees = false;
    return (is_json && in_degrees && find_frame(reading)) ||
           mrn_fail(error, MRN_ERROR_INVALID,
                    _("its coordinate system cannot be converted to the terrain’s"));
}

static double get_axis(const MrnSplinePoint *point, int axis)
{
    return axis ? point->y : point->x;
}

/* Narrows `span`, a part of the way from `a` to `b`, to what lies between the frame's sides on one axis. */
static void narrow(const Frame *frame, int axis, const MrnSplinePoint *a, const MrnSplinePoint *b,
                   double span[2])
{
    double from = get_axis(a, axis), run = get_axis(b, axis) - from;
    if (run == 0.0) {
        span[1] = from < frame->low[axis] || from > frame->high[axis] ? -1.0 : span[1];
        return;
    }
    double low = (frame->low[axis] - from) / run, high = (frame->high[axis] - from) / run;
    span[0] = MAX(span[0], MIN(low, high));
    span[1] = MIN(span[1], MAX(low, high));
}

static bool is_finite(const MrnSplinePoint *point)
{
    return fabs(point->x) < 1e18 && fabs(point->y) < 1e18;
}

static void add_pieces(MrnLines *lines, MrnSplinePoint from, MrnSplinePoint to, double step)
{
    int pieces = (int)CLAMP(ceil(mrn_spline_point_distance(&from, &to) / step), 1.0, 4.0 * BENDS);
    for (int piece = 1; piece <= pieces; piece++) {
        MrnSplinePoint point = mrn_spline_point_mix(&from, &to, (double)piece / pieces);
        g_array_append_val(lines->points, point);
    }
}

/* Adds what lies in the frame of the way from `a` to `b`. `is_open` says whether a line has come as far as
 * `a`. */
static void add_clipped(MrnLines *lines, const Frame *frame, double step, const MrnSplinePoint *a,
                        const MrnSplinePoint *b, bool *is_open)
{
    double span[2] = {0.0, 1.0};
    narrow(frame, 0, a, b, span);
    narrow(frame, 1, a, b, span);
    if (!is_finite(a) || !is_finite(b) || span[0] >= span[1]) {
        *is_open = false;
        return;
    }
    MrnSplinePoint from = mrn_spline_point_mix(a, b, span[0]);
    if (!*is_open) {
        mrn_lines_end(lines, 0, 0);
        g_array_append_val(lines->points, from);
    }
    add_pieces(lines, from, mrn_spline_point_mix(a, b, span[1]), step);
    *is_open = span[1] == 1.0;
}

static bool check_room(const MrnLines *lines, guint *checked, GError **error)
{
    if (lines->points->len > MRN_MAX_MAP_POINTS)
        return mrn_fail(error, MRN_ERROR_LIMIT,
                        _("more than %d of its points lie on the terrain; choose fewer shapes with “only”, "
                          "or crop the terrain"),
                        MRN_MAX_MAP_POINTS);
    if (lines->points->len / CHECKED_POINTS == *checked / CHECKED_POINTS)
        return true;
    *checked = lines->points->len;
    return mrn_memory_check((uint64_t)*checked * POINT_BYTES, error);
}

static MrnSplinePoint press_into(const Frame *frame, MrnSplinePoint point)
{
    return (MrnSplinePoint){CLAMP(point.x, frame->low[0], frame->high[0]),
                            CLAMP(point.y, frame->low[1], frame->high[1])};
}

static int compare_numbers(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* A ring that is pressed onto the frame still goes round the same places within it. Along one side, only its
 * last point is kept. */
static void add_pressed(GArray *corners, const Frame *frame, const MrnSplinePoint *a, const MrnSplinePoint *b)
{
    double turns[5] = {1.0};
    size_t count = 1;
    for (int side = 0; side < 4; side++) {
        double from = get_axis(a, side % 2), edge = (side < 2 ? frame->low : frame->high)[side % 2];
        double t = (edge - from) / (get_axis(b, side % 2) - from);
        if (t > 0.0 && t < 1.0)
            turns[count++] = t;
    }
    qsort(turns, count, sizeof *turns, compare_numbers);
    for (size_t i = 0; i < count; i++) {
        MrnSplinePoint point = press_into(frame, mrn_spline_point_mix(a, b, turns[i]));
        for (int axis = 0; axis < 2 && corners->len > 1; axis++) {
            const MrnSplinePoint *last = &g_array_index(corners, MrnSplinePoint, corners->len - 1);
            double at = get_axis(&point, axis);
            if (get_axis(last, axis) == at && get_axis(last - 1, axis) == at) {
                g_array_set_size(corners, corners->len - 1);
                break;
            }
        }
        g_array_append_val(corners, point);
    }
}

static double measure_area(const MrnSplinePoint *points, guint count)
{
    double area = 0.0;
    for (guint i = 2; i < count; i++)
        area += (points[i - 1].x - points[0].x) * (points[i].y - points[0].y) -
                (points[i].x - points[0].x) * (points[i - 1].y - points[0].y);
    return area / 2.0;
}

static bool take_ring(VectorReading *reading, const MrnMapShape *shape, GError **error)
{
    const Frame *frame = &reading->frame;
    g_autoptr(GArray) corners = g_array_new(FALSE, FALSE, sizeof(MrnSplinePoint));
    MrnSplinePoint from = {shape->x[0], shape->y[0]}, start = press_into(frame, from);
    g_array_append_val(corners, start);
    guint checked = 0;
    for (int i = 1; i <= shape->count; i++) {
        MrnSplinePoint to = {shape->x[i % shape->count], shape->y[i % shape->count]};
        if (!is_finite(&to))
            return true;
        add_pressed(corners, frame, &from, &to);
        if (!check_room(&(MrnLines){corners}, &checked, error))
            return false;
        from = to;
    }
    const MrnSplinePoint *points = (MrnSplinePoint *)corners->data;
    double area = measure_area(points, corners->len);
    if (fabs(area) < 1e-14 * (frame->high[0] - frame->low[0]) * (frame->high[1] - frame->low[1]))
        return true;
    int direction = (area > 0.0) != shape->is_inner ? 1 : -1;
    points += direction > 0 ? 0 : corners->len - 1;
    g_array_append_vals(reading->raw->points, points, 1);
    checked = reading->raw->points->len - 1;
    for (guint left = corners->len - 1; left > 0; left--, points += direction) {
        add_pieces(reading->raw, points[0], points[direction], reading->step);
        if (!check_room(reading->raw, &checked, error))
            return false;
    }
    return true;
}

static bool take_line(VectorReading *reading, const MrnMapShape *shape, GError **error)
{
    bool is_open = false;
    guint checked = reading->raw->points->len;
    for (int i = 1; i < shape->count; i++) {
        add_clipped(reading->raw, &reading->frame, reading->step,
                    &(MrnSplinePoint){shape->x[i - 1], shape->y[i - 1]},
                    &(MrnSplinePoint){shape->x[i], shape->y[i]}, &is_open);
        if (!check_room(reading->raw, &checked, error))
            return false;
    }
    return true;
}

static bool take(const MrnMapShape *shape, void *data, GError **error)
{
    VectorReading *reading = data;
    if (reading->in_degrees) {
        double west = shape->x[0], east = west;
        for (int i = 1; i < shape->count; i++) {
            /* A track crosses 180° the short way. An outline's side may well be longer than half the world.
             */
            if (reading->query->theme != MRN_THEME_OUTLINES && fabs(shape->x[i] - shape->x[i - 1]) != 360.0)
                shape->x[i] = mrn_longitude_near(shape->x[i], shape->x[i - 1]);
            west = fmin(west, shape->x[i]);
            east = fmax(east, shape->x[i]);
        }
        double middle = (west + east) / 2.0;
        double turn =
            360.0 * round(((reading->frame.low[0] + reading->frame.high[0]) / 2.0 - middle) / 360.0);
        for (int i = 0; i < shape->count; i++)
            shape->x[i] += turn;
    }
    bool good = (reading->query->theme == MRN_THEME_OUTLINES ? take_ring : take_line)(reading, shape, error);
    mrn_lines_end(reading->raw, 0, 0);
    return good;
}

/* Points that have no place on the terrain's map lie far from it, and are left out. */
static void keep_ring(VectorReading *reading, const double *x, const double *y, int count)
{
    GArray *points = reading->result->points;
    guint first = points->len;
    for (int i = 0; i < count; i++) {
        MrnSplinePoint point = {x[i], y[i]};
        if (is_finite(&point))
            g_array_append_val(points, point);
    }
    if (points->len > first) {
        MrnSplinePoint start = g_array_index(points, MrnSplinePoint, first);
        g_array_append_val(points, start);
    }
}

static bool place_on_terrain(VectorReading *reading, GError **error)
{
    const MrnLines *raw = reading->raw;
    int count = (int)raw->points->len;
    g_autofree double *x = g_new0(double, count + 1), *y = g_new0(double, count + 1);
    for (int i = 0; i < count; i++) {
        x[i] = mrn_lines_get_point(raw, i)->x;
        y[i] = mrn_lines_get_point(raw, i)->y;
    }
    if (!mrn_projection_to_terrain(reading->terrain, reading->wkt, count, x, y))
        return mrn_fail(error, MRN_ERROR_INVALID,
                        _("its coordinate system cannot be converted to the terrain’s"));
    Frame ground = get_ground_frame(reading);
    for (guint index = 0; index < raw->lines->len; index++) {
        const MrnLine *line = mrn_lines_get(raw, index);
        bool is_open = false, is_ring = reading->query->theme == MRN_THEME_OUTLINES;
        if (is_ring)
            keep_ring(reading, x + line->first, y + line->first, line->count);
        for (int i = line->first; !is_ring && i < mrn_line_get_end(line, 1); i++)
            if (x[i] != x[i + 1] || y[i] != y[i + 1])
                add_clipped(reading->result, &ground, INFINITY, &(MrnSplinePoint){x[i], y[i]},
                            &(MrnSplinePoint){x[i + 1], y[i + 1]}, &is_open);
        mrn_lines_end(reading->result, 0, 0);
    }
    guint checked = 0;
    return check_room(reading->result, &checked, error);
}

static bool check_source(const VectorReading *reading, const MrnSource *source, GError **error)
{
    if (!g_str_equal(reading->driver, "ESRI Shapefile"))
        return true;
    g_autoptr(MrnSource) index = mrn_source_open_companion(source, ".shx", false);
    return index || mrn_fail(error, MRN_ERROR_DAMAGED, _("a shapefile needs its .shx file beside it"));
}

static bool read_source(VectorReading *reading, const MrnSource *source, MrnProgress *progress,
                        GError **error)
{
    const MrnGdal *gdal = mrn_gdal_load(error);
    g_autoptr(MrnLines) raw = reading->raw = mrn_lines_new();
    if (!gdal || !check_source(reading, source, error))
        return false;
    MrnShapeRequest request = {reading->driver, reading->query->theme, reading->query->only, begin, take,
                               reading};
    bool good = gdal->read_shapes(source, &request, progress, error) &&
                (raw->lines->len == 0 || place_on_terrain(reading, error));
    g_clear_pointer(&reading->wkt, g_free);
    return good;
}

static bool refuse_empty(const VectorReading *reading, GError **error)
{
    const MrnVectorQuery *query = reading->query;
    if (reading->has_shapes && reading->terrain->georeference.present)
        return mrn_fail(error, MRN_ERROR_INVALID, _("nothing in it lies on the terrain"));
    if (reading->has_shapes)
        return mrn_fail(error, MRN_ERROR_INVALID,
                        _("nothing in it lies on the terrain, which has no georeference: coordinates count "
                          "as metres east and south of the north-west sample"));
    if (query->only)
        return mrn_fail(error, MRN_ERROR_INVALID, _("none of its shapes of the right kind has “%s”"),
                        query->only);
    return mrn_fail(error, MRN_ERROR_INVALID, "%s",
                    query->theme == MRN_THEME_OUTLINES ? _("it holds no outlines")
                                                       : _("it holds no lines of the right kind"));
}

static bool read_all(VectorReading *reading, MrnProgress *progress, GError **error)
{
    static const char *const suffixes[] = {".geojson", ".json", ".gpx", ".kml", ".osm", ".pbf", ".shp",
                                           ".shx",     ".dbf",  ".prj", ".cpg", ".zip", NULL};
    g_autoptr(MrnSource) file = mrn_source_open(reading->query->path, error);
    if (!file)
        return false;
    g_autofree char *folder = g_path_get_dirname(file->path);
    g_autoptr(MrnCollection) collection = mrn_collection_new(folder);
    MrnProgress unpacking = mrn_progress_part(progress, 0.0, 0.1);
    collection->suffixes = suffixes;
    mrn_collection_add_source(collection, file);
    if (!mrn_collection_unpack(collection, &unpacking, error))
        return false;
    bool is_known = false;
    for (guint i = 0, count = collection->members->len; i < count; i++) {
        const MrnMember *member = collection->members->pdata[i];
        if (member->is_unpacked)
            continue;
        g_autoptr(MrnSource) source = mrn_member_open(member, error);
        if (!source)
            return mrn_member_blame(member, error);
        MrnProgress part = mrn_progress_part(progress, 0.1 + 0.9 * i / count, 0.1 + 0.9 * (i + 1) / count);
        reading->driver = find_driver(source);
        is_known |= reading->driver != NULL;
        if (reading->driver && !read_source(reading, source, &part, error))
            return mrn_member_blame(member, error);
    }
    if (!is_known)
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED,
                        _("it is not GeoJSON, GPX, KML, a shapefile or OpenStreetMap data"));
    return reading->result->lines->len > 0 || refuse_empty(reading, error);
}

MrnLines *mrn_vectors_read(const MrnVectorQuery *query, const MrnTerrain *terrain, MrnProgress *progress,
                           GError **error)
{
    g_autoptr(MrnLines) result = mrn_lines_new();
    if (read_all(&(VectorReading){query, terrain, .result = result}, progress, error))
        return g_steal_pointer(&result);
    g_prefix_error(error, "%s: ", query->path);
    return NULL;
}
