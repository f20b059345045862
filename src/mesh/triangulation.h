/* A triangulation of a rectangle of lattice points, with each triangle linked to its neighbours. Points
 * are added by Delaunay's rule (Bowyer, 1981; Watson, 1981); edges may also be flipped against it. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    _Alignas(4) uint16_t x; /* samples east */
    uint16_t y;             /* and south */
} MrnPoint;

/* Four times a face's index, plus the corner that the edge starts at. */
typedef uint32_t MrnHalfEdge;
#define MRN_NO_EDGE UINT32_MAX

typedef struct {
    float error; /* metres between the face and the sample at `point` */
    MrnPoint point;
} MrnWorstSample;

typedef struct {
    MrnPoint corners[3];  /* counter-clockwise from above */
    MrnHalfEdge twins[3]; /* each edge as its neighbour has it */
    MrnWorstSample worst; /* the caller's */
} MrnFace;

typedef struct MrnCavityEdge MrnCavityEdge;

typedef struct {
    MrnFace *faces;
    uint32_t n_faces, capacity;
    /* The faces that the last insertion made. */
    uint32_t *changed;
    uint32_t n_changed;
    MrnCavityEdge *cavity;
} MrnTriangulation;

/* Twice the area; negative if the corners run clockwise. */
static inline int32_t mrn_twice_area(MrnPoint a, MrnPoint b, MrnPoint c)
{
    return (b.y - a.y) * (c.x - a.x) - (b.x - a.x) * (c.y - a.y);
}

static inline uint32_t mrn_next_corner(uint32_t corner)
{
    return (1u << corner) & 3;
}

static inline uint32_t mrn_previous_corner(uint32_t corner)
{
    return mrn_next_corner(mrn_next_corner(corner));
}

/* Two faces over `width` x `height` points. This and inserting fail only for lack of memory. */
bool mrn_triangulation_init(MrnTriangulation *triangulation, int width, int height);
void mrn_triangulation_clear(MrnTriangulation *triangulation);

/* A face that holds `point`, by walking from the newest. Not for use once an edge has been flipped. */
uint32_t mrn_triangulation_locate(const MrnTriangulation *triangulation, MrnPoint point);

/* Adds a point that lies in `face` or on one of its edges. An edge between neighbouring lattice points
 * is never removed. */
bool mrn_triangulation_insert(MrnTriangulation *triangulation, uint32_t face, MrnPoint point);

/* Swaps the diagonal of the convex quadrilateral around `edge`. The edge's own face then has the corner
 * that the edge started at, and the other face the corner that it ended at. */
void mrn_triangulation_flip(MrnTriangulation *triangulation, MrnHalfEdge edge);

/* Whether two points are neighbours along a row or a column. */
static inline bool mrn_points_touch(MrnPoint a, MrnPoint b)
{
    return __builtin_abs(a.x - b.x) + __builtin_abs(a.y - b.y) == 1;
}
