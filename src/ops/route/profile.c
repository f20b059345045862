/* Lipschitz regression by dynamic programming. The least cost of the points so far is a convex function of
 * the last height, and its derivative is a broken line. Going a point further splits that line at its root
 * and moves the halves apart by the rise that is allowed; the point's own cost then adds a straight line. */
#include "ops/route/profile.h"

/* The weight that holds the first point, in lengths of the whole way. */
#define ANCHOR 1e4

/* The breaks on one side of the root, the nearest last. Heights count away from the root. */
typedef struct {
    struct {
        double height; /* less the `shift` at the time */
        double bend;   /* the change of slope on passing it outward */
    } * breaks;
    int count;
    double shift;
} Side;

static void push(Side *side, double height, double bend)
{
    side->breaks[side->count].height = height - side->shift;
    side->breaks[side->count++].bend = bend;
}

/* Goes out along `ahead` from `height`, where the derivative is `value` <= 0, to the root. */
static double find_root(Side *ahead, Side *behind, double height, double value, double *slope)
{
    while (ahead->count > 0) {
        double next = ahead->breaks[ahead->count - 1].height + ahead->shift;
        if (value + *slope * (next - height) >= 0.0)
            break;
        double bend = ahead->breaks[--ahead->count].bend;
        value += *slope * (next - height);
        height = next;
        *slope += bend;
        push(behind, -next, -bend);
    }
    return height - value / *slope;
}

bool mrn_way_limit_grade(GArray *way, double grade)
{
    MrnSplinePoint *points = mrn_way_points(way);
    int count = (int)way->len;
    g_autofree double *along = g_new0(double, count), *best = g_new(double, count);
    for (int i = 1; i < count; i++)
        along[i] = along[i - 1] + mrn_way_distance(&points[i - 1], &points[i]);
    double first = points[0].height, length = along[count - 1];
    if (!(fabs(points[count - 1].height - first) <= grade * length))
        return false;

    Side up = {0}, down = {0};
    up.breaks = g_malloc_n(2 * (size_t)count, sizeof *up.breaks);
    down.breaks = g_malloc_n(2 * (size_t)count, sizeof *down.breaks);
    double root = first, slope = ANCHOR * length;
    for (int i = 1; i < count - 1; i++) {
        push(&up, root, slope);
        push(&down, -root, slope);
        up.shift = down.shift = grade * along[i];
        slope = (along[i + 1] - along[i - 1]) / 2.0;
        double value = slope * (root - points[i].height);
        root = best[i] = value <= 0.0 ? find_root(&up, &down, root, value, &slope)
                                      : -find_root(&down, &up, -root, -value, &slope);
    }
    g_free(up.breaks);
    g_free(down.breaks);

    for (int i = count - 2; i > 0; i--) {
        double rise = grade * (along[i + 1] - along[i]), next = points[i + 1].height;
        double reached = fmin(fmax(best[i], first - grade * along[i]), first + grade * along[i]);
        points[i].height = fmin(fmax(reached, next - rise), next + rise);
    }
    return true;
}
