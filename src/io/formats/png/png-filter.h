/* The filters of PNG, which predict each byte from the pixels to its left and above. */
#pragma once

#include "base/kernel.h"

#include <glib.h>
#include <stdlib.h>

enum {
    MRN_PNG_NONE,
    MRN_PNG_SUB,
    MRN_PNG_UP,
    MRN_PNG_AVERAGE,
    MRN_PNG_PAETH,
    MRN_PNG_N_FILTERS
};

/* Free of branches, so that the filter may differ from one lane of a vector to the next. */
MRN_INLINE uint8_t mrn_png_predict(int16_t filter, int16_t left, int16_t up, int16_t corner)
{
    int16_t from_left = (int16_t)abs(up - corner), from_up = (int16_t)abs(left - corner);
    int16_t from_corner = (int16_t)abs(left + up - 2 * corner);
    int16_t other = from_up <= from_corner ? up : corner;
    int16_t paeth = from_left <= MIN(from_up, from_corner) ? left : other;
    /* Sub, Up and Average are 1, 2 and 3: a bit for each neighbour. */
    int16_t sum = (int16_t)((left & -(filter & 1)) + (up & -(filter >> 1)));
    int16_t simple = filter == MRN_PNG_AVERAGE ? (int16_t)(sum >> 1) : sum;
    return (uint8_t)(filter == MRN_PNG_PAETH ? paeth : simple);
}

#define MRN_PNG_WAVE_ROWS 32

/* Undoes the filters of one picture, from the top down. */
typedef struct MrnPngWave MrnPngWave;

/* `pixel_bytes` is 1, 2, 3, 4, 6 or 8. */
MrnPngWave *mrn_png_wave_new(int width, int pixel_bytes);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnPngWave, g_free)

/* The next `count` lines, in place: each is a filter's number and a row. Only the last call may have fewer
 * than MRN_PNG_WAVE_ROWS. */
void mrn_png_wave_unfilter(MrnPngWave *wave, uint8_t *lines, int count);
