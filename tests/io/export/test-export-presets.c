#include "exported.h"
#include "io/import/import.h"
#include "io/presets/folder.h"
#include "terrain/weights.h"

/* 198 x 98 m, from 400 m in the north-west down to 203 m in the south-east. */
static MrnTerrain *make_ground(void)
{
    MrnTerrain *terrain = ground_plane(100, 50, 400.0f, -1.0f, -2.0f);
    terrain->spacing_x = terrain->spacing_y = 2.0;
    terrain->range_min = 203.0;
    terrain->range_max = 400.0;
    add_materials(terrain, 1, "a \"wet\"\\ sand");
    paint_rect(terrain, 4, (MrnRect){0, 0, 10, 10}, 255);
    surface_cut_hole(terrain, (MrnRect){90, 40, 100, 50});
    use_flat_textures(terrain);
    return terrain;
}

static JsonNode *read_json(const char *path)
{
    g_autofree char *text = read_file(path, NULL);
    JsonNode *json = json_from_string(text, NULL);
    g_assert_cmpfloat_with_epsilon(json_number(json, "min"), 203, 1e-3);
    g_assert_cmpfloat_with_epsilon(json_number(json, "max"), 400, 1e-3);
    g_assert_cmpfloat_with_epsilon(json_number(json, "size_x"), 198, 1e-9);
    g_assert_cmpfloat_with_epsilon(json_number(json, "size_y"), 98, 1e-9);
    g_assert_cmpstr(json_node_get_string(json_find(json, "materials/4")), ==, "a \"wet\"\\ sand");
    return json;
}

static void assert_says(const char *path, const char *words)
{
    g_autofree char *text = read_file(path, NULL);
    g_assert_nonnull(strstr(text, words));
}

static void test_unity(void)
{
    g_autoptr(MrnTerrain) terrain = make_ground();
    export_as(terrain, "unity", "preset=unity");
    g_assert_true(was_noted("100 x 50 to 129 x 129"));
    json_node_unref(read_json("unity/import.json"));
    size_t size = 0;
    g_autofree uint16_t *levels = (uint16_t *)read_file("unity/heightmap.raw", &size);
    g_assert_cmpuint(size, ==, 2 * 129 * 129);
    g_assert_cmpint(levels[128 * 129], ==, 65535);
    g_assert_cmpint(levels[128], ==, 0);
    g_autofree Pixels *splat = read_png("unity/splatmap_2.png");
    g_autofree Pixels *holes = read_png("unity/holes.png");
    g_assert_cmpint(pixel_at(splat, 0, 0, 0), ==, 255);
    g_assert_true(splat->width == 128 && splat->height == 128 && holes->width == 128 && holes->height == 128);
    g_assert_cmpint(pixel_at(holes, 127, 127, 0), ==, 0);
    g_assert_cmpint(pixel_at(holes, 127, 0, 0), ==, 255);
    assert_says("unity/Editor~/MoraineImport.cs", "SetHoles");
    assert_says("unity/import.txt", "X 198   Y 197   Z 98");

    g_autoptr(MrnTerrain) back = mrn_import("unity/heightmap.raw", NULL, NULL, NULL, NULL);
    g_assert_cmpfloat_with_epsilon(mrn_grid_get_float(back->heights, 0, 0), 400, 0.01);
}

static void test_unreal(void)
{
    g_autoptr(MrnTerrain) terrain = make_ground();
    export_as(terrain, "unreal", "preset=unreal");
    g_autoptr(JsonNode) json = read_json("unreal/import.json");
    g_autofree Pixels *heights = read_png("unreal/heightmap.png");
    g_assert_true(heights->width == 127 && heights->height == 64);
    g_assert_cmpfloat_with_epsilon(json_number(json, "scale_y"), 19800.0 / 126, 1e-9);
    g_assert_cmpfloat(json_number(json, "scale_x"), ==, json_number(json, "scale_y"));
    assert_says("unreal/import.txt", "Number of Components     2 x 1\n");

    /* The ground has 63 rows, and one of padding follows. */
    g_autofree Pixels *holes = read_png("unreal/holes.png");
    g_assert_cmpint(pixel_at(heights, 0, 63, 0), ==, pixel_at(heights, 0, 62, 0));
    g_assert_true(pixel_at(holes, 0, 63, 0) == 255 && pixel_at(holes, 0, 62, 0) == 0);
    double top = json_number(json, "location_z") +
                 (heights->samples[0] - 32768) / 128.0 * json_number(json, "scale_z");
    g_assert_cmpfloat_with_epsilon(top, 40000, 1.0);

    g_autofree Pixels *first = read_png("unreal/weight_1.png");
    g_autofree Pixels *last = read_png("unreal/weight_5.png");
    g_autofree Pixels *normals = read_png("unreal/normals.png");
    for (int i = 0; i < 127 * 64; i++)
        g_assert_cmpint(first->samples[i] + last->samples[i], ==, 255);
    g_assert_cmpint(pixel_at(normals, 60, 30, 1), >, 200);
}

static void test_hterrain(void)
{
    g_autoptr(MrnTerrain) terrain = make_ground();
    export_as(terrain, "hterrain", "preset=hterrain");
    json_node_unref(read_json("hterrain/import.json"));
    g_autofree uint16_t *levels = (uint16_t *)read_file("hterrain/heightmap.raw", NULL);
    g_assert_cmpint(levels[0], ==, 65535);
    g_autofree Pixels *color = read_png("hterrain/colormap.png");
    g_assert_true(pixel_at(color, 0, 0, 3) == 255 && pixel_at(color, 128, 128, 3) == 0);
    g_assert_true(was_noted("takes four materials"));
    assert_says("hterrain/import.txt", "splat2.png with splatmap_2.png");

    export_as(terrain, "hterrain", "preset=hterrain output-range=0:6000");
    assert_says("hterrain/import.txt", "Max Height      2000\n");
    assert_says("hterrain/import.txt", "Y 3 ");
}

static uint32_t get_bits(const MrnTerrain *terrain, int x, int y)
{
    uint32_t bits = 0;
    memcpy(&bits, mrn_grid_get_cell(terrain->heights, x, y), sizeof bits);
    return bits;
}

static void test_terrain3d(void)
{
    g_autoptr(MrnTerrain) terrain = make_ground();
    paint_rect(terrain, 2, (MrnRect){20, 0, 21, 1}, 153);
    paint_rect(terrain, 3, (MrnRect){20, 0, 21, 1}, 77);
    export_as(terrain, "godot", "preset=terrain3d");
    json_node_unref(read_json("godot/import.json"));
    g_autoptr(MrnTerrain) heights = mrn_import("godot/heightmap.exr", NULL, NULL, NULL, NULL);
    g_assert_true(heights->width == 256 && heights->height == 256);
    for (int i = 0; i < 256 * 256; i++)
        g_assert_cmphex(get_bits(heights, i % 256, i / 256), ==, get_bits(terrain, i % 256, i / 256));

    MrnImportOptions options = {0};
    g_assert_true(mrn_import_options_set(&options, "height-range", "0:1", NULL));
    g_assert_true(mrn_import_options_set(&options, "channel", "red", NULL));
    g_autoptr(MrnTerrain) control = mrn_import("godot/control.exr", &options, NULL, NULL, NULL);
    g_assert_cmphex(get_bits(control, 0, 0), ==, 4u << 27 | 4u << 22);
    g_assert_cmphex(get_bits(control, 20, 0), ==, 2u << 27 | 3u << 22 | 85u << 14);
    g_assert_cmphex(get_bits(control, 99, 49), ==, 4);
    g_assert_true(get_bits(control, 99, 0) == 0 && get_bits(control, 100, 0) == 4 &&
                  get_bits(control, 50, 50) == 4);
    g_assert_true(was_noted("padded to 256 x 256") && was_noted("two strongest"));
}

/* Only the numbers of the result are valid. */
static MrnPresetFolder plan(const MrnTerrain *terrain, const char *line)
{
    MrnExportOptions options = {0};
    g_assert_true(mrn_export_options_parse(&options, line, NULL));
    MrnPresetFolder folder;
    g_assert_true(
        mrn_preset_folder_plan(&folder, &(MrnExportJob){.terrain = terrain, .options = &options}, NULL));
    mrn_preset_folder_clear(&folder);
    return folder;
}

static void test_sizes(void)
{
    static const struct {
        const char *options;
        int width, height;
        double spacing_y;
        MrnTiling expected;
    } cases[] = {
        {"preset=unity", 2, 2, 3, {33, 33, 1, 1}},
        {"preset=unity", 513, 514, 3, {1025, 1025, 1, 1}},
        {"preset=unity", 8193, 100, 3, {8193, 4097, 2, 1}},
        {"preset=unity tiles=2x2", 1025, 1025, 3, {1025, 1025, 2, 2}},
        {"preset=hterrain", 4098, 4098, 3, {8193, 8193, 2, 2}},
        {"preset=unreal", 1009, 505, 1, {1009, 505, 1, 1}},
        {"preset=unreal", 106, 211, 1, {106, 211, 1, 1}},
        {"preset=unreal", 1025, 1025, 1, {1072, 1072, 1, 1}},
        {"preset=unreal", 1025, 769, 1, {1261, 946, 1, 1}},
        {"preset=unreal", 1009, 337, 3, {1009, 1009, 1, 1}},
        {"preset=unreal tiles=2x2", 1009, 1009, 1, {1072, 1072, 2, 2}},
        {"preset=terrain3d", 101, 101, 3, {256, 512, 1, 1}},
        {"preset=terrain3d", 4097, 1024, 1, {4608, 1024, 1, 1}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(MrnTerrain) terrain = mrn_terrain_new(cases[i].width, cases[i].height);
        terrain->spacing_y = cases[i].spacing_y;
        MrnTiling tiling = plan(terrain, cases[i].options).tiling;
        g_test_message("%zu: %d x %d", i, tiling.width, tiling.height);
        g_assert_cmpmem(&tiling, 4 * sizeof(int), &cases[i].expected, 4 * sizeof(int));
    }
}

static void test_unreal_takes_any_size(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    for (int round = 0; round < 400; round++) {
        int most = round % 8 == 0 ? MRN_MAX_SIDE / 2 : 2000;
        g_autoptr(MrnTerrain) terrain = mrn_terrain_new(
            round == 0 ? MRN_MAX_SIDE : g_rand_int_range(random, 2, most), g_rand_int_range(random, 2, most));
        terrain->spacing_y = round % 3 == 1 ? g_rand_double_range(random, 0.6, 1.9) : 1.0;
        g_autofree char *line =
            round % 2 ? g_strdup_printf("preset=unreal tiles=%dx%d", g_rand_int_range(random, 1, 9),
                                        g_rand_int_range(random, 1, 9))
                      : g_strdup("preset=unreal");
        MrnPresetFolder folder = plan(terrain, line);
        MrnTiling tiling = folder.tiling;
        bool fits = false;
        for (int quads = 7; quads < 256; quads = 2 * quads + 1)
            fits = fits || ((tiling.width - 1) % quads == 0 && (tiling.height - 1) % quads == 0);
        g_assert_true(fits && tiling.width % tiling.across == 0 && tiling.height % tiling.down == 0);
        g_assert_true(terrain->width <= folder.width && folder.width <= tiling.width);
        g_assert_true(terrain->height <= folder.height && folder.height <= tiling.height);
        g_assert_cmpfloat(folder.spacing_x, ==, folder.spacing_y);
        double cell = MIN(terrain->spacing_x, terrain->spacing_y) * 1.3;
        g_assert_cmpfloat_with_epsilon((folder.width - 1) * folder.spacing_x, mrn_terrain_extent_x(terrain),
                                       cell);
        g_assert_cmpfloat_with_epsilon((folder.height - 1) * folder.spacing_y, mrn_terrain_extent_y(terrain),
                                       cell);
    }
}

static void test_unreal_tiles(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(64, 64, 1);
    export_as(terrain, "whole", "preset=unreal");
    export_as(terrain, "cut", "preset=unreal tiles=2x2");
    g_autofree Pixels *whole = read_png("whole/heightmap.png");
    g_autofree Pixels *last = read_png("cut/heightmap_x1_y1.png");
    g_assert_true(last->width == 32 && last->height == 32);
    for (int i = 0; i < 32 * 32; i++)
        g_assert_cmpint(last->samples[i], ==, pixel_at(whole, 32 + i % 32, 32 + i / 32, 0));
}

/* Corners lie on corners, tiles agree along their seam, and the weights add up over all pictures. */
static void test_unity_splats(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(65, 33);
    add_materials(terrain, 2, "more");
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int i = 0; i < 65 * 33 * 3; i++)
        paint_rect(terrain, 1 + i % 3 * 2, (MrnRect){i / 3 % 65, i / 3 / 65, i / 3 % 65 + 1, i / 3 / 65 + 1},
                   (uint8_t)g_rand_int_range(random, 0, 85));
    export_as(terrain, "splats", "preset=unity tiles=2x1");
    g_autofree Pixels *west = read_png("splats/splatmap_1_x0_y0.png");
    g_autofree Pixels *east = read_png("splats/splatmap_1_x1_y0.png");
    g_autofree Pixels *more = read_png("splats/splatmap_2_x1_y0.png");
    uint8_t corner[6];
    mrn_weights_read(terrain, (MrnLattice){64, 32, 1, 1, 1}, corner);
    g_assert_true(pixel_at(east, 31, 31, 1) == corner[1] && pixel_at(more, 31, 31, 1) == corner[5]);
    for (int i = 0; i < 32 * 32; i++) {
        int sum = 0;
        for (int channel = 0; channel < 4; channel++) {
            sum += east->samples[4 * i + channel] + more->samples[4 * i + channel];
            g_assert_cmpint(pixel_at(west, 31, i % 32, channel), ==, pixel_at(east, 0, i % 32, channel));
        }
        g_assert_true(sum == 255 && east->samples[4 * i + 2] == 0);
    }
}

static int count_pixels(const char *path, int channel, int value)
{
    g_autofree Pixels *pixels = read_png(path);
    int count = 0;
    for (int i = 0; i < pixels->width * pixels->height; i++)
        count += pixels->samples[i * pixels->channels + channel] == value;
    return count;
}

/* Resampled to 65 a side, this sample falls midway between four. */
static void test_small_hole(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(64, 64);
    surface_cut_hole(terrain, (MrnRect){31, 31, 32, 32});
    export_as(terrain, "hole", "preset=hterrain");
    g_assert_cmpint(count_pixels("hole/colormap.png", 3, 0), ==, 1);
    export_as(terrain, "hole", "preset=unity");
    g_assert_cmpint(count_pixels("hole/holes.png", 0, 0), >=, 4);
}

/* Red over the north-west quarter, finer than the samples. */
static void tint_corner(MrnTerrain *terrain)
{
    terrain->color = mrn_grid_new(600, 300, MRN_CELL_RGBA);
    terrain->color_balance = 0.6f;
    for (int i = 0; i < 300 * 150; i++)
        mrn_grid_write(terrain->color, (MrnRect){i % 300, i / 300, i % 300 + 1, i / 300 + 1},
                       (const uint8_t[]){255, 0, 0, 255});
}

static void test_color_map(void)
{
    static const struct {
        const char *options;
        int width;
        uint16_t tinted[4], plain[4];
    } cases[] = {
        {"preset=unity", 600, {255, 0, 0, 153}, {128, 128, 128, 0}},
        {"preset=unreal", 600, {255, 0, 0, 153}, {128, 128, 128, 0}},
        {"preset=terrain3d", 256, {255, 102, 102, 128}, {255, 255, 255, 128}},
        {"preset=hterrain", 129, {255, 102, 102, 255}, {255, 255, 255, 255}},
    };
    g_autoptr(MrnTerrain) terrain = make_ground();
    tint_corner(terrain);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        export_as(terrain, "color", cases[i].options);
        g_autofree Pixels *color = read_png("color/colormap.png");
        g_assert_cmpint(color->width, ==, cases[i].width);
        g_assert_cmpmem(color->samples, 8, cases[i].tinted, 8);
        g_assert_cmpmem(color->samples + 4 * (color->width - 1), 8, cases[i].plain, 8);
        g_assert_true(was_noted("only darkens") == (i >= 2) && was_noted("has room for") == (i >= 2));
    }
}

static void test_steps_name_what_is_there(void)
{
    g_autoptr(MrnTerrain) terrain = make_ground();
    tint_corner(terrain);
    mrn_terrain_set_georeference(terrain, (const double[]){0, 2, 0, 0, 0, -2}, NULL);
    g_autoptr(GRegex) file =
        g_regex_new("(?<!the file )(?<![\\w~/])[\\w~/]+\\.(png|raw|exr|cs|json|asc|sdf|xml)", 0, 0, NULL);
    for (int i = 0; i < mrn_preset_count(); i++) {
        if (mrn_preset_get(i)->on_earth)
            continue;
        g_autofree char *line = g_strconcat("preset=", mrn_preset_get(i)->name, NULL);
        export_as(terrain, "steps", line);
        assert_says("steps/import.txt", "place on Earth");
        g_autofree char *text = read_file("steps/import.txt", NULL);
        g_autoptr(GMatchInfo) match = NULL;
        g_assert_true(g_regex_match(file, text, 0, &match));
        for (; g_match_info_matches(match); g_match_info_next(match, NULL)) {
            g_autofree char *name = g_match_info_fetch(match, 0);
            g_autofree char *path = g_build_filename("steps", name, NULL);
            g_free(read_file(path, NULL));
        }
    }
}

static void test_too_large(void)
{
    GError *error = NULL;
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(16385, 16385);
    g_assert_false(try_export(terrain, "large", "preset=terrain3d", &error));
    assert_error_says(
        error, "large: Terrain3D cannot import 16385 x 16385 samples; resize the terrain to at most 16384");
    terrain->spacing_y = 1000;
    g_assert_false(try_export(terrain, "large", "preset=unreal", &error));
    assert_error_says(error, "16385 x 16384001 samples");
    g_assert_false(g_file_test("large", G_FILE_TEST_EXISTS));
}

static void test_tiles(void)
{
    g_autoptr(MrnTerrain) terrain = make_ground();
    export_as(terrain, "tiled", "preset=unity tiles=2x1");
    g_autofree uint16_t *west = (uint16_t *)read_file("tiled/heightmap_x0_y0.raw", NULL);
    g_autofree uint16_t *east = (uint16_t *)read_file("tiled/heightmap_x1_y0.raw", NULL);
    for (int y = 0; y < 65; y++)
        g_assert_cmpint(west[65 * y + 64], ==, east[65 * y]);
    assert_says("tiled/import.txt", "X 99   Y 197   Z 98");
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/export/presets/unity", test_unity);
    g_test_add_func("/export/presets/unreal", test_unreal);
    g_test_add_func("/export/presets/hterrain", test_hterrain);
    g_test_add_func("/export/presets/terrain3d", test_terrain3d);
    g_test_add_func("/export/presets/unity-splats", test_unity_splats);
    g_test_add_func("/export/presets/unreal-tiles", test_unreal_tiles);
    g_test_add_func("/export/presets/unreal-takes-any-size", test_unreal_takes_any_size);
    g_test_add_func("/export/presets/small-hole", test_small_hole);
    g_test_add_func("/export/presets/color-map", test_color_map);
    g_test_add_func("/export/presets/steps-name-what-is-there", test_steps_name_what_is_there);
    g_test_add_func("/export/presets/too-large", test_too_large);
    g_test_add_func("/export/presets/sizes", test_sizes);
    g_test_add_func("/export/presets/tiles", test_tiles);
    return g_test_run();
}
