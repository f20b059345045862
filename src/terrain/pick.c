/* Descends the pyramid, nearest node first (Tevs, Ihrke and Seidel, "Maximum Mipmaps", 2008). */
#include "terrain/pick.h"

#include <math.h>

/* In cells: keeps a ray along the border of two cells from slipping between them. */
#define OVERLAP 1e-7

typedef struct {
    const MrnPyramid *pyramid;
    const MrnTerrain *terrain;
    MrnRay ray; /* in samples east and south, and metres up */
    double hit;
} March;

typedef struct {
    double enter, leave;
} RaySpan;

static RaySpan clip(RaySpan span, const MrnRay *ray, int axis, double low, double high)
{
    double origin = ray->origin[axis], direction = ray->direction[axis];
    if (direction == 0.0)
        return origin >= low && origin <= high ? span : (RaySpan){1.0, 0.0};
    double a = (low - origin) / direction, b = (high - origin) / direction;
    return (RaySpan){fmax(span.enter, fmin(a, b)), fmin(span.leave, fmax(a, b))};
}

/* The triangle with its right angle at sample (x, y) and legs that run `side` (1 or -1) along each axis. */
static void meet_triangle(March *march, int x, int y, int side)
{
    const MrnGrid *heights = march->terrain->heights;
    const double *origin = march->ray.origin, *direction = march->ray.direction;
    double corner = mrn_grid_get_float(heights, x, y);
    double east = (mrn_grid_get_float(heights, x + side, y) - corner) * side;
    double south = (mrn_grid_get_float(heights, x, y + side) - corner) * side;
    double above = origin[2] - corner - east * (origin[0] - x) - south * (origin[1] - y);
    double descent = east * direction[0] + south * direction[1] - direction[2];
    if (descent <= 0.0)
        return;
    double t = above / descent;
    double u = (origin[0] + t * direction[0] - x) * side, v = (origin[1] + t * direction[1] - y) * side;
    if (t >= 0.0 && t < march->hit && u >= -OVERLAP && v >= -OVERLAP && u + v <= 1.0 + OVERLAP)
        march->hit = t;
}

static void visit(March *march, int x, int y, int shift)
{
    if (!mrn_terrain_has_cell(march->terrain, x, y))
        return;
    RaySpan span = {0.0, march->hit};
    span = clip(span, &march->ray, 0, x - OVERLAP, x + (1 << shift) + OVERLAP);
    span = clip(span, &march->ray, 1, y - OVERLAP, y + (1 << shift) + OVERLAP);
    if (shift >= MRN_NODE_SHIFT && span.enter <= span.leave) {
        MrnBounds node = mrn_pyramid_get_node(march->pyramid, shift - MRN_NODE_SHIFT, x >> shift, y >> shift);
        span = clip(span, &march->ray, 2, node.low, node.high);
    }
    if (span.enter > span.leave)
        return;
    if (shift == 0) {
        meet_triangle(march, x, y, 1);
        meet_triangle(march, x + 1, y + 1, -1);
        return;
    }
    int nearest = (march->ray.direction[0] < 0.0) | (march->ray.direction[1] < 0.0) << 1;
    for (int i = 0; i < 4; i++) {
        int child = i ^ nearest;
        visit(march, x + ((child & 1) << (shift - 1)), y + ((child >> 1) << (shift - 1)), shift - 1);
    }
}

bool mrn_pick(const MrnPyramid *pyramid, const MrnRay *ray, double point[3])
{
    March march = {pyramid, mrn_pyramid_get_terrain(pyramid), *ray, INFINITY};
    const double spacing[2] = {march.terrain->spacing_x, march.terrain->spacing_y};
    for (int axis = 0; axis < 2; axis++) {
        march.ray.origin[axis] /= spacing[axis];
        march.ray.direction[axis] /= spacing[axis];
    }
    visit(&march, 0, 0, mrn_pyramid_get_top(pyramid) + MRN_NODE_SHIFT);
    if (isinf(march.hit))
        return false;
    for (int axis = 0; axis < 3; axis++)
        point[axis] = ray->origin[axis] + march.hit * ray->direction[axis];
    return true;
}
