/* In a hierarchy of ever finer lattices, a sample needs a vertex if it is further than the tolerance from
 * the line between its neighbours. A few samples of each lattice stand for all. */
#include "mesh/density.h"

#include "terrain/terrain.h"

#include <math.h>
#include <stdlib.h>

#define PROBES_ACROSS 32
#define MAX_LEVELS 18
G_STATIC_ASSERT(MRN_MAX_SIDE <= 2 << MAX_LEVELS);
/* Three quarters of a lattice are new to it, and a vertex makes two triangles. */
#define TRIANGLES_PER_SAMPLE 1.5

typedef struct {
    float offset, triangles;
} Probe;

struct MrnDensity {
    size_t count;
    Probe probes[MAX_LEVELS * PROBES_ACROSS * PROBES_ACROSS]; /* the largest offset first */
};

static int compare_probes(const void *a, const void *b)
{
    const Probe *first = a, *second = b;
    if (first->offset != second->offset)
        return first->offset < second->offset ? 1 : -1;
    return (first->triangles < second->triangles) - (first->triangles > second->triangles);
}

static float measure_offset(const MrnGrid *heights, int x, int y, int east, int south)
{
    if (x < east || y < south || x + east >= heights->width || y + south >= heights->height)
        return 0.0f;
    float between = (mrn_grid_get_float(heights, x - east, y - south) +
                     mrn_grid_get_float(heights, x + east, y + south)) /
                    2;
    return fabsf(mrn_grid_get_float(heights, x, y) - between);
}

MrnDensity *mrn_density_new(const MrnGrid *heights)
{
    MrnDensity *density = g_new(MrnDensity, 1);
    density->count = 0;
    for (int step = 1; 2 * step < MAX(heights->width, heights->height); step *= 2) {
        int columns = MAX((heights->width - 1) / step, 1), rows = MAX((heights->height - 1) / step, 1);
        int across = MIN(columns, PROBES_ACROSS), down = MIN(rows, PROBES_ACROSS);
        float triangles = (float)(TRIANGLES_PER_SAMPLE * columns * rows / (across * down));
        for (int i = 0; i < across * down; i++) {
            int x = (2 * (i % across) + 1) * heights->width / (2 * across);
            int y = (2 * (i / across) + 1) * heights->height / (2 * down);
            float offset =
                fmaxf(measure_offset(heights, x, y, step, 0), measure_offset(heights, x, y, 0, step));
            density->probes[density->count++] = (Probe){offset, triangles};
        }
    }
    qsort(density->probes, density->count, sizeof(Probe), compare_probes);
    return density;
}

double mrn_density_guess_triangles(const MrnDensity *density, double tolerance)
{
    double triangles = 2.0;
    for (size_t i = 0; i < density->count && density->probes[i].offset > tolerance; i++)
        triangles += density->probes[i].triangles;
    return triangles;
}

double mrn_density_guess_tolerance(const MrnDensity *density, double triangles)
{
    for (size_t i = 0; i < density->count; i++) {
        triangles -= density->probes[i].triangles;
        if (triangles < 2.0)
            return density->probes[i].offset;
    }
    return 0.0;
}
