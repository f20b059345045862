/* Three passes of the extended box of Gwosdek and others, "Theoretical Foundations of Gaussian Convolution by
 * Extended Box Filtering", 2011. */
#include "ops/filters/gaussian.h"

#define PASSES 3
/* Lines that are blurred side by side. */
#define LANES 16

typedef float Lanes[LANES];

typedef struct {
    float *cells;
    int length, n_lines;
    size_t along, between; /* cells from one of a line to the next, and from line to line */
    bool keep_slopes;
    int radius;
    double inner, outer; /* the weights of the cells within the radius, and of the two beyond it */
} Sweep;

static void choose_box(Sweep *sweep, double deviation)
{
    deviation = MIN(deviation, sweep->length);
    double variance = deviation * deviation / PASSES, radius = floor(0.5 * sqrt(12.0 * variance + 1.0) - 0.5);
    double rim = (2.0 * radius + 1.0) * (radius * (radius + 1.0) - 3.0 * variance) /
                 (6.0 * (variance - (radius + 1.0) * (radius + 1.0)));
    sweep->radius = (int)radius;
    sweep->inner = 1.0 / (2.0 * radius + 1.0 + 2.0 * rim);
    sweep->outer = rim * sweep->inner;
}

/* Fills `count` cells beyond one end, going outward; far ones repeat those that were filled before. */
static void continue_line(const Sweep *sweep, Lanes *edge, int outward, int count)
{
    for (int i = 1; i <= count; i++) {
        int turn = (i - 1) / (sweep->length - 1) * (sweep->length - 1);
        const float *pivot = edge[outward * turn], *image = edge[outward * (2 * turn - i)];
        for (int lane = 0; lane < LANES; lane++)
            edge[outward * i][lane] =
                sweep->keep_slopes ? pivot[lane] + (pivot[lane] - image[lane]) : image[lane];
    }
}

/* Cell I of the result is centred on cell I + radius + 1 of the source. */
MRN_VECTORIZED static void run_box(const Sweep *sweep, Lanes *restrict from, Lanes *restrict to, int count)
{
    int span = 2 * sweep->radius + 1;
    double sums[LANES] = {0}, inner = sweep->inner, outer = sweep->outer;
    for (int i = 1; i <= span; i++)
        for (int lane = 0; lane < LANES; lane++)
            sums[lane] += from[i][lane];
    for (int i = 0; i < count; i++) {
#pragma GCC unroll 1
        for (int lane = 0; lane < LANES; lane++) {
            double entering = from[i + span + 1][lane];
            to[i][lane] = (float)(inner * sums[lane] + outer * (from[i][lane] + entering));
            sums[lane] += entering - from[i + 1][lane];
        }
    }
}

static void blur_lines(int bundle, void *data)
{
    const Sweep *sweep = data;
    int lanes = MIN(LANES, sweep->n_lines - bundle * LANES), reach = sweep->radius + 1;
    int count = sweep->length + 2 * PASSES * reach;
    float *cells = sweep->cells + (size_t)bundle * LANES * sweep->between;
    g_autofree Lanes *room = g_new0(Lanes, 2 * (size_t)count);
    Lanes *from = room, *to = room + count, *line = from + PASSES * reach;
    for (int i = 0; i < sweep->length; i++)
        for (int lane = 0; lane < lanes; lane++)
            line[i][lane] = cells[(size_t)i * sweep->along + (size_t)lane * sweep->between];
    continue_line(sweep, line, -1, PASSES * reach);
    continue_line(sweep, line + sweep->length - 1, 1, PASSES * reach);
    for (int pass = 0; pass < PASSES; pass++) {
        count -= 2 * reach;
        run_box(sweep, from, to, count);
        Lanes *blurred = to;
        to = from;
        from = blurred;
    }
    for (int i = 0; i < sweep->length; i++)
        for (int lane = 0; lane < lanes; lane++)
            cells[(size_t)i * sweep->along + (size_t)lane * sweep->between] = from[i][lane];
}

bool mrn_gaussian_blur(MrnField *field, double deviation_x, double deviation_y, bool keep_slopes,
                       MrnProgress *progress, GError **error)
{
    Sweep sweeps[] = {
        {field->cells, field->width, field->height, 1, (size_t)field->width, keep_slopes},
        {field->cells, field->height, field->width, (size_t)field->width, 1, keep_slopes},
    };
    for (int axis = 0; axis < 2; axis++) {
        MrnProgress stage = mrn_progress_part(progress, 0.5 * axis, 0.5 * (axis + 1));
        choose_box(&sweeps[axis], axis ? deviation_y : deviation_x);
        if (!mrn_parallel_run((sweeps[axis].n_lines + LANES - 1) / LANES, blur_lines, &sweeps[axis], &stage,
                              error))
            return false;
    }
    return true;
}
