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
    float cells[25] = {[12] = 16}, row[5];
    mrn_blur_binomial_row(cells, 5, 5, 2, 2, row);
    g_assert_true(row[1] == 2 && row[2] == 4 && row[4] == 0);
    mrn_blur_binomial(cells, 5, 5);
    g_assert_true(cells[12] == 4 && cells[11] == 2 && cells[6] == 1 && cells[10] == 0);
    g_assert_cmpfloat(mrn_blur_box_at((double[]){0, 8, 8, 8}, 3, 1, 0.5), ==, 2);
}

static void keep_part(const MrnTilePart *part, const float *blurred, void *grid)
{
    for (int y = part->rect.y0; y < part->rect.y1; y++, blurred += MRN_TILE_SIZE)
        mrn_grid_write(grid, (MrnRect){part->rect.x0, y, part->rect.x1, y + 1}, blurred);
}

static double find_mean(const MrnGrid *grid, MrnRect rect, int x, int y, const MrnBoxBlur *box)
{
    int across = MIN(box->reach_x, MIN(x - rect.x0, rect.x1 - 1 - x));
    int down = MIN(box->reach_y, MIN(y - rect.y0, rect.y1 - 1 - y));
    double sum = 0.0;
    for (int row = y - down; row <= y + down; row++)
        for (int column = x - across; column <= x + across; column++)
            sum += mrn_grid_get_float(grid, column, row);
    return sum / ((2 * across + 1) * (2 * down + 1));
}

static void test_a_box_is_the_mean_of_its_window(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(MrnGrid) grid = new_plane(400, 300, 0.1f, -0.2f);
    for (int spike = 0; spike < 3000; spike++) {
        int x = g_rand_int_range(random, 0, 400), y = g_rand_int_range(random, 0, 300);
        mrn_grid_write(grid, (MrnRect){x, y, x + 1, y + 1}, &(float){500.0f});
    }
    MrnBoxBlur box = {0};
    for (int run = 0; run < 30; run++) {
        int x = g_rand_int_range(random, 0, 200), y = g_rand_int_range(random, 0, 150);
        MrnRect rect = {x, y, g_rand_int_range(random, x + 1, 401), g_rand_int_range(random, y + 1, 301)};
        box.reach_x = g_rand_int_range(random, 0, run % 5 ? 9 : 200);
        box.reach_y = g_rand_int_range(random, 0, run % 7 ? 9 : 200);
        g_autoptr(MrnGrid) blurred = mrn_grid_copy(grid);
        mrn_blur_box(&box, blurred, rect, keep_part, blurred);
        for (int probe = 0; probe < 40; probe++) {
            x = probe == 0 ? rect.x1 - 1 : g_rand_int_range(random, rect.x0, rect.x1);
            y = probe == 1 ? rect.y1 - 1 : g_rand_int_range(random, rect.y0, rect.y1);
            g_assert_cmpfloat_with_epsilon(mrn_grid_get_float(blurred, x, y),
                                           find_mean(grid, rect, x, y, &box), 1e-2);
        }
    }
    mrn_blur_box_clear(&box);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/blur/a-point-spreads-by-the-deviations", test_a_point_spreads_by_the_deviations);
    g_test_add_func("/blur/a-plane-stays-one-however-wide-the-blur",
                    test_a_plane_stays_one_however_wide_the_blur);
    g_test_add_func("/blur/both-orders-give-the-same-bits", test_both_orders_give_the_same_bits);
    g_test_add_func("/blur/boxes-and-binomials", test_boxes_and_binomials);
    g_test_add_func("/blur/a-box-is-the-mean-of-its-window", test_a_box_is_the_mean_of_its_window);
    return g_test_run();
}
