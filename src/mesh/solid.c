#include "mesh/solid.h"

#include "mesh/holes.h"

static bool is_open(const MrnMesh *mesh, MrnRect outline, bool holes, MrnVertex from, MrnVertex to)
{
    int x = (int)MIN(from.x, to.x), y = (int)MIN(from.y, to.y), step = MAX(mesh->step, 1);
    int across = (int)fabsf(to.x - from.x), down = (int)fabsf(to.y - from.y);
    if (across > 0 && down > 0)
        return false;
    if (across == 0 ? x == outline.x0 || x == outline.x1 - 1 : y == outline.y0 || y == outline.y1 - 1)
        return true;
    if (!holes || across + down > step)
        return false;
    /* The corners of the cell on the edge's right, which is the outside. */
    MrnRect beyond = {x, y, x + across + 1, y + down + 1};
    beyond.x0 -= to.y > from.y ? step : 0;
    beyond.x1 += to.y < from.y ? step : 0;
    beyond.y0 -= to.x < from.x ? step : 0;
    beyond.y1 += to.x > from.x ? step : 0;
    return mrn_holes_touch(mesh->terrain, mrn_rect_intersect(beyond, outline));
}

static GArray *list_open_edges(const MrnMesh *mesh, MrnRect outline)
{
    GArray *edges = g_array_new(FALSE, FALSE, sizeof(MrnOpenEdge));
    bool holes = mrn_holes_touch(mesh->terrain, mrn_rect_intersect(mrn_rect_grow(mesh->rect, 1), outline));
    size_t row = 2 * (size_t)MAX(mesh->columns - 1, 0);
    for (size_t i = 0; i < mesh->n_triangles; i++) {
        /* Between its first and last rows, a grid is open only at the ends of each. */
        if (i > row && i + row < mesh->n_grid_triangles && i % row == 2)
            i += row - 4;
        MrnTriangle triangle = mrn_mesh_get_triangle(mesh, i);
        MrnVertex corners[3];
        for (int corner = 0; corner < 3; corner++)
            corners[corner] = mrn_mesh_get_vertex(mesh, triangle.corners[corner]);
        for (int corner = 0; corner < 3; corner++) {
            MrnOpenEdge edge = {triangle.corners[corner], triangle.corners[(corner + 1) % 3]};
            if (is_open(mesh, outline, holes, corners[corner], corners[(corner + 1) % 3]))
                g_array_append_val(edges, edge);
        }
    }
    return edges;
}

size_t mrn_solid_count_open_edges(const MrnMesh *mesh, MrnRect outline)
{
    g_autoptr(GArray) edges = list_open_edges(mesh, outline);
    return edges->len;
}

static uint32_t look_up(GHashTable *table, uint32_t vertex)
{
    return GPOINTER_TO_UINT(g_hash_table_lookup(table, GUINT_TO_POINTER(vertex)));
}

static void add_wall(MrnTriangle *triangles, MrnOpenEdge top, MrnOpenEdge bottom)
{
    triangles[0] = (MrnTriangle){{top.to, top.from, bottom.from}};
    triangles[1] = (MrnTriangle){{top.to, bottom.from, bottom.to}};
}

/* The floor of a whole rectangle is a fan around its centre. */
static bool close_with_fan(MrnMesh *mesh, const GArray *edges, float floor, GError **error)
{
    uint32_t first = (uint32_t)mesh->n_vertices, centre = first + edges->len;
    size_t listed = mesh->n_triangles - mesh->n_grid_triangles;
    if (!mrn_mesh_grow(mesh, edges->len + 1, 3 * (size_t)edges->len, error))
        return false;

    g_autoptr(GHashTable) below = g_hash_table_new(NULL, NULL);
    MrnVertex *vertices = mesh->vertices + (first - mesh->n_grid_vertices);
    for (uint32_t i = 0; i < edges->len; i++) {
        uint32_t top = g_array_index(edges, MrnOpenEdge, i).from;
        g_hash_table_insert(below, GUINT_TO_POINTER(top), GUINT_TO_POINTER(first + i));
        vertices[i] = mrn_mesh_get_vertex(mesh, top);
        vertices[i].height = floor;
    }
    MrnRect rect = mesh->rect;
    vertices[edges->len] =
        (MrnVertex){(float)(rect.x0 + rect.x1 - 1) / 2, (float)(rect.y0 + rect.y1 - 1) / 2, floor};

    MrnTriangle *triangles = mesh->triangles + listed;
    for (uint32_t i = 0; i < edges->len; i++, triangles += 3) {
        MrnOpenEdge top = g_array_index(edges, MrnOpenEdge, i), bottom = {first + i, look_up(below, top.to)};
        add_wall(triangles, top, bottom);
        triangles[2] = (MrnTriangle){{bottom.to, bottom.from, centre}};
    }
    return true;
}

/* The vertex that stands for `vertex` in a triangle or an edge that reaches `south` of it or not. */
static uint32_t choose_twin(GHashTable *twins, uint32_t vertex, bool south)
{
    uint32_t twin = south ? look_up(twins, vertex) : 0;
    return twin ? twin : vertex;
}

/* Where two holes meet at a corner, four walls would share an edge. The ground south of such a corner
 * gets a vertex of its own. */
static bool part_pinches(MrnMesh *mesh, GArray *edges, GError **error)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) twins = g_hash_table_new(NULL, NULL);
    uint32_t first = (uint32_t)mesh->n_vertices;
    for (guint i = 0; i < edges->len; i++) {
        void *from = GUINT_TO_POINTER(g_array_index(edges, MrnOpenEdge, i).from);
        if (!g_hash_table_add(seen, from))
            g_hash_table_insert(twins, from, GUINT_TO_POINTER(first + g_hash_table_size(twins)));
    }
    if (g_hash_table_size(twins) == 0)
        return true;
    if (!mrn_mesh_grow(mesh, g_hash_table_size(twins), 0, error))
        return false;

    MrnVertex *vertices = mesh->vertices;
    for (size_t i = 0; i < mesh->n_triangles; i++) {
        uint32_t *corners = mesh->triangles[i].corners;
        float southmost =
            fmaxf(fmaxf(vertices[corners[0]].y, vertices[corners[1]].y), vertices[corners[2]].y);
        for (int corner = 0; corner < 3; corner++) {
            MrnVertex vertex = vertices[corners[corner]];
            corners[corner] = choose_twin(twins, corners[corner], southmost > vertex.y);
            if (corners[corner] >= first)
                vertices[corners[corner]] = (MrnVertex){vertex.x, vertex.y + MRN_PINCH_GAP, vertex.height};
        }
    }
    for (guint i = 0; i < edges->len; i++) {
        MrnOpenEdge *edge = &g_array_index(edges, MrnOpenEdge, i);
        MrnVertex from = vertices[edge->from], to = vertices[edge->to];
        /* An edge that runs west has its ground to the south. */
        *edge = (MrnOpenEdge){choose_twin(twins, edge->from, to.x < from.x || to.y > from.y),
                              choose_twin(twins, edge->to, to.x < from.x || from.y > to.y)};
    }
    return true;
}

/* Around holes, the floor repeats the triangles of the top. */
static bool close_with_mirror(MrnMesh *mesh, const GArray *edges, float floor, GError **error)
{
    uint32_t vertices = (uint32_t)mesh->n_vertices;
    size_t triangles = mesh->n_triangles, listed = triangles - mesh->n_grid_triangles;
    if (!mrn_mesh_grow(mesh, 0, 2 * (size_t)edges->len, error))
        return false;
    for (guint i = 0; i < edges->len; i++) {
        MrnOpenEdge top = g_array_index(edges, MrnOpenEdge, i);
        add_wall(mesh->triangles + listed + 2 * (size_t)i, top,
                 (MrnOpenEdge){top.from + vertices, top.to + vertices});
    }
    mesh->n_vertices += mesh->n_mirrored_vertices = vertices;
    mesh->n_triangles += mesh->n_mirrored_triangles = triangles;
    mesh->floor = floor;
    return true;
}

bool mrn_mesh_make_solid(MrnMesh *mesh, float floor, GError **error)
{
    mesh->solid = true;
    if (mesh->cut)
        return close_with_mirror(mesh, mrn_cut_grid_get_open_edges(mesh->cut), floor, error);
    g_autoptr(GArray) edges = list_open_edges(mesh, mesh->rect);
    if (!mrn_holes_touch(mesh->terrain, mesh->rect))
        return close_with_fan(mesh, edges, floor, error);
    return part_pinches(mesh, edges, error) && close_with_mirror(mesh, edges, floor, error);
}
