/* Grids that are several times the budget. */
#include "base/loan.h"
#include "support/disk.h"
#include "support/scratch.h"
#include "tiles/grid.h"
#include "tiles/store.h"

#include <errno.h>

#define MEGABYTE ((uint64_t)1 << 20)
#define WIDTH 1000
#define HEIGHT 700
#define N_COPIES 4

static float expected_cell(int x, int y, int version)
{
    return (float)((x * 31 + y * 17 + version * 1009) % 8191 + 1);
}

typedef struct {
    MrnGrid *grid;
    int version;
} Filling;

static void fill_tile(const MrnTilePart *part, void *data)
{
    const Filling *filling = data;
    float *cells = (float *)mrn_grid_edit_tile(filling->grid, part->column, part->row) + part->offset;
    for (int y = part->rect.y0; y < part->rect.y1; y++, cells += MRN_TILE_SIZE)
        for (int x = part->rect.x0; x < part->rect.x1; x++)
            cells[x - part->rect.x0] = expected_cell(x, y, filling->version);
}

static bool fill(MrnGrid *grid, MrnRect rect, int version, GError **error)
{
    return mrn_grid_each_tile(grid, rect, fill_tile, &(Filling){grid, version}, NULL, error);
}

static MrnRect draw_rect(GRand *random)
{
    int x = g_rand_int_range(random, 0, WIDTH), y = g_rand_int_range(random, 0, HEIGHT);
    return (MrnRect){x, y, g_rand_int_range(random, x, WIDTH) + 1, g_rand_int_range(random, y, HEIGHT) + 1};
}

/* Edits and copies at random, beside plain arrays. All threads start from the tiles of `start`. */
static void *edit_at_random(void *start)
{
    static atomic_uint seed;
    g_autoptr(GRand) random = g_rand_new_with_seed(++seed);
    size_t bytes = sizeof(float) * WIDTH * HEIGHT;
    g_autofree float *found = g_malloc(bytes);
    MrnGrid *grids[N_COPIES];
    float *plain[N_COPIES];
    for (int i = 0; i < N_COPIES; i++) {
        grids[i] = mrn_grid_copy(start);
        plain[i] = g_malloc(bytes);
        mrn_grid_read(start, mrn_grid_bounds(start), plain[i]);
    }
    for (int step = 1; step <= 40; step++) {
        int to = g_rand_int_range(random, 0, N_COPIES), from = g_rand_int_range(random, 0, N_COPIES);
        if (step % 4 == 0 && to != from) {
            mrn_grid_replace(&grids[to], mrn_grid_copy(grids[from]));
            memcpy(plain[to], plain[from], bytes);
        }
        MrnRect rect = draw_rect(random);
        g_assert_true(fill(grids[to], rect, step, NULL));
        for (int y = rect.y0; y < rect.y1; y++)
            for (int x = rect.x0; x < rect.x1; x++)
                plain[to][y * WIDTH + x] = expected_cell(x, y, step);
        g_assert_cmpfloat(mrn_grid_get_float(grids[from], rect.x0, rect.y0), ==,
                          plain[from][rect.y0 * WIDTH + rect.x0]);
    }
    for (int i = 0; i < N_COPIES; i++) {
        mrn_grid_read(grids[i], mrn_grid_bounds(grids[i]), found);
        g_assert_cmpmem(found, bytes, plain[i], bytes);
        mrn_grid_free(grids[i]);
        g_free(plain[i]);
    }
    return NULL;
}

static void test_paging_changes_no_cell(void)
{
    mrn_store_set_budget(MEGABYTE);
    MrnFaultMark mark = mrn_fault_mark();
    MrnGrid *start = mrn_grid_new(WIDTH, HEIGHT, MRN_CELL_FLOAT);
    g_assert_true(fill(start, mrn_grid_bounds(start), 0, NULL));
    g_assert_cmpuint(mrn_store_get_usage().in_memory, <=, MEGABYTE);
    g_assert_cmpuint(mrn_store_get_usage().in_swap, >=, 2 * MEGABYTE);
    GThread *threads[3];
    for (size_t i = 0; i < G_N_ELEMENTS(threads); i++)
        threads[i] = g_thread_new("editor", edit_at_random, start);
    for (size_t i = 0; i < G_N_ELEMENTS(threads); i++)
        g_thread_join(threads[i]);
    mrn_grid_free(start);
    g_assert_true(mrn_fault_check_any(mark, NULL));
    g_assert_cmpuint(mrn_store_get_usage().in_memory + mrn_store_get_usage().in_swap, ==, 0);
    g_assert_cmpint(scratch_count_entries("swap"), ==, 0);
}

static void test_a_borrowed_tile_stays(void)
{
    mrn_store_set_budget(0);
    g_autoptr(MrnGrid) grid = mrn_grid_new(WIDTH, HEIGHT, MRN_CELL_FLOAT);
    g_assert_true(fill(grid, mrn_grid_bounds(grid), 0, NULL));
    MrnLoanScope scope = mrn_loan_scope_begin();
    const float *cells = mrn_grid_get_tile(grid, 0, 0);
    g_assert_true(fill(grid, (MrnRect){MRN_TILE_SIZE, 0, WIDTH, HEIGHT}, 1, NULL));
    mrn_store_set_budget(0);
    g_assert_cmpfloat(cells[5 * MRN_TILE_SIZE + 7], ==, expected_cell(7, 5, 0));
    g_assert_cmpuint(mrn_store_get_usage().in_memory, ==, mrn_tile_bytes(MRN_CELL_FLOAT));
    mrn_loan_scope_end(scope);
    mrn_store_set_budget(0);
    g_assert_cmpuint(mrn_store_get_usage().in_memory, ==, 0);
}

static int refuse_writing(DiskCall *call)
{
    return call->kind == DISK_WRITE ? ENOSPC : 0;
}

static void test_a_full_swap_disk_loses_nothing(void)
{
    mrn_store_set_budget(MEGABYTE);
    g_autoptr(MrnGrid) kept = mrn_grid_new(WIDTH, HEIGHT, MRN_CELL_FLOAT);
    g_autoptr(MrnGrid) large = mrn_grid_new(4096, 4096, MRN_CELL_FLOAT);
    g_autoptr(GError) error = NULL;
    g_assert_true(fill(kept, mrn_grid_bounds(kept), 3, NULL));
    MrnFaultMark mark = mrn_fault_mark();
    disk_set_hook(refuse_writing);
    g_assert_false(fill(large, mrn_grid_bounds(large), 0, &error));
    g_assert_nonnull(strstr(error->message, g_strerror(ENOSPC)));
    assert_error_says(error, "the swap file in swap cannot be written");
    g_assert_cmpuint(mrn_store_get_usage().in_memory, <, 12 * MEGABYTE);
    for (int y = 0; y < HEIGHT; y += 50)
        for (int x = 0; x < WIDTH; x += 50)
            g_assert_cmpfloat(mrn_grid_get_float(kept, x, y), ==, expected_cell(x, y, 3));
    g_assert_true(mrn_fault_check(mark, NULL));

    disk_set_hook(NULL);
    g_assert_true(fill(large, (MrnRect){0, 0, 4096, 1024}, 0, NULL));
}

static void test_what_no_disk_holds_is_refused_at_once(void)
{
    g_autoptr(GError) error = NULL;
    mrn_store_set_budget(MEGABYTE);
    g_assert_true(mrn_store_check_room(4 * MEGABYTE, NULL));
    g_assert_false(mrn_store_check_room((uint64_t)1 << 55, &error));
    assert_error_says(error, "would have to wait in swap, which has room for");
    g_assert_false(mrn_store_parse_budget("15", &error));
    assert_error_says(error, "from 16 to");
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_setenv("MORAINE_SWAP", "swap", TRUE);
    g_test_add_func("/store/a-borrowed-tile-stays", test_a_borrowed_tile_stays);
    g_test_add_func("/store/paging-changes-no-cell", test_paging_changes_no_cell);
    g_test_add_func("/store/a-full-swap-disk-loses-nothing", test_a_full_swap_disk_loses_nothing);
    g_test_add_func("/store/what-no-disk-holds-is-refused-at-once",
                    test_what_no_disk_holds_is_refused_at_once);
    return g_test_run();
}
