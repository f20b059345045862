/* A grid of vertices as one indexed triangle strip. Rows are joined by two repeated indices, whose
 * triangles have no area. Seen from above, triangles wind counter-clockwise, and each cell is split from
 * its south-west corner to its north-east one. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* The length of the strip over `columns` x `rows` vertices: (rows - 1)(2 columns + 2) - 2. */
size_t mrn_strip_count_indices(int columns, int rows);

/* Its triangles, without the degenerate ones. */
size_t mrn_strip_count_triangles(int columns, int rows);

/* The index at which the cells south of vertex row `row` start. They take 2 x `columns` indices. */
size_t mrn_strip_row_start(int columns, int row);

/* Writes the strip over vertices that are numbered row after row, `stride` apart from one row to the next. */
void mrn_strip_fill(uint32_t *indices, int columns, int rows, int stride);
