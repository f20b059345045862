/* Binary little-endian PLY. */
#include "io/export/meshes/mesh-file.h"
#include "io/export/meshes/records.h"

static char *encode_vertices(size_t first, size_t count, char *out, const void *data)
{
    const MrnMeshFile *file = data;
    g_autofree float *normals = mrn_mesh_file_has_normals(file) ? g_new(float, 3 * count) : NULL;
    if (normals)
        mrn_mesh_read_normals(file->mesh, first, count, file->placement.exaggeration, normals);
    for (size_t i = 0; i < count; i++) {
        MrnVertex vertex = mrn_mesh_get_vertex(file->mesh, first + i);
        float position[3], uv[2];
        mrn_placement_apply_float(&file->placement, vertex, position);
        mrn_mesh_file_get_uv(file, vertex, false, uv);
        out = mrn_put_floats(out, position, 3);
        if (normals)
            out = mrn_put_floats(out, normals + 3 * i, 3);
        out = mrn_put_floats(out, uv, 2);
    }
    return out;
}

static char *encode_faces(size_t first, size_t count, char *out, const void *data)
{
    const MrnMeshFile *file = data;
    for (size_t i = first; i < first + count; i++) {
        *out++ = 3;
        out = mrn_put_triangle(out, mrn_mesh_get_triangle(file->mesh, i));
    }
    return out;
}

bool mrn_ply_write(const MrnMeshFile *file, MrnOutput *output, MrnProgress *progress, GError **error)
{
    const MrnMesh *mesh = file->mesh;
    g_autofree char *header = g_strdup_printf(
        "ply\n"
        "format binary_little_endian 1.0\n"
        "comment Moraine terrain, in metres: X east, Y up, Z south\n"
        "element vertex %zu\n"
        "property float x\nproperty float y\nproperty float z\n"
        "%s"
        "property float s\nproperty float t\n"
        "element face %zu\n"
        "property list uchar int vertex_indices\n"
        "end_header\n",
        mesh->n_vertices,
        mrn_mesh_file_has_normals(file) ? "property float nx\nproperty float ny\nproperty float nz\n" : "",
        mesh->n_triangles);
    MrnRecords runs[] = {
        {mesh->n_vertices, 8 * sizeof(float), encode_vertices},
        {mesh->n_triangles, 1 + sizeof(MrnTriangle), encode_faces},
    };
    return mrn_output_write(output, header, strlen(header), error) &&
           mrn_records_write(output, runs, G_N_ELEMENTS(runs), file, progress, error);
}
