#include "tiles/blur.h"

#include "base/kernel.h"

MRN_INLINE float weigh(float before, float here, float after)
{
    return 0.5f * here + 0.25f * (before + after);
}

MRN_INLINE void weigh_lines(const float *before, const float *here, const float *after, int count,
                            float *restrict blurred)
{
    for (int i = 0; i < count; i++)
        blurred[i] = weigh(before[i], here[i], after[i]);
}

void mrn_blur_binomial(float *cells, int width, int height)
{
    size_t stride = (size_t)width;
    g_autofree float *across = g_new(float, stride *(size_t)height);
    for (int y = 0; y < height; y++) {
        const float *row = cells + y * stride;
        for (int x = 0; x < width; x++)
            across[y * stride + x] = weigh(row[MAX(x - 1, 0)], row[x], row[MIN(x + 1, width - 1)]);
    }
    for (int y = 0; y < height; y++)
        weigh_lines(across + MAX(y - 1, 0) * stride, across + y * stride,
                    across + MIN(y + 1, height - 1) * stride, width, cells + y * stride);
}

MRN_VECTORIZED void mrn_blur_binomial_row(const float *cells, int width, int height, int y, int stride,
                                          float *blurred)
{
    size_t down = (size_t)MIN(stride, MIN(y, height - 1 - y)) * (size_t)width;
    const float *row = cells + (size_t)y * (size_t)width;
    g_autofree float *line = g_new(float, width);
    weigh_lines(row - down, row, row + down, width, line);
    if (width > 2 * stride)
        weigh_lines(line, line + stride, line + 2 * stride, width - 2 * stride, blurred + stride);
    for (int x = 0; x < stride && 2 * x < width; x++) {
        int mirror = width - 1 - x;
        blurred[x] = weigh(line[0], line[x], line[2 * x]);
        blurred[mirror] = weigh(line[width - 1], line[mirror], line[mirror - x]);
    }
}
