#include "ops/nature/block.h"

#include "base/memory.h"

#define CELLS_A_TASK 16384

MrnBlock mrn_block_make(int width, int height)
{
    size_t count = (size_t)width * (size_t)height;
    return (MrnBlock){g_new0(float, count), width, height};
}

MrnBlock mrn_block_copy(const MrnBlock *block)
{
    return (MrnBlock){g_memdup2(block->cells, mrn_block_count(block) * sizeof(float)), block->width,
                      block->height};
}

MrnBlock mrn_block_from_grid(const MrnGrid *grid)
{
    MrnBlock block = mrn_block_make(grid->width, grid->height);
    mrn_grid_read(grid, mrn_grid_bounds(grid), block.cells);
    return block;
}

MrnGrid *mrn_block_to_grid(const MrnBlock *block)
{
    MrnGrid *grid = mrn_grid_new(block->width, block->height, MRN_CELL_FLOAT);
    mrn_grid_write(grid, mrn_grid_bounds(grid), block->cells);
    return grid;
}

void mrn_block_clear(MrnBlock *block)
{
    g_free(block->cells);
    *block = (MrnBlock){0};
}

bool mrn_block_check_memory(const MrnGrid *grid, int count, GError **error)
{
    return mrn_memory_check((uint64_t)count * mrn_grid_full_bytes(grid->width, grid->height, MRN_CELL_FLOAT),
                            error);
}

MRN_VECTORIZED static void resize_row(int y, void *data)
{
    const MrnBlock *blocks = data, from = blocks[0], to = blocks[1];
    float across = (float)(from.width - 1) / (float)(to.width - 1);
    float down = (float)(from.height - 1) / (float)(to.height - 1), v = (float)y * down;
    float reach_x = across > 1.0f ? 0.5f : 0.0f, reach_y = down > 1.0f ? 0.5f : 0.0f;
    float *row = mrn_block_row(&to, y);
    MRN_INDEPENDENT
    for (int x = 0; x < to.width; x++) {
        float u = (float)x * across;
        row[x] = 0.5f * (mrn_block_interpolate(&from, u - reach_x, v - reach_y) +
                         mrn_block_interpolate(&from, u + reach_x, v + reach_y));
    }
}

MrnBlock mrn_block_resize(const MrnBlock *block, int width, int height)
{
    MrnBlock blocks[] = {*block, mrn_block_make(width, height)};
    mrn_block_each_row(width, height, resize_row, blocks);
    return blocks[1];
}

MRN_VECTORIZED void mrn_block_gather(const MrnBlock *block, const float *x, const float *y, int count,
                                     float *values)
{
    const MrnBlock own = *block;
    MRN_INDEPENDENT
    for (int i = 0; i < count; i++)
        values[i] = mrn_block_interpolate(&own, x[i], y[i]);
}

static void soften_line(float *cells, int count, size_t stride)
{
    float before = cells[0];
    for (int i = 0; i < count; i++, cells += stride) {
        float here = *cells, after = i + 1 < count ? cells[stride] : here;
        *cells = 0.5f * here + 0.25f * (before + after);
        before = here;
    }
}

void mrn_block_soften(MrnBlock *block)
{
    for (int y = 0; y < block->height; y++)
        soften_line(mrn_block_row(block, y), block->width, 1);
    for (int x = 0; x < block->width; x++)
        soften_line(block->cells + x, block->height, (size_t)block->width);
}

typedef struct {
    MrnTaskFunc func;
    void *data;
    int rows, rows_a_task;
} Rows;

static void run_rows(int task, void *data)
{
    const Rows *rows = data;
    int end = MIN((task + 1) * rows->rows_a_task, rows->rows);
    for (int y = task * rows->rows_a_task; y < end; y++)
        rows->func(y, rows->data);
}

void mrn_block_each_row(int width, int rows, MrnTaskFunc func, void *data)
{
    int rows_a_task = MAX(1, CELLS_A_TASK / width);
    mrn_parallel_for((rows + rows_a_task - 1) / rows_a_task, run_rows,
                     &(Rows){func, data, rows, rows_a_task});
}
