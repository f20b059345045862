/* A triangle mesh over a rectangle of a terrain, for export. It starts with a regular grid, which is
 * computed when asked for and so takes no memory, and goes on with listed vertices and triangles. Either
 * part may be empty. Triangles are counter-clockwise seen from outside. */
#pragma once

#include "terrain/terrain.h"

#include <math.h>

typedef struct {
    float x, y;   /* samples east and south of the terrain's first */
    float height; /* metres */
} MrnVertex;

typedef struct {
    uint32_t corners[3];
} MrnTriangle;

typedef struct {
    const MrnTerrain *terrain; /* borrowed */
    MrnRect rect;
    size_t n_vertices, n_triangles; /* of both parts */
    bool solid;

    int step;          /* samples between vertices, or 0 for an adaptive mesh */
    int columns, rows; /* vertices of the grid */
    size_t n_grid_vertices, n_grid_triangles;
    MrnVertex *vertices;
    MrnTriangle *triangles;
} MrnMesh;

MrnMesh *mrn_mesh_new_empty(const MrnTerrain *terrain, MrnRect rect);
/* A vertex at every `step`th sample, and on the last row and column. It ignores holes. */
MrnMesh *mrn_mesh_new_grid(const MrnTerrain *terrain, MrnRect rect, int step);
void mrn_mesh_free(MrnMesh *mesh);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnMesh, mrn_mesh_free)

/* Makes room for further listed vertices and triangles, and counts them in. */
bool mrn_mesh_grow(MrnMesh *mesh, size_t vertices, size_t triangles, GError **error);

/* One of `across` x `down` parts that share their edges, counted in rows from the north-west. */
static inline MrnRect mrn_rect_split(MrnRect whole, int across, int down, int index)
{
    int column = index % across, row = index / across;
    int width = mrn_rect_width(whole) - 1, height = mrn_rect_height(whole) - 1;
    return (MrnRect){whole.x0 + width * column / across, whole.y0 + height * row / down,
                     whole.x0 + width * (column + 1) / across + 1, whole.y0 + height * (row + 1) / down + 1};
}

/* The vertices along a side of `samples` samples. */
static inline int mrn_mesh_count_grid_lines(int samples, int step)
{
    return (samples - 2) / step + 2;
}

static inline MrnVertex mrn_mesh_get_vertex(const MrnMesh *mesh, size_t index)
{
    if (index >= mesh->n_grid_vertices)
        return mesh->vertices[index - mesh->n_grid_vertices];
    int x = MIN(mesh->rect.x0 + (int)index % mesh->columns * mesh->step, mesh->rect.x1 - 1);
    int y = MIN(mesh->rect.y0 + (int)index / mesh->columns * mesh->step, mesh->rect.y1 - 1);
    return (MrnVertex){(float)x, (float)y, mrn_grid_get_float(mesh->terrain->heights, x, y)};
}

static inline MrnTriangle mrn_mesh_get_triangle(const MrnMesh *mesh, size_t index)
{
    if (index >= mesh->n_grid_triangles)
        return mesh->triangles[index - mesh->n_grid_triangles];
    uint32_t columns = (uint32_t)mesh->columns, cell = (uint32_t)(index / 2);
    uint32_t north_west = cell + cell / (columns - 1), south_west = north_west + columns;
    return index % 2 == 0 ? (MrnTriangle){{north_west, south_west, north_west + 1}}
                          : (MrnTriangle){{north_west + 1, south_west, south_west + 1}};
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
