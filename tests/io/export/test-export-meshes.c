#include "exported.h"
#include "io/export/meshes/records.h"

#include <glib/gstdio.h>
#include <locale.h>
#include <zip.h>

typedef struct {
    float x, y, z;
} Position;

/* From indexed triangles; `centre` turns Y-up, centred positions into those of an STL. */
static void add_facet(GArray *facets, const GArray *positions, const uint32_t corners[3], const float *centre)
{
    Facet facet;
    for (int i = 0; i < 3; i++) {
        g_assert_cmpuint(corners[i], <, positions->len);
        Position p = g_array_index(positions, Position, corners[i]);
        p = centre ? (Position){p.x + centre[0], centre[1] - p.z, p.y} : p;
        memcpy(facet.corners[i], &p, sizeof p);
    }
    g_array_append_val(facets, facet);
}

/* The first three numbers that each follow one of `marks`. */
static void parse_three(const char *line, const char *marks, double values[3])
{
    for (int i = 0; i < 3; i++) {
        char *end = NULL;
        values[i] = g_ascii_strtod(strpbrk(line, marks) + 1, &end);
        line = end + (*end == '"');
    }
}

/* OBJ if `centre` is given, else the XML of a 3MF. */
static GArray *parse_text(const char *text, const float *centre)
{
    g_autoptr(GArray) positions = g_array_new(FALSE, FALSE, sizeof(Position));
    GArray *facets = g_array_new(FALSE, FALSE, sizeof(Facet));
    for (const char *line = text; *line; line = strchr(line, '\n') + 1) {
        double v[3];
        if (strncmp(line, "v ", 2) == 0 || strncmp(line, "<vertex ", 8) == 0) {
            parse_three(line, centre ? " " : "\"", v);
            g_array_append_vals(positions, &(Position){(float)v[0], (float)v[1], (float)v[2]}, 1);
        } else if (strncmp(line, "f ", 2) == 0 || strncmp(line, "<triangle ", 10) == 0) {
            parse_three(line, centre ? " " : "\"", v);
            uint32_t first = centre != NULL;
            add_facet(facets, positions,
                      (uint32_t[]){(uint32_t)v[0] - first, (uint32_t)v[1] - first, (uint32_t)v[2] - first},
                      centre);
        }
    }
    return facets;
}

static char *read_model(const char *path)
{
    zip_t *archive = zip_open(path, ZIP_RDONLY | ZIP_CHECKCONS, NULL);
    zip_stat_t status;
    g_assert_cmpint(zip_stat(archive, "_rels/.rels", 0, &status), ==, 0);
    g_assert_cmpint(zip_stat(archive, "3D/3dmodel.model", 0, &status), ==, 0);
    char *text = g_malloc0(status.size + 1);
    zip_file_t *member = zip_fopen_index(archive, status.index, 0);
    g_assert_cmpint(zip_fread(member, text, status.size + 1), ==, status.size);
    g_assert_cmpint(zip_fclose(member), ==, 0);
    zip_discard(archive);

    static const GMarkupParser parser;
    g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&parser, 0, NULL, NULL);
    g_assert_true(g_markup_parse_context_parse(context, text, -1, NULL) &&
                  g_markup_parse_context_end_parse(context, NULL));
    return text;
}

/* Vertices `stride` bytes apart, then faces of `lead` bytes and three indices. */
static GArray *parse_binary(const char *bytes, size_t vertices, size_t stride, size_t faces, size_t lead,
                            const float *centre)
{
    g_autoptr(GArray) positions = g_array_new(FALSE, FALSE, sizeof(Position));
    GArray *facets = g_array_new(FALSE, FALSE, sizeof(Facet));
    for (size_t i = 0; i < vertices; i++, bytes += stride)
        g_array_append_vals(positions, bytes, 1);
    for (size_t i = 0; i < faces; i++, bytes += lead + 12) {
        uint32_t corners[3];
        memcpy(corners, bytes + lead, sizeof corners);
        add_facet(facets, positions, corners, centre);
    }
    return facets;
}

static GArray *read_ply(const char *path, const float *centre)
{
    g_autofree char *bytes = read_file(path, NULL);
    return parse_binary(strstr(bytes, "end_header\n") + 11,
                        g_ascii_strtoull(strstr(bytes, "element vertex") + 14, NULL, 10), 32,
                        g_ascii_strtoull(strstr(bytes, "element face") + 12, NULL, 10), 1, centre);
}

typedef struct {
    char *bytes;
    const char *buffer;
    JsonNode *json;
    size_t vertices, stride, faces;
} Glb;

static void glb_clear(Glb *glb)
{
    g_free(glb->bytes);
    json_node_unref(glb->json);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Glb, glb_clear)

static Glb read_glb(const char *path)
{
    size_t size = 0;
    Glb glb = {read_file(path, &size)};
    uint32_t header[5];
    memcpy(header, glb.bytes, sizeof header);
    g_assert_cmpuint(header[2], ==, size);
    g_autofree char *text = g_strndup(glb.bytes + 20, header[3]);
    glb.json = json_from_string(text, NULL);
    glb.buffer = glb.bytes + 28 + header[3];
    glb.vertices = (size_t)json_number(glb.json, "accessors/0/count");
    glb.stride = (size_t)json_number(glb.json, "bufferViews/0/byteStride");
    glb.faces = (size_t)json_number(glb.json, "bufferViews/1/byteLength") / 12;
    return glb;
}

static void assert_same_facets(GArray *got, const GArray *expected)
{
    g_assert_cmpuint(got->len, ==, expected->len);
    for (guint i = 0; i < 9 * got->len; i++)
        g_assert_cmpfloat_with_epsilon(g_array_index(got, float, i), g_array_index(expected, float, i), 1e-4);
    g_array_unref(got);
}

static void test_formats_agree(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(61, 37, 1);
    terrain->spacing_x = 2.0;
    surface_cut_hole(terrain, (MrnRect){50, 30, 53, 32});
    static const char *const options[] = {"", "step=7", "max-error=0.2"};
    static const char *const paths[] = {"m.stl", "m.obj", "m.ply", "m.glb", "m.3mf"};
    const float centre[2] = {60, 18};
    for (size_t i = 0; i < G_N_ELEMENTS(options); i++) {
        for (size_t k = 0; k < G_N_ELEMENTS(paths); k++)
            export_as(terrain, paths[k], options[i]);
        g_autoptr(GArray) stl = read_stl("m.stl");
        g_autofree char *obj = read_file("m.obj", NULL);
        g_autofree char *model = read_model("m.3mf");
        g_auto(Glb) glb = read_glb("m.glb");
        g_assert_nonnull(strstr(model, "type=\"model\""));
        assert_same_facets(parse_text(obj, centre), stl);
        assert_same_facets(parse_text(model, NULL), stl);
        assert_same_facets(read_ply("m.ply", centre), stl);
        assert_same_facets(parse_binary(glb.buffer, glb.vertices, glb.stride, glb.faces, 0, centre), stl);
        g_assert_cmpfloat(json_number(glb.json, "accessors/0/min/0"), ==, -60);
        g_assert_cmpfloat(json_number(glb.json, "accessors/0/max/2"), ==, 18);
    }
}

static void test_north_west_stays(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(30, 20, 2);
    export_as(terrain, "n.stl", "");
    g_autoptr(GArray) facets = read_stl("n.stl");
    g_assert_cmpuint(facets->len, ==, 2 * 29 * 19);
    g_assert_cmpfloat(surface_get_error(facets, terrain), ==, 0.0);
}

static void test_print(void)
{
    /* 100 x 50 m, rising from 20 to 30 m. */
    g_autoptr(MrnTerrain) terrain = ground_plane(11, 6, 20.0f, 1.0f, 0.0f);
    terrain->spacing_x = terrain->spacing_y = 10.0;
    export_as(terrain, "p.3mf", "base=4 print-width=200 exaggeration=3 max-error=0.01");
    g_autofree char *model = read_model("p.3mf");
    g_assert_nonnull(strstr(model, "unit=\"millimeter\""));
    g_assert_nonnull(strstr(model, "type=\"model\""));
    g_autoptr(GArray) facets = parse_text(model, NULL);
    g_assert_cmpint(surface_count_open_edges(facets, false), ==, 0);
    g_assert_cmpfloat_with_epsilon(surface_get_volume(facets), 200 * 100 * (8 + 60 / 2.0), 1.0);
}

static void test_solid_far_from_zero(void)
{
    g_autoptr(MrnTerrain) terrain = ground_plane(40, 30, 3e6f, 0.0f, 0.25f);
    terrain->spacing_x = terrain->spacing_y = 12345.678;
    export_as(terrain, "far.stl", "base=0.001 step=3");
    g_autoptr(GArray) facets = read_stl("far.stl");
    g_assert_cmpint(surface_count_open_edges(facets, false), ==, 0);
    g_assert_cmpfloat(surface_get_volume(facets), >, 0.0);
}

static void test_tiles_agree(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(81, 41, 3);
    export_as(terrain, "t.glb", "tiles=2x1 max-error=0.1 texture-size=8");
    g_auto(Glb) west = read_glb("t_x0_y0.glb");
    g_auto(Glb) east = read_glb("t_x1_y0.glb");
    int on_seam = 0, matched = 0;
    for (size_t i = 0; i < west.vertices; i++) {
        const char *vertex = west.buffer + i * west.stride;
        if (*(const float *)vertex != 0.0f)
            continue;
        on_seam++;
        /* The position, then the normal and the tangent, which follow the UV. */
        for (const char *other = east.buffer; other < east.buffer + east.vertices * east.stride;
             other += east.stride)
            matched += memcmp(vertex, other, 12) == 0 && memcmp(vertex + 20, other + 20, 28) == 0;
    }
    g_assert_cmpint(on_seam, >, 4);
    g_assert_cmpint(matched, ==, on_seam);
}

static void test_levels(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(65, 65, 4);
    export_as(terrain, "grid.stl", "lods=3");
    export_as(terrain, "error.stl", "lods=3 max-error=0.1");
    export_as(terrain, "budget.stl", "lods=3 max-triangles=3200");
    for (int level = 0; level < 3; level++) {
        g_autofree char *grid_path = g_strdup_printf("grid_LOD%d.stl", level);
        g_autofree char *error_path = g_strdup_printf("error_LOD%d.stl", level);
        g_autofree char *budget_path = g_strdup_printf("budget_LOD%d.stl", level);
        g_autoptr(GArray) grid = read_stl(grid_path);
        g_autoptr(GArray) error = read_stl(error_path);
        g_autoptr(GArray) budget = read_stl(budget_path);
        g_assert_cmpuint(grid->len, ==, 8192 >> 2 * level);
        g_assert_cmpfloat_with_epsilon(surface_get_error(error, terrain) / (0.1 * (1 << level)), 0.95, 0.05);
        g_assert_cmpfloat_with_epsilon((double)budget->len / (3200 >> 2 * level), 0.99, 0.0101);
    }
}

static void test_obj_companions(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(9, 9, 4);
    g_assert_cmpint(g_mkdir("my work", 0777), ==, 0);
    export_as(terrain, "my work/high #1.obj", "lods=2");
    g_autofree char *obj = read_file("my work/high #1_LOD1.obj", NULL);
    g_autofree char *library = read_file("my work/high__1.mtl", NULL);
    g_autofree Pixels *texture = read_png("my work/high__1_color.png");
    g_assert_nonnull(strstr(obj, "\nmtllib high__1.mtl\no high_1_LOD1\nusemtl terrain\n"));
    g_assert_nonnull(strstr(obj, "\nvt 0 1\n"));
    g_assert_nonnull(strstr(library, "\nmap_Kd high__1_color.png\n"));
    g_assert_cmpint(texture->width, ==, 128);
    g_assert_cmpint(scratch_count_entries("my work"), ==, 5);

    export_as(terrain, "my work/bare.obj", "texture-size=0");
    g_assert_cmpint(scratch_count_entries("my work"), ==, 6);
}

/* Under two level triangles, the normal map is that of the ground itself. */
static void test_normal_map(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(33, 33);
    g_autoptr(MrnTerrain) ramp = ground_plane(17, 17, 0.0f, -1.0f, -2.0f);
    g_autofree float *heights = ground_dup_heights(ramp);
    mrn_grid_write(terrain->heights, (MrnRect){4, 4, 21, 21}, heights);
    export_as(terrain, "n.glb", "step=32 texture-size=32");
    g_auto(Glb) glb = read_glb("n.glb");
    g_assert_cmpfloat(json_number(glb.json, "materials/0/normalTexture/index"), ==, 1);
    g_autofree Pixels *map =
        decode_png(glb.buffer + (size_t)json_number(glb.json, "bufferViews/3/byteOffset"),
                   (size_t)json_number(glb.json, "bufferViews/3/byteLength"));
    const double expected[3] = {1, -2, 1};
    for (int axis = 0; axis < 3; axis++) {
        g_assert_cmpfloat_with_epsilon(pixel_at(map, 10, 10, axis), 127.5 * (1 + expected[axis] / sqrt(6)),
                                       1.0);
        g_assert_cmpint(pixel_at(map, 28, 28, axis), ==, axis == 2 ? 255 : 128);
    }

    /* A tilted mesh that fits its ground needs no correction. */
    export_as(ramp, "r.glb", "step=16 texture-size=8");
    g_auto(Glb) tilted = read_glb("r.glb");
    g_autofree Pixels *flat =
        decode_png(tilted.buffer + (size_t)json_number(tilted.json, "bufferViews/3/byteOffset"),
                   (size_t)json_number(tilted.json, "bufferViews/3/byteLength"));
    for (int i = 0; i < 3 * 64; i++)
        g_assert_cmpfloat_with_epsilon(flat->samples[i], i % 3 == 2 ? 255 : 127.5, 0.6);
}

static void test_too_large(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(12000, 12000);
    int entries = scratch_count_entries(".");
    GError *error = NULL;
    g_assert_false(try_export(terrain, "large.glb", "", &error));
    assert_error_says(error,
                      "large.glb: 287952002 triangles are too many for this format; --step=2 or --tiles=2x2");
    g_assert_false(try_export(terrain, "large.3mf", "", &error));
    assert_error_says(error, "too many");
    g_assert_cmpint(scratch_count_entries("."), ==, entries);
}

static void test_all_hole(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(9, 5);
    surface_cut_hole(terrain, (MrnRect){0, 0, 4, 5});
    export_as(terrain, "h.glb", "tiles=2x1 base=1 max-error=1");
    g_assert_true(was_noted("all hole"));
    g_assert_false(g_file_test("h_x0_y0.glb", G_FILE_TEST_EXISTS));
    surface_cut_hole(terrain, mrn_terrain_bounds(terrain));
    GError *error = NULL;
    g_assert_false(try_export(terrain, "h.stl", "", &error));
    assert_error_says(error, "the holes leave nothing");
}

static void test_decimals(void)
{
    static const struct {
        double value;
        int places;
        const char *text;
    } cases[] = {{0, 4, "0"},       {-0.00001, 4, "0"},      {-3.5, 7, "-3.5"},
                 {0.99999, 4, "1"}, {0.00012, 8, "0.00012"}, {123456789.25, 2, "123456789.25"},
                 {5e9, 0, "5e+09"}, {1.5e-9, 12, "1.5e-09"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        char text[64];
        *mrn_put_decimal(text, cases[i].value, cases[i].places) = '\0';
        g_assert_cmpstr(text, ==, cases[i].text);
    }
}

static void test_any_locale(void)
{
    if (!scratch_make_comma_locale())
        return;
    g_autoptr(MrnTerrain) terrain = ground_rough(9, 9, 4);
    terrain->spacing_x = terrain->spacing_y = 2.5e-5;
    static const char *const cases[][3] = {{"l.obj", "", "l.obj"},
                                           {"l.glb", "", "l.glb"},
                                           {"l.3mf", "", "l.3mf"},
                                           {"l", "preset=unreal", "l/import.txt"},
                                           {"l", "preset=unreal", "l/import.json"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        size_t sizes[2];
        export_as(terrain, cases[i][0], cases[i][1]);
        g_autofree char *plain = read_file(cases[i][2], &sizes[0]);
        g_assert_nonnull(setlocale(LC_NUMERIC, "comma"));
        export_as(terrain, cases[i][0], cases[i][1]);
        setlocale(LC_NUMERIC, "C");
        g_autofree char *german = read_file(cases[i][2], &sizes[1]);
        g_assert_cmpmem(plain, sizes[0], german, sizes[1]);
    }
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/export/meshes/formats-agree", test_formats_agree);
    g_test_add_func("/export/meshes/north-west-stays", test_north_west_stays);
    g_test_add_func("/export/meshes/print", test_print);
    g_test_add_func("/export/meshes/solid-far-from-zero", test_solid_far_from_zero);
    g_test_add_func("/export/meshes/tiles-agree", test_tiles_agree);
    g_test_add_func("/export/meshes/levels", test_levels);
    g_test_add_func("/export/meshes/obj-companions", test_obj_companions);
    g_test_add_func("/export/meshes/normal-map", test_normal_map);
    g_test_add_func("/export/meshes/too-large", test_too_large);
    g_test_add_func("/export/meshes/all-hole", test_all_hole);
    g_test_add_func("/export/meshes/decimals", test_decimals);
    g_test_add_func("/export/meshes/any-locale", test_any_locale);
    return g_test_run();
}
