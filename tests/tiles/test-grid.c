#include "support/ground.h"

static void test_untouched_tiles_cost_nothing(void)
{
    g_autoptr(MrnGrid) grid = mrn_grid_new(20000, 20000, MRN_CELL_FLOAT);
    g_assert_cmpuint(mrn_grid_unshared_bytes(grid, NULL), ==, 0);
    mrn_grid_write(grid, (MrnRect){500, 500, 501, 501}, &(float){3.0f});
    g_assert_cmpuint(mrn_grid_unshared_bytes(grid, NULL), ==, MRN_TILE_CELLS * sizeof(float));
    g_assert_cmpfloat(mrn_grid_get_float(grid, 500, 500), ==, 3.0f);
    g_assert_cmpfloat(mrn_grid_get_float(grid, 19999, 0), ==, 0.0f);

    mrn_grid_write(grid, (MrnRect){500, 500, 501, 501}, &(float){0.0f});
    mrn_grid_trim_tile(grid, 3, 3);
    g_assert_cmpuint(mrn_grid_unshared_bytes(grid, NULL), ==, 0);
}

static void test_a_copy_keeps_its_cells(void)
{
    g_autoptr(MrnTerrain) terrain = ground_plane(300, 200, 0, 1, 1000);
    g_autoptr(MrnGrid) copy = mrn_grid_copy(terrain->heights);
    g_assert_true(mrn_rect_is_empty(mrn_grid_difference(copy, terrain->heights)));

    mrn_grid_write(terrain->heights, (MrnRect){290, 130, 291, 131}, &(float){-1.0f});
    g_assert_cmpfloat(mrn_grid_get_float(copy, 290, 130), ==, 130290.0f);
    g_assert_false(mrn_grid_equal(copy, terrain->heights));
    MrnRect changed = mrn_grid_difference(copy, terrain->heights);
    g_assert_cmpmem(&changed, sizeof changed, (&(MrnRect){256, 128, 300, 200}), sizeof changed);
}

static void test_lattices_clamp_to_the_edges(void)
{
    g_autoptr(MrnTerrain) terrain = ground_plane(300, 200, 0, 1, 1000);
    for (int step = 1; step < 200; step = step * 3 + 1) {
        MrnLattice lattice = {-7, -3, 320 / step + 2, 210 / step + 2, step};
        g_autofree float *cells = g_new(float, mrn_lattice_count(lattice));
        mrn_grid_read_lattice(terrain->heights, lattice, cells);
        for (int row = 0; row < lattice.rows; row++)
            for (int column = 0; column < lattice.columns; column++)
                g_assert_cmpfloat(cells[row * lattice.columns + column], ==,
                                  CLAMP(column * step - 7, 0, 299) + 1000 * CLAMP(row * step - 3, 0, 199));
    }
}

static void test_extremes_ignore_cells_beyond_the_edge(void)
{
    g_autoptr(MrnTerrain) terrain = ground_plane(130, 131, 5, 1, 2);
    float lowest = 0, highest = 0;
    mrn_grid_find_extremes(terrain->heights, &lowest, &highest);
    g_assert_cmpfloat(lowest, ==, 5);
    g_assert_cmpfloat(highest, ==, 5 + 129 + 260);
    g_assert_cmpfloat(mrn_grid_interpolate(terrain->heights, 127.5, 127.25), ==, 5 + 127.5 + 254.5);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/grid/untouched-tiles-cost-nothing", test_untouched_tiles_cost_nothing);
    g_test_add_func("/grid/a-copy-keeps-its-cells", test_a_copy_keeps_its_cells);
    g_test_add_func("/grid/lattices-clamp", test_lattices_clamp_to_the_edges);
    g_test_add_func("/grid/extremes", test_extremes_ignore_cells_beyond_the_edge);
    return g_test_run();
}
