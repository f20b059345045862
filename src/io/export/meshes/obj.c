/* Wavefront OBJ, and its MTL material library. */
#include "io/export/meshes/mesh-file.h"
#include "io/export/meshes/records.h"

#define MATERIAL_NAME "terrain"
#define UV_PLACES 7
#define NORMAL_PLACES 4
#define NUMBERS_LINE_BYTES (4 + 3 * (1 + MRN_MAX_DECIMAL_BYTES))
#define FACE_LINE_BYTES (2 + 9 * (1 + MRN_MAX_INTEGER_BYTES))

typedef struct {
    const MrnMeshFile *file;
    int places[3];
} Obj;

static char *encode_positions(size_t first, size_t count, char *out, const void *data)
{
    const Obj *obj = data;
    for (size_t i = first; i < first + count; i++) {
        double position[3];
        mrn_placement_apply(&obj->file->placement, mrn_mesh_get_vertex(obj->file->mesh, i), position);
        *out++ = 'v';
        for (int axis = 0; axis < 3; axis++)
            out = mrn_put_decimal(mrn_put_text(out, " "), position[axis], obj->places[axis]);
        *out++ = '\n';
    }
    return out;
}

static char *encode_uvs(size_t first, size_t count, char *out, const void *data)
{
    const Obj *obj = data;
    for (size_t i = first; i < first + count; i++) {
        float uv[2];
        mrn_mesh_file_get_uv(obj->file, mrn_mesh_get_vertex(obj->file->mesh, i), false, uv);
        out = mrn_put_decimal(mrn_put_text(out, "vt "), uv[0], UV_PLACES);
        out = mrn_put_decimal(mrn_put_text(out, " "), uv[1], UV_PLACES);
        *out++ = '\n';
    }
    return out;
}

static char *encode_normals(size_t first, size_t count, char *out, const void *data)
{
    const Obj *obj = data;
    g_autofree float *normals = g_new(float, 3 * count);
    mrn_mesh_read_normals(obj->file->mesh, first, count, obj->file->placement.exaggeration, normals);
    for (size_t i = 0; i < count; i++) {
        out = mrn_put_text(out, "vn");
        for (int axis = 0; axis < 3; axis++)
            out = mrn_put_decimal(mrn_put_text(out, " "), normals[3 * i + axis], NORMAL_PLACES);
        *out++ = '\n';
    }
    return out;
}

static char *encode_faces(size_t first, size_t count, char *out, const void *data)
{
    const Obj *obj = data;
    int repeats = mrn_mesh_file_has_normals(obj->file) ? 3 : 2;
    for (size_t i = first; i < first + count; i++) {
        MrnTriangle triangle = mrn_mesh_get_triangle(obj->file->mesh, i);
        *out++ = 'f';
        for (int corner = 0; corner < 3; corner++) {
            char digits[16] = {0};
            ptrdiff_t length = mrn_put_integer(digits, triangle.corners[corner] + 1) - digits;
            for (int repeat = 0; repeat < repeats; repeat++) {
                *out++ = repeat == 0 ? ' ' : '/';
                memcpy(out, digits, 8);
                memcpy(out + 8, digits + 8, 2);
                out += length;
            }
        }
        *out++ = '\n';
    }
    return out;
}

bool mrn_obj_write(const MrnMeshFile *file, MrnOutput *output, MrnProgress *progress, GError **error)
{
    const MrnMesh *mesh = file->mesh;
    bool normals = mrn_mesh_file_has_normals(file);
    Obj obj = {file};
    mrn_mesh_file_find_places(file, obj.places);

    g_autoptr(GString) header = g_string_new("# Moraine terrain, in metres: X east, Y up, Z south\n");
    if (file->library)
        g_string_append_printf(header, "mtllib %s\n", file->library);
    g_string_append_printf(header, "o %s\n%ss %s\n", file->name,
                           file->library ? "usemtl " MATERIAL_NAME "\n" : "", normals ? "1" : "off");
    MrnRecords runs[] = {
        {mesh->n_vertices, NUMBERS_LINE_BYTES, encode_positions},
        {mesh->n_vertices, NUMBERS_LINE_BYTES, encode_uvs},
        {normals ? mesh->n_vertices : 0, NUMBERS_LINE_BYTES, encode_normals},
        {mesh->n_triangles, FACE_LINE_BYTES, encode_faces},
    };
    return mrn_output_write(output, header->str, header->len, error) &&
           mrn_records_write(output, runs, G_N_ELEMENTS(runs), &obj, progress, error);
}

char *mrn_obj_make_library(const char *picture_name)
{
    /* A leading dash would be read as an option of map_Kd. */
    return g_strdup_printf("newmtl " MATERIAL_NAME
                           "\nKa 1 1 1\nKd 1 1 1\nKs 0 0 0\nNs 0\nillum 1\nmap_Kd %s%s\n",
                           picture_name[0] == '-' ? "./" : "", picture_name);
}
