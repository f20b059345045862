/* The many lines of a layer of roads or rivers. They run straight from point to point, and meet only at their
 * ends. */
#pragma once

#include "terrain/terrain.h"

/* In a layer, and in the lines that one is made from. */
#define MRN_MAX_NETWORK_POINTS 4000000
#define MRN_MAX_MAP_POINTS 2000000

typedef struct {
    int first, count; /* of its points: two or more */
    int nodes[2];     /* at its start and its end; lines that meet have the same */
} MrnLine;

typedef struct {
    GArray *points; /* MrnSplinePoint, line after line */
    GArray *lines;  /* MrnLine */
    int n_nodes;
} MrnLines;

MrnLines *mrn_lines_new(void);
void mrn_lines_free(MrnLines *lines);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnLines, mrn_lines_free)

/* Makes a line of the points that were added since the last. A single one is dropped. */
void mrn_lines_end(MrnLines *lines, int start_node, int end_node);

static inline MrnLine *mrn_lines_get(const MrnLines *lines, guint index)
{
    return &g_array_index(lines->lines, MrnLine, index);
}

static inline MrnSplinePoint *mrn_lines_get_point(const MrnLines *lines, int index)
{
    return &g_array_index(lines->points, MrnSplinePoint, index);
}

/* The point at a line's start (0) or end (1). */
static inline int mrn_line_get_end(const MrnLine *line, int end)
{
    return line->first + end * (line->count - 1);
}

/* On the map. */
static inline double mrn_spline_point_distance(const MrnSplinePoint *a, const MrnSplinePoint *b)
{
    return sqrt((b->x - a->x) * (b->x - a->x) + (b->y - a->y) * (b->y - a->y));
}

static inline MrnSplinePoint mrn_spline_point_mix(const MrnSplinePoint *a, const MrnSplinePoint *b, double t)
{
    return (MrnSplinePoint){a->x + (b->x - a->x) * t, a->y + (b->y - a->y) * t,
                            a->height + (b->height - a->height) * t, a->width};
}

double mrn_lines_measure(const MrnLines *lines, const MrnLine *line);
/* For each node, how many ends meet there. Three or more make a junction. */
int *mrn_lines_count_ends(const MrnLines *lines);

/* Gives the lines of a map points at least every `step` metres, and cuts them where they cross, or where one
 * ends on another or just short of it. */
MrnLines *mrn_lines_join(const MrnLines *map, double width, double step, MrnProgress *progress,
                         GError **error);

/* Room for so many points, all zeros. */
void mrn_network_allocate(MrnNetwork *network, int n_points);
bool mrn_network_store(MrnNetwork *network, const MrnLines *lines, GError **error);
/* Where they lie now. Both fail only for want of memory. */
MrnLines *mrn_network_load(const MrnNetwork *network, GError **error);
/* For the lines that it gave. */
void mrn_network_store_heights(MrnNetwork *network, const MrnLines *lines);
/* Multiplies the heights, if there are any, and adds to them. */
void mrn_network_stretch(MrnNetwork *network, double factor, double offset);

/* Takes the heights from the ground. Roads even out its bumps; rivers never run uphill on the way to their
 * mouths. */
bool mrn_network_level(MrnNetwork *network, MrnLayerKind kind, const MrnTerrain *ground, GError **error);
/* The lines as they are drawn: roads are level across each junction. */
MrnLines *mrn_network_trace(const MrnLayer *layer, const MrnTerrain *terrain, GError **error);
