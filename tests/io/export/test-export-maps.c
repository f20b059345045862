#include "exported.h"
#include "io/import/import.h"
#include "terrain/detail-texture.h"

static void test_heights_reopen(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(70, 45, 1);
    terrain->spacing_x = 3.0;
    terrain->spacing_y = 0.7;
    static const char *const paths[] = {"a.png", "a.r16", "a.RAW", "a.r32", "a.exr", "a.tif", "a.asc"};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(paths); i++) {
        export_as(terrain, paths[i / 2], i % 2 ? "output-range=-40:60" : "");
        g_autoptr(MrnTerrain) back = mrn_import(paths[i / 2], NULL, NULL, NULL, NULL);
        g_assert_cmpint(back->width, ==, 70);
        g_assert_cmpint(back->height, ==, 45);
        g_assert_cmpfloat_with_epsilon(back->spacing_x, 3.0, 1e-9);
        g_assert_cmpfloat_with_epsilon(back->spacing_y, 0.7, 1e-9);
        for (int k = 0; k < 70 * 45; k++)
            g_assert_cmpfloat_with_epsilon(mrn_grid_get_float(back->heights, k % 70, k / 70),
                                           mrn_grid_get_float(terrain->heights, k % 70, k / 70), 0.001);
    }
}

static void test_every_level_survives(void)
{
    g_autoptr(MrnTerrain) terrain = ground_plane(256, 256, 0.0f, 1.0f / 16, 16.0f);
    terrain->range_max = 65535.0 / 16;
    export_as(terrain, "levels.png", "");
    g_autofree Pixels *pixels = read_png("levels.png");
    for (int level = 0; level < 65536; level++)
        g_assert_cmpint(pixels->samples[level], ==, level);
}

static void test_range(void)
{
    g_autoptr(MrnTerrain) terrain = ground_plane(11, 2, -5.0f, 2.0f, 0.0f);
    terrain->range_max = 10.0;
    export_as(terrain, "wide.png", "depth=8");
    g_assert_true(was_noted("black is -5 m, white 15 m"));
    g_autofree Pixels *wide = read_png("wide.png");
    g_assert_cmpint(pixel_at(wide, 2, 0, 0), ==, 51);

    export_as(terrain, "clipped.png", "output-range=0:10");
    g_assert_true(was_noted("clipped"));
    g_autofree Pixels *clipped = read_png("clipped.png");
    g_assert_cmpint(pixel_at(clipped, 0, 0, 0), ==, 0);
    g_assert_cmpint(pixel_at(clipped, 10, 0, 0), ==, 65535);
}

static void test_weights(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(8, 6);
    add_materials(terrain, 1, "../a <b>\n\"c\"");
    paint_rect(terrain, 1, (MrnRect){0, 0, 2, 2}, 100);
    paint_rect(terrain, 4, (MrnRect){0, 0, 1, 1}, 55);
    export_as(terrain, "w.png", "map=weights");
    g_autofree Pixels *first = read_png("w.png");
    g_autofree Pixels *second = read_png("w_2.png");
    /* Colour survives under an alpha of 0, and absent materials stay absent. */
    const uint16_t expected[] = {100, 100, 0, 0, 155, 100, 0, 0, 255, 0, 0, 0};
    g_assert_cmpmem(first->samples, sizeof expected, expected, sizeof expected);
    g_assert_cmpint(pixel_at(second, 0, 0, 0), ==, 55);

    export_as(terrain, "g.png", "map=weights weights-as=grey");
    g_autofree Pixels *grey = read_png("g_5_a_b_c.png");
    g_assert_cmpint(grey->channels, ==, 1);
    g_assert_cmpint(grey->samples[0], ==, 55);
}

static void assert_centre(const MrnTerrain *terrain, const char *options, int channel, double expected)
{
    export_as(terrain, "map.png", options);
    g_autofree Pixels *pixels = read_png("map.png");
    g_assert_cmpfloat_with_epsilon(pixel_at(pixels, pixels->width / 2, pixels->height / 2, channel), expected,
                                   1.01);
}

static void test_shading(void)
{
    /* It falls toward the south-east. */
    g_autoptr(MrnTerrain) terrain = ground_plane(9, 9, 0.0f, -1.0f, -2.0f);
    double unit = 1 / sqrt(6);
    assert_centre(terrain, "map=normals", 0, 127.5 * (1 + unit));
    assert_centre(terrain, "map=normals", 1, 127.5 * (1 - 2 * unit));
    assert_centre(terrain, "map=normals normals=directx", 1, 127.5 * (1 + 2 * unit));
    assert_centre(terrain, "map=normals", 2, 127.5 * (1 + unit));
    assert_centre(terrain, "map=hillshade", 0, 0);
    assert_centre(terrain, "map=hillshade sun=180:0", 0, 255 * 2 * unit);
    assert_centre(terrain, "map=slope depth=8", 0, 255 * atan(sqrt(5)) / G_PI_2);
}

static void test_planes(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(9, 9);
    static const char *const options[] = {"map=holes", "map=selection", "map=flow", "map=wear",
                                          "map=sediment"};
    for (int plane = 0; plane < MRN_N_PLANES; plane++) {
        assert_centre(terrain, options[plane], 0, 0);
        mrn_grid_write(terrain->planes[plane], (MrnRect){4, 4, 5, 5},
                       &(uint8_t){(uint8_t)(130 + 10 * plane)});
        assert_centre(terrain, options[plane], 0, plane == MRN_PLANE_HOLES ? 255 : 130 + 10 * plane);
    }
}

static void test_color(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(9, 5);
    terrain->spacing_x = terrain->spacing_y = 100.0;
    terrain->materials[3].tint = 0xff8000;
    paint_rect(terrain, 3, mrn_terrain_bounds(terrain), 51);
    float grass[3], snow[3];
    mrn_material_average_color(&terrain->materials[0], grass);
    mrn_material_average_color(&terrain->materials[3], snow);
    for (int channel = 0; channel < 3; channel++)
        assert_centre(terrain, "map=color", channel, 204 * grass[channel] + 51 * snow[channel]);

    /* Red in the north-west, and clear elsewhere. */
    mrn_grid_replace(&terrain->color, mrn_grid_new(2, 2, MRN_CELL_RGBA));
    mrn_grid_write(terrain->color, (MrnRect){0, 0, 1, 1}, (uint8_t[]){255, 0, 0, 255});
    terrain->color_balance = 1.0f;
    export_as(terrain, "color.png", "map=color texture-size=64");
    g_autofree Pixels *pixels = read_png("color.png");
    g_assert_cmpint(pixels->width, ==, 64);
    g_assert_cmpint(pixels->height, ==, 32);
    g_assert_cmpint(pixel_at(pixels, 0, 0, 0), ==, 255);
    g_assert_cmpint(pixel_at(pixels, 0, 0, 1), ==, 0);
    g_assert_cmpfloat_with_epsilon(pixel_at(pixels, 63, 31, 1), 204 * grass[1] + 51 * snow[1], 1.01);
}

static void test_close_color_shows_texture(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(2, 2);
    terrain->spacing_x = terrain->spacing_y = terrain->materials[0].tile_size;
    export_as(terrain, "close.png", "map=color texture-size=512");
    g_autofree Pixels *pixels = read_png("close.png");
    g_autoptr(GBytes) texture = mrn_material_dup_texture(&terrain->materials[0]);
    const uint8_t *bytes = g_bytes_get_data(texture, NULL);
    for (int i = 0; i < 512 * 512; i += 97)
        g_assert_cmpint(pixels->samples[3 * i + 1], ==, bytes[4 * i + 1]);
}

static void test_tiles(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(91, 41, 2);
    paint_rect(terrain, 2, (MrnRect){20, 10, 70, 30}, 90);
    static const char *const maps[] = {"map=heights", "map=normals", "map=weights", "map=color",
                                       "map=hillshade"};
    for (size_t i = 0; i < G_N_ELEMENTS(maps); i++) {
        g_autofree char *options = g_strconcat(maps[i], " tiles=3x2", NULL);
        export_as(terrain, "t.png", maps[i]);
        export_as(terrain, "t.png", options);
        g_autofree Pixels *whole = read_png("t.png");
        for (int tile = 0; tile < 6; tile++) {
            g_autofree char *path = g_strdup_printf("t_x%d_y%d.png", tile % 3, tile / 3);
            g_autofree Pixels *part = read_png(path);
            g_assert_cmpint(part->width, ==, 31);
            g_assert_cmpint(part->height, ==, 21);
            size_t bytes = 31 * sizeof(uint16_t) * (size_t)part->channels;
            for (int y = 0; y < 21; y++)
                g_assert_cmpmem(part->samples + y * 31 * part->channels, bytes,
                                whole->samples + ((tile / 3 * 20 + y) * 91 + tile % 3 * 30) * part->channels,
                                bytes);
        }
    }
}

static void test_tiles_keep_their_place(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(21, 21, 2);
    terrain->spacing_x = terrain->spacing_y = 30.0;
    mrn_terrain_set_georeference(terrain, (double[]){5000, 30, 0, 9000, 0, -30}, NULL);
    export_as(terrain, "p.tif", "tiles=2x2");
    g_autoptr(MrnTerrain) back = mrn_import("p_x1_y1.tif", NULL, NULL, NULL, NULL);
    g_assert_cmpfloat(back->georeference.transform[0], ==, 5300);
    g_assert_cmpfloat(back->georeference.transform[3], ==, 8700);
}

static void test_refusals(void)
{
    static const char *const cases[][3] = {
        {"no.xyz", "", "unknown output format"},
        {"no.png", "step=2", "--step is for meshes"},
        {"no.obj", "map=slope", "--map is for pictures"},
        {"no.r16", "map=normals", "use .png, .tif or .exr"},
        {"no.r32", "depth=8", "holds floats"},
        {"no.obj", "step=2 max-error=1", "choose one kind"},
        {"no.glb", "print-width=100", "is for .stl and .3mf"},
        {"no.png", "tiles=20x2", "at most 19 x 19 tiles"},
        {"no.png", "output-range=3:3", "MIN must be below MAX"},
        {"no.stl", "max-error=nan", "is not a number"},
        {"no.stl", "max-triangles=2.5", "whole numbers"},
        {"no.stl", "max-triangles=5 base=1", "at least 14 triangles"},
        {"no.stl", "max-triangles=5 max-error=0.001", "raise it or --max-triangles"},
        {"no", "preset=terrain3d tiles=2x2", "in one piece"},
        {"no", "preset=source", "unity, unreal"},
    };
    g_autoptr(MrnTerrain) terrain = ground_rough(20, 20, 1);
    int entries = scratch_count_entries(".");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        GError *error = NULL;
        g_assert_false(try_export(terrain, cases[i][0], cases[i][1], &error));
        assert_error_says(error, cases[i][2]);
    }
    g_assert_cmpint(scratch_count_entries("."), ==, entries);
}

static void test_options_as_text(void)
{
    const char *line =
        "map=hillshade depth=8 output-range=-0.5:1200 sun=90:12.5 tiles=2x3 max-triangles=4000000000";
    MrnExportOptions options = {0};
    g_assert_true(mrn_export_options_parse(&options, line, NULL));
    g_autofree char *text = mrn_export_options_to_text(&options);
    g_assert_cmpstr(text, ==, line);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/export/maps/heights-reopen", test_heights_reopen);
    g_test_add_func("/export/maps/every-level-survives", test_every_level_survives);
    g_test_add_func("/export/maps/range", test_range);
    g_test_add_func("/export/maps/weights", test_weights);
    g_test_add_func("/export/maps/shading", test_shading);
    g_test_add_func("/export/maps/planes", test_planes);
    g_test_add_func("/export/maps/color", test_color);
    g_test_add_func("/export/maps/close-color-shows-texture", test_close_color_shows_texture);
    g_test_add_func("/export/maps/tiles", test_tiles);
    g_test_add_func("/export/maps/tiles-keep-their-place", test_tiles_keep_their_place);
    g_test_add_func("/export/refusals", test_refusals);
    g_test_add_func("/export/options-as-text", test_options_as_text);
    return g_test_run();
}
