/* The look at a PLY's header and an STL's end that comes before assimp, and the drawing of any triangles. */
#include "fuzz/decode.h"
#include "fuzz/fuzz.h"
#include "io/import/surfaces/facets.h"

#include <string.h>

/* No sample lies above or below all three corners. */
static void draw_triangle(GBytes *input)
{
    uint32_t numbers[6] = {0};
    size_t size = g_bytes_get_size(input);
    if (size < sizeof numbers)
        return;
    memcpy(numbers, (const char *)g_bytes_get_data(input, NULL) + size - sizeof numbers, sizeof numbers);
    MrnSpot corners[3];
    for (int i = 0; i < 3; i++)
        corners[i] = (MrnSpot){MRN_LEAST_SPOT + (int32_t)(numbers[2 * i] >> 2),
                               MRN_LEAST_SPOT + (int32_t)(numbers[2 * i + 1] >> 2), (float)i};
    float samples[16 * 16] = {0};
    mrn_facet_draw(corners[0], corners[1], corners[2], (MrnRect){0, 0, 16, 16}, samples);
    for (size_t i = 0; i < G_N_ELEMENTS(samples); i++)
        g_assert(samples[i] >= 0 && samples[i] <= 2);
}

static bool read_unless_assimp_runs(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    decoding->progress = &(MrnProgress){.cancelled = true};
    return mrn_mesh_read(source, decoding, error);
}

void fuzz_input(GBytes *input)
{
    draw_triangle(input);
    fuzz_decode("a.stl", input, read_unless_assimp_runs, &(MrnImportOptions){0});
}

void fuzz_make_seeds(GPtrArray *seeds)
{
    static const char *const texts[] = {
        "ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nend_header\n0\n",
        "ply\r\nformat binary_little_endian 1.0\r\nelement face 1\r\nproperty list uchar int "
        "vertex_indices\r\nend_header\r\n3aaaabbbbcccc",
        "solid a\nendsolid a\n",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_ptr_array_add(seeds, g_bytes_new_static(texts[i], strlen(texts[i])));
}
