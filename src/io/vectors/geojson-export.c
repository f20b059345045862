/* RFC 7946 wants longitudes and latitudes on WGS 84. A terrain that has none names its own system in the
 * older member `crs`, which GDAL and QGIS read. */
#include "io/vectors/geojson-export.h"

#include "base/number.h"
#include "io/gdal/module.h"
#include "io/import/place.h"
#include "io/vectors/projection.h"
#include "terrain/layers/layers.h"
#include "terrain/layers/network.h"
#include "terrain/layers/spline.h"

#include <json-glib/json-glib.h>
#include <string.h>

#define MOST_LEVELS 10000
/* Setting up a reprojection takes as long as converting thousands of points. */
#define BATCH_POINTS 100000
#define FLUSH_BYTES (1 << 20)
/* Of a cell: how exactly positions are written. */
#define PRECISION 1e-4
#define LEAST_DEGREE_METRES 1000.0
#define LOCAL_WKT "LOCAL_CS[\"Local\",UNIT[\"metre\",1]]"

/* A feature that waits for its points to be converted. */
typedef struct {
    char *properties;
    guint end; /* of its points */
    bool has_heights;
} Feature;

typedef struct {
    const MrnTerrain *terrain;
    MrnOutput *output;
    const char *wkt; /* WGS 84, or NULL for the terrain's own system */
    int decimals;
    GArray *features, *x, *y, *heights;
    GString *text;
    bool has_features;
} GeoJson;

static void clear_feature(void *feature)
{
    g_free(((Feature *)feature)->properties);
}

static void clear_json(GeoJson *json)
{
    g_array_unref(json->features);
    g_array_unref(json->x);
    g_array_unref(json->y);
    g_array_unref(json->heights);
    g_string_free(json->text, TRUE);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(GeoJson, clear_json)

static char *quote(const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_autoptr(JsonNode) node = json_node_init_string(json_node_alloc(), valid);
    return json_to_string(node, FALSE);
}

static void append_number(GString *text, double number, int decimals)
{
    char format[8], digits[DBL_MAX_10_EXP + 32];
    g_snprintf(format, sizeof format, "%%.%df", decimals);
    size_t length = strlen(g_ascii_formatd(digits, sizeof digits, format, number));
    while (digits[length - 1] == '0' && digits[length - 2] != '.')
        length--;
    g_string_append_len(text, digits, (gssize)length);
}

static bool write_text(GeoJson *json, GError **error)
{
    bool good = mrn_output_write(json->output, json->text->str, json->text->len, error);
    g_string_truncate(json->text, 0);
    return good;
}

static bool write_feature(GeoJson *json, const Feature *feature, guint first, GError **error)
{
    const double *x = (double *)json->x->data, *y = (double *)json->y->data;
    for (guint i = first; i < feature->end; i++)
        if (!isfinite(x[i] + y[i]))
            return true;
    g_string_append_printf(json->text,
                           "%s\n{\"type\":\"Feature\",\"properties\":{%s},\"geometry\":{\"type\":"
                           "\"LineString\",\"coordinates\":[",
                           json->has_features ? "," : "", feature->properties);
    json->has_features = true;
    /* A line that crosses 180° goes on beyond it, and does not jump round the world. */
    double longitude = 0.0;
    for (guint i = first; i < feature->end; i++) {
        longitude = json->wkt ? mrn_longitude_near(x[i], longitude) : x[i];
        g_string_append(json->text, i > first ? ",[" : "[");
        append_number(json->text, longitude, json->decimals);
        g_string_append_c(json->text, ',');
        append_number(json->text, y[i], json->decimals);
        if (feature->has_heights) {
            g_string_append_c(json->text, ',');
            append_number(json->text, g_array_index(json->heights, double, i), 3);
        }
        g_string_append_c(json->text, ']');
        if (json->text->len > FLUSH_BYTES && !write_text(json, error))
            return false;
    }
    g_string_append(json->text, "]}}");
    return true;
}

static bool write_batch(GeoJson *json, GError **error)
{
    mrn_projection_to_map(json->terrain, json->wkt, (int)json->x->len, (double *)json->x->data,
                          (double *)json->y->data);
    for (guint i = 0, first = 0; i < json->features->len; i++) {
        const Feature *feature = &g_array_index(json->features, Feature, i);
        if (!write_feature(json, feature, first, error))
            return false;
        first = feature->end;
    }
    GArray *arrays[] = {json->features, json->x, json->y, json->heights};
    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_array_set_size(arrays[i], 0);
    return true;
}

static void add_point(GeoJson *json, MrnSplinePoint point)
{
    g_array_append_val(json->x, point.x);
    g_array_append_val(json->y, point.y);
    g_array_append_val(json->heights, point.height);
}

/* Of the points that were added since the last. Takes the properties. */
static bool add_feature(GeoJson *json, char *properties, bool has_heights, GError **error)
{
    g_array_append_vals(json->features, &(Feature){properties, json->x->len, has_heights}, 1);
    return json->x->len < BATCH_POINTS || write_batch(json, error);
}

static bool add_piece(GeoJson *json, const MrnLayer *layer, const MrnSplinePoint *points, int count,
                      GError **error)
{
    double width = 0.0;
    for (int i = 0; i < count; i++) {
        add_point(json, points[i]);
        width += (points[i].width - width) / (i + 1);
    }
    g_autofree char *name = quote(layer->name);
    GString *properties = g_string_new(NULL);
    g_string_printf(properties, "\"kind\":\"%s\",\"name\":%s,\"width\":", mrn_layer_kind_name(layer->kind),
                    name);
    append_number(properties, width, 3);
    if (layer->kind == MRN_LAYER_RIVER)
        append_number(g_string_append(properties, ",\"depth\":"), layer->spline.depth, 3);
    if (layer->spline.material > 0) {
        g_autofree char *material = quote(json->terrain->materials[layer->spline.material - 1].name);
        g_string_append_printf(properties, ",\"material\":%s", material);
    }
    return add_feature(json, g_string_free(properties, FALSE), true, error);
}

static bool lies_on(const MrnTerrain *terrain, const MrnSplinePoint *point)
{
    return point->x >= 0.0 && point->y >= 0.0 && point->x <= mrn_terrain_extent_x(terrain) &&
           point->y <= mrn_terrain_extent_y(terrain);
}

/* A layer keeps what a crop has cut off. A piece here ends with its first point off the terrain. */
static bool add_line(GeoJson *json, const MrnLayer *layer, const MrnSplinePoint *points, int count,
                     GError **error)
{
    for (int first = 0, i = 1; i <= count; i++) {
        if (i < count && (lies_on(json->terrain, &points[i - 1]) || lies_on(json->terrain, &points[i])))
            continue;
        if (i - first > 1 && !add_piece(json, layer, points + first, i - first, error))
            return false;
        first = i;
    }
    return true;
}

static bool add_layer(GeoJson *json, const MrnLayer *layer, GError **error)
{
    if (!mrn_layer_is_network(layer)) {
        g_autoptr(MrnTerrain) ground = mrn_terrain_copy(json->terrain);
        if (layer->kind == MRN_LAYER_RIVER)
            mrn_layers_hide_from(ground, (int)(layer - json->terrain->layers), false);
        g_autoptr(GArray) curve = mrn_spline_trace_laid(layer, ground);
        return add_line(json, layer, (MrnSplinePoint *)curve->data, (int)curve->len, error);
    }
    g_autoptr(MrnLines) lines = mrn_network_trace(layer, json->terrain, error);
    for (guint index = 0; lines && index < lines->lines->len; index++) {
        const MrnLine *line = mrn_lines_get(lines, index);
        if (!add_line(json, layer, mrn_lines_get_point(lines, line->first), line->count, error))
            return false;
    }
    return lines;
}

static void read_row(int row, double *heights, void *data)
{
    const MrnTerrain *terrain = ((GeoJson *)data)->terrain;
    g_autofree float *cells = g_new(float, terrain->width);
    g_autofree uint8_t *holes = g_new(uint8_t, terrain->width);
    mrn_grid_read(terrain->heights, (MrnRect){0, row, terrain->width, row + 1}, cells);
    mrn_grid_read(terrain->planes[MRN_PLANE_HOLES], (MrnRect){0, row, terrain->width, row + 1}, holes);
    for (int i = 0; i < terrain->width; i++)
        heights[i] = holes[i] >= MRN_HOLE_THRESHOLD ? NAN : cells[i];
}

static bool add_contour(const MrnMapShape *shape, void *data, GError **error)
{
    GeoJson *json = data;
    if (shape->count < 2)
        return true;
    for (int i = 0; i < shape->count; i++)
        add_point(json, (MrnSplinePoint){(shape->x[i] - 0.5) * json->terrain->spacing_x,
                                         (shape->y[i] - 0.5) * json->terrain->spacing_y});
    GString *properties = g_string_new("\"kind\":\"contour\",\"elevation\":");
    append_number(properties, shape->level, 6);
    return add_feature(json, g_string_free(properties, FALSE), false, error);
}

static bool add_contours(GeoJson *json, const MrnExportJob *job, MrnProgress *progress, GError **error)
{
    const MrnGdal *gdal = mrn_gdal_load(error);
    MrnContourRequest request = {job->terrain->width,
                                 job->terrain->height,
                                 mrn_export_get(job->options, MRN_EXPORT_CONTOURS, 0),
                                 read_row,
                                 add_contour,
                                 json};
    if (gdal && gdal->trace_contours(&request, progress, error))
        return true;
    /* Errors of writing name the file already. */
    return error && (*error)->code == MRN_ERROR_IO ? false : mrn_export_blame(job, error);
}

static bool is_exported(const MrnLayer *layer)
{
    return mrn_layer_is_spline(layer) && mrn_layer_is_shown(layer);
}

bool mrn_geojson_check(const MrnExportJob *job, GError **error)
{
    if (!job->terrain->georeference.present)
        mrn_export_note(job, _("the terrain has no georeference, so coordinates are metres east and south of "
                               "its north-west sample"));
    if (mrn_export_has(job->options, MRN_EXPORT_CONTOURS)) {
        float lowest = 0.0f, highest = 0.0f;
        mrn_grid_find_extremes(job->terrain->heights, &lowest, &highest);
        double interval = mrn_export_get(job->options, MRN_EXPORT_CONTOURS, 0);
        /* GDAL numbers the levels from 0 m, in an int. */
        return (((double)highest - lowest) / interval <= MOST_LEVELS &&
                MAX(-lowest, highest) / interval < 1e9) ||
               mrn_fail(error, MRN_ERROR_LIMIT, _("%s: contours every %s m would make more than %d levels"),
                        job->path, mrn_number_text(interval).text, MOST_LEVELS);
    }
    for (int index = 0; index < job->terrain->n_layers; index++)
        if (is_exported(&job->terrain->layers[index]))
            return true;
    return mrn_fail(error, MRN_ERROR_INVALID,
                    _("%s: the terrain shows no roads or rivers, and no contours were asked for"), job->path);
}

static void begin(GeoJson *json, const MrnExportJob *job)
{
    const MrnTerrain *terrain = job->terrain;
    double x[] = {0.0, terrain->spacing_x, 0.0}, y[] = {0.0, 0.0, terrain->spacing_y};
    json->wkt = terrain->georeference.wkt ? MRN_WGS84_WKT : NULL;
    if (!mrn_projection_to_map(terrain, json->wkt, 3, x, y))
        json->wkt = NULL;
    double cell = fmin(hypot(x[1] - x[0], y[1] - y[0]), hypot(x[2] - x[0], y[2] - y[0]));
    json->decimals = isnormal(cell) ? (int)CLAMP(ceil(-log10(PRECISION * cell)), 1.0, 15.0) : 9;
    g_string_append(json->text, "{\"type\":\"FeatureCollection\",");
    /* A file without a system gets such a spacing when its cells look like degrees. */
    bool in_degrees = !terrain->georeference.wkt &&
                      MIN(terrain->spacing_x, terrain->spacing_y) > LEAST_DEGREE_METRES * cell;
    if (!json->wkt && !in_degrees) {
        g_autofree char *name = quote(terrain->georeference.wkt ? terrain->georeference.wkt : LOCAL_WKT);
        g_string_append_printf(json->text, "\"crs\":{\"type\":\"name\",\"properties\":{\"name\":%s}},", name);
    }
    g_string_append(json->text, "\"features\":[");
}

static GArray *new_numbers(void)
{
    return g_array_new(FALSE, FALSE, sizeof(double));
}

bool mrn_geojson_export(const MrnExportJob *job, MrnProgress *progress, GError **error)
{
    g_auto(GeoJson) json = {job->terrain,
                            .features = g_array_new(FALSE, FALSE, sizeof(Feature)),
                            .x = new_numbers(),
                            .y = new_numbers(),
                            .heights = new_numbers(),
                            .text = g_string_new(NULL)};
    g_array_set_clear_func(json.features, clear_feature);
    if (!mrn_geojson_check(job, error) || !(json.output = mrn_output_set_add(job->set, job->path, error)))
        return false;
    begin(&json, job);
    for (int index = 0; index < job->terrain->n_layers; index++)
        if (is_exported(&job->terrain->layers[index]) &&
            (!add_layer(&json, &job->terrain->layers[index], error) ||
             !mrn_progress_report(progress, 0.0, error)))
            return false;
    if ((mrn_export_has(job->options, MRN_EXPORT_CONTOURS) && !add_contours(&json, job, progress, error)) ||
        !write_batch(&json, error))
        return false;
    g_string_append(json.text, "\n]}\n");
    return write_text(&json, error);
}
