/* What an overview answers is what the tiles hold, however old it is. */
#include "tiles/overview.h"

/* Just enough tiles, and sides that no step divides. */
#define WIDTH 5003
#define HEIGHT 907

static void scribble(MrnGrid *grid, MrnRect rect, GRand *random)
{
    size_t count = mrn_rect_area(rect);
    g_autofree float *cells = g_new(float, count);
    uint32_t state = g_rand_int(random);
    for (size_t i = 0; i < count; i++) {
        state = state * 1664525u + 1013904223u;
        cells[i] = (float)(state >> 16) / 64.0f;
    }
    mrn_grid_write(grid, rect, cells);
}

static MrnRect draw_rect(GRand *random)
{
    int x = g_rand_int_range(random, -100, WIDTH), y = g_rand_int_range(random, -100, HEIGHT);
    MrnRect rect = {x, y, x + g_rand_int_range(random, 101, 400), y + g_rand_int_range(random, 101, 400)};
    return mrn_rect_intersect(rect, (MrnRect){0, 0, WIDTH, HEIGHT});
}

static float cell_at(const MrnGrid *grid, int x, int y)
{
    return *(const float *)mrn_grid_get_cell(grid, x, y);
}

static void assert_reads_the_tiles(const MrnGrid *grid, int step)
{
    MrnLattice at = {-step, -step, WIDTH / step + 4, HEIGHT / step + 4, step};
    size_t count = mrn_lattice_count(at);
    g_autofree float *cells = g_new(float, 3 * count);
    float *east = cells + count, *south = east + count;
    mrn_grid_read_lattice(grid, at, cells);
    mrn_grid_read_differences(grid, at, east, south);
    for (size_t i = 0; i < count; i++) {
        int x = at.x + (int)(i % at.columns) * step, y = at.y + (int)(i / at.columns) * step;
        g_assert_cmpfloat(cells[i], ==, cell_at(grid, x, y));
        if (x < 0 || y < 0 || x >= WIDTH || y >= HEIGHT)
            continue;
        g_assert_cmpfloat(east[i], ==, cell_at(grid, x + 1, y) - cell_at(grid, x - 1, y));
        g_assert_cmpfloat(south[i], ==, cell_at(grid, x, y + 1) - cell_at(grid, x, y - 1));
    }
}

static void assert_same_bounds(const MrnBoundsTree *found, const MrnGrid *grid)
{
    /* A grid that shares the tiles and not the overview. */
    g_autoptr(MrnGrid) stranger = mrn_grid_new(WIDTH, HEIGHT, MRN_CELL_FLOAT);
    for (int row = 0; row < grid->tiles_down; row++)
        for (int column = 0; column < grid->tiles_across; column++)
            mrn_grid_share_tile(stranger, grid, column, row);
    MrnBoundsTree *expected = mrn_bounds_tree_new(WIDTH, HEIGHT);
    mrn_bounds_tree_refresh(expected, stranger, mrn_grid_bounds(grid), 0, expected->top + 1);
    for (int level = 0; level <= expected->top; level++) {
        g_assert_true(mrn_grid_equal(found->levels[level].low, expected->levels[level].low));
        g_assert_true(mrn_grid_equal(found->levels[level].high, expected->levels[level].high));
        g_assert_true(mrn_grid_equal(found->levels[level].error, expected->levels[level].error));
    }
    mrn_bounds_tree_free(expected);
}

static void test_it_follows_edits(void)
{
    static const int steps[] = {8, 24, 32, 128, 512};
    g_autoptr(GRand) random = g_rand_new_with_seed(4);
    g_autoptr(MrnGrid) grid = mrn_grid_new(WIDTH, HEIGHT, MRN_CELL_FLOAT);
    scribble(grid, mrn_grid_bounds(grid), random);
    g_autoptr(MrnGrid) undone = mrn_grid_copy(grid);
    for (int round = 0; round < 10; round++) {
        int step = steps[round % G_N_ELEMENTS(steps)];
        for (int i = 0; i < 5; i++)
            scribble(grid, draw_rect(random), random);
        assert_reads_the_tiles(grid, step);
        g_autoptr(MrnOverview) overview = mrn_overview_update(grid, NULL);
        assert_reads_the_tiles(grid, step);
        assert_reads_the_tiles(undone, step);
        if (round % 5 == 4)
            assert_same_bounds(mrn_overview_get_bounds(overview), grid);
    }
}

static void test_small_grids_have_none(void)
{
    g_autoptr(MrnGrid) grid = mrn_grid_new(2049, 2049, MRN_CELL_FLOAT);
    g_assert_null(mrn_overview_update(grid, NULL));
    g_assert_cmpint(mrn_overview_choose_step(grid, 13, 1), ==, 13);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/overview/it-follows-edits", test_it_follows_edits);
    g_test_add_func("/overview/small-grids-have-none", test_small_grids_have_none);
    return g_test_run();
}
