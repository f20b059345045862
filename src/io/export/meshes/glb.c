/* Binary glTF 2.0: a header, a JSON chunk, and one buffer of interleaved vertices, indices and pictures. */
#include "base/number.h"
#include "io/export/maps/map.h"
#include "io/export/meshes/mesh-file.h"
#include "io/export/meshes/normal-bake.h"
#include "io/export/meshes/records.h"

#include <math.h>

#define MAGIC 0x46546c67
#define CHUNK_JSON 0x4e4f534a
#define CHUNK_BINARY 0x004e4942
#define FILE_HEADER_BYTES 12
#define CHUNK_HEADER_BYTES 8
/* The colour and the normals. */
#define MOST_PICTURES 2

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

static bool has_normal_map(const MrnMeshFile *file)
{
    return file->texture_size > 0 && mrn_mesh_file_has_normals(file);
}

static int count_pictures(const MrnMeshFile *file)
{
    return (file->texture_size > 0) + has_normal_map(file);
}

static size_t get_stride(const MrnMeshFile *file)
{
    return vertex_bytes(mrn_mesh_file_has_normals(file), has_normal_map(file));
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
        if (normals && has_normal_map(file)) {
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
    int count = has_normal_map(file) ? 4 : mrn_mesh_file_has_normals(file) ? 3 : 2;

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
                           file->texture_size > 0 ? "\"baseColorTexture\":{\"index\":0}," : "",
                           has_normal_map(file) ? ",\"normalTexture\":{\"index\":1}" : "");
    if (file->texture_size == 0)
        return;
    g_string_append_printf(json,
                           "\"samplers\":[{\"magFilter\":%d,\"minFilter\":%d,\"wrapS\":%d,\"wrapT\":%d}],",
                           FILTER_LINEAR, FILTER_TRILINEAR, WRAP_CLAMP, WRAP_CLAMP);
    g_string_append_printf(json, "\"textures\":[{\"sampler\":0,\"source\":0}%s],",
                           has_normal_map(file) ? ",{\"sampler\":0,\"source\":1}" : "");
    g_string_append_printf(
        json, "\"images\":[{\"name\":\"color\",\"mimeType\":\"image/png\",\"bufferView\":2}%s],",
        has_normal_map(file) ? ",{\"name\":\"normals\",\"mimeType\":\"image/png\",\"bufferView\":3}" : "");
}

/* Ends the JSON, and returns the length of the buffer. */
static size_t describe_buffer(GString *json, const MrnMeshFile *file,
                              const size_t picture_bytes[MOST_PICTURES])
{
    size_t vertices = file->mesh->n_vertices * get_stride(file);
    size_t indices = file->mesh->n_triangles * sizeof(MrnTriangle), length = vertices + indices;
    g_string_append_printf(
        json,
        "\"bufferViews\":[{\"buffer\":0,\"byteLength\":%zu,\"byteStride\":%zu,\"target\":%d},"
        "{\"buffer\":0,\"byteOffset\":%zu,\"byteLength\":%zu,\"target\":%d}",
        vertices, get_stride(file), TARGET_VERTICES, vertices, indices, TARGET_INDICES);
    for (int i = 0; i < count_pictures(file); i++) {
        size_t size = picture_bytes[i];
        g_string_append_printf(json, ",{\"buffer\":0,\"byteOffset\":%zu,\"byteLength\":%zu}", length, size);
        length += pad_to_four(size);
    }
    g_string_append_printf(json, "],\"buffers\":[{\"byteLength\":%zu}]}", length);
    return length;
}

static bool write_pictures(const MrnMeshFile *file, MrnOutput *output, size_t sizes[MOST_PICTURES],
                           MrnProgress *progress, GError **error)
{
    const MrnMesh *mesh = file->mesh;
    MrnMapPicture color = mrn_map_describe_texture(mesh->terrain, mesh->rect, file->texture_size);
    for (int i = 0; i < count_pictures(file); i++) {
        MrnProgress stage = mrn_export_stage(progress, i, count_pictures(file));
        uint64_t start = mrn_output_get_size(output);
        if (!(i == 0 ? mrn_map_append_png(&color, output, &stage, error)
                     : mrn_normal_bake(mesh, file->placement.exaggeration, file->texture_size, output, &stage,
                                       error)))
            return false;
        sizes[i] = mrn_output_get_size(output) - start;
        if (!mrn_output_write(output, "\0\0\0", pad_to_four(sizes[i]) - sizes[i], error))
            return false;
    }
    return true;
}

/* Pads the JSON with spaces to `json_bytes`, and puts the headers of the file and both chunks around it. */
static void frame_json(GString *json, size_t json_bytes, size_t buffer_bytes)
{
    char start[FILE_HEADER_BYTES + CHUNK_HEADER_BYTES], middle[CHUNK_HEADER_BYTES];
    size_t total = sizeof start + json_bytes + sizeof middle + buffer_bytes;
    char *chunk = mrn_put_u32(mrn_put_u32(mrn_put_u32(start, MAGIC), 2), (uint32_t)total);
    mrn_put_u32(mrn_put_u32(chunk, (uint32_t)json_bytes), CHUNK_JSON);
    mrn_put_u32(mrn_put_u32(middle, (uint32_t)buffer_bytes), CHUNK_BINARY);
    while (json->len < json_bytes)
        g_string_append_c(json, ' ');
    g_string_append_len(g_string_prepend_len(json, start, sizeof start), middle, sizeof middle);
}

bool mrn_glb_write(const MrnMeshFile *file, MrnOutput *output, MrnProgress *progress, GError **error)
{
    g_autoptr(GString) json = g_string_new(NULL);
    g_string_append_printf(
        json,
        "{\"asset\":{\"version\":\"2.0\",\"generator\":\"Moraine " MRN_VERSION "\"},"
        "\"scene\":0,\"scenes\":[{\"nodes\":[0]}],\"nodes\":[{\"name\":\"%s\",\"mesh\":0}],",
        file->name);
    describe_mesh(json, file);
    describe_material(json, file);

    /* The pictures' sizes are known only once they are written, so a draft with the longest numbers there can
     * be keeps the JSON's place. */
    size_t picture_bytes[MOST_PICTURES] = {UINT32_MAX, UINT32_MAX};
    g_autoptr(GString) draft = g_string_new(json->str);
    describe_buffer(draft, file, picture_bytes);
    size_t json_bytes = pad_to_four(draft->len);
    frame_json(draft, json_bytes, 0);

    MrnRecords runs[] = {
        {file->mesh->n_vertices, get_stride(file), encode_vertices},
        {file->mesh->n_triangles, sizeof(MrnTriangle), encode_indices},
    };
    MrnProgress writing =
        mrn_progress_part(progress, 0.0, file->texture_size > 0 ? 1.0 - MRN_TEXTURE_SHARE : 1.0);
    MrnProgress baking = mrn_progress_part(progress, writing.span, 1.0);
    if (!mrn_output_write(output, draft->str, draft->len, error) ||
        !mrn_records_write(output, runs, G_N_ELEMENTS(runs), file, &writing, error) ||
        !write_pictures(file, output, picture_bytes, &baking, error))
        return false;
    if (mrn_output_get_size(output) > UINT32_MAX)
        return mrn_fail(
            error, MRN_ERROR_LIMIT,
            _("%s: a GLB holds at most 4 GB; use --tiles, --max-error or a smaller --texture-size"),
            mrn_output_get_path(output));
    frame_json(json, json_bytes, describe_buffer(json, file, picture_bytes));
    return mrn_output_write_at(output, 0, json->str, json->len, error);
}
