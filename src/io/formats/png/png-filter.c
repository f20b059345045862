/* A pixel needs the one to its left, so a row cannot be unfiltered with vectors. A diagonal can: with each
 * row one pixel behind the row above, a step across a band needs only the two steps before it. */
#include "io/formats/png/png-filter.h"

#include <string.h>

#define ROWS MRN_PNG_WAVE_ROWS
#define WIDEST_PIXEL 8
/* Steps that are gathered, unfiltered and put back while they are in the cache. */
#define STEPS 64

struct MrnPngWave {
    int width, pixel_bytes;
    uint8_t above[]; /* the last row of the band before */
};

MrnPngWave *mrn_png_wave_new(int width, int pixel_bytes)
{
    MrnPngWave *wave = g_malloc0(sizeof *wave + (size_t)width * (size_t)pixel_bytes);
    wave->width = width;
    wave->pixel_bytes = pixel_bytes;
    return wave;
}

/* Copies between a row and its slot of the diagonals, where its pixel `x` belongs to the first step. */
MRN_INLINE void exchange(uint8_t *row, int width, int x, uint8_t *slot, int pixel, gboolean gather)
{
    int end = MIN(STEPS, width - x);
#pragma GCC unroll 8
    for (int step = MAX(0, -x); step < end; step++) {
        uint8_t *cell = slot + step * (ROWS + 1) * pixel, *sample = row + (x + step) * pixel;
        memcpy(gather ? cell : sample, gather ? sample : cell, (size_t)pixel);
    }
}

MRN_INLINE void take_step(uint8_t *restrict now, const uint8_t *restrict last,
                          const uint8_t *restrict earlier, const int16_t *filters, int pixel)
{
    for (int i = 0; i < ROWS * pixel; i++)
        now[pixel + i] += mrn_png_predict(filters[i], last[pixel + i], last[i], earlier[i]);
}

/* `pixel` is a constant wherever this is inlined. A diagonal has a slot for the row above, then one a row. */
MRN_INLINE void unfilter(MrnPngWave *wave, uint8_t *lines, int count, int pixel)
{
    int width = wave->width, size = (ROWS + 1) * pixel, line_bytes = width * pixel + 1;
    int16_t filters[ROWS * WIDEST_PIXEL] = {0};
    for (int i = 0; i < count * pixel; i++)
        filters[i] = lines[i / pixel * line_bytes];
    /* Slots left of the picture stay zero, as the filters require. Those right of it are never used. */
    uint8_t diagonals[(2 + STEPS) * (ROWS + 1) * WIDEST_PIXEL] = {0}, *steps = diagonals + 2 * size;

    for (int x = 0; x < width + count; x += STEPS) {
        exchange(wave->above, width, x, steps, pixel, TRUE);
        for (int y = 0; y < count; y++)
            exchange(lines + y * line_bytes + 1, width, x - 1 - y, steps + (y + 1) * pixel, pixel, TRUE);
        for (uint8_t *now = steps; now < steps + STEPS * size; now += size)
            take_step(now, now - size, now - 2 * size, filters, pixel);
        for (int y = 0; y < count; y++)
            exchange(lines + y * line_bytes + 1, width, x - 1 - y, steps + (y + 1) * pixel, pixel, FALSE);
        memcpy(diagonals, diagonals + STEPS * size, 2 * (size_t)size);
    }
    memcpy(wave->above, lines + (count - 1) * line_bytes + 1, (size_t)line_bytes - 1);
}

MRN_VECTORIZED static void unfilter_any(MrnPngWave *wave, uint8_t *lines, int count)
{
    if (wave->pixel_bytes == 1)
        unfilter(wave, lines, count, 1);
    else if (wave->pixel_bytes == 2)
        unfilter(wave, lines, count, 2);
    else if (wave->pixel_bytes == 3)
        unfilter(wave, lines, count, 3);
    else if (wave->pixel_bytes == 4)
        unfilter(wave, lines, count, 4);
    else if (wave->pixel_bytes == 6)
        unfilter(wave, lines, count, 6);
    else
        unfilter(wave, lines, count, WIDEST_PIXEL);
}

void mrn_png_wave_unfilter(MrnPngWave *wave, uint8_t *lines, int count)
{
    unfilter_any(wave, lines, count);
}
