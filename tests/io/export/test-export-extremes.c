/* No writer may produce what its reader refuses: whatever the operations can make is exported to every
 * format, and either reopens as it was, with finite numbers throughout, or is refused with a reason. */
#include "exported.h"
#include "io/presets/preset.h"
#include "support/extremes.h"
#include "support/samples.h"

#include <float.h>
#include <zip.h>

#define STEPS 5

typedef struct {
    const char *path, *options;
    int levels; /* 0 for floats */
} HeightFormat;

static void check_heights(const MrnTerrain *terrain, const HeightFormat *format)
{
    g_test_message("%s %s", format->path, format->options);
    export_as(terrain, format->path, format->options);
    g_autoptr(MrnTerrain) back = samples_open(format->path, "", NULL);
    g_assert_true(back->width == terrain->width && back->height == terrain->height);
    g_assert_cmpfloat_with_epsilon(back->spacing_x / terrain->spacing_x, 1.0, 1e-6);
    g_assert_cmpfloat_with_epsilon(back->spacing_y / terrain->spacing_y, 1.0, 1e-6);
    double step = format->levels ? (back->range_max - back->range_min) / format->levels : 0.0;
    double reach = format->levels ? fmax(fabs(back->range_min), fabs(back->range_max)) : 0.0;
    for (int y = 0; y < terrain->height; y++)
        for (int x = 0; x < terrain->width; x++) {
            double was = mrn_grid_get_float(terrain->heights, x, y),
                   is = mrn_grid_get_float(back->heights, x, y);
            if (!(fabs(is - was) <= step + 2 * FLT_EPSILON * reach))
                g_error("%s: sample %d,%d was %.9g and is %.9g", format->path, x, y, was, is);
        }
}

static void assert_finite_floats(const char *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        float value = 0;
        memcpy(&value, bytes + i * sizeof value, sizeof value);
        g_assert_true(isfinite(value));
    }
}

static void assert_finite_text(const char *text)
{
    g_assert_false(g_regex_match_simple("\\b(nan|inf|infinity|null)\\b", text, G_REGEX_CASELESS, 0));
}

static void check_maps(const MrnTerrain *terrain)
{
    static const char *const lines[] = {"map=slope", "map=hillshade", "output-range=0:1e-11"};
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
        size_t size = 0;
        export_as(terrain, "map.r32", lines[i]);
        g_autofree char *bytes = read_file("map.r32", &size);
        assert_finite_floats(bytes, size / sizeof(float));
    }
    export_as(terrain, "map.png", "map=normals");
    g_autofree Pixels *normals = read_png("map.png");
    for (const uint16_t *pixel = normals->samples;
         pixel < normals->samples + 3 * normals->width * normals->height; pixel += 3)
        g_assert_cmpfloat_with_epsilon(hypot(hypot(pixel[0] - 127.5, pixel[1] - 127.5), pixel[2] - 127.5),
                                       127.5, 1.5);
    export_as(terrain, "map.png", "map=color texture-size=16");
    export_as(terrain, "map.png", "map=weights");
}

static void check_stl(const char *bytes, size_t size)
{
    for (size_t at = 84; at < size; at += 50)
        assert_finite_floats(bytes + at, 12);
}

static void check_ply(const char *bytes, size_t size)
{
    size_t vertices =
        g_ascii_strtoull(strstr(bytes, "element vertex ") + strlen("element vertex "), NULL, 10);
    assert_finite_floats(strstr(bytes, "end_header\n") + strlen("end_header\n"),
                         vertices * (strstr(bytes, "float nx") ? 8 : 5));
}

static void check_glb(const char *bytes, size_t size)
{
    uint32_t length = 0;
    memcpy(&length, bytes + 12, sizeof length);
    g_autofree char *text = g_strndup(bytes + 20, length);
    g_autoptr(JsonNode) json = json_from_string(text, NULL);
    g_assert_cmpuint(28 + length + (size_t)json_number(json, "buffers/0/byteLength"), ==, size);
    assert_finite_text(text);
    assert_finite_floats(bytes + 28 + length,
                         (size_t)json_number(json, "bufferViews/0/byteLength") / sizeof(float));
}

static void check_obj(const char *bytes, size_t size)
{
    assert_finite_text(bytes);
}

static void check_3mf(const char *bytes, size_t size)
{
    zip_t *archive = zip_open("m.3mf", ZIP_RDONLY | ZIP_CHECKCONS, NULL);
    zip_stat_t status;
    g_assert_cmpint(zip_stat(archive, "3D/3dmodel.model", 0, &status), ==, 0);
    g_autofree char *model = g_malloc0(status.size + 1);
    zip_file_t *member = zip_fopen(archive, status.name, 0);
    g_assert_cmpint(zip_fread(member, model, status.size), ==, (zip_int64_t)status.size);
    zip_fclose(member);
    zip_discard(archive);
    assert_finite_text(model);
}

static void check_meshes(const MrnTerrain *terrain, uint32_t seed)
{
    static const struct {
        const char *path, *options;
        void (*check)(const char *bytes, size_t size);
    } formats[] = {
        {"m.stl", "print-width=100000", check_stl}, {"m.ply", "", check_ply},
        {"m.glb", "texture-size=16", check_glb},    {"m.obj", "texture-size=0", check_obj},
        {"m.3mf", "print-width=1", check_3mf},
    };
    static const char *const shapes[] = {"",
                                         "step=3 base=1e-6 exaggeration=0.001",
                                         "max-error=0",
                                         "step=2 exaggeration=1000",
                                         "max-triangles=20000 base=1e9",
                                         "max-error=1e9",
                                         "base=1"};
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        g_autofree char *line =
            g_strjoin(" ", formats[i].options, shapes[(seed + i) % G_N_ELEMENTS(shapes)], NULL);
        g_test_message("%s %s", formats[i].path, line);
        GError *error = NULL;
        if (!try_export(terrain, formats[i].path, line, &error)) {
            assert_error_says(error, "the holes leave nothing");
            continue;
        }
        size_t size = 0;
        g_autofree char *bytes = read_file(formats[i].path, &size);
        formats[i].check(bytes, size);
    }
}

static void check_preset(const MrnTerrain *terrain, const MrnPreset *preset)
{
    /* Making very oblong cells square takes longer than a test should. */
    double oblong = fmax(terrain->spacing_x / terrain->spacing_y, terrain->spacing_y / terrain->spacing_x);
    if ((preset->square_cells && oblong > 4 && oblong < MRN_MAX_SIDE) || preset->on_earth)
        return;
    g_autofree char *line = g_strconcat("preset=", preset->name, NULL);
    g_autoptr(GError) error = NULL;
    g_test_message("%s", line);
    if (!try_export(terrain, "folder", line, &error)) {
        g_assert_error(error, MRN_ERROR, MRN_ERROR_LIMIT);
        g_assert_true((preset->square_cells && oblong >= MRN_MAX_SIDE) ||
                      strstr(error->message, "the spacing would be outside its limits"));
        return;
    }
    g_autofree char *text = read_file("folder/import.txt", NULL);
    g_autofree char *members = read_file("folder/import.json", NULL);
    g_autoptr(JsonNode) json = json_from_string(members, NULL);
    assert_finite_text(text);
    assert_finite_text(members);
    g_assert_true(json_number(json, "max") > json_number(json, "min") || preset->own_range);
    static const char *const files[] = {"folder/heightmap.exr", "folder/heightmap.png",
                                        "folder/heightmap.raw", "folder/heightmap.asc", "folder/dem.png"};
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        if (!g_file_test(files[i], G_FILE_TEST_EXISTS))
            continue;
        g_autoptr(MrnTerrain) back = samples_open(files[i], "", NULL);
        g_assert_cmpint(back->width, ==, (int)json_number(json, "padded_width"));
        return;
    }
    g_free(read_file("folder/heightmap.bin", NULL));
}

static void check_all(const MrnTerrain *terrain, uint32_t seed)
{
    static const HeightFormat formats[] = {
        {"h.png", "", 65535}, {"h.png", "depth=8", 255},
        {"h.r16", "", 65535}, {"h.raw", "depth=8", 255},
        {"h.r32", ""},        {"h.exr", ""},
        {"h.tif", ""},        {"h.tif", "depth=16", 65535},
        {"h.asc", ""},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++)
        check_heights(terrain, &formats[i]);
    check_maps(terrain);
    check_meshes(terrain, seed);
    check_preset(terrain, mrn_preset_get((int)(seed % (uint32_t)mrn_preset_count())));
}

/* With `-m slow`, many more. */
static void test_random_operations(void)
{
    for (uint32_t seed = 1; seed <= (g_test_slow() ? 400 : 8); seed++) {
        g_test_message("seed %u", seed);
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_autoptr(MrnTerrain) terrain = extremes_new_terrain(seed);
        for (int step = 0; step < STEPS; step++)
            extremes_step(random, terrain);
        use_flat_textures(terrain);
        check_all(terrain, seed);
    }
}

/* The corners that chance seldom finds, among them the heights that other files use for "no data". */
static void test_corners(void)
{
    static const struct {
        int side;
        float low, high; /* in a checkerboard */
        double spacing_x, spacing_y;
        bool all_holes;
    } cases[] = {
        {2, 0, 0, 1, 1},
        {2, -1e9f, 1e9f, MRN_MIN_SPACING, MRN_MIN_SPACING},
        {5, 1e9f, 1e9f, MRN_MAX_SPACING, MRN_MAX_SPACING},
        {5, -1e9f, -1e9f, MRN_MIN_SPACING, MRN_MAX_SPACING},
        {5, -1e9f, 1e9f, MRN_MAX_SPACING, MRN_MIN_SPACING},
        {6, 0, 1e-40f, 1, 1, true},
        {5, -9999, -9999, 1, 1},
        {5, -32768, 300, 1, 1},
        {5, -9999, -32767, 30, 30},
    };
    for (uint32_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_test_message("case %u", i);
        int side = cases[i].side;
        g_autoptr(MrnTerrain) terrain = mrn_terrain_new(side, side);
        mrn_terrain_set_spacing(terrain, cases[i].spacing_x, cases[i].spacing_y);
        for (int y = 0; y < side; y++)
            for (int x = 0; x < side; x++)
                mrn_grid_write(terrain->heights, (MrnRect){x, y, x + 1, y + 1},
                               (x + y) % 2 ? &cases[i].high : &cases[i].low);
        if (cases[i].all_holes)
            surface_cut_hole(terrain, mrn_terrain_bounds(terrain));
        use_flat_textures(terrain);
        check_all(terrain, i);
        for (uint32_t shape = 1; shape < 7; shape++)
            check_meshes(terrain, i + shape);
    }
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/export/extremes/corners", test_corners);
    g_test_add_func("/export/extremes/random-operations", test_random_operations);
    return g_test_run();
}
