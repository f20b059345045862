#include "terrain/detail-texture.h"

#include <stdlib.h>

#define SIDE MRN_TEXTURE_SIZE

/* The summed difference between a line of pixels and the next; `step` and `next` are in pixels. */
static int measure_seam(const uint8_t *pixels, int line, int step, int next)
{
    int sum = 0;
    for (int i = 0; i < 4 * SIDE; i++) {
        int along = i / 4 * step * 4 + i % 4;
        sum += abs(pixels[4 * line * next + along] - pixels[4 * ((line + 1) % SIDE) * next + along]);
    }
    return sum;
}

static void test_patterns_tile_and_match_their_average(void)
{
    for (int pattern = 0; pattern < MRN_N_PATTERNS; pattern++) {
        MrnMaterial material = {.pattern = pattern, .tint = 0xffffff};
        g_autoptr(GBytes) texture = mrn_material_dup_texture(&material);
        const uint8_t *pixels = g_bytes_get_data(texture, NULL);
        for (int step = 1; step <= SIDE; step *= SIDE) {
            int worst = 0;
            for (int line = 0; line < SIDE - 1; line++) {
                int seam = measure_seam(pixels, line, step, SIDE / step);
                worst = MAX(worst, seam);
            }
            g_assert_cmpint(measure_seam(pixels, SIDE - 1, step, SIDE / step), <=, worst);
        }
        float stated[3], measured[3];
        mrn_material_average_color(&material, stated);
        material.texture = texture;
        material.tint = 0xff80ff;
        mrn_material_average_color(&material, measured);
        g_assert_cmpfloat_with_epsilon(measured[0], stated[0], 0.004);
        g_assert_cmpfloat_with_epsilon(measured[1], stated[1] * 128.0 / 255.0, 0.004);
        g_assert_cmpfloat_with_epsilon(measured[2], stated[2], 0.004);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/detail-texture/patterns", test_patterns_tile_and_match_their_average);
    return g_test_run();
}
