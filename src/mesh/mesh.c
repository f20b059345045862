#include "mesh/mesh.h"

#include "base/kernel.h"
#include "mesh/holes.h"
#include "terrain/normals.h"
#include "tiles/store.h"

MrnMesh *mrn_mesh_new_empty(const MrnTerrain *terrain, MrnRect rect)
{
    MrnMesh *mesh = g_new0(MrnMesh, 1);
    mesh->terrain = terrain;
    mesh->rect = rect;
    return mesh;
}

MrnMesh *mrn_mesh_new_grid(const MrnTerrain *terrain, MrnRect rect, int step)
{
    MrnMesh *mesh = mrn_mesh_new_empty(terrain, rect);
    mesh->step = MIN(step, MRN_MAX_SIDE);
    mesh->columns = mrn_count_grid_lines(mrn_rect_width(rect), mesh->step);
    mesh->rows = mrn_count_grid_lines(mrn_rect_height(rect), mesh->step);
    mesh->n_vertices = mesh->n_grid_vertices = (size_t)mesh->columns * (size_t)mesh->rows;
    mesh->n_triangles = mesh->n_grid_triangles = 2 * (size_t)(mesh->columns - 1) * (size_t)(mesh->rows - 1);
    return mesh;
}

void mrn_mesh_free(MrnMesh *mesh)
{
    if (!mesh)
        return;
    mrn_cut_grid_free(mesh->cut);
    mrn_paged_list_clear(&mesh->vertices);
    mrn_paged_list_clear(&mesh->triangles);
    g_free(mesh);
}

bool mrn_mesh_cut_holes(MrnMesh *mesh, bool solid, GError **error)
{
    if (!mrn_holes_touch(mesh->terrain, mesh->rect))
        return true;
    mesh->cut = mrn_cut_grid_new(mesh->terrain, mesh->rect, mesh->step, solid, error);
    if (!mesh->cut)
        return false;
    mesh->n_vertices = mesh->n_grid_vertices = mrn_cut_grid_count_vertices(mesh->cut);
    mesh->n_triangles = mesh->n_grid_triangles = 2 * (size_t)mrn_cut_grid_count_cells(mesh->cut);
    return true;
}

bool mrn_mesh_check_room(uint64_t vertices, uint64_t triangles, GError **error)
{
    return mrn_store_check_room((vertices + triangles) * MRN_RECORD_BYTES, error);
}

void mrn_mesh_add_vertices(MrnMesh *mesh, size_t count, const MrnVertex *vertices)
{
    mrn_paged_list_append(&mesh->vertices, count, vertices);
    mesh->n_vertices += count;
}

void mrn_mesh_add_triangles(MrnMesh *mesh, size_t count, const MrnTriangle *triangles)
{
    mrn_paged_list_append(&mesh->triangles, count, triangles);
    mesh->n_triangles += count;
}

void mrn_mesh_read_normals(const MrnMesh *mesh, size_t first, size_t count, float exaggeration,
                           float *normals)
{
    g_autofree float *east = g_new(float, count);
    g_autofree float *south = g_new(float, count);
    for (size_t done = 0; done < count;) {
        size_t index = first + done;
        MrnVertex vertex = mrn_mesh_get_vertex(mesh, index);
        MrnLattice run = {(int)vertex.x, (int)vertex.y, 1, 1, 1};
        if (index < mesh->n_grid_vertices) {
            /* The last column is not a whole step away, so it is read alone. */
            MrnGridPlace place = mrn_mesh_find_in_grid(mesh, index);
            int regular = CLAMP(mesh->columns - 1 - place.column, 1, place.run);
            run.columns = (int)MIN((size_t)regular, count - done);
            run.step = mesh->step;
        }
        mrn_gradients_read(mesh->terrain, run, east + done, south + done);
        done += (size_t)run.columns;
    }
    for (size_t i = 0; i < count; i++) {
        double x = (double)east[i] * exaggeration, z = (double)south[i] * exaggeration;
        double up = 1.0 / sqrt(x * x + z * z + 1.0);
        normals[3 * i] = (float)(-x * up);
        normals[3 * i + 1] = (float)up;
        normals[3 * i + 2] = (float)(-z * up);
    }
}

void mrn_mesh_find_bounds(const MrnMesh *mesh, MrnVertex *low, MrnVertex *high)
{
    MrnVertex least = mrn_mesh_get_vertex(mesh, 0), most = least;
    for (size_t i = 1; i < mesh->n_vertices; i++) {
        MrnVertex v = mrn_mesh_get_vertex(mesh, i);
        least = (MrnVertex){mrn_min(least.x, v.x), mrn_min(least.y, v.y), mrn_min(least.height, v.height)};
        most = (MrnVertex){mrn_max(most.x, v.x), mrn_max(most.y, v.y), mrn_max(most.height, v.height)};
    }
    *low = least;
    *high = most;
}
