#include "tiles/blur.h"

#include "base/kernel.h"

/* Rows whose running sums are taken side by side, which hides the latency of each addition. */
#define LANES 4
#define BAND_ROWS 32

typedef struct {
    const MrnBoxBlur *blur;
    float *cells;
    const float *weights;
    int width, height;
    float share;
    int strip_columns;
} BoxPass;

void mrn_blur_box_clear(MrnBoxBlur *blur)
{
    g_clear_pointer(&blur->across, g_free);
}

/* `sums[x]` is the sum of the row's first x cells, and `shares[n]` is 1 / (2n + 1). */
MRN_INLINE void average_row(const double *sums, const double *shares, int width, int reach,
                            float *restrict means)
{
    for (int x = 0; x < reach; x++)
        means[x] = (float)(sums[2 * x + 1] * shares[x]);
    for (int x = width - reach; x < width; x++)
        means[x] = (float)((sums[width] - sums[2 * x + 1 - width]) * shares[width - 1 - x]);
    double share = shares[reach];
    for (int x = reach; x < width - reach; x++)
        means[x] = (float)((sums[x + reach + 1] - sums[x - reach]) * share);
}

MRN_VECTORIZED static void blur_across(int band, void *data)
{
    const BoxPass *pass = data;
    size_t width = pass->width;
    g_autofree double *sums = g_new(double, LANES *(width + 1));
    int reach = MIN(pass->blur->reach_x, (pass->width - 1) / 2);
    g_autofree double *shares = g_new(double, reach + 1);
    for (int each = 0; each <= reach; each++)
        shares[each] = 1.0 / (2 * each + 1);
    for (int top = band * BAND_ROWS; top < MIN((band + 1) * BAND_ROWS, pass->height); top += LANES) {
        const float *rows[LANES];
        double totals[LANES] = {0};
        for (int lane = 0; lane < LANES; lane++) {
            rows[lane] = pass->cells + MIN(top + lane, pass->height - 1) * width;
            sums[lane * (width + 1)] = 0.0;
        }
        for (size_t x = 0; x < width; x++)
#pragma GCC unroll 4
            for (int lane = 0; lane < LANES; lane++)
                sums[lane * (width + 1) + x + 1] = totals[lane] += rows[lane][x];
        for (int lane = 0; lane < MIN(LANES, pass->height - top); lane++)
            average_row(sums + lane * (width + 1), shares, pass->width, reach,
                        pass->blur->across + (top + lane) * width);
    }
}

MRN_VECTORIZED static void blur_down(int strip, void *data)
{
    const BoxPass *pass = data;
    size_t width = pass->width, left = (size_t)strip * pass->strip_columns;
    int count = (int)MIN((size_t)pass->strip_columns, width - left), first = 0, next = 0;
    const float *across = pass->blur->across + left;
    g_autofree double *sums = g_new0(double, count);
    float share = pass->share;
    for (int y = 0; y < pass->height; y++) {
        int reach = MIN(pass->blur->reach_y, MIN(y, pass->height - 1 - y));
        for (; next <= y + reach; next++)
            for (int x = 0; x < count; x++)
                sums[x] += across[next * width + x];
        for (; first < y - reach; first++)
            for (int x = 0; x < count; x++)
                sums[x] -= across[first * width + x];

        double each = 1.0 / (2 * reach + 1);
        float *restrict cells = pass->cells + y * width + left;
        const float *weights = pass->weights + y * width + left;
        for (int x = 0; x < count; x++) {
            float moved = cells[x] + ((float)(sums[x] * each) - cells[x]) * (share * weights[x]);
            cells[x] = weights[x] > 0.0f ? moved : cells[x];
        }
    }
}

void mrn_blur_box(MrnBoxBlur *blur, float *cells, const float *weights, int width, int height, float share)
{
    size_t count = (size_t)width * (size_t)height;
    if (count > blur->room) {
        blur->room = count + count / 16;
        g_free(blur->across);
        blur->across = g_new(float, blur->room);
    }
    BoxPass pass = {.blur = blur, .weights = weights, .width = width, .height = height, .share = share};
    pass.cells = cells;
    mrn_parallel_for((pass.height + BAND_ROWS - 1) / BAND_ROWS, blur_across, &pass);
    /* Strips as wide as the cores allow, since memory is quickest along rows. */
    pass.strip_columns = (pass.width / mrn_parallel_get_threads() + 16) / 16 * 16;
    mrn_parallel_for((pass.width + pass.strip_columns - 1) / pass.strip_columns, blur_down, &pass);
}

double mrn_blur_box_at(const double *sums, int length, int index, double reach)
{
    reach = MIN(reach, MIN(index, length - 1 - index));
    double rim = reach - floor(reach);
    int inner = (int)reach, outer = (int)ceil(reach);
    return ((1.0 - rim) * (sums[index + inner + 1] - sums[index - inner]) +
            rim * (sums[index + outer + 1] - sums[index - outer])) /
           (2.0 * reach + 1.0);
}
