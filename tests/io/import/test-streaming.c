/* Files whose tiles do not fit in the store's budget, and files of the longest side. */
#include "exported.h"
#include "support/samples.h"
#include "tiles/store.h"

#include <zlib.h>

#define BUDGET ((uint64_t)MRN_LEAST_MEGABYTES << 20)
/* Even so, the tiles take twice the budget. */
#define ROWS 3

static void test_the_longest_side(void)
{
    static const char *const paths[] = {"a.png", "a.r32", "a.exr", "a.asc"};
    g_autoptr(MrnTerrain) wide = ground_plane(MRN_MAX_SIDE, ROWS, 0, 0.5f, 1);
    wide->range_max = 65535 / 2.0;
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        export_as(wide, paths[i], "");
        mrn_store_set_budget(BUDGET);
        g_autoptr(MrnTerrain) terrain = samples_open(paths[i], "", NULL);
        mrn_store_set_budget(MRN_AUTOMATIC_BUDGET);
        g_assert_true(terrain->width == MRN_MAX_SIDE && terrain->height == ROWS);
        for (int x = 0; x < MRN_MAX_SIDE - 10; x += 97)
            g_assert_cmpfloat_with_epsilon(mrn_grid_get_float(terrain->heights, x, 2), 0.5 * x + 2, 0.3);
    }
}

/* Ten megabytes, which is more than is unpacked in memory. */
static const char *save_large_gzip(void)
{
    gzFile file = gzopen("large.pgm.gz", "wb1");
    gzputs(file, "P5 2560 4096 255\n");
    uint8_t row[2560];
    for (int y = 0; y < 4096; y++)
        gzwrite(file, memset(row, y % 251, sizeof row), sizeof row);
    g_assert_cmpint(gzclose(file), ==, Z_OK);
    return "large.pgm.gz";
}

static void test_a_large_member_waits_on_disk(void)
{
    mrn_store_set_budget(BUDGET);
    g_autoptr(MrnTerrain) terrain = samples_open(save_large_gzip(), "height-range=0:255", NULL);
    g_assert_cmpuint(mrn_store_get_usage().in_swap, >, 0);
    for (int y = 0; y < terrain->height; y++)
        g_assert_cmpfloat(mrn_grid_get_float(terrain->heights, 2559, y), ==, y % 251);
    g_assert_cmpint(scratch_count_entries("swap"), ==, 0);
    mrn_store_set_budget(MRN_AUTOMATIC_BUDGET);

    g_setenv("MORAINE_SWAP", "large.pgm.gz/no-folder", true);
    samples_assert_refused("large.pgm.gz", "", "cannot be unpacked in large.pgm.gz/no-folder");
    g_setenv("MORAINE_SWAP", "swap", true);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_setenv("MORAINE_SWAP", "swap", true);
    g_test_add_func("/streaming/the-longest-side", test_the_longest_side);
    g_test_add_func("/streaming/a-large-member-waits-on-disk", test_a_large_member_waits_on_disk);
    return g_test_run();
}
