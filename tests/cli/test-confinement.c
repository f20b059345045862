/* That PROJ opens no file which a coordinate system names. It takes a program that, unlike the other tests,
 * has GDAL from the module alone. */
#include "support/scratch.h"

#include <poll.h>
#include <stdbool.h>
#include <sys/inotify.h>
#include <unistd.h>

#define GRID "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 3\n1 2\n3 4\n"
#define SYSTEM(datum, extension)                                                                             \
    "PROJCS[\"u\",GEOGCS[\"a\",DATUM[\"b\",SPHEROID[\"c\",6377397,299]" datum "],PRIMEM[\"d\",0],"           \
    "UNIT[\"degree\",0.0174532925199433]],PROJECTION[\"Transverse_Mercator\"],UNIT[\"metre\",1]" extension   \
    "]"
#define LINE(system)                                                                                         \
    "{\"type\":\"LineString\",\"crs\":{\"type\":\"name\",\"properties\":{\"name\":\"" system "\"}},"         \
    "\"coordinates\":[[0,0],[0.00005,0.00005]]}"

static const char *program;

/* With `other` in place of the @. */
static void save(const char *path, const char *text, const char *other)
{
    g_autoptr(GString) contents = g_string_new(text);
    g_string_replace(contents, "@", other, 0);
    g_assert_true(g_file_set_contents(path, contents->str, -1, NULL));
}

static bool convert(const char *input, const char *output, const char *operation)
{
    const char *arguments[] = {program, "convert", input, output, operation ? "--do" : NULL, operation, NULL};
    int status = 0;
    g_assert_true(g_spawn_sync(NULL, (char **)arguments, NULL,
                               G_SPAWN_STDOUT_TO_DEV_NULL | G_SPAWN_STDERR_TO_DEV_NULL, NULL, NULL, NULL,
                               NULL, &status, NULL));
    return status == 0;
}

static void test_a_system_opens_no_file(void)
{
    static const char *const systems[] = {
        SYSTEM(",EXTENSION[\"PROJ4_GRIDS\",\"@\"]", ""),
        SYSTEM("", ",EXTENSION[\"PROJ4\",\"+proj=utm +zone=11 +ellps=WGS84 +nadgrids=@\"]"),
        SYSTEM("", ",EXTENSION[\"PROJ4\",\"+init=@:1\"]"),
    };
    static const char *const lines[] = {LINE("+init=@:1"), LINE("+proj=longlat +ellps=bessel +nadgrids=@")};
    g_autofree char *other = g_canonicalize_filename("other.gsb", NULL);
    save(other, "grid", "");
    struct pollfd watched = {inotify_init1(IN_CLOEXEC), POLLIN};
    g_assert_cmpint(inotify_add_watch(watched.fd, other, IN_OPEN), >=, 0);

    save("a.asc", GRID, "");
    save("a.prj", SYSTEM("", ""), "");
    g_assert_true(convert("a.asc", "a.tif", NULL));
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
        save("a.geojson", lines[i], other);
        convert("a.asc", "b.tif", "roads file=a.geojson width=1 falloff=1");
    }
    for (size_t i = 0; i < G_N_ELEMENTS(systems); i++) {
        g_autofree char *side = g_strdup_printf("<PAMDataset><SRS>%s</SRS></PAMDataset>", systems[i]);
        save("a.prj", systems[i], other);
        save("a.tif.aux.xml", side, other);
        g_assert_true(convert("a.asc", "b.tif", NULL) && convert("a.tif", "b.tif", NULL));
    }
    g_assert_cmpint(poll(&watched, 1, 0), ==, 0);

    /* It would have told. */
    convert(other, "b.tif", NULL);
    g_assert_cmpint(poll(&watched, 1, 5000), ==, 1);
    close(watched.fd);
}

int main(int argc, char **argv)
{
    g_autofree char *path = g_canonicalize_filename(argv[argc - 1], NULL);
    program = path;
    scratch_init(&argc, &argv);
    g_test_add_func("/confinement/a-system-opens-no-file", test_a_system_opens_no_file);
    return g_test_run();
}
