/* A triangle mesh over a rectangle of a terrain, for export. It starts with a regular grid, which is
 * computed when asked for and so takes no memory, and goes on with listed vertices and triangles, which are
 * paged. Either part may be empty. The floor of a solid with holes is computed too. Triangles are
 * counter-clockwise seen from outside. */
#pragma once

#include "mesh/cut-grid.h"
#include "mesh/paged-list.h"

#include <math.h>

/* Samples by which a solid's ground is drawn back from other ground that it touches only at a corner. */
#define MRN_PINCH_GAP (1.0f / 128)

typedef struct {
    float x, y;   /* samples east and south of the terrain's first */
    float height; /* metres */
} MrnVertex;

typedef struct {
    uint32_t corners[3];
} MrnTriangle;

G_STATIC_ASSERT(sizeof(MrnVertex) == MRN_RECORD_BYTES && sizeof(MrnTriangle) == MRN_RECORD_BYTES);

typedef struct {
    const MrnTerrain *terrain; /* borrowed */
    MrnRect rect;
    size_t n_vertices, n_triangles; /* of both parts */
    bool solid;

    int step;          /* samples between vertices, or 0 for an adaptive mesh */
    int columns, rows; /* vertices of the grid */
    size_t n_grid_vertices, n_grid_triangles;
    MrnCutGrid *cut; /* what holes leave of the grid, or NULL */
    MrnPagedList vertices, triangles;

    /* Unless 0, so many vertices and triangles are followed by their images on the floor. */
    size_t n_mirrored_vertices, n_mirrored_triangles;
    float floor;
} MrnMesh;

MrnMesh *mrn_mesh_new_empty(const MrnTerrain *terrain, MrnRect rect);
/* A vertex at every `step`th sample, and on the last row and column. It ignores holes. */
MrnMesh *mrn_mesh_new_grid(const MrnTerrain *terrain, MrnRect rect, int step);
void mrn_mesh_free(MrnMesh *mesh);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnMesh, mrn_mesh_free)

/* Takes the cells that hold a hole out of a new grid, which is to become a `solid` or not. */
bool mrn_mesh_cut_holes(MrnMesh *mesh, bool solid, GError **error);

/* Fails unless so many more vertices and triangles can be listed. */
bool mrn_mesh_check_room(uint64_t vertices, uint64_t triangles, GError **error);
void mrn_mesh_add_vertices(MrnMesh *mesh, size_t count, const MrnVertex *vertices);
void mrn_mesh_add_triangles(MrnMesh *mesh, size_t count, const MrnTriangle *triangles);

/* One of `across` x `down` parts that share their edges, counted in rows from the north-west. */
static inline MrnRect mrn_rect_split(MrnRect whole, int across, int down, int index)
{
    int column = index % across, row = index / across;
    int width = mrn_rect_width(whole) - 1, height = mrn_rect_height(whole) - 1;
    return (MrnRect){whole.x0 + width * column / across, whole.y0 + height * row / down,
                     whole.x0 + width * (column + 1) / across + 1, whole.y0 + height * (row + 1) / down + 1};
}

static inline MrnGridPlace mrn_mesh_find_in_grid(const MrnMesh *mesh, size_t index)
{
    if (mesh->cut)
        return mrn_cut_grid_find_vertex(mesh->cut, (uint32_t)index);
    int column = (int)index % mesh->columns;
    return (MrnGridPlace){.column = column, .row = (int)index / mesh->columns, .run = mesh->columns - column};
}

static inline MrnVertex mrn_mesh_get_vertex(const MrnMesh *mesh, size_t index)
{
    bool mirrored = mesh->n_mirrored_vertices > 0 && index >= mesh->n_mirrored_vertices;
    index -= mirrored ? mesh->n_mirrored_vertices : 0;
    if (index >= mesh->n_grid_vertices) {
        MrnVertex listed;
        mrn_paged_list_get(&mesh->vertices, index - mesh->n_grid_vertices, &listed);
        return (MrnVertex){listed.x, listed.y, mirrored ? mesh->floor : listed.height};
    }
    MrnGridPlace place = mrn_mesh_find_in_grid(mesh, index);
    int x = MIN(mesh->rect.x0 + place.column * mesh->step, mesh->rect.x1 - 1);
    int y = MIN(mesh->rect.y0 + place.row * mesh->step, mesh->rect.y1 - 1);
    return (MrnVertex){(float)x, place.drawn_back ? (float)y + MRN_PINCH_GAP : (float)y,
                       mirrored ? mesh->floor : mrn_grid_get_float(mesh->terrain->heights, x, y)};
}

/* `index` does not count the images on the floor. */
static inline MrnTriangle mrn_mesh_get_own_triangle(const MrnMesh *mesh, size_t index)
{
    if (index >= mesh->n_grid_triangles) {
        MrnTriangle listed;
        mrn_paged_list_get(&mesh->triangles, index - mesh->n_grid_triangles, &listed);
        return listed;
    }
    uint32_t columns = (uint32_t)mesh->columns, cell = (uint32_t)(index / 2);
    uint32_t north_west = cell + cell / (columns - 1), south_west = north_west + columns;
    if (mesh->cut)
        mrn_cut_grid_find_cell(mesh->cut, cell, &north_west, &south_west);
    return index % 2 == 0 ? (MrnTriangle){{north_west, south_west, north_west + 1}}
                          : (MrnTriangle){{north_west + 1, south_west, south_west + 1}};
}

static inline MrnTriangle mrn_mesh_get_triangle(const MrnMesh *mesh, size_t index)
{
    size_t images = mesh->n_mirrored_triangles;
    MrnTriangle own = mrn_mesh_get_own_triangle(mesh, index < images ? index : index - images);
    if (index < images || index >= 2 * images)
        return own;
    uint32_t below = (uint32_t)mesh->n_mirrored_vertices;
    return (MrnTriangle){{own.corners[0] + below, own.corners[2] + below, own.corners[1] + below}};
}

/* The normals of the ground itself, so that neighbouring meshes agree; three floats a vertex: east, up,
 * south. They are those of heights multiplied by `exaggeration`. */
void mrn_mesh_read_normals(const MrnMesh *mesh, size_t first, size_t count, float exaggeration,
                           float *normals);

/* The unit vector that runs east along ground with this normal. */
static inline void mrn_mesh_tangent_of(const float normal[3], float tangent[3])
{
    double length = sqrt((double)normal[0] * normal[0] + (double)normal[1] * normal[1]);
    tangent[0] = (float)(normal[1] / length);
    tangent[1] = (float)(-normal[0] / length);
    tangent[2] = 0.0f;
}

/* The least and the greatest of each coordinate. */
void mrn_mesh_find_bounds(const MrnMesh *mesh, MrnVertex *low, MrnVertex *high);
