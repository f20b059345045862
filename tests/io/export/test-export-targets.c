/* The presets for games, simulators and web maps. */
#include "exported.h"
#include "io/gdal/module.h"
#include "io/import/place.h"
#include "io/presets/folder.h"

#define SAND 4

/* 198 x 147 m of oblong cells, from 40 m in the north-west down to -157 m in the south-east. */
static MrnTerrain *make_ground(void)
{
    MrnTerrain *terrain = ground_plane(100, 50, 40.0f, -1.0f, -2.0f);
    terrain->spacing_x = 2.0;
    terrain->spacing_y = 3.0;
    terrain->range_min = -160.0;
    terrain->range_max = 40.0;
    mrn_terrain_add_material(terrain, "beach", MRN_PATTERN_SAND);
    paint_rect(terrain, SAND, (MrnRect){0, 0, 10, 10}, 255);
    surface_cut_hole(terrain, (MrnRect){80, 5, 90, 15});
    mrn_terrain_set_georeference(terrain, (const double[]){5e5, 2, 0, 4e6, 0, -3}, NULL);
    use_flat_textures(terrain);
    return terrain;
}

static double read_number(const char *file, const char *member)
{
    g_autofree char *text = read_file(file, NULL);
    g_autoptr(JsonNode) json = json_from_string(text, NULL);
    return json_number(json, member);
}

static double get_member(const char *member)
{
    return read_number("out/import.json", member);
}

static void assert_says(const char *path, const char *words)
{
    g_autofree char *text = read_file(path, NULL);
    g_assert_nonnull(strstr(text, words));
}

static void assert_height(const Pixels *heights, int x, int y, double metres, double slack)
{
    double min = get_member("min"), max = get_member("max");
    g_assert_cmpint(heights->depth, ==, 16);
    g_assert_cmpfloat_with_epsilon(min + pixel_at(heights, x, y, 0) / 65535.0 * (max - min), metres, slack);
}

/* Of make_ground(), which takes up that many samples. */
static void assert_corners(const char *path, int side, int width, int height)
{
    g_autofree Pixels *heights = read_png(path);
    g_assert_cmpint(heights->width, ==, side);
    assert_height(heights, 0, 0, 40, 0.05);
    assert_height(heights, width - 1, 0, -59, 0.05);
    assert_height(heights, 0, height - 1, -58, 0.05);
    assert_height(heights, heights->width - 1, heights->height - 1, -157, 0.05);
}

static uint32_t get_color(const Pixels *pixels, int x, int y)
{
    return (uint32_t)(pixel_at(pixels, x, y, 0) << 16 | pixel_at(pixels, x, y, 1) << 8 |
                      pixel_at(pixels, x, y, 2));
}

static void test_new_terrains_fit(void)
{
    for (int i = 0; i < mrn_preset_count(); i++) {
        const MrnPreset *preset = mrn_preset_get(i);
        MrnPresetStart start = preset->start;
        g_assert_true(start.side > 0
                          ? mrn_preset_takes_as_it_is(preset, start.side, start.side, start.spacing)
                          : preset->on_earth);
        if (preset->fixed_map)
            g_assert_false(mrn_preset_takes_as_it_is(preset, start.side, start.side, 0.9 * start.spacing));
    }
}

static void test_stretched_map(void)
{
    g_autoptr(MrnTerrain) terrain = make_ground();
    export_as(terrain, "out", "preset=cities-skylines");
    assert_corners("out/heightmap.png", 1081, 1081, 1081);
    g_assert_true(was_noted("the scale is 87.3 from west to east and 118") && was_noted("no holes"));
    assert_says("out/import.txt", "sea level to 198 m");
    g_assert_cmpfloat(get_member("map_size"), ==, 17280);
}

static void test_range_of_a_fixed_map(void)
{
    static const struct {
        float lowest, highest;
        double min, max;
    } cases[] = {{0, 900, -40, 984},
                 {0, 1000, -24, 1000},
                 {2000, 2500, 1959, 2983},
                 {-100, 0, -141, 883},
                 {0, 2048, 0, 2048}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(MrnTerrain) terrain =
            ground_plane(2, 2, cases[i].lowest, cases[i].highest - cases[i].lowest, 0);
        export_as(terrain, "out", "preset=cities-skylines");
        g_assert_cmpfloat(get_member("min"), ==, cases[i].min);
        g_assert_cmpfloat(get_member("max"), ==, cases[i].max);
        g_assert_true(was_noted("heights are at a scale of 0.5") == (cases[i].highest == 2048));
    }
}

/* 30 km from west to east, which is cropped, and 5 km from north to south, which is extended. */
static MrnTerrain *make_strip(void)
{
    MrnTerrain *terrain = ground_plane(301, 101, 0.0f, 1.0f, 2.0f);
    terrain->spacing_x = 100;
    terrain->spacing_y = 50;
    return terrain;
}

static void test_true_scale(void)
{
    g_autoptr(MrnTerrain) terrain = make_strip();
    export_as(terrain, "out", "preset=cities-skylines fit=true-scale");
    g_autofree Pixels *heights = read_png("out/heightmap.png");
    assert_height(heights, 540, 540, 250, 0.02);
    assert_height(heights, 0, 540, 250 - 86.4, 0.2);
    assert_height(heights, 540, 640, 250 + 64, 0.4);
    assert_height(heights, 1080, 0, 150 + 86.4, 0.2);
    g_assert_true(was_noted("only the middle") && was_noted("edges go on") && !was_noted("stretched"));

    g_autoptr(GError) error = NULL;
    g_assert_false(try_export(terrain, "out", "preset=beamng fit=true-scale", &error));
    g_assert_error(error, MRN_ERROR, MRN_ERROR_USAGE);
}

static void test_world_map(void)
{
    g_autoptr(MrnTerrain) terrain = make_strip();
    export_as(terrain, "out", "preset=cities-skylines-2 fit=true-scale");
    g_autofree Pixels *map = read_png("out/heightmap.png"), *world = read_png("out/worldmap.png");
    g_assert_true(map->height == 4096 && world->height == 4096);
    g_assert_cmpfloat(get_member("max") - get_member("min"), ==, 4096);
    assert_height(map, 0, 0, 150 - 71.66, 0.15);
    assert_height(world, 1536, 1536, 150 - 71.61, 0.15);
    assert_height(world, 4095, 4095, 500, 0.05);
}

static void test_farming_simulator(void)
{
    g_autoptr(MrnTerrain) terrain = make_ground();
    export_as(terrain, "out", "preset=farming-simulator");
    assert_corners("out/dem.png", 1025, 1025, 1025);
    assert_says("out/import.txt", "heightScale     255\n     unitsPerPixel   2\n");
    g_autofree Pixels *grass = read_png("out/weight_1.png"), *sand = read_png("out/weight_5.png");
    g_assert_true(sand->width == 2048 && sand->height == 2048 && sand->channels == 1);
    g_assert_true(pixel_at(sand, 180, 370, 0) == 255 && pixel_at(sand, 210, 370, 0) == 0);
    for (int x = 0; x < sand->width; x++)
        g_assert_cmpint(pixel_at(sand, x, 400, 0) + pixel_at(grass, x, 400, 0), ==, 255);
}

static void test_beamng(void)
{
    g_autoptr(MrnTerrain) terrain = make_ground();
    export_as(terrain, "out", "preset=beamng");
    assert_corners("out/heightmap.png", 128, 128, 95);
    g_autofree Pixels *holes = read_png("out/holes.png"), *sand = read_png("out/weight_5.png");
    g_assert_true(pixel_at(holes, 108, 19, 0) == 255 && pixel_at(holes, 5, 94, 0) == 0 &&
                  pixel_at(holes, 5, 95, 0) == 255);
    g_assert_true(sand->height == 128 && pixel_at(sand, 5, 5, 0) == 255);
    assert_says("out/import.txt", "Meters per Pixel   1.559055\n");
    assert_says("out/import.txt", "X -99   Y -124.7244   Z -160\n");
}

static void test_arma(void)
{
    g_autoptr(MrnTerrain) terrain = make_ground();
    add_materials(terrain, MRN_MAX_MATERIALS - terrain->n_materials, "more");
    use_flat_textures(terrain);
    for (int i = 0; i < MRN_MAX_MATERIALS; i++)
        paint_rect(terrain, i, (MrnRect){3 * i, 20, 3 * i + 3, 30}, 255);
    export_as(terrain, "out", "preset=arma");
    assert_says("out/heightmap.asc", "ncols 128\nnrows 128\nxllcorner 200000\nyllcorner 0\ncellsize 1.559");
    assert_says("out/heightmap.asc", "\n40 39.2");
    assert_says("out/import.txt", "{{255, 255, 0}}");
    g_assert_true(was_noted("below 0 m") && !was_noted("marked as a hole"));
    g_autofree Pixels *mask = read_png("out/mask.png"), *satellite = read_png("out/satellite.png");
    g_assert_true(mask->width == satellite->width && get_color(mask, 3, 3) == 0xffff00);
    g_autoptr(GHashTable) colors = g_hash_table_new(NULL, NULL);
    for (int i = 0; i < mask->width * mask->height; i++)
        g_hash_table_add(colors, GUINT_TO_POINTER(get_color(mask, i % mask->width, i / mask->width)));
    g_assert_cmpuint(g_hash_table_size(colors), ==, MRN_MAX_MATERIALS);
}

static void test_roblox(void)
{
    g_autoptr(MrnTerrain) terrain = make_ground();
    g_strlcpy(terrain->materials[0].name, "mud", MRN_NAME_SIZE);
    export_as(terrain, "out", "preset=roblox");
    assert_corners("out/heightmap.png", 100, 100, 75);
    g_autofree Pixels *colors = read_png("out/colormap.png");
    g_assert_cmphex(get_color(colors, 3, 3), ==, 0x8F7E5F);
    g_assert_cmphex(get_color(colors, 50, 50), ==, 0x3A2E24);
    g_assert_cmphex(get_color(colors, 85, 15), ==, 0xFFFFFF);
    assert_says("out/import.txt", "X 716   Y 716   Z 536\n");

    terrain->spacing_x = terrain->spacing_y = 100;
    export_as(terrain, "out", "preset=roblox");
    g_assert_true(was_noted("scale of 0.459") && get_member("studs_x") == 16384);
}

static void test_gazebo(void)
{
    g_autoptr(MrnTerrain) terrain = make_ground();
    export_as(terrain, "out", "preset=gazebo");
    assert_corners("out/heightmap.png", 129, 129, 129);
    g_assert_true(get_member("min") == -157 && get_member("max") == 40);
    assert_says("out/model.sdf", "<size>198 147 197</size>\n            <pos>0 0 -157</pos>");
    assert_says("out/world.sdf", "<size>199.546875 148.1484375 197</size>");
    g_assert_false(try_export(terrain, "out", "preset=gazebo output-range=0:100", NULL));
}

static void test_mujoco(void)
{
    g_autoptr(MrnTerrain) terrain = make_ground();
    export_as(terrain, "out", "preset=mujoco");
    size_t size = 0;
    g_autofree void *file = read_file("out/heightmap.bin", &size);
    const int32_t *header = file;
    const float *heights = (const float *)file + 2;
    g_assert_true(size == 8 + 4 * 5000 && header[0] == 50 && header[1] == 100);
    g_assert_true(heights[0] == -58 && heights[99] == -157 && heights[4900] == 40);
    assert_says("out/terrain.xml", "size=\"99 73.5 197 6\"");
    assert_says("out/terrain.xml", "pos=\"0 0 -157\"");

    g_autoptr(MrnTerrain) flat = mrn_terrain_new(2, 2);
    export_as(flat, "out", "preset=mujoco");
    assert_says("out/terrain.xml", "size=\"0.5 0.5 0.001 2\"");
}

static double read_web_height(int zoom, double longitude, double latitude)
{
    double tiles = 1 << zoom, x = (longitude + 180) / 360 * tiles;
    double y = (1 - asinh(tan(latitude * G_PI / 180)) / G_PI) / 2 * tiles;
    g_autofree char *path = g_strdup_printf("out/%d/%d/%d.png", zoom, (int)x, (int)y);
    g_autofree Pixels *tile = read_png(path);
    return get_color(tile, (int)(fmod(x, 1) * 256), (int)(fmod(y, 1) * 256)) / 10.0 - 10000;
}

/* Of 100 x 50 cells of `cell` degrees, with the heights of make_ground(). */
static int export_for_web(double west, double north, double cell)
{
    g_autoptr(MrnTerrain) terrain = make_ground();
    terrain->spacing_x = terrain->spacing_y = cell * MRN_METRES_PER_DEGREE / 2;
    mrn_terrain_set_georeference(terrain, (const double[]){west, cell, 0, north, 0, -cell}, MRN_WGS84_WKT);
    export_as(terrain, "out", "preset=web-tiles");
    return (int)read_number("out/tiles.json", "maxzoom");
}

static void test_web_tiles(void)
{
    if (!mrn_gdal_load(NULL)) {
        g_test_skip("GDAL is missing");
        return;
    }
    int zoom = export_for_web(10, 50, 0.01);
    g_assert_cmpfloat_with_epsilon(read_web_height(zoom, 10.205, 49.895), 40 - 20 - 20, 0.7);
    g_assert_cmpfloat_with_epsilon(read_web_height(zoom - 1, 10.805, 49.595), 40 - 80 - 80, 1.4);
    g_assert_cmpfloat(read_web_height(4, 9.5, 49.8), ==, 0);
    g_assert_cmpfloat_with_epsilon(read_number("out/tiles.json", "bounds/1"), 49.5, 1e-9);
    g_assert_cmpfloat_with_epsilon(read_number("out/tiles.json", "bounds/2"), 11, 1e-9);

    zoom = export_for_web(179.5, -16, 0.01);
    g_assert_true(was_noted("earlier export"));
    g_assert_cmpfloat_with_epsilon(read_web_height(zoom, 179.705, -16.105), 0, 0.7);
    g_assert_cmpfloat_with_epsilon(read_web_height(zoom, -179.695, -16.105), -60, 0.7);

    /* The globe, with longitudes from 0 to 360. */
    zoom = export_for_web(0, 90, 3.6);
    g_assert_true(was_noted("latitude of 85"));
    g_assert_cmpfloat_with_epsilon(read_web_height(zoom, 91.8, -1.8), 40 - 25 - 50, 0.7);
    g_assert_cmpfloat_with_epsilon(read_web_height(zoom, -88.2, -1.8), 40 - 75 - 50, 0.7);
}

static void test_web_tiles_need_a_place(void)
{
    g_autoptr(MrnTerrain) terrain = make_ground();
    g_autoptr(GError) error = NULL;
    g_assert_false(try_export(terrain, "nowhere", "preset=web-tiles", &error));
    g_assert_true(g_str_has_prefix(error->message, "nowhere: web tiles need a place"));
    mrn_terrain_set_georeference(terrain, (const double[]){0, 0.01, 0, 89, 0, -0.01}, MRN_WGS84_WKT);
    g_assert_false(try_export(terrain, "nowhere", "preset=web-tiles", NULL));
    g_assert_false(g_file_test("nowhere", G_FILE_TEST_EXISTS));
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/export/targets/new-terrains-fit", test_new_terrains_fit);
    g_test_add_func("/export/targets/stretched-map", test_stretched_map);
    g_test_add_func("/export/targets/range-of-a-fixed-map", test_range_of_a_fixed_map);
    g_test_add_func("/export/targets/true-scale", test_true_scale);
    g_test_add_func("/export/targets/world-map", test_world_map);
    g_test_add_func("/export/targets/farming-simulator", test_farming_simulator);
    g_test_add_func("/export/targets/beamng", test_beamng);
    g_test_add_func("/export/targets/arma", test_arma);
    g_test_add_func("/export/targets/roblox", test_roblox);
    g_test_add_func("/export/targets/gazebo", test_gazebo);
    g_test_add_func("/export/targets/mujoco", test_mujoco);
    g_test_add_func("/export/targets/web-tiles", test_web_tiles);
    g_test_add_func("/export/targets/web-tiles-need-a-place", test_web_tiles_need_a_place);
    return g_test_run();
}
