/* Binary glTF 2.0: a header, a JSON chunk, and one buffer of interleaved vertices, indices and pictures. */
#include "base/number.h"
#include "io/export/meshes/mesh-file.h"
#include "io/export/meshes/records.h"

#include <math.h>

#define MAGIC 0x46546c67
#define CHUNK_JSON 0x4e4f534a
#define CHUNK_BINARY 0x004e4942
#define FILE_HEADER_BYTES 12
#define CHUNK_HEADER_BYTES 8

#define COMPONENT_UNSIGNED_INT 5125
#define COMPONENT_FLOAT 5126
#define TARGET_VERTICES 34962
#define TARGET_INDICES 34963
#define FILTER_LINEAR 9729
#define FILTER_TRILINEAR 9987
#define WRAP_CLAMP 33071

static size_t vertex_bytes(bool normals, bool tangents)
{
    return sizeof(float) * (3 + 2 + (normals ? 3 : 0) + (tangents ? 4 : 0));
}

uint64_t mrn_glb_geometry_bytes(uint64_t vertices, uint64_t triangles, bool normals, bool tangents)
{
    return vertices * vertex_bytes(normals, tangents) + triangles * sizeof(MrnTriangle);
}

static size_t get_stride(const MrnMeshFile *file)
{
    return vertex_bytes(mrn_mesh_file_has_normals(file), file->normal_map != NULL);
}

static size_t pad_to_four(size_t size)
{
    return (size + 3) & ~(size_t)3;
}

static char *encode_vertices(size_t first, size_t count, char *out, const void *data)
{
    const MrnMeshFile *file = data;
    g_autofree float *normals = mrn_mesh_file_has_normals(file) ? g_new(float, 3 * count) : NULL;
    if (normals)
        mrn_mesh_read_normals(file->mesh, first, count, file->placement.exaggeration, normals);
    for (size_t i = 0; i < count; i++) {
        MrnVertex vertex = mrn_mesh_get_vertex(file->mesh, first + i);
        float values[5];
        mrn_placement_apply_float(&file->placement, vertex, values);
        mrn_mesh_file_get_uv(file, vertex, true, values + 3);
        out = mrn_put_floats(out, values, 5);
        if (normals)
            out = mrn_put_floats(out, normals + 3 * i, 3);
        if (normals && file->normal_map) {
            float tangent[4] = {0, 0, 0, 1};
            mrn_mesh_tangent_of(normals + 3 * i, tangent);
            out = mrn_put_floats(out, tangent, 4);
        }
    }
    return out;
}

static char *encode_indices(size_t first, size_t count, char *out, const void *data)
{
    const MrnMeshFile *file = data;
    for (size_t i = first; i < first + count; i++)
        out = mrn_put_triangle(out, mrn_mesh_get_triangle(file->mesh, i));
    return out;
}

static void describe_corner(GString *json, const MrnMeshFile *file, const char *name, MrnVertex corner)
{
    float position[3];
    mrn_placement_apply_float(&file->placement, corner, position);
    g_string_append_printf(json, ",\"%s\":[%s,%s,%s]", name, mrn_number_text(position[0]).text,
                           mrn_number_text(position[1]).text, mrn_number_text(position[2]).text);
}

static void describe_mesh(GString *json, const MrnMeshFile *file)
{
    static const struct {
        const char *name;
        int floats;
    } attributes[] = {{"POSITION", 3}, {"TEXCOORD_0", 2}, {"NORMAL", 3}, {"TANGENT", 4}};
    int count = file->normal_map ? 4 : mrn_mesh_file_has_normals(file) ? 3 : 2;

    g_string_append_printf(json, "\"meshes\":[{\"name\":\"%s\",\"primitives\":[{\"attributes\":{",
                           file->name);
    for (int i = 0; i < count; i++)
        g_string_append_printf(json, "%s\"%s\":%d", i ? "," : "", attributes[i].name, i);
    g_string_append_printf(json, "},\"indices\":%d,\"material\":0}]}],\"accessors\":[", count);

    size_t offset = 0;
    for (int i = 0; i < count; i++) {
        g_string_append_printf(json,
                               "{\"bufferView\":0,\"byteOffset\":%zu,\"componentType\":%d,\"count\":%zu,"
                               "\"type\":\"VEC%d\"",
                               offset, COMPONENT_FLOAT, file->mesh->n_vertices, attributes[i].floats);
        if (i == 0) {
            MrnVertex low, high;
            mrn_mesh_find_bounds(file->mesh, &low, &high);
            describe_corner(json, file, "min", low);
            describe_corner(json, file, "max", high);
        }
        g_string_append(json, "},");
        offset += (size_t)attributes[i].floats * sizeof(float);
    }
    g_string_append_printf(json,
                           "{\"bufferView\":1,\"componentType\":%d,\"count\":%zu,\"type\":\"SCALAR\"}],",
                           COMPONENT_UNSIGNED_INT, 3 * file->mesh->n_triangles);
}

static void describe_material(GString *json, const MrnMeshFile *file)
{
    g_string_append_printf(json,
                           "\"materials\":[{\"name\":\"terrain\",\"pbrMetallicRoughness\":{%s"
                           "\"metallicFactor\":0,\"roughnessFactor\":1}%s}],",
                           file->color ? "\"baseColorTexture\":{\"index\":0}," : "",
                           file->normal_map ? ",\"normalTexture\":{\"index\":1}" : "");
    if (!file->color)
        return;
    g_string_append_printf(json,
                           "\"samplers\":[{\"magFilter\":%d,\"minFilter\":%d,\"wrapS\":%d,\"wrapT\":%d}],",
                           FILTER_LINEAR, FILTER_TRILINEAR, WRAP_CLAMP, WRAP_CLAMP);
    g_string_append_printf(json, "\"textures\":[{\"sampler\":0,\"source\":0}%s],",
                           file->normal_map ? ",{\"sampler\":0,\"source\":1}" : "");
    g_string_append_printf(
        json, "\"images\":[{\"name\":\"color\",\"mimeType\":\"image/png\",\"bufferView\":2}%s],",
        file->normal_map ? ",{\"name\":\"normals\",\"mimeType\":\"image/png\",\"bufferView\":3}" : "");
}

/* Returns the length of the buffer. */
static size_t describe_buffer(GString *json, const MrnMeshFile *file, GBytes *const pictures[2])
{
    size_t vertices = file->mesh->n_vertices * get_stride(file);
    size_t indices = file->mesh->n_triangles * sizeof(MrnTriangle), length = vertices + indices;
    g_string_append_printf(
        json,
        "\"bufferViews\":[{\"buffer\":0,\"byteLength\":%zu,\"byteStride\":%zu,\"target\":%d},"
        "{\"buffer\":0,\"byteOffset\":%zu,\"byteLength\":%zu,\"target\":%d}",
        vertices, get_stride(file), TARGET_VERTICES, vertices, indices, TARGET_INDICES);
    for (int i = 0; i < 2 && pictures[i]; i++) {
        size_t size = g_bytes_get_size(pictures[i]);
        g_string_append_printf(json, ",{\"buffer\":0,\"byteOffset\":%zu,\"byteLength\":%zu}", length, size);
        length += pad_to_four(size);
    }
    g_string_append_printf(json, "],\"buffers\":[{\"byteLength\":%zu}]", length);
    return length;
}

static bool write_picture(MrnOutput *output, GBytes *picture, GError **error)
{
    size_t size = 0;
    const void *bytes = g_bytes_get_data(picture, &size);
    return mrn_output_write(output, bytes, size, error) &&
           mrn_output_write(output, "\0\0\0", pad_to_four(size) - size, error);
}

bool mrn_glb_write(const MrnMeshFile *file, MrnOutput *output, MrnProgress *progress, GError **error)
{
    GBytes *pictures[2] = {file->color, file->normal_map};
    g_autoptr(GString) json = g_string_new(NULL);
    g_string_append_printf(
        json,
        "{\"asset\":{\"version\":\"2.0\",\"generator\":\"Moraine " MRN_VERSION "\"},"
        "\"scene\":0,\"scenes\":[{\"nodes\":[0]}],\"nodes\":[{\"name\":\"%s\",\"mesh\":0}],",
        file->name);
    describe_mesh(json, file);
    describe_material(json, file);
    size_t buffer_bytes = describe_buffer(json, file, pictures);
    g_string_append_c(json, '}');
    while (json->len % 4 != 0)
        g_string_append_c(json, ' ');

    uint64_t total = (uint64_t)FILE_HEADER_BYTES + 2 * CHUNK_HEADER_BYTES + json->len + buffer_bytes;
    if (total > UINT32_MAX)
        return mrn_fail(
            error, MRN_ERROR_LIMIT,
            _("%s: a GLB holds at most 4 GB; use --tiles, --max-error or a smaller --texture-size"),
            mrn_output_get_path(output));

    char start[FILE_HEADER_BYTES + CHUNK_HEADER_BYTES], middle[CHUNK_HEADER_BYTES];
    char *chunk = mrn_put_u32(mrn_put_u32(mrn_put_u32(start, MAGIC), 2), (uint32_t)total);
    mrn_put_u32(mrn_put_u32(chunk, (uint32_t)json->len), CHUNK_JSON);
    mrn_put_u32(mrn_put_u32(middle, (uint32_t)buffer_bytes), CHUNK_BINARY);
    MrnRecords runs[] = {
        {file->mesh->n_vertices, get_stride(file), encode_vertices},
        {file->mesh->n_triangles, sizeof(MrnTriangle), encode_indices},
    };
    return mrn_output_write(output, start, sizeof start, error) &&
           mrn_output_write(output, json->str, json->len, error) &&
           mrn_output_write(output, middle, sizeof middle, error) &&
           mrn_records_write(output, runs, G_N_ELEMENTS(runs), file, progress, error) &&
           (!pictures[0] || write_picture(output, pictures[0], error)) &&
           (!pictures[1] || write_picture(output, pictures[1], error));
}
