#include "support/surface.h"

#include <math.h>
#include <string.h>

typedef struct {
    float from[3], to[3];
} Edge;

static int compare_edges(const void *a, const void *b)
{
    const float *first = a, *second = b;
    for (int i = 0; i < 6; i++)
        if (first[i] != second[i])
            return first[i] < second[i] ? -1 : 1;
    return 0;
}

static Edge make_edge(const float from[3], const float to[3])
{
    return (Edge){{from[0], from[1], from[2]}, {to[0], to[1], to[2]}};
}

int surface_count_open_edges(const GArray *facets, bool rim)
{
    size_t count = 3 * (size_t)facets->len;
    g_autofree Edge *edges = g_new(Edge, count);
    float low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i++) {
        const Facet *facet = &g_array_index(facets, Facet, i / 3);
        edges[i] = make_edge(facet->corners[i % 3], facet->corners[(i + 1) % 3]);
        for (int axis = 0; axis < 2; axis++) {
            low[axis] = fminf(low[axis], edges[i].from[axis]);
            high[axis] = fmaxf(high[axis], edges[i].from[axis]);
        }
    }
    qsort(edges, count, sizeof *edges, compare_edges);

    int open = 0;
    for (size_t i = 0; i < count; i++) {
        g_assert_true(i == 0 || compare_edges(&edges[i - 1], &edges[i]) != 0);
        Edge back = make_edge(edges[i].to, edges[i].from);
        bool on_rim = false;
        for (int axis = 0; rim && axis < 2; axis++)
            on_rim |= back.from[axis] == back.to[axis] &&
                      (back.to[axis] == low[axis] || back.to[axis] == high[axis]);
        open += !on_rim && !bsearch(&back, edges, count, sizeof *edges, compare_edges);
    }
    return open;
}

static double twice_area(const float a[2], const float b[2], const float c[2])
{
    return ((double)b[0] - a[0]) * ((double)c[1] - a[1]) - ((double)b[1] - a[1]) * ((double)c[0] - a[0]);
}

double surface_get_volume(const GArray *facets)
{
    double volume = 0.0;
    for (guint i = 0; i < facets->len; i++) {
        const float(*p)[3] = g_array_index(facets, const Facet, i).corners;
        volume += twice_area(p[0], p[1], p[2]) * ((double)p[0][2] + p[1][2] + p[2][2]) / 6;
    }
    return volume;
}

double surface_get_area(const GArray *facets)
{
    double area = 0.0;
    for (guint i = 0; i < facets->len; i++) {
        const float(*p)[3] = g_array_index(facets, const Facet, i).corners;
        area += twice_area(p[0], p[1], p[2]) / 2;
    }
    return area;
}

double surface_get_error(const GArray *facets, const MrnTerrain *terrain)
{
    double worst = 0.0;
    for (guint i = 0; i < facets->len; i++) {
        const float(*p)[3] = g_array_index(facets, const Facet, i).corners;
        double area = twice_area(p[0], p[1], p[2]);
        g_assert_cmpfloat(area, >, 0.0);
        int west = (int)fminf(fminf(p[0][0], p[1][0]), p[2][0]),
            east = (int)fmaxf(fmaxf(p[0][0], p[1][0]), p[2][0]);
        int south = (int)fminf(fminf(p[0][1], p[1][1]), p[2][1]),
            north = (int)fmaxf(fmaxf(p[0][1], p[1][1]), p[2][1]);
        for (int y = south; y <= north; y++)
            for (int x = west; x <= east; x++) {
                float at[2] = {(float)x, (float)y};
                double a = twice_area(p[1], p[2], at), b = twice_area(p[2], p[0], at), c = area - a - b;
                if (a < 0 || b < 0 || c < 0)
                    continue;
                double height = mrn_grid_get_float(terrain->heights, x, terrain->height - 1 - y);
                worst = fmax(worst,
                             fabs(a * (p[0][2] - height) + b * (p[1][2] - height) + c * (p[2][2] - height)) /
                                 area);
            }
    }
    return worst;
}

void surface_cut_hole(MrnTerrain *terrain, MrnRect rect)
{
    g_autofree uint8_t *cells = memset(g_malloc(mrn_rect_area(rect)), 255, mrn_rect_area(rect));
    mrn_grid_write(terrain->planes[MRN_PLANE_HOLES], rect, cells);
}
