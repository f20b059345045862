#include "ops/nature/field.h"
#include "ops/nature/water/lakes.h"
#include "support/trial.h"

/* Tall enough for several bands. */
#define WIDTH 61
#define HEIGHT 200
#define CELLS (WIDTH * HEIGHT)

static MrnField make_noise(void)
{
    MrnField heights = mrn_field_make(WIDTH, HEIGHT);
    g_autoptr(GRand) dice = g_rand_new_with_seed(5);
    for (int i = 0; i < CELLS; i++)
        heights.cells[i] = (float)g_rand_int_range(dice, 0, 40);
    return heights;
}

static MrnDrainage *connect_lakes(const MrnField *heights)
{
    MrnDrainage *drainage = mrn_drainage_new(WIDTH, HEIGHT, 2, 3);
    mrn_drainage_route(drainage, heights->cells, -INFINITY, 0, 0);
    g_assert_true(mrn_lakes_connect(drainage, heights->cells, NULL, NULL));
    return drainage;
}

static void test_areas_match_a_walk(void)
{
    g_auto(MrnField) heights = make_noise();
    g_autoptr(MrnDrainage) drainage = connect_lakes(&heights);
    g_autofree int32_t *areas = g_new0(int32_t, CELLS);
    for (int32_t start = 0; start < CELLS; start++)
        for (int32_t cell = start, steps = 0;; cell = mrn_drainage_receiver(drainage, cell)) {
            areas[cell]++;
            g_assert_cmpint(steps++, <, CELLS);
            if (drainage->directions[cell] == MRN_DIRECTION_OUTLET)
                break;
        }
    g_assert_cmpmem(areas, CELLS * sizeof *areas, drainage->areas, CELLS * sizeof *areas);
}

/* Covers everything with water, and lets it run off until nothing changes. */
static MrnField fill_slowly(const MrnField *heights)
{
    MrnField water = mrn_field_copy(heights);
    for (int y = 1; y < HEIGHT - 1; y++)
        for (int x = 1; x < WIDTH - 1; x++)
            water.cells[y * WIDTH + x] = INFINITY;
    for (bool running = true; running;) {
        running = false;
        for (int cell = WIDTH + 1; cell < CELLS - WIDTH - 1; cell++)
            for (int i = 0; i < 9; i++) {
                float level =
                    mrn_max(heights->cells[cell], water.cells[cell + (i / 3 - 1) * WIDTH + i % 3 - 1]);
                running |= level < water.cells[cell];
                water.cells[cell] = mrn_min(water.cells[cell], level);
            }
    }
    return water;
}

static void test_lakes_rise_to_their_passes(void)
{
    g_auto(MrnField) heights = make_noise();
    g_auto(MrnField) expected = fill_slowly(&heights);
    g_autoptr(MrnDrainage) drainage = connect_lakes(&heights);
    mrn_lakes_fill(drainage, heights.cells, 0);
    g_assert_cmpmem(heights.cells, CELLS * sizeof(float), expected.cells, CELLS * sizeof(float));
}

static void test_breaching_only_cuts(void)
{
    g_auto(MrnField) before = make_noise();
    g_auto(MrnField) heights = make_noise();
    g_autoptr(MrnDrainage) drainage = connect_lakes(&heights);
    mrn_lakes_breach(drainage, heights.cells, 0.001f, 0);
    for (int32_t cell = 0; cell < CELLS; cell++) {
        g_assert_cmpfloat(heights.cells[cell], <=, before.cells[cell]);
        g_assert_cmpfloat(heights.cells[cell], >=, 0);
        g_assert_cmpfloat(heights.cells[mrn_drainage_receiver(drainage, cell)], <=, heights.cells[cell]);
    }
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/drainage/areas-match-a-walk", test_areas_match_a_walk);
    g_test_add_func("/drainage/lakes-rise-to-their-passes", test_lakes_rise_to_their_passes);
    g_test_add_func("/drainage/breaching-only-cuts", test_breaching_only_cuts);
    return g_test_run();
}
