/* Reading lines and rings with OGR, and tracing contours. */
#include "io/gdal/module-private.h"

#include "base/memory.h"

#include <cpl_conv.h>
#include <gdal_alg.h>
#include <math.h>
#include <ogr_api.h>
#include <string.h>

/* What GDAL takes for a byte of a JSON object that it holds whole. */
#define JSON_GROWTH 40

static const struct {
    const char *name, *symbol, *extension;
    int growth; /* bytes of memory for each of the file, if the driver reads all of it at once */
    int least_megabytes;
} drivers[] = {
    {"GeoJSON", "RegisterOGRGeoJSON", ".geojson", 0, 16},
    {"GPX", "RegisterOGRGPX", ".gpx", 2, 16},
    {"KML", "RegisterOGRKML", ".kml", 16, 16},
    {"ESRI Shapefile", "RegisterOGRShape", ".shp", 0, 16},
    {"OSM", "RegisterOGROSM", ".osm", 0, 256},
};

#define OSM_ROADS                                                                                            \
    "highway=motorway,motorway_link,trunk,trunk_link,primary,primary_link,secondary,secondary_link,"         \
    "tertiary,tertiary_link,unclassified,residential,living_street,service,track,road,busway,raceway"
#define OSM_RIVERS "waterway=river,stream"

typedef struct {
    char *key; /* or NULL */
    char **values;
} Choice;

typedef struct {
    const MrnShapeRequest *request;
    Choice wanted, unwanted;
    bool has_begun;
    char *failure; /* GDAL's first */
} ShapeReading;

static Choice parse_choice(const char *text)
{
    const char *equals = strchr(text, '=');
    const char *list = equals ? equals + 1 : text;
    /* The whole list counts too, since a name may hold a comma. */
    g_auto(GStrv) parts = g_strsplit(list, ",", -1);
    g_autoptr(GStrvBuilder) values = g_strv_builder_new();
    g_strv_builder_addv(values, (const char **)parts);
    g_strv_builder_add(values, list);
    Choice choice = {equals ? g_strstrip(g_strndup(text, (gsize)(equals - text))) : NULL,
                     g_strv_builder_end(values)};
    for (char **value = choice.values; *value; value++)
        g_strstrip(*value);
    return choice;
}

static void clear_reading(ShapeReading *reading)
{
    g_free(reading->wanted.key);
    g_strfreev(reading->wanted.values);
    g_free(reading->unwanted.key);
    g_strfreev(reading->unwanted.values);
    g_free(reading->failure);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ShapeReading, clear_reading)

static bool pair_matches(const Choice *choice, const char *key, const char *value)
{
    if (choice->key && g_ascii_strcasecmp(choice->key, key) != 0)
        return false;
    for (char **wanted = choice->values; *wanted; wanted++)
        if (g_str_equal(*wanted, "*") || g_ascii_strcasecmp(*wanted, value) == 0)
            return true;
    return false;
}

/* The tags of OpenStreetMap that have no field of their own come as "KEY"=>"VALUE","KEY"=>"VALUE". */
static bool tags_match(const Choice *choice, const char *tags)
{
    g_autofree char *inner = g_strndup(tags + (*tags != '\0'), MAX(strlen(tags), 2) - 2);
    g_auto(GStrv) pairs = g_strsplit(inner, "\",\"", -1);
    for (char **pair = pairs; *pair; pair++) {
        char *arrow = strstr(*pair, "\"=>\"");
        if (!arrow)
            continue;
        *arrow = '\0';
        if (pair_matches(choice, *pair, arrow + strlen("\"=>\"")))
            return true;
    }
    return false;
}

static bool feature_matches(const Choice *choice, OGRFeatureH feature)
{
    for (int field = 0; field < OGR_F_GetFieldCount(feature); field++) {
        if (!OGR_F_IsFieldSetAndNotNull(feature, field))
            continue;
        const char *key = OGR_Fld_GetNameRef(OGR_F_GetFieldDefnRef(feature, field));
        const char *value = OGR_F_GetFieldAsString(feature, field);
        if (g_str_equal(key, "other_tags") ? tags_match(choice, value) : pair_matches(choice, key, value))
            return true;
    }
    return false;
}

static bool begin(ShapeReading *reading, OGRLayerH layer, const MrnMapShape *first, GError **error)
{
    OGRSpatialReferenceH system = OGR_L_GetSpatialRef(layer);
    char *wkt = NULL;
    if (system)
        OSRExportToWktEx(system, &wkt, (const char *const[]){"FORMAT=WKT2", NULL});
    reading->has_begun =
        reading->request->begin(wkt && *wkt ? wkt : NULL, first, reading->request->data, error);
    CPLFree(wkt);
    return reading->has_begun;
}

static bool take_curve(ShapeReading *reading, OGRLayerH layer, OGRGeometryH curve, bool is_inner,
                       GError **error)
{
    int count = OGR_G_GetPointCount(curve);
    if (count < 2)
        return true;
    if (count > 1 << 16 && !mrn_memory_check((uint64_t)count * 2 * sizeof(double), error))
        return false;
    g_autofree double *x = g_new(double, count), *y = g_new(double, count);
    OGR_G_GetPoints(curve, x, sizeof *x, y, sizeof *y, NULL, 0);
    MrnMapShape shape = {x, y, count, is_inner};
    return (reading->has_begun || begin(reading, layer, &shape, error)) &&
           reading->request->take(&shape, reading->request->data, error);
}

static bool is_closed(OGRGeometryH line)
{
    int last = OGR_G_GetPointCount(line) - 1;
    return last > 2 && OGR_G_GetX(line, 0) == OGR_G_GetX(line, last) &&
           OGR_G_GetY(line, 0) == OGR_G_GetY(line, last);
}

static bool take_geometry(ShapeReading *reading, OGRLayerH layer, OGRGeometryH whole, GError **error)
{
    bool wants_rings = reading->request->theme == MRN_THEME_OUTLINES, good = true;
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    g_ptr_array_add(parts, whole);
    for (guint next = 0; good && next < parts->len; next++) {
        OGRGeometryH geometry = parts->pdata[next];
        OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(geometry));
        if (type == wkbLineString && (!wants_rings || is_closed(geometry)))
            good = take_curve(reading, layer, geometry, false, error);
        for (int part = 0; good && part < OGR_G_GetGeometryCount(geometry); part++) {
            if (type != wkbPolygon)
                g_ptr_array_add(parts, OGR_G_GetGeometryRef(geometry, part));
            else if (wants_rings)
                good = take_curve(reading, layer, OGR_G_GetGeometryRef(geometry, part), part > 0, error);
        }
    }
    return good;
}

/* Takes the feature. */
static bool take_feature(ShapeReading *reading, OGRLayerH layer, OGRFeatureH feature, GError **error)
{
    OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
    bool is_wanted = geometry && (!reading->wanted.values || feature_matches(&reading->wanted, feature)) &&
                     !(reading->unwanted.values && feature_matches(&reading->unwanted, feature));
    bool good = !is_wanted || take_geometry(reading, layer, geometry, error);
    OGR_F_Destroy(feature);
    return good;
}

static int CPL_STDCALL is_to_go_on(double fraction, const char *message, void *progress)
{
    return mrn_progress_report(progress, CLAMP(fraction, 0.0, 1.0), NULL);
}

/* OpenStreetMap's layers lie mixed in the file, and cannot be read one after the other. */
static bool read_osm(ShapeReading *reading, GDALDatasetH dataset, MrnProgress *progress, GError **error)
{
    MrnTheme theme = reading->request->theme;
    if (!reading->request->only && theme != MRN_THEME_OUTLINES)
        reading->wanted = parse_choice(theme == MRN_THEME_ROADS ? OSM_ROADS : OSM_RIVERS);
    if (theme == MRN_THEME_ROADS)
        reading->unwanted = parse_choice("tunnel=yes");
    GDALDatasetExecuteSQL(dataset,
                          theme == MRN_THEME_OUTLINES ? "SET interest_layers = multipolygons"
                                                      : "SET interest_layers = lines",
                          NULL, NULL);
    OGRLayerH layer = NULL;
    double fraction = 0.0;
    for (OGRFeatureH feature;
         (feature = GDALDatasetGetNextFeature(dataset, &layer, &fraction, is_to_go_on, progress));)
        if (!take_feature(reading, layer, feature, error) ||
            !mrn_progress_report(progress, CLAMP(fraction, 0.0, 1.0), error))
            return false;
    return mrn_progress_report(progress, 1.0, error);
}

static bool read_layers(ShapeReading *reading, GDALDatasetH dataset, MrnProgress *progress, GError **error)
{
    for (int index = 0, n_layers = GDALDatasetGetLayerCount(dataset); index < n_layers; index++) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset, index);
        if (wkbFlatten(OGR_L_GetGeomType(layer)) == wkbPoint)
            continue;
        GIntBig count = OGR_L_GetFeatureCount(layer, FALSE), done = 0;
        for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(layer));) {
            double part = ++done < count ? (double)done / (double)count : 0.0;
            if (!take_feature(reading, layer, feature, error) ||
                !mrn_progress_report(progress, (index + part) / n_layers, error))
                return false;
        }
    }
    return true;
}

static void CPL_STDCALL note_failure(CPLErr level, CPLErrorNum number, const char *message)
{
    ShapeReading *reading = CPLGetErrorHandlerUserData();
    if (level >= CE_Failure && !reading->failure)
        reading->failure = g_strdelimit(g_utf8_make_valid(message, -1), "\r\n", ' ');
}

static void set_options(const char *const *pairs, bool is_on)
{
    for (; *pairs; pairs += 2)
        CPLSetThreadLocalConfigOption(pairs[0], is_on ? pairs[1] : NULL);
}

static bool read_dataset(ShapeReading *reading, const MrnSource *source, const char *extension,
                         MrnProgress *progress, GError **error)
{
    /* Unlike GDAL's plain driver, this one reads properties and tracks. */
    const char *driver =
        g_str_equal(reading->request->driver, "KML") && mrn_gdal_register("RegisterOGRLIBKML")
            ? "LIBKML"
            : reading->request->driver;
    /* GDAL reckons an object at a fraction of what it takes. */
    g_autofree char *megabytes = g_strdup_printf("%d", (int)CLAMP(mrn_memory_available() >> 23, 1, 1 << 14));
    /* Only the plain index takes nodes in any order, as editors and Overpass write them. */
    bool is_sorted = !memchr(source->head, '<', 8);
    const char *const options[] = {"OGR_GEOJSON_MAX_OBJ_SIZE",
                                   megabytes,
                                   "OSM_USE_CUSTOM_INDEXING",
                                   is_sorted ? "YES" : "NO",
                                   "OSM_MAX_TMPFILE_SIZE",
                                   "16",
                                   "CPL_TMPDIR",
                                   g_get_tmp_dir(),
                                   "GPX_USE_EXTENSIONS",
                                   "NO",
                                   NULL};
    set_options(options, true);
    CPLPushErrorHandlerEx(note_failure, reading);
    g_autofree char *name = mrn_sandbox_enter(source, extension, false);
    GDALDatasetH dataset =
        GDALOpenEx(name, GDAL_OF_VECTOR | GDAL_OF_READONLY, (const char *const[]){driver, NULL}, NULL, NULL);
    bool good =
        !dataset || (g_str_equal(driver, "OSM") ? read_osm : read_layers)(reading, dataset, progress, error);
    if (good && reading->failure && strstr(reading->failure, "OGR_GEOJSON_MAX_OBJ_SIZE"))
        good = mrn_fail(error, MRN_ERROR_LIMIT,
                        _("not enough memory for one of its shapes; as a shapefile it takes far less"));
    /* These drivers read to the end of every file, and notice themselves what is missing. */
    mrn_sandbox_forget_past_end();
    good = good &&
           mrn_gdal_check(&(MrnGdalFile){.failure = reading->failure}, dataset && !reading->failure, error);
    g_clear_pointer(&dataset, GDALClose);
    mrn_sandbox_leave();
    CPLPopErrorHandler();
    set_options(options, false);
    return good;
}

bool mrn_gdal_read_shapes(const MrnSource *source, const MrnShapeRequest *request, MrnProgress *progress,
                          GError **error)
{
    size_t index = 0;
    while (index + 1 < G_N_ELEMENTS(drivers) && !g_str_equal(drivers[index].name, request->driver))
        index++;
    if (!mrn_gdal_register(drivers[index].symbol))
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("the installed GDAL has no %s driver"),
                        request->driver);
    /* Only a collection of features is read piece by piece. */
    bool is_one_object = g_str_equal(request->driver, "GeoJSON") &&
                         !g_strstr_len((const char *)source->head, sizeof source->head, "\"features\"");
    g_auto(ShapeReading) reading = {request, request->only ? parse_choice(request->only) : (Choice){0}};
    return mrn_memory_check(source->size * (uint64_t)(is_one_object ? JSON_GROWTH : drivers[index].growth) +
                                ((uint64_t)drivers[index].least_megabytes << 20),
                            error) &&
           read_dataset(&reading, source, drivers[index].extension, progress, error);
}

typedef struct {
    const MrnContourRequest *request;
    bool has_failed;
    GError **error;
} Contouring;

static CPLErr take_contour(double level, int count, double *x, double *y, void *data)
{
    Contouring *contouring = data;
    const MrnContourRequest *request = contouring->request;
    contouring->has_failed =
        contouring->has_failed ||
        !request->take(&(MrnMapShape){x, y, count, .level = level}, request->data, contouring->error);
    return CE_None;
}

bool mrn_gdal_trace_contours(const MrnContourRequest *request, MrnProgress *progress, GError **error)
{
    Contouring contouring = {request, .error = error};
    g_autofree double *heights = g_new(double, request->width);
    GDALContourGeneratorH generator = GDAL_CG_Create(request->width, request->height, TRUE, NAN,
                                                     request->interval, 0.0, take_contour, &contouring);
    for (int row = 0; row < request->height && !contouring.has_failed; row++) {
        request->read_row(row, heights, request->data);
        GDAL_CG_FeedLine(generator, heights);
        /* Lines that are still open stay in memory, and grow a little with each row. */
        contouring.has_failed =
            contouring.has_failed || !mrn_progress_report(progress, (double)row / request->height, error) ||
            (row % 16 == 0 && !mrn_memory_check((32 << 20) + (uint64_t)request->width * 4096, error));
    }
    GDAL_CG_Destroy(generator);
    return !contouring.has_failed;
}
