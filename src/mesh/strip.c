#include "mesh/strip.h"

size_t mrn_strip_row_start(int columns, int row)
{
    return (size_t)row * (2 * (size_t)columns + 2);
}

size_t mrn_strip_count_indices(int columns, int rows)
{
    return mrn_strip_row_start(columns, rows - 1) - 2;
}

size_t mrn_strip_count_triangles(int columns, int rows)
{
    return 2 * (size_t)(columns - 1) * (size_t)(rows - 1);
}

void mrn_strip_fill(uint32_t *indices, int columns, int rows, int stride)
{
    for (int row = 0; row < rows - 1; row++) {
        uint32_t north = (uint32_t)row * (uint32_t)stride, south = north + (uint32_t)stride;
        if (row > 0)
            *indices++ = north;
        for (uint32_t column = 0; column < (uint32_t)columns; column++) {
            *indices++ = north + column;
            *indices++ = south + column;
        }
        if (row < rows - 2)
            *indices++ = south + (uint32_t)columns - 1;
    }
}
