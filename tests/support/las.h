/* Point clouds as LAS files, in millimetres from 1000 east and 2000 north. */
#pragma once

#include <glib.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    double x, y, z;
    int kind;
} LasPoint;

static inline void las_put(GByteArray *bytes, size_t at, uint64_t number, size_t size)
{
    number = GUINT64_TO_LE(number);
    memcpy(bytes->data + at, &number, size);
}

/* Version 1.2 below format 6, else 1.4. `record` is one of LASF_Projection's, of that `kind`, or NULL. */
static inline GBytes *las_encode(const LasPoint *points, size_t count, int format, int kind,
                                 const void *record, size_t size)
{
    size_t head = format < 6 ? 227 : 375, start = head + (record ? 54 + size : 0), length = 70;
    GByteArray *bytes = g_byte_array_new_take(g_malloc0(start + count * length), start + count * length);
    las_put(bytes, 0, 0x4653414C, 4);
    las_put(bytes, 24, format < 6 ? 0x201 : 0x401, 2);
    las_put(bytes, 94, head, 2);
    las_put(bytes, 96, start, 4);
    las_put(bytes, 100, record != NULL, 4);
    las_put(bytes, 104, (uint64_t)format, 1);
    las_put(bytes, 105, length, 2);
    las_put(bytes, format < 6 ? 107 : 247, count, 4);
    const double numbers[] = {0.001, 0.001, 0.001, 1000, 2000, 0};
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++) {
        uint64_t bits;
        memcpy(&bits, &numbers[i], sizeof bits);
        las_put(bytes, 131 + 8 * i, bits, 8);
    }
    if (record) {
        memcpy(bytes->data + head + 2, "LASF_Projection", 16);
        las_put(bytes, head + 18, (uint64_t)kind, 2);
        las_put(bytes, head + 20, size, 2);
        memcpy(bytes->data + head + 54, record, size);
    }
    for (size_t i = 0, at = start; i < count; i++, at += length) {
        las_put(bytes, at, (uint64_t)llround(points[i].x * 1000), 4);
        las_put(bytes, at + 4, (uint64_t)llround(points[i].y * 1000), 4);
        las_put(bytes, at + 8, (uint64_t)llround(points[i].z * 1000), 4);
        las_put(bytes, at + (format < 6 ? 15 : 16), (uint64_t)points[i].kind, 1);
    }
    return g_byte_array_free_to_bytes(bytes);
}
