#include "exported.h"

#include <png.h>

static char last_notes[4096];

bool try_export(const MrnTerrain *terrain, const char *path, const char *options, GError **error)
{
    MrnExportOptions parsed = {0};
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    bool done = mrn_export_options_parse(&parsed, options, error) &&
                mrn_export(terrain, path, &parsed, notes, NULL, error);
    last_notes[0] = '\0';
    for (guint i = 0; i < notes->len; i++)
        g_strlcat(last_notes, notes->pdata[i], sizeof last_notes);
    return done;
}

void export_as(const MrnTerrain *terrain, const char *path, const char *options)
{
    g_autoptr(GError) error = NULL;
    try_export(terrain, path, options, &error);
    g_assert_no_error(error);
}

bool was_noted(const char *words)
{
    return strstr(last_notes, words) != NULL;
}

char *read_file(const char *path, size_t *size)
{
    char *bytes = NULL;
    g_autoptr(GError) error = NULL;
    g_file_get_contents(path, &bytes, size, &error);
    g_assert_no_error(error);
    return bytes;
}

Pixels *decode_png(const void *bytes, size_t size)
{
    FILE *stream = fmemopen((void *)bytes, size, "rb");
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, stream);
    png_read_png(png, info, PNG_TRANSFORM_IDENTITY, NULL);
    Pixels shape = {(int)png_get_image_width(png, info), (int)png_get_image_height(png, info),
                    png_get_channels(png, info), png_get_bit_depth(png, info)};
    int length = shape.width * shape.channels;
    Pixels *pixels = g_malloc(sizeof shape + sizeof(uint16_t) * (size_t)(length * shape.height));
    *pixels = shape;
    for (int y = 0; y < shape.height; y++) {
        const uint8_t *row = png_get_rows(png, info)[y];
        for (int i = 0; i < length; i++)
            pixels->samples[y * length + i] =
                shape.depth == 8 ? row[i] : (uint16_t)(row[2 * i] << 8 | row[2 * i + 1]);
    }
    png_destroy_read_struct(&png, &info, NULL);
    fclose(stream);
    return pixels;
}

Pixels *read_png(const char *path)
{
    size_t size = 0;
    g_autofree char *bytes = read_file(path, &size);
    return decode_png(bytes, size);
}

GArray *read_stl(const char *path)
{
    size_t size = 0;
    uint32_t count = 0;
    g_autofree char *bytes = read_file(path, &size);
    memcpy(&count, bytes + 80, sizeof count);
    g_assert_cmpuint(size, ==, 84 + 50 * (size_t)count);
    GArray *facets = g_array_new(FALSE, FALSE, sizeof(Facet));
    for (size_t i = 0; i < count; i++)
        g_array_append_vals(facets, bytes + 84 + 50 * i + 12, 1);
    return facets;
}

void paint_rect(MrnTerrain *terrain, int material, MrnRect rect, uint8_t amount)
{
    g_autofree uint8_t *cells = memset(g_malloc(mrn_rect_area(rect)), amount, mrn_rect_area(rect));
    mrn_grid_write(terrain->materials[material].painted, rect, cells);
}

void add_materials(MrnTerrain *terrain, int count, const char *name)
{
    for (int i = 0; i < count; i++)
        mrn_terrain_add_material(terrain, name, MRN_PATTERN_SAND);
}

void use_flat_textures(MrnTerrain *terrain)
{
    size_t size = (size_t)4 * MRN_TEXTURE_SIZE * MRN_TEXTURE_SIZE;
    g_autoptr(GBytes) grey = g_bytes_new_take(memset(g_malloc(size), 128, size), size);
    for (int i = 0; i < terrain->n_materials; i++) {
        g_clear_pointer(&terrain->materials[i].texture, g_bytes_unref);
        terrain->materials[i].texture = g_bytes_ref(grey);
    }
}

JsonNode *json_find(JsonNode *root, const char *path)
{
    g_auto(GStrv) steps = g_strsplit(path, "/", -1);
    for (char **step = steps; *step && root; step++)
        root = JSON_NODE_HOLDS_ARRAY(root) ? json_array_get_element(json_node_get_array(root),
                                                                    (guint)g_ascii_strtoull(*step, NULL, 10))
                                           : json_object_get_member(json_node_get_object(root), *step);
    return root;
}
