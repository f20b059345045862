/* Point clouds, and the triangles that join them. */
#include "fuzz/decode.h"
#include "fuzz/fuzz.h"
#include "support/las.h"

void fuzz_input(GBytes *input)
{
    fuzz_decode("a.las", input, mrn_las_read, &(MrnImportOptions){0});
}

void fuzz_make_seeds(GPtrArray *seeds)
{
    LasPoint points[12] = {{0, 0, 5, 2}, {9, 0, 6, 2},    {0, 1, 7, 2},
                           {9, 1, 8, 2}, {3, 0.5, 20, 5}, {4, 0.25, -9, 7}};
    const uint16_t keys[] = {1, 1, 0, 2, 3076, 0, 1, 9002, 4099, 0, 1, 9003};
    g_ptr_array_add(seeds, las_encode(points, 6, 1, 34735, keys, sizeof keys));
    for (int i = 0; i < 12; i++)
        points[i] = (LasPoint){i, i * i % 5 / 4.0, i, 1};
    g_ptr_array_add(seeds, las_encode(points, 12, 6, 2112, "LOCAL_CS[\"a\"]", 14));
}
