#include "mesh/triangulation.h"

#include <glib.h>

#define FIRST_CAPACITY 8192
/* Keeps every edge below MRN_NO_EDGE. */
#define MAX_CAPACITY (1u << 29)

/* An edge of the hole that a new point clears, and the edge on its far side. */
struct MrnCavityEdge {
    MrnPoint from, to;
    MrnHalfEdge outside;
};

static bool reserve(MrnTriangulation *triangulation, uint32_t capacity)
{
    MrnFace *faces = capacity <= MAX_CAPACITY ? g_try_renew(MrnFace, triangulation->faces, capacity) : NULL;
    if (!faces)
        return false;
    triangulation->faces = faces;
    triangulation->capacity = capacity;
    /* One point can replace every face. Only the ends of these are ever touched in practice. */
    g_free(triangulation->changed);
    g_free(triangulation->cavity);
    triangulation->changed = g_try_new(uint32_t, capacity);
    triangulation->cavity = g_try_new(MrnCavityEdge, capacity + 2);
    return triangulation->changed && triangulation->cavity;
}

bool mrn_triangulation_init(MrnTriangulation *triangulation, int width, int height)
{
    *triangulation = (MrnTriangulation){.n_faces = 2};
    if (!reserve(triangulation, FIRST_CAPACITY))
        return false;
    uint16_t east = (uint16_t)(width - 1), south = (uint16_t)(height - 1);
    triangulation->faces[0] = (MrnFace){{{0, south}, {east, 0}, {0, 0}}, {4, MRN_NO_EDGE, MRN_NO_EDGE}};
    triangulation->faces[1] =
        (MrnFace){{{east, 0}, {0, south}, {east, south}}, {0, MRN_NO_EDGE, MRN_NO_EDGE}};
    return true;
}

void mrn_triangulation_clear(MrnTriangulation *triangulation)
{
    g_clear_pointer(&triangulation->faces, g_free);
    g_clear_pointer(&triangulation->changed, g_free);
    g_clear_pointer(&triangulation->cavity, g_free);
}

uint32_t mrn_triangulation_locate(const MrnTriangulation *triangulation, MrnPoint point)
{
    uint32_t index = triangulation->n_faces - 1;
    for (uint32_t corner = 0; corner < 3;) {
        const MrnFace *face = &triangulation->faces[index];
        if (mrn_twice_area(face->corners[corner], face->corners[mrn_next_corner(corner)], point) < 0) {
            index = face->twins[corner] / 4;
            corner = 0;
        } else {
            corner++;
        }
    }
    return index;
}

/* Whether the edge from `a` to `b`, which has `point` on its left and `apex` on its right, is to make way
 * for one from `point` to `apex`: so if the two angles that face it add up to more than a half turn. */
static inline bool gives_way(MrnPoint a, MrnPoint b, MrnPoint apex, MrnPoint point)
{
    int64_t near_sine = mrn_twice_area(a, b, point), far_sine = mrn_twice_area(b, a, apex);
    int64_t near_cosine =
        (int64_t)(a.x - point.x) * (b.x - point.x) + (int64_t)(a.y - point.y) * (b.y - point.y);
    int64_t far_cosine = (int64_t)(a.x - apex.x) * (b.x - apex.x) + (int64_t)(a.y - apex.y) * (b.y - apex.y);
    return near_sine * far_cosine + near_cosine * far_sine < 0;
}

static inline void link_back(MrnFace *faces, MrnHalfEdge outside, MrnHalfEdge edge)
{
    if (outside != MRN_NO_EDGE)
        faces[outside / 4].twins[outside % 4] = edge;
}

static inline MrnCavityEdge get_edge(const MrnFace *face, uint32_t corner)
{
    return (MrnCavityEdge){face->corners[corner], face->corners[mrn_next_corner(corner)],
                           face->twins[corner]};
}

/* Lists the cavity's edges in order, and its faces in `changed`; returns the number of edges. `gap` is
 * the index of the edge after a point on the outline of the whole, and is otherwise left alone. */
static uint32_t clear_cavity(MrnTriangulation *triangulation, uint32_t first, MrnPoint point, uint32_t *gap)
{
    const MrnFace *faces = triangulation->faces;
    /* Finished edges grow from the start of the array, and a stack of pending ones from its end. */
    MrnCavityEdge *finished = triangulation->cavity, *end = finished + triangulation->capacity + 2;
    MrnCavityEdge *pending = end;
    uint32_t *cleared = triangulation->changed, n_cleared = 0, count = 0;
    cleared[n_cleared++] = first;
    for (uint32_t corner = 3; corner-- > 0;)
        *--pending = get_edge(&faces[first], corner);

    while (pending != end) {
        MrnCavityEdge edge = *pending++;
        while (edge.outside != MRN_NO_EDGE) {
            const MrnFace *beyond = &faces[edge.outside / 4];
            uint32_t next = mrn_next_corner(edge.outside % 4), last = mrn_next_corner(next);
            MrnPoint apex = beyond->corners[last];
            if (!gives_way(edge.from, edge.to, apex, point))
                break;
            cleared[n_cleared++] = edge.outside / 4;
            *--pending = (MrnCavityEdge){apex, edge.to, beyond->twins[last]};
            edge = (MrnCavityEdge){edge.from, apex, beyond->twins[next]};
        }
        if (edge.outside == MRN_NO_EDGE && mrn_twice_area(edge.from, edge.to, point) == 0)
            *gap = count;
        else
            finished[count++] = edge;
    }
    triangulation->n_changed = n_cleared;
    return count;
}

bool mrn_triangulation_insert(MrnTriangulation *triangulation, uint32_t face, MrnPoint point)
{
    if (triangulation->n_faces + 2 > triangulation->capacity &&
        !reserve(triangulation, 2 * triangulation->capacity))
        return false;
    uint32_t gap = UINT32_MAX, count = clear_cavity(triangulation, face, point, &gap);
    uint32_t *fan = triangulation->changed;
    while (triangulation->n_changed < count)
        fan[triangulation->n_changed++] = triangulation->n_faces++;

    MrnFace *faces = triangulation->faces;
    for (uint32_t i = 0, before = fan[count - 1]; i < count; before = fan[i++]) {
        MrnCavityEdge edge = triangulation->cavity[i];
        uint32_t after = fan[i + 1 < count ? i + 1 : 0];
        faces[fan[i]] = (MrnFace){{edge.from, edge.to, point}, {edge.outside, 4 * after + 2, 4 * before + 1}};
        link_back(faces, edge.outside, 4 * fan[i]);
    }
    if (gap != UINT32_MAX) {
        faces[fan[gap % count]].twins[2] = MRN_NO_EDGE;
        faces[fan[(gap + count - 1) % count]].twins[1] = MRN_NO_EDGE;
    }
    return true;
}

void mrn_triangulation_flip(MrnTriangulation *triangulation, MrnHalfEdge edge)
{
    MrnFace *faces = triangulation->faces;
    MrnHalfEdge twin = faces[edge / 4].twins[edge % 4];
    const MrnHalfEdge halves[2] = {edge, twin};
    MrnCavityEdge leaving[2], arriving[2]; /* the edges after and before the diagonal, in each face */
    for (int i = 0; i < 2; i++) {
        leaving[i] = get_edge(&faces[halves[i] / 4], mrn_next_corner(halves[i] % 4));
        arriving[i] = get_edge(&faces[halves[i] / 4], mrn_previous_corner(halves[i] % 4));
    }
    for (int i = 0; i < 2; i++) {
        uint32_t index = halves[i] / 4, other = halves[1 - i] / 4;
        MrnCavityEdge first = arriving[i], second = leaving[1 - i];
        faces[index] =
            (MrnFace){{first.from, first.to, second.to}, {first.outside, second.outside, 4 * other + 2}};
        link_back(faces, first.outside, 4 * index);
        link_back(faces, second.outside, 4 * index + 1);
    }
}
