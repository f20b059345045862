/* Binary STL. */
#include "io/export/meshes/mesh-file.h"
#include "io/export/meshes/records.h"

#include <math.h>

#define TITLE_BYTES 80
#define FACET_BYTES 50

static char *encode_facets(size_t first, size_t count, char *out, const void *data)
{
    /* Copies, which the compiler knows that writing to `out` leaves alone. */
    const MrnMesh mesh = *((const MrnMeshFile *)data)->mesh;
    const MrnPlacement placement = ((const MrnMeshFile *)data)->placement;
    for (size_t i = first; i < first + count; i++) {
        MrnTriangle triangle = mrn_mesh_get_triangle(&mesh, i);
        double corners[3][3], u[3], v[3];
        for (int corner = 0; corner < 3; corner++)
            mrn_placement_apply(&placement, mrn_mesh_get_vertex(&mesh, triangle.corners[corner]),
                                corners[corner]);
        for (int axis = 0; axis < 3; axis++) {
            u[axis] = corners[1][axis] - corners[0][axis];
            v[axis] = corners[2][axis] - corners[0][axis];
        }
        double normal[3] = {u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]};
        double scale = 1.0 / sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);

        for (int axis = 0; axis < 3; axis++)
            out = mrn_put_floats(out, &(float){(float)(normal[axis] * scale)}, 1);
        for (int corner = 0; corner < 3; corner++)
            for (int axis = 0; axis < 3; axis++)
                out = mrn_put_floats(out, &(float){(float)corners[corner][axis]}, 1);
        *out++ = 0;
        *out++ = 0;
    }
    return out;
}

bool mrn_stl_write(const MrnMeshFile *file, MrnOutput *output, MrnProgress *progress, GError **error)
{
    /* It must not start with "solid", which marks the text form. */
    char header[TITLE_BYTES + sizeof(uint32_t)] = "Moraine terrain: X east, Y north, Z up";
    mrn_put_u32(header + TITLE_BYTES, (uint32_t)file->mesh->n_triangles);
    MrnRecords facets = {file->mesh->n_triangles, FACET_BYTES, encode_facets};
    return mrn_output_write(output, header, sizeof header, error) &&
           mrn_records_write(output, &facets, 1, file, progress, error);
}
