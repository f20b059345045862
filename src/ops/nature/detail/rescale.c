#include "ops/nature/detail/rescale.h"

/* The standard deviation of the ground that a surveyed sample stands for, in the survey's cells, and how many
 * of those deviations count. */
#define FOOTPRINT 0.375
#define DEVIATIONS 3.0

/* The cells that make each new one, along one axis. */
typedef struct {
    int count;
    int *firsts;
    float *weights; /* `count` for each new cell */
} Kernel;

static void clear_kernel(Kernel *kernel)
{
    g_free(kernel->firsts);
    g_free(kernel->weights);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Kernel, clear_kernel)

/* Both take a distance in parts of the kernel's reach. */
static double spline(double distance)
{
    double outer = 2.0 - 2.0 * distance, inner = MAX(outer - 1.0, 0.0);
    return outer * outer * outer - 4.0 * inner * inner * inner;
}

static double bell(double distance)
{
    /* Close to a Gaussian, in arithmetic that is the same everywhere. */
    double value = 1.0 - 0.5 * DEVIATIONS * DEVIATIONS * distance * distance / 64.0;
    for (int i = 0; i < 6; i++)
        value *= value;
    return value;
}

static Kernel make_kernel(int from, int to, double (*shape)(double), double reach)
{
    Kernel kernel = {from == to ? 1 : MIN((int)ceil(2.0 * reach), from), g_new(int, to)};
    kernel.weights = g_new0(float, (size_t)to *(size_t)kernel.count);
    for (int index = 0; index < to; index++) {
        double position = (double)index * (from - 1) / (to - 1), total = 0;
        int start = from == to ? index : (int)floor(position - reach) + 1;
        int end = from == to ? index + 1 : (int)ceil(position + reach);
        int first = kernel.firsts[index] = CLAMP(start, 0, from - kernel.count);
        float *weights = kernel.weights + (size_t)index * (size_t)kernel.count;
        for (int cell = start; cell < end; cell++)
            total += shape(fabs(cell - position) / reach);
        for (int cell = start; cell < end; cell++) {
            float weight = (float)(shape(fabs(cell - position) / reach) / total);
            /* Beyond the edge the ground goes on as its own image turned about the edge cell. */
            int edge = CLAMP(cell, 0, from - 1) - first, image = 2 * edge - (cell - first);
            weights[CLAMP(edge, 0, kernel.count - 1)] += 2.0f * weight;
            weights[CLAMP(image, 0, kernel.count - 1)] -= weight;
        }
    }
    return kernel;
}

typedef struct {
    const MrnField *from;
    MrnField *to;
    const Kernel *kernel;
    float gain;
} Filtering;

MRN_VECTORIZED static void add_across(int y, void *data)
{
    const Filtering *job = data;
    const Kernel kernel = *job->kernel;
    const float *from = mrn_field_row(job->from, y);
    float *restrict to = mrn_field_row(job->to, y);
    int width = job->to->width;
    for (int tap = 0; tap < kernel.count; tap++)
        for (int x = 0; x < width; x++)
            to[x] += kernel.weights[x * kernel.count + tap] * from[kernel.firsts[x] + tap];
}

MRN_VECTORIZED static void add_down(int y, void *data)
{
    const Filtering *job = data;
    const Kernel kernel = *job->kernel;
    float *restrict to = mrn_field_row(job->to, y);
    int width = job->to->width;
    for (int tap = 0; tap < kernel.count; tap++) {
        const float *from = mrn_field_row(job->from, kernel.firsts[y] + tap);
        float weight = job->gain * kernel.weights[y * kernel.count + tap];
        for (int x = 0; x < width; x++)
            to[x] += weight * from[x];
    }
}

void mrn_rescale_add(const MrnField *coarse, float gain, MrnField *fine)
{
    g_auto(Kernel) across = make_kernel(coarse->width, fine->width, spline, 2.0);
    g_auto(Kernel) down = make_kernel(coarse->height, fine->height, spline, 2.0);
    g_auto(MrnField) wide = mrn_field_make(fine->width, coarse->height);
    mrn_field_each_row(wide.width, wide.height, add_across, &(Filtering){coarse, &wide, &across});
    mrn_field_each_row(fine->width, fine->height, add_down, &(Filtering){&wide, fine, &down, gain});
}

static Kernel make_footprint(int from, int to)
{
    return make_kernel(from, to, bell, DEVIATIONS * FOOTPRINT * (from - 1) / (to - 1));
}

MrnField mrn_rescale_shrink(const MrnField *fine, int width, int height)
{
    g_auto(Kernel) across = make_footprint(fine->width, width);
    g_auto(Kernel) down = make_footprint(fine->height, height);
    g_auto(MrnField) wide = mrn_field_make(fine->width, height);
    MrnField coarse = mrn_field_make(width, height);
    mrn_field_each_row(fine->width * down.count, height, add_down, &(Filtering){fine, &wide, &down, 1.0f});
    mrn_field_each_row(fine->width, height, add_across, &(Filtering){&wide, &coarse, &across});
    return coarse;
}
