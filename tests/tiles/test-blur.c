#include "tiles/blur.h"

#include <math.h>

static MrnGrid *new_plane(int width, int height, float east, float south)
{
    MrnGrid *grid = mrn_grid_new(width, height, MRN_CELL_FLOAT);
    g_autofree float *row = g_new(float, width);
    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++)
            row[x] = east * (float)x + south * (float)y;
        mrn_grid_write(grid, (MrnRect){0, y, width, y + 1}, row);
    }
    return grid;
}

static void overwrite(const MrnTilePart *part, const float *blurred, void *grid)
{
    memcpy(mrn_grid_edit_tile(grid, part->column, part->row), blurred, MRN_TILE_CELLS * sizeof(float));
}

static void blur_in_place(MrnGrid *grid, MrnGaussian gaussian)
{
    g_assert_true(mrn_blur_gaussian(grid, gaussian, overwrite, grid, NULL, NULL));
}

static void test_a_point_spreads_by_the_deviations(void)
{
    g_autoptr(MrnGrid) grid = mrn_grid_new(300, 520, MRN_CELL_FLOAT);
    mrn_grid_write(grid, (MrnRect){127, 256, 128, 257}, &(float){1});
    blur_in_place(grid, (MrnGaussian){.deviation_x = 2.5, .deviation_y = 50});
    double mass = 0, across = 0, down = 0, off_centre = 0;
    for (int y = 0; y < grid->height; y++)
        for (int x = 0; x < grid->width; x++) {
            double cell = mrn_grid_get_float(grid, x, y);
            mass += cell;
            off_centre += cell * (x - 127 + y - 256);
            across += cell * (x - 127) * (x - 127);
            down += cell * (y - 256) * (y - 256);
        }
    g_assert_cmpfloat_with_epsilon(mass, 1, 1e-5);
    g_assert_cmpfloat_with_epsilon(off_centre, 0, 1e-4);
    g_assert_cmpfloat_with_epsilon(sqrt(across), 2.5, 1e-3);
    g_assert_cmpfloat_with_epsilon(sqrt(down), 50, 1e-3);
}

static void test_a_plane_stays_one_however_wide_the_blur(void)
{
    static const double deviations[] = {0.3, 7, 140, 1e9};
    g_autoptr(MrnGrid) plane = new_plane(130, 390, 0.5f, -0.25f);
    for (size_t i = 0; i < G_N_ELEMENTS(deviations); i++) {
        g_autoptr(MrnGrid) grid = mrn_grid_copy(plane);
        blur_in_place(grid, (MrnGaussian){deviations[i], deviations[i], .keep_slopes = true});
        for (int y = 0; y < grid->height; y++)
            g_assert_cmpfloat_with_epsilon(mrn_grid_get_float(grid, y / 3, y),
                                           mrn_grid_get_float(plane, y / 3, y), 1e-3);
    }
}

/* The columns of the wider grid keep too many rows to go side by side. */
static void test_both_orders_give_the_same_bits(void)
{
    g_autoptr(MrnGrid) narrow = new_plane(9, 400, 0, 0.37f), wide = new_plane(5400, 400, 0, 0.37f);
    blur_in_place(narrow, (MrnGaussian){.deviation_x = 1, .deviation_y = 400});
    blur_in_place(wide, (MrnGaussian){.deviation_x = 1, .deviation_y = 400});
    for (int y = 0; y < 400; y++)
        g_assert_cmpfloat(mrn_grid_get_float(wide, 13 * y, y), ==, mrn_grid_get_float(narrow, 4, y));
    g_assert_cmpfloat_with_epsilon(mrn_grid_get_float(wide, 0, 0), 0.37 * 399 / 2, 1.0);
}

static void test_boxes_and_binomials(void)
{
    float cells[25] = {[12] = 16}, row[5], weights[25];
    mrn_blur_binomial_row(cells, 5, 5, 2, 2, row);
    g_assert_true(row[1] == 2 && row[2] == 4 && row[4] == 0);
    mrn_blur_binomial(cells, 5, 5);
    g_assert_true(cells[12] == 4 && cells[11] == 2 && cells[6] == 1 && cells[10] == 0);

    for (int i = 0; i < 25; i++)
        weights[i] = i == 12;
    MrnBoxBlur box = {.reach_x = 1, .reach_y = 1};
    mrn_blur_box(&box, cells, weights, 5, 5, 0.5f);
    mrn_blur_box_clear(&box);
    g_assert_cmpfloat_with_epsilon(cells[12], (4 + 16.0 / 9) / 2, 1e-6);
    g_assert_cmpfloat(cells[11], ==, 2);
    g_assert_cmpfloat(mrn_blur_box_at((double[]){0, 8, 8, 8}, 3, 1, 0.5), ==, 2);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/blur/a-point-spreads-by-the-deviations", test_a_point_spreads_by_the_deviations);
    g_test_add_func("/blur/a-plane-stays-one-however-wide-the-blur",
                    test_a_plane_stays_one_however_wide_the_blur);
    g_test_add_func("/blur/both-orders-give-the-same-bits", test_both_orders_give_the_same_bits);
    g_test_add_func("/blur/boxes-and-binomials", test_boxes_and_binomials);
    return g_test_run();
}
