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

static void add_wall(MrnMesh *mesh, MrnOpenEdge top, MrnOpenEdge bottom)
{
    MrnTriangle halves[] = {{{top.to, top.from, bottom.from}}, {{top.to, bottom.from, bottom.to}}};
    mrn_mesh_add_triangles(mesh, G_N_ELEMENTS(halves), halves);
}

/* The floor of a whole rectangle is a fan around its centre. */
static bool close_with_fan(MrnMesh *mesh, const GArray *edges, float floor, GError **error)
{
    uint32_t first = (uint32_t)mesh->n_vertices, centre = first + edges->len;
    if (!mrn_mesh_check_room(edges->len + 1, 3 * (uint64_t)edges->len, error))
        return false;

    g_autoptr(GHashTable) below = g_hash_table_new(NULL, NULL);
    for (uint32_t i = 0; i < edges->len; i++) {
        uint32_t top = g_array_index(edges, MrnOpenEdge, i).from;
        g_hash_table_insert(below, GUINT_TO_POINTER(top), GUINT_TO_POINTER(first + i));
        MrnVertex vertex = mrn_mesh_get_vertex(mesh, top);
        mrn_mesh_add_vertices(mesh, 1, &(MrnVertex){vertex.x, vertex.y, floor});
    }
    MrnRect rect = mesh->rect;
    MrnVertex middle = {(float)(rect.x0 + rect.x1 - 1) / 2, (float)(rect.y0 + rect.y1 - 1) / 2, floor};
    mrn_mesh_add_vertices(mesh, 1, &middle);

    for (uint32_t i = 0; i < edges->len; i++) {
        MrnOpenEdge top = g_array_index(edges, MrnOpenEdge, i), bottom = {first + i, look_up(below, top.to)};
        add_wall(mesh, top, bottom);
        mrn_mesh_add_triangles(mesh, 1, &(MrnTriangle){{bottom.to, bottom.from, centre}});
    }
    return true;
}

/* The vertex that stands for `vertex` in a triangle or an edge that reaches `south` of it or not. */
static uint32_t choose_twin(GHashTable *twins, uint32_t vertex, bool south)
{
    uint32_t twin = south ? look_up(twins, vertex) : 0;
    return twin ? twin : vertex;
}

static void move_to_twins(MrnMesh *mesh, size_t index, GHashTable *twins)
{
    MrnTriangle before = mrn_mesh_get_triangle(mesh, index), after = before;
    float y[3];
    for (int corner = 0; corner < 3; corner++)
        y[corner] = mrn_mesh_get_vertex(mesh, before.corners[corner]).y;
    for (int corner = 0; corner < 3; corner++)
        after.corners[corner] =
            choose_twin(twins, before.corners[corner], fmaxf(fmaxf(y[0], y[1]), y[2]) > y[corner]);
    if (memcmp(&before, &after, sizeof after) != 0)
        mrn_paged_list_write(&mesh->triangles, index, 1, &after);
}

/* Where two holes meet at a corner, four walls would share an edge. The ground south of such a corner
 * gets a vertex of its own. */
static void part_pinches(MrnMesh *mesh, GArray *edges)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) twins = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < edges->len; i++) {
        uint32_t from = g_array_index(edges, MrnOpenEdge, i).from;
        if (g_hash_table_add(seen, GUINT_TO_POINTER(from)))
            continue;
        MrnVertex twin = mrn_mesh_get_vertex(mesh, from);
        twin.y += MRN_PINCH_GAP;
        g_hash_table_insert(twins, GUINT_TO_POINTER(from), GSIZE_TO_POINTER(mesh->n_vertices));
        mrn_mesh_add_vertices(mesh, 1, &twin);
    }
    if (g_hash_table_size(twins) == 0)
        return;

    for (size_t i = 0; i < mesh->n_triangles; i++)
        move_to_twins(mesh, i, twins);
    for (guint i = 0; i < edges->len; i++) {
        MrnOpenEdge *edge = &g_array_index(edges, MrnOpenEdge, i);
        MrnVertex from = mrn_mesh_get_vertex(mesh, edge->from), to = mrn_mesh_get_vertex(mesh, edge->to);
        /* An edge that runs west has its ground to the south. */
        *edge = (MrnOpenEdge){choose_twin(twins, edge->from, to.x < from.x || to.y > from.y),
                              choose_twin(twins, edge->to, to.x < from.x || from.y > to.y)};
    }
}

/* Around holes, the floor repeats the triangles of the top. */
static bool close_with_mirror(MrnMesh *mesh, const GArray *edges, float floor, GError **error)
{
    uint32_t vertices = (uint32_t)mesh->n_vertices;
    size_t triangles = mesh->n_triangles;
    if (!mrn_mesh_check_room(0, 2 * (uint64_t)edges->len, error))
        return false;
    for (guint i = 0; i < edges->len; i++) {
        MrnOpenEdge top = g_array_index(edges, MrnOpenEdge, i);
        add_wall(mesh, top, (MrnOpenEdge){top.from + vertices, top.to + vertices});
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
    part_pinches(mesh, edges);
    return close_with_mirror(mesh, edges, floor, error);
}
