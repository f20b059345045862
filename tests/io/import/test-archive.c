/* SRTM tiles, and terrains inside archives. */
#include "support/samples.h"
#include "support/scratch.h"

#include <libdeflate.h>
#include <string.h>
#include <zip.h>

#define SIDE 1201
#define GRID "ncols 2\nnrows 2\ncellsize 3\n1 2\n3 4\n"

static GBytes *make_tile(void)
{
    uint16_t *samples = g_new(uint16_t, SIDE * SIDE);
    for (int i = 0; i < SIDE * SIDE; i++)
        samples[i] = GUINT16_TO_BE((uint16_t)(i == 5000 ? -32768 : i % SIDE - 2 * (i / SIDE)));
    return g_bytes_new_take(samples, sizeof *samples * SIDE * SIDE);
}

/* `names` end in NULL, and all have the same contents. Takes them. */
static const char *save_zip(const char *path, GBytes *contents, const char *const *names)
{
    zip_t *archive = zip_open(path, ZIP_CREATE | ZIP_TRUNCATE, NULL);
    for (; *names; names++) {
        zip_source_t *source =
            zip_source_buffer(archive, g_bytes_get_data(contents, NULL), g_bytes_get_size(contents), 0);
        zip_set_file_compression(archive, (zip_uint64_t)zip_file_add(archive, *names, source, 0),
                                 ZIP_CM_DEFLATE, 1);
    }
    g_assert_cmpint(zip_close(archive), ==, 0);
    g_bytes_unref(contents);
    return path;
}

static GBytes *make_grid(void)
{
    return g_bytes_new_static(GRID, strlen(GRID));
}

static void test_srtm(void)
{
    const char *paths[] = {
        samples_save("s61w012.HGT", make_tile()),
        save_zip("tile.zip", make_tile(),
                 (const char *[]){"a/S61W012.SRTMGL3.hgt", "__MACOSX/a/._S61W012.hgt", NULL})};
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        g_auto(MrnImportReport) report = {0};
        g_autoptr(MrnTerrain) terrain = samples_open(paths[i], "", &report);
        g_assert_true(terrain->width == SIDE && report.voids == 1 && report.guessed == 0);
        g_assert_cmpfloat(mrn_grid_get_float(terrain->heights, 7, 1200), ==, 7 - 2400);
        g_assert_cmpfloat_with_epsilon(terrain->spacing_x, 45.8, 0.05);
        g_assert_cmpfloat_with_epsilon(terrain->georeference.transform[0], -12 - 0.5 / 1200, 1e-9);
        g_assert_cmpfloat_with_epsilon(terrain->georeference.transform[3], -60 + 0.5 / 1200, 1e-9);
    }
    samples_assert_prefixes_refused(paths[0], 100);

    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) renamed = samples_open(samples_save("mountain.hgt", make_tile()), "", &report);
    g_assert_true(!renamed->georeference.present && (report.guessed & MRN_GUESSED_SPACING));
    g_assert_cmpfloat_with_epsilon(renamed->spacing_x, 92.6, 0.05);
}

static void test_names_stay_inside(void)
{
    g_mkdir_with_parents("outer/inner", 0777);
    samples_save_text("outer/a.prj", "Zunits FEET\n");
    g_autoptr(MrnTerrain) terrain = samples_open(
        save_zip("outer/inner/a.zip", make_grid(), (const char *[]){"outer/inner/../a.asc", NULL}), "", NULL);
    g_assert_cmpfloat(mrn_grid_get_float(terrain->heights, 1, 1), ==, 4);
    g_assert_true(scratch_count_entries("outer") == 2 && scratch_count_entries("outer/inner") == 1);
}

static void test_a_picture_comes_before_its_mesh(void)
{
    static const char picture[] = "P5 2 2 255\n\1\2\3\4";
    const char *const *sets[] = {(const char *[]){"a.obj", "a.pgm", NULL},
                                 (const char *[]){"a.obj", "a.mtl", "heightmap.pgm", NULL}};
    for (size_t i = 0; i < G_N_ELEMENTS(sets); i++) {
        g_auto(MrnImportReport) report = {0};
        g_autoptr(MrnTerrain) terrain =
            samples_open(save_zip("both.zip", g_bytes_new_static(picture, strlen(picture)), sets[i]),
                         "height-range=0:255", &report);
        g_assert_cmpfloat_with_epsilon(mrn_grid_get_float(terrain->heights, 1, 1), 4, 1e-5);
        g_assert_true(samples_has_note(&report, "passed over: a.obj"));
    }
}

static void test_bad_archives(void)
{
    samples_assert_refused(save_zip("none.zip", make_grid(), (const char *[]){"a.doc", NULL}), "",
                           "no terrain");
    save_zip("one.zip", make_grid(), (const char *[]){"a.asc", NULL});
    samples_assert_refused(save_zip("nested.zip", samples_load("one.zip"), (const char *[]){"a.asc", NULL}),
                           "", "a.asc: it is an archive");
    samples_save("deep.zip", samples_load("one.zip"));
    for (int depth = 0; depth < 3; depth++) {
        mrn_terrain_free(samples_open("deep.zip", "", NULL));
        save_zip("deep.zip", samples_load("deep.zip"), (const char *[]){"inner.zip", NULL});
    }
    samples_assert_refused("deep.zip", "", "inside 3 others");

    g_autoptr(GByteArray) bytes = g_bytes_unref_to_array(samples_load("one.zip"));
    uint8_t *entry = memmem(bytes->data, bytes->len, "PK\1\2", 4);
    entry[16] ^= 1; /* the checksum */
    samples_assert_refused(samples_save("damaged.zip", g_bytes_new(bytes->data, bytes->len)), "", "damaged");
    samples_assert_prefixes_refused("one.zip", SIZE_MAX / 2);
}

static void test_gzip(void)
{
    uint8_t packed[256];
    struct libdeflate_compressor *deflater = libdeflate_alloc_compressor(6);
    samples_save("a.asc.gz", g_bytes_new(packed, libdeflate_gzip_compress(deflater, GRID, strlen(GRID),
                                                                          packed, sizeof packed)));
    libdeflate_free_compressor(deflater);
    g_autoptr(MrnTerrain) terrain = samples_open("a.asc.gz", "", NULL);
    g_assert_cmpfloat(mrn_grid_get_float(terrain->heights, 0, 1), ==, 3);
    samples_assert_prefixes_refused("a.asc.gz", SIZE_MAX / 2);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/archive/srtm", test_srtm);
    g_test_add_func("/archive/names-stay-inside", test_names_stay_inside);
    g_test_add_func("/archive/a-picture-comes-before-its-mesh", test_a_picture_comes_before_its_mesh);
    g_test_add_func("/archive/bad-archives", test_bad_archives);
    g_test_add_func("/archive/gzip", test_gzip);
    return g_test_run();
}
