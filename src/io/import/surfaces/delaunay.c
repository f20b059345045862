/* Guibas and Stolfi, "Primitives for the manipulation of general subdivisions and the computation of Voronoi
 * diagrams", 1985, with cuts that alternate between the axes, after Dwyer, "A faster divide-and-conquer
 * algorithm for constructing Delaunay triangulations", 1987. All tests are exact.
 *
 * Left and anticlockwise are as if y pointed up. */
#include "io/import/surfaces/delaunay.h"

#include "base/noise.h"

#define NONE UINT32_MAX
/* Smaller parts are finished without asking whether to stop. */
#define LEAST_CANCELLED 65536

/* Edge e and edge e ^ 1 are the two directions of one. The others from the same point form a ring. */
typedef struct {
    uint32_t origin, next, previous;
} HalfEdge;

typedef struct {
    MrnSpot *spots;
    HalfEdge *edges;
    uint32_t used, free;
    const MrnProgress *progress;
} Subdivision;

static MrnSpot origin(const Subdivision *mesh, uint32_t edge)
{
    return mesh->spots[mesh->edges[edge].origin];
}

static MrnSpot end(const Subdivision *mesh, uint32_t edge)
{
    return origin(mesh, edge ^ 1);
}

/* The edge that follows around the face on the left, and the one that does around that on the right. */
static uint32_t follow_left(const Subdivision *mesh, uint32_t edge)
{
    return mesh->edges[edge ^ 1].previous;
}

static uint32_t follow_right(const Subdivision *mesh, uint32_t edge)
{
    return mesh->edges[edge ^ 1].next;
}

static uint32_t make_edge(Subdivision *mesh, uint32_t from, uint32_t to)
{
    uint32_t edge = mesh->free == NONE ? mesh->used : mesh->free;
    if (mesh->free == NONE)
        mesh->used += 2;
    else
        mesh->free = mesh->edges[edge].next;
    mesh->edges[edge] = (HalfEdge){from, edge, edge};
    mesh->edges[edge ^ 1] = (HalfEdge){to, edge ^ 1, edge ^ 1};
    return edge;
}

static void splice_rings(Subdivision *mesh, uint32_t a, uint32_t b)
{
    HalfEdge *edges = mesh->edges;
    uint32_t after_a = edges[a].next, after_b = edges[b].next;
    edges[a].next = after_b;
    edges[b].next = after_a;
    edges[after_b].previous = a;
    edges[after_a].previous = b;
}

/* From the end of `a` to the origin of `b`. */
static uint32_t bridge(Subdivision *mesh, uint32_t a, uint32_t b)
{
    uint32_t edge = make_edge(mesh, mesh->edges[a ^ 1].origin, mesh->edges[b].origin);
    splice_rings(mesh, edge, follow_left(mesh, a));
    splice_rings(mesh, edge ^ 1, b);
    return edge;
}

static void delete_edge(Subdivision *mesh, uint32_t edge)
{
    splice_rings(mesh, edge, mesh->edges[edge].previous);
    splice_rings(mesh, edge ^ 1, mesh->edges[edge ^ 1].previous);
    mesh->edges[edge | 1].origin = NONE;
    mesh->edges[edge & ~1U] = (HalfEdge){NONE, mesh->free};
    mesh->free = edge & ~1U;
}

static bool is_in_circle(MrnSpot a, MrnSpot b, MrnSpot c, MrnSpot point)
{
    int64_t ax = a.x - point.x, ay = a.y - point.y, bx = b.x - point.x, by = b.y - point.y,
            cx = c.x - point.x, cy = c.y - point.y;
    return (__int128)(ax * ax + ay * ay) * (bx * cy - cx * by) +
               (__int128)(bx * bx + by * by) * (cx * ay - ax * cy) +
               (__int128)(cx * cx + cy * cy) * (ax * by - bx * ay) >
           0;
}

/* The second axis is the first, turned by a right angle. */
static int64_t get_key(MrnSpot spot, int axis)
{
    return axis ? spot.y * ((int64_t)1 << 32) - spot.x : spot.x * ((int64_t)1 << 32) + spot.y;
}

/* Puts the point of that rank in its place, with the lesser ones before it. */
static void select_rank(MrnSpot *spots, uint32_t count, uint32_t rank, int axis)
{
    for (uint32_t low = 0, high = count; high - low > 1;) {
        uint32_t chosen = low + (uint32_t)((uint64_t)mrn_hash(low, high, count) * (high - low) >> 32),
                 lesser = low;
        MrnSpot pivot = spots[chosen];
        int64_t key = get_key(pivot, axis);
        spots[chosen] = spots[high - 1];
        for (uint32_t i = low; i < high - 1; i++) {
            MrnSpot spot = spots[i];
            spots[i] = spots[lesser];
            spots[lesser] = spot;
            lesser += get_key(spot, axis) < key;
        }
        spots[high - 1] = spots[lesser];
        spots[lesser] = pivot;
        if (lesser == rank)
            return;
        *(lesser < rank ? &low : &high) = lesser + (lesser < rank);
    }
}

/* From any anticlockwise edge of an outline: the one that leaves its first point, and the clockwise one that
 * leaves its last. */
static void find_ends(const Subdivision *mesh, uint32_t start, int axis, uint32_t *first, uint32_t *last)
{
    *first = start;
    *last = start ^ 1;
    for (uint32_t edge = follow_right(mesh, start); edge != start; edge = follow_right(mesh, edge)) {
        if (get_key(origin(mesh, edge), axis) < get_key(origin(mesh, *first), axis))
            *first = edge;
        if (get_key(end(mesh, edge), axis) > get_key(origin(mesh, *last), axis))
            *last = edge ^ 1;
    }
}

static bool is_above(const Subdivision *mesh, uint32_t edge, uint32_t base)
{
    return mrn_spots_turn(end(mesh, edge), end(mesh, base), origin(mesh, base)) > 0;
}

/* The edge on one side whose end may close a triangle over `base`. Those that it crosses are deleted. */
static uint32_t find_candidate(Subdivision *mesh, uint32_t base, bool is_left)
{
    uint32_t edge = is_left ? follow_right(mesh, base) : mesh->edges[base].previous;
    if (!is_above(mesh, edge, base))
        return NONE;
    for (;;) {
        uint32_t beyond = is_left ? mesh->edges[edge].next : mesh->edges[edge].previous;
        if (!is_in_circle(end(mesh, base), origin(mesh, base), end(mesh, edge), end(mesh, beyond)))
            return edge;
        delete_edge(mesh, edge);
        edge = beyond;
    }
}

static uint32_t merge(Subdivision *mesh, uint32_t left_outline, uint32_t right_outline, int axis)
{
    uint32_t unused, left, right;
    find_ends(mesh, left_outline, axis, &unused, &left);
    find_ends(mesh, right_outline, axis, &right, &unused);
    for (;;) {
        if (mrn_spots_turn(origin(mesh, right), origin(mesh, left), end(mesh, left)) > 0)
            left = follow_left(mesh, left);
        else if (mrn_spots_turn(origin(mesh, left), end(mesh, right), origin(mesh, right)) > 0)
            right = follow_right(mesh, right);
        else
            break;
    }
    uint32_t lowest = bridge(mesh, right ^ 1, left);
    for (uint32_t base = lowest;;) {
        left = find_candidate(mesh, base, true);
        right = find_candidate(mesh, base, false);
        if (left == NONE && right == NONE)
            return lowest ^ 1;
        bool takes_right =
            left == NONE || (right != NONE && is_in_circle(end(mesh, left), origin(mesh, left),
                                                           origin(mesh, right), end(mesh, right)));
        base = takes_right ? bridge(mesh, right, base ^ 1) : bridge(mesh, base ^ 1, left ^ 1);
    }
}

/* Returns an anticlockwise edge of the outline, or NONE if cancelled. */
static uint32_t build(Subdivision *mesh, uint32_t first, uint32_t count, int axis)
{
    if (count >= LEAST_CANCELLED && mrn_progress_is_cancelled(mesh->progress))
        return NONE;
    MrnSpot *spots = mesh->spots + first;
    select_rank(spots, count, count / 2, axis);
    if (count > 3) {
        uint32_t left = build(mesh, first, count / 2, !axis),
                 right = build(mesh, first + count / 2, count - count / 2, !axis);
        return left == NONE || right == NONE ? NONE : merge(mesh, left, right, axis);
    }
    uint32_t a = make_edge(mesh, first, first + 1);
    if (count == 2)
        return a;
    uint32_t b = make_edge(mesh, first + 1, first + 2);
    splice_rings(mesh, a ^ 1, b);
    int64_t turn = mrn_spots_turn(spots[0], spots[1], spots[2]);
    if (turn != 0)
        bridge(mesh, b, a);
    return turn < 0 ? a ^ 1 : a;
}

MrnDelaunay mrn_delaunay(MrnSpot *spots, uint32_t count, const MrnProgress *progress)
{
    MrnDelaunay result = {.is_outer = g_new0(bool, count)};
    for (uint32_t i = 0; i < count && count < 3; i++)
        result.is_outer[i] = true;
    if (count < 3)
        return result;
    g_autofree HalfEdge *edges = g_new(HalfEdge, 6 * (size_t)count);
    Subdivision mesh = {spots, edges, 0, NONE, progress};
    uint32_t outline = build(&mesh, 0, count, 0);
    if (outline == NONE)
        return result;
    uint32_t edge = outline;
    do {
        result.is_outer[edges[edge].origin] = true;
        edge = follow_right(&mesh, edge);
    } while (edge != outline);

    result.triangles = g_malloc_n(2 * (size_t)count, sizeof *result.triangles);
    for (uint32_t a = 0; a < mesh.used; a++) {
        if (edges[a].origin == NONE)
            continue;
        uint32_t b = follow_left(&mesh, a), c = follow_left(&mesh, b);
        if (a < b && a < c && follow_left(&mesh, c) == a &&
            mrn_spots_turn(origin(&mesh, a), origin(&mesh, b), origin(&mesh, c)) > 0) {
            uint32_t *corners = result.triangles[result.count++];
            corners[0] = edges[a].origin;
            corners[1] = edges[b].origin;
            corners[2] = edges[c].origin;
        }
    }
    return result;
}

void mrn_delaunay_clear(MrnDelaunay *triangulation)
{
    g_free(triangulation->triangles);
    g_free(triangulation->is_outer);
}
