#include "exported.h"
#include "io/import/import.h"
#include "io/presets/preset.h"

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
    g_assert_cmpint(pixel_at(holes, 128, 128, 0), ==, 0);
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
    g_assert_cmpint(heights->width, ==, 127);
    g_assert_cmpfloat_with_epsilon(json_number(json, "scale_y"), 9800.0 / 126, 1e-9);
    double top = json_number(json, "location_z") +
                 (heights->samples[0] - 32768) / 128.0 * json_number(json, "scale_z");
    g_assert_cmpfloat_with_epsilon(top, 40000, 1.0);

    g_autofree Pixels *first = read_png("unreal/weight_1.png");
    g_autofree Pixels *last = read_png("unreal/weight_5.png");
    g_autofree Pixels *normals = read_png("unreal/normals.png");
    for (int i = 0; i < 127 * 127; i++)
        g_assert_cmpint(first->samples[i] + last->samples[i], ==, 255);
    g_assert_cmpint(pixel_at(normals, 60, 60, 1), >, 200);
}

static void test_hterrain(void)
{
    g_autoptr(MrnTerrain) terrain = make_ground();
    export_as(terrain, "hterrain", "preset=hterrain");
    json_node_unref(read_json("hterrain/import.json"));
    g_autofree uint16_t *levels = (uint16_t *)read_file("hterrain/heightmap.raw", NULL);
    g_assert_cmpint(levels[0], ==, 65535);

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
    g_assert_true(mrn_grid_equal(heights->heights, terrain->heights));

    MrnImportOptions options = {0};
    g_assert_true(mrn_import_options_set(&options, "height-range", "0:1", NULL));
    g_assert_true(mrn_import_options_set(&options, "channel", "red", NULL));
    g_autoptr(MrnTerrain) control = mrn_import("godot/control.exr", &options, NULL, NULL, NULL);
    g_assert_cmphex(get_bits(control, 0, 0), ==, 4u << 27 | 4u << 22);
    g_assert_cmphex(get_bits(control, 20, 0), ==, 2u << 27 | 3u << 22 | 85u << 14);
    g_assert_cmphex(get_bits(control, 99, 49), ==, 4);
}

static void test_sizes(void)
{
    static const struct {
        const char *options;
        int width, height;
        MrnTiling expected;
    } cases[] = {
        {"preset=unity", 2, 2, {33, 33, 1, 1}},
        {"preset=unity", 513, 514, {1025, 1025, 1, 1}},
        {"preset=unity", 8193, 100, {8193, 4097, 2, 1}},
        {"preset=unity tiles=2x2", 1025, 1025, {1025, 1025, 2, 2}},
        {"preset=hterrain", 4098, 4098, {8193, 8193, 2, 2}},
        {"preset=unreal", 1009, 300, {1009, 505, 1, 1}},
        {"preset=unreal", 4097, 300, {8129, 8129, 1, 1}},
        {"preset=terrain3d", 101, 51, {101, 151, 1, 1}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        MrnExportOptions options = {0};
        g_assert_true(mrn_export_options_parse(&options, cases[i].options, NULL));
        g_autoptr(MrnTerrain) terrain = mrn_terrain_new(cases[i].width, cases[i].height);
        terrain->spacing_y = 3.0;
        MrnTiling tiling = mrn_preset_choose_size(terrain, &options);
        g_assert_cmpmem(&tiling, 4 * sizeof(int), &cases[i].expected, 4 * sizeof(int));
    }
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
    g_test_add_func("/export/presets/sizes", test_sizes);
    g_test_add_func("/export/presets/tiles", test_tiles);
    return g_test_run();
}
