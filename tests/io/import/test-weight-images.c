/* Weight images and colour maps. */
#include "io/import/picture.h"
#include "support/samples.h"
#include "support/scratch.h"
#include "terrain/change.h"
#include "terrain/weights.h"

#include <string.h>

static void save_plain(const char *path, int channels, const uint8_t *pixel)
{
    uint8_t pixels[5 * 3 * 4];
    for (int i = 0; i < 5 * 3; i++)
        memcpy(pixels + i * channels, pixel, (size_t)channels);
    MrnRaster raster = samples_raster(5, 3, channels, MRN_SAMPLE_U8, pixels);
    samples_write(path, MRN_RASTER_PNG, &raster);
}

static void assert_weights(const MrnTerrain *terrain, int x, const uint8_t *expected, int count)
{
    uint8_t weights[MRN_MAX_MATERIALS];
    mrn_weights_read(terrain, (MrnLattice){x, 1, 1, 1, 1}, weights);
    g_assert_cmpmem(weights, terrain->n_materials, expected, count);
}

static void test_one_picture(void)
{
    static const uint8_t cases[][2][4] = {
        {{200, 55, 0, 0}, {200, 55, 0, 0}}, {{255, 0, 0, 255}, {255, 0, 0, 0}},
        {{0, 60, 0, 30}, {0, 170, 0, 85}},  {{0, 0, 0, 255}, {0, 0, 0, 255}},
        {{0, 0, 0, 0}, {255, 0, 0, 0}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        save_plain("w.png", 4, cases[i][0]);
        g_autoptr(MrnTerrain) terrain = mrn_terrain_new(200, 9);
        g_assert_true(mrn_weights_import(terrain, (const char *[]){"w.png", NULL}, false, NULL, NULL, NULL));
        assert_weights(terrain, 150, cases[i][1], 4);
    }
}

static void test_several_pictures(void)
{
    save_plain("rgb.png", 3, (const uint8_t[]){0, 20, 0});
    save_plain("grey.png", 1, (const uint8_t[]){40});
    samples_save("ground.pgm", samples_pgm(9, 9, 255, false));
    g_autoptr(MrnTerrain) terrain =
        samples_open("ground.pgm", "weights=rgb.png weights=grey.png weights=grey.png", NULL);
    assert_weights(terrain, 4, (const uint8_t[]){0, 51, 0, 102, 102}, 5);

    g_autoptr(MrnTerrain) before = mrn_terrain_copy(terrain);
    GError *error = NULL;
    g_assert_false(mrn_weights_import(
        terrain, (const char *[]){"rgb.png", "rgb.png", "rgb.png", "rgb.png", "rgb.png", "rgb.png", NULL},
        false, NULL, NULL, &error));
    assert_error_says(error, "limit of 16 materials");
    g_assert_true(mrn_terrain_equal(terrain, before));
}

static void test_stretching(void)
{
    MrnRaster raster = samples_raster(2, 1, 3, MRN_SAMPLE_U8, (const uint8_t[]){255, 0, 0, 0, 255, 0});
    samples_write("ramp.png", MRN_RASTER_PNG, &raster);
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(256, 4);
    g_assert_true(mrn_weights_import(terrain, (const char *[]){"ramp.png", NULL}, false, NULL, NULL, NULL));
    for (int x = 0; x < 256; x++)
        assert_weights(terrain, x, (const uint8_t[]){(uint8_t)(255 - x), (uint8_t)x, 0, 0}, 4);
}

static void test_color_map(void)
{
    const uint8_t pixel[] = {10, 20, 30, 0};
    save_plain("colour.png", 4, pixel);
    samples_save("ground.pgm", samples_pgm(9, 9, 255, false));
    g_autoptr(MrnTerrain) terrain = samples_open("ground.pgm", "color-map=colour.png", NULL);
    g_assert_true(terrain->color->width == 5 && terrain->color->height == 3);
    g_assert_cmpmem(mrn_grid_get_cell(terrain->color, 4, 2), 4, pixel, 4);
    GError *error = NULL;
    g_assert_null(samples_try("ground.pgm", "color-map=missing.png", NULL, &error));
    assert_error_says(error, "missing.png");
}

static void test_series(void)
{
    static const char *const cases[][2] = {
        {"a_2.png", "a_1.png a_2.png"}, {"a_1.png", "a_1.png a_2.png"},
        {"a_4.png", "a_4.png"},         {"a.png", "a.png"},
        {"b.png", "b.png b_2.png"},     {"b_2.png", "b.png b_2.png"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        samples_save_text(cases[i][0], "picture");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(GStrv) paths = mrn_weights_list_files(cases[i][0]);
        g_autofree char *joined = g_strjoinv(" ", paths);
        g_assert_cmpstr(joined, ==, cases[i][1]);
    }
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/weight-images/one-picture", test_one_picture);
    g_test_add_func("/weight-images/several-pictures", test_several_pictures);
    g_test_add_func("/weight-images/stretching", test_stretching);
    g_test_add_func("/weight-images/color-map", test_color_map);
    g_test_add_func("/weight-images/series", test_series);
    return g_test_run();
}
