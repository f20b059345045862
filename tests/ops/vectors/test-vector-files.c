/* The formats of vector files, their places, and what they may reach. */
#include "support/shapes.h"

#include "io/import/place.h"
#include "terrain/layers/network.h"

#include <archive.h>
#include <archive_entry.h>
#include <gdal.h>
#include <gdal_utils.h>
#include <glib/gstdio.h>
#include <netinet/in.h>
#include <poll.h>
#include <sys/inotify.h>
#include <unistd.h>

/* Each holds a line from far in the south up the meridian to the middle. */
#define MERIDIAN "[9,44],[9,45]"
#define GPX                                                                                                  \
    "<gpx version='1.1' creator='a'><wpt lat='45' lon='9.001'/><trk><name>%s</name><trkseg><trkpt lat='44' " \
    "lon='9'/><trkpt lat='45' lon='9'/></trkseg></trk></gpx>"
#define KML                                                                                                  \
    "<kml "                                                                                                  \
    "xmlns='http://www.opengis.net/kml/2.2'><Document>%s<Folder><Placemark><LineString><coordinates>9,44,0 " \
    "9,45,0</coordinates></LineString></Placemark></Folder></Document></kml>"
/* With its nodes out of order, and beside it a stream, a tunnel and a fence. */
#define OSM                                                                                                  \
    "<osm version='0.6'><node id='7' lat='44' lon='9'/><node id='2' lat='45' lon='9'/><node id='5' "         \
    "lat='45' lon='8.9'/><node id='6' lat='45' lon='9.1'/>"                                                  \
    "<way id='1'><nd ref='7'/><nd ref='2'/><tag k='highway' v='primary'/><tag k='name' v='%s'/></way>"       \
    "<way id='2'><nd ref='5'/><nd ref='2'/><tag k='waterway' v='stream'/></way>"                             \
    "<way id='3'><nd ref='6'/><nd ref='2'/><tag k='highway' v='primary'/><tag k='tunnel' v='yes'/></way>"    \
    "<way id='4'><nd ref='6'/><nd ref='2'/><tag k='barrier' v='fence'/><tag k='material' "                   \
    "v='wood'/></way></osm>"

static void save_xml(const char *path, const char *start, const char *format, const char *filling)
{
    g_autoptr(GString) text = g_string_new("<?xml version='1.0'?>");
    g_string_append(g_string_append(text, start), format);
    g_string_replace(text, "%s", filling, 1);
    shapes_save_text(path, text->str);
}

static MrnTerrain *attempt(const MrnTerrain *place, const char *file, GError **error)
{
    g_autofree char *script = g_strconcat("roads width=12 falloff=0 file=", file, NULL);
    return trial_attempt(place, script, error);
}

static void assert_meridian_on(const MrnTerrain *place, const char *file)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MrnTerrain) terrain = attempt(place, file, &error);
    g_assert_no_error(error);
    for (int i = 0; i < 101 * 101; i++)
        g_assert_cmpint(shapes_is_paved(terrain, i % 101, i / 101), ==, i % 101 == 50 && i / 101 >= 50);
}

static void assert_meridian(const char *file)
{
    g_autoptr(MrnTerrain) place = shapes_new_place();
    assert_meridian_on(place, file);
}

static void assert_refused(const char *file, const char *words)
{
    g_autoptr(MrnTerrain) place = shapes_new_place();
    g_autoptr(GError) error = NULL;
    g_assert_null(attempt(place, file, &error));
    g_autofree char *name = g_strndup(file, strcspn(file, " "));
    g_assert_nonnull(strstr(error->message, name));
    assert_error_says(error, words);
}

static void translate(const char *path, const char *options)
{
    GDALAllRegister();
    g_auto(GStrv) words = g_strsplit(options, " ", -1);
    GDALDatasetH source = GDALOpenEx("map.geojson", GDAL_OF_VECTOR, NULL, NULL, NULL);
    GDALVectorTranslateOptions *parsed = GDALVectorTranslateOptionsNew(words, NULL);
    GDALClose(GDALVectorTranslate(path, NULL, 1, &source, parsed, NULL));
    GDALVectorTranslateOptionsFree(parsed);
    GDALClose(source);
}

static void zip(const char *path, const char *const *names)
{
    struct archive *archive = archive_write_new();
    archive_write_set_format_zip(archive);
    archive_write_open_filename(archive, path);
    for (; *names; names++) {
        g_autofree char *bytes = NULL;
        size_t size = 0;
        g_assert_true(g_file_get_contents(*names, &bytes, &size, NULL));
        struct archive_entry *entry = archive_entry_new();
        archive_entry_set_pathname(entry, *names);
        archive_entry_set_filetype(entry, AE_IFREG);
        archive_write_header(archive, entry);
        archive_write_data(archive, bytes, size);
        archive_entry_free(entry);
        g_remove(*names);
    }
    archive_write_free(archive);
}

static void test_text_formats(void)
{
    shapes_save("LineString", MERIDIAN);
    save_xml("a.gpx", "", GPX, "");
    save_xml("a.kml", "", KML, "");
    save_xml("a.osm", "", OSM, "");
    save_xml("export", "", OSM, "");
    save_xml("doc.kml", "", KML, "");
    zip("a.kmz", (const char *const[]){"doc.kml", NULL});
    shapes_save_text("bare.json", "{\"type\":\"MultiLineString\",\"coordinates\":[[" MERIDIAN "]]}");
    for (const char *const *file = (const char *const[]){"map.geojson", "a.gpx", "a.kml", "a.osm", "export",
                                                         "a.kmz", "bare.json", NULL};
         *file; file++)
        assert_meridian(*file);
}

static void test_shapefiles_and_other_systems(void)
{
    shapes_save("LineString", "[9,44.99],[9,45]|[8.9,45],[9.1,45]");
    translate("mercator.geojson", "-t_srs EPSG:3857");
    assert_meridian("mercator.geojson only=a");
    translate("next.shp", "-t_srs EPSG:32633");
    assert_meridian("next.shp only=name=a");
    zip("next.zip", (const char *const[]){"next.shp", "next.shx", "next.dbf", "next.prj", NULL});
    assert_meridian("next.zip only=a");
    translate("own.shp", "-t_srs EPSG:32632");
    g_remove("own.prj");
    assert_meridian("own.shp only=a");
    g_assert_cmpint(truncate("own.shp", 150), ==, 0);
    assert_refused("own.shp", "cut off");
    g_remove("own.shx");
    assert_refused("own.shp", ".shx");
    shapes_save("LineString", "[500000,4900000],[500000,4982950.4]");
    assert_meridian("map.geojson");
}

static void test_longitudes_beyond_180(void)
{
    g_autoptr(MrnTerrain) place = shapes_new_place();
    mrn_terrain_set_georeference(place, (double[]){200 - 0.00505, 1e-4, 0, 45.00505, 0, -1e-4},
                                 MRN_WGS84_WKT);
    shapes_save("LineString", "[-160,44],[-160,45]");
    assert_meridian_on(place, "map.geojson");

    mrn_terrain_set_georeference(place, (double[]){180 - 0.00505, 1e-4, 0, 45.00505, 0, -1e-4},
                                 MRN_WGS84_WKT);
    shapes_save("LineString", "[179.998,45],[-179.998,45]");
    g_autoptr(MrnTerrain) crossed = attempt(place, "map.geojson", NULL);
    for (int x = 0; x <= 100; x += 25)
        g_assert_cmpint(shapes_is_paved(crossed, x, 50), ==, x == 50);
}

static void test_kml_is_chosen_by_properties(void)
{
    shapes_save_text(
        "a.kml",
        "<kml xmlns='http://www.opengis.net/kml/2.2'><Document><Placemark><ExtendedData><Data name='county'>"
        "<value>Bristol, City of</value></Data></ExtendedData><LineString><coordinates>9, 44 9, "
        "45</coordinates></LineString></Placemark></Document></kml>");
    assert_meridian("a.kml only=\"county=Bristol, City of\"");
    assert_refused("a.kml only=Kent", "has “Kent”");
}

static void test_openstreetmap_is_chosen_by_tags(void)
{
    g_autoptr(MrnTerrain) place = shapes_new_place();
    save_xml("a.osm", "", OSM, "");
    g_autoptr(MrnTerrain) stream = trial_run(place, "streams file=a.osm width=12 falloff=0 depth=1");
    g_assert_true(shapes_is_paved(stream, 20, 50) && !shapes_is_paved(stream, 50, 80));
    g_autoptr(MrnTerrain) fence = attempt(place, "a.osm only=material=stone,wood", NULL);
    g_assert_true(shapes_is_paved(fence, 80, 50) && !shapes_is_paved(fence, 50, 80));
    assert_meridian("a.osm only=highway=*");
    assert_refused("a.osm only=highway=track", "has “highway=track”");
}

static void test_bad_files(void)
{
    assert_refused("missing.gpx", "No such file");
    shapes_save_text("notes.txt", "hello");
    assert_refused("notes.txt", "it is not GeoJSON");
    shapes_save("Point", "9,45");
    assert_refused("map.geojson", "no lines");
    shapes_save("LineString", "[-171,-44],[-171,-46]|[99,0],[99,1]");
    assert_refused("map.geojson", "nothing in it lies on the terrain");

    shapes_save("LineString", MERIDIAN);
    save_xml("a.gpx", "", GPX, "");
    save_xml("a.kml", "", KML, "");
    save_xml("a.osm", "", OSM, "");
    g_autoptr(MrnTerrain) nowhere = mrn_terrain_new(99, 99);
    trial_assert_refused(nowhere, "roads file=a.gpx width=1 falloff=1", "no georeference");
    for (const char *const *file = (const char *const[]){"map.geojson", "a.gpx", "a.kml", "a.osm", NULL};
         *file; file++) {
        GStatBuf status;
        g_assert_cmpint(g_stat(*file, &status), ==, 0);
        for (off_t size = status.st_size - 1; size >= 0; size -= 23) {
            g_assert_cmpint(truncate(*file, size), ==, 0);
            assert_refused(*file, "");
        }
    }
}

static void test_the_limit_on_points(void)
{
    g_autoptr(GString) text = g_string_new("[0,1]");
    for (int i = 0; i < 1000; i++)
        g_string_append(text, i % 2 ? ",[0,1]" : ",[1,0]");
    g_autofree char *line = g_strdup(text->str);
    for (int i = 0; i < MRN_MAX_MAP_POINTS / 1000; i++)
        g_string_append(g_string_append_c(text, '|'), line);
    shapes_save("LineString", text->str);
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(9, 9);
    trial_assert_refused(flat, "roads file=map.geojson width=1 falloff=1", "more than 2000000 of its points");
}

/* Whether the file is read or refused, it has been seen by then. */
static void try_naming(const char *name)
{
    g_autoptr(MrnTerrain) place = shapes_new_place();
    g_autofree char *entity =
        g_strdup_printf("<!DOCTYPE a SYSTEM '%s' [<!ENTITY e SYSTEM '%s'>]>", name, name);
    g_autofree char *link = g_strdup_printf(
        "<NetworkLink><Link><href>%s</href></Link></NetworkLink><styleUrl>%s#a</styleUrl>", name, name);
    save_xml("a.gpx", entity, GPX, "&e;");
    save_xml("a.osm", entity, OSM, "a");
    save_xml("a.kml", entity, KML, link);
    g_autofree char *virtual = g_strdup_printf(
        "<OGRVRTDataSource><OGRVRTLayer "
        "name='a'><SrcDataSource>%s</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>",
        name);
    shapes_save_text("virtual.geojson", virtual);
    shapes_save_text("name.geojson", name);
    for (const char *const *file = (const char *const[]){"a.gpx", "a.osm", "a.kml", "virtual.geojson",
                                                         "name.geojson", name + (*name == '/'), NULL};
         *file; file++)
        mrn_terrain_free(attempt(place, *file, NULL));

    static const char *const systems[] = {
        "{'type':'link','properties':{'href':'@','type':'proj4'}}", "{'type':'url','properties':{'url':'@'}}",
        "{'type':'name','properties':{'name':'@'}}", "{'type':'name','properties':{'name':'/vsicurl/@'}}"};
    for (size_t i = 0; i < G_N_ELEMENTS(systems); i++) {
        g_autoptr(GString) text = g_string_new(NULL);
        g_string_printf(text, "{'type':'LineString','crs':%s,'coordinates':[" MERIDIAN "]}", systems[i]);
        g_string_replace(text, "@", name, 1);
        shapes_save_text("system.geojson", g_strdelimit(text->str, "'", '"'));
        mrn_terrain_free(attempt(place, "system.geojson", NULL));
    }
}

/* The listener and the other file are the test's own. */
static void test_a_file_reaches_nothing_else(void)
{
    struct sockaddr_in own = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    struct pollfd watched[] = {{socket(AF_INET, SOCK_STREAM, 0), POLLIN},
                               {inotify_init1(IN_CLOEXEC), POLLIN}};
    g_assert_cmpint(bind(watched[0].fd, (struct sockaddr *)&own, sizeof own), ==, 0);
    g_assert_cmpint(getsockname(watched[0].fd, (struct sockaddr *)&own, &(socklen_t){sizeof own}) |
                        listen(watched[0].fd, 64),
                    ==, 0);
    g_autofree char *address = g_strdup_printf("http://127.0.0.1:%d/a.geojson", ntohs(own.sin_port));
    g_autofree char *other = g_canonicalize_filename("other.geojson", NULL);
    shapes_save_text(other, "{}");
    g_assert_cmpint(inotify_add_watch(watched[1].fd, other, IN_OPEN), >=, 0);

    try_naming(address);
    g_assert_cmpint(poll(watched, 2, 0), ==, 0);
    try_naming(other);
    g_assert_cmpint(poll(watched, 2, 0), ==, 0);

    /* Both would have told. */
    int client = socket(AF_INET, SOCK_STREAM, 0);
    assert_refused(other, "");
    g_assert_cmpint(connect(client, (struct sockaddr *)&own, sizeof own), ==, 0);
    g_assert_true(poll(&watched[0], 1, 5000) == 1 && poll(&watched[1], 1, 5000) == 1);
    close(client);
    close(watched[0].fd);
    close(watched[1].fd);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/vector-files/text-formats", test_text_formats);
    g_test_add_func("/vector-files/shapefiles-and-other-systems", test_shapefiles_and_other_systems);
    g_test_add_func("/vector-files/longitudes-beyond-180", test_longitudes_beyond_180);
    g_test_add_func("/vector-files/openstreetmap-is-chosen-by-tags", test_openstreetmap_is_chosen_by_tags);
    g_test_add_func("/vector-files/kml-is-chosen-by-properties", test_kml_is_chosen_by_properties);
    g_test_add_func("/vector-files/bad-files", test_bad_files);
    g_test_add_func("/vector-files/the-limit-on-points", test_the_limit_on_points);
    g_test_add_func("/vector-files/a-file-reaches-nothing-else", test_a_file_reaches_nothing_else);
    return g_test_run();
}
