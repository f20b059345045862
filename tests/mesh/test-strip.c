#include "mesh/strip.h"

#include <glib.h>

/* Each cell must get its north-west and its south-east half once, counter-clockwise from above. */
static void check_strip(int columns, int rows, int stride)
{
    size_t count = mrn_strip_count_indices(columns, rows), triangles = 0;
    g_assert_cmpuint(count, ==, (rows - 1) * (2 * columns + 2) - 2);
    g_autofree uint32_t *indices = g_new(uint32_t, count);
    g_autofree int *halves = g_new0(int, (size_t)2 * columns * rows);
    mrn_strip_fill(indices, columns, rows, stride);
    for (size_t i = 0; i + 2 < count; i++) {
        const uint32_t corners[3] = {indices[i + i % 2], indices[i + 1 - i % 2], indices[i + 2]};
        if (corners[0] == corners[1] || corners[1] == corners[2] || corners[0] == corners[2])
            continue;
        int x[3], y[3];
        for (int corner = 0; corner < 3; corner++) {
            x[corner] = (int)corners[corner] % stride;
            y[corner] = (int)corners[corner] / stride;
        }
        /* Rows run south, so counter-clockwise is a negative area. */
        g_assert_cmpint((x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]), ==, -1);
        int east = x[0] + x[1] + x[2], south = y[0] + y[1] + y[2];
        g_assert_cmpint(east % 3, ==, south % 3);
        g_assert_true(east / 3 < columns - 1 && south / 3 < rows - 1);
        g_assert_cmpint(halves[2 * (south / 3 * columns + east / 3) + east % 3 / 2]++, ==, 0);
        triangles++;
    }
    g_assert_cmpuint(triangles, ==, 2 * (columns - 1) * (rows - 1));
    g_assert_cmpuint(triangles, ==, mrn_strip_count_triangles(columns, rows));
    for (int row = 0; row < rows - 1; row++)
        g_assert_cmpuint(indices[mrn_strip_row_start(columns, row) + 1], ==, (row + 1) * stride);
}

static void test_triangles(void)
{
    check_strip(2, 2, 2);
    check_strip(2, 9, 2);
    check_strip(8, 8, 8);
    check_strip(7, 4, 20);
}

static void test_largest(void)
{
    g_assert_cmpuint(mrn_strip_count_indices(32769, 32769), ==, 2147614718);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/strip/triangles", test_triangles);
    g_test_add_func("/strip/largest", test_largest);
    return g_test_run();
}
