#include "ops/nature/field.h"

#define CELLS_A_TASK 16384

MrnField mrn_field_make(int width, int height)
{
    size_t count = (size_t)width * (size_t)height;
    return (MrnField){g_new0(float, count), width, height};
}

MrnField mrn_field_copy(const MrnField *field)
{
    return (MrnField){g_memdup2(field->cells, mrn_field_count(field) * sizeof(float)), field->width,
                      field->height};
}

MrnField mrn_field_from_grid(const MrnGrid *grid)
{
    MrnField field = mrn_field_make(grid->width, grid->height);
    mrn_grid_read(grid, mrn_grid_bounds(grid), field.cells);
    return field;
}

MrnGrid *mrn_field_to_grid(const MrnField *field)
{
    MrnGrid *grid = mrn_grid_new(field->width, field->height, MRN_CELL_FLOAT);
    mrn_grid_write(grid, mrn_grid_bounds(grid), field->cells);
    return grid;
}

void mrn_field_clear(MrnField *field)
{
    g_free(field->cells);
    *field = (MrnField){0};
}

MRN_VECTORIZED static void resize_row(int y, void *data)
{
    const MrnField *fields = data, from = fields[0], to = fields[1];
    float across = (float)(from.width - 1) / (float)(to.width - 1);
    float down = (float)(from.height - 1) / (float)(to.height - 1), v = (float)y * down;
    float reach_x = across > 1.0f ? 0.5f : 0.0f, reach_y = down > 1.0f ? 0.5f : 0.0f;
    float *row = mrn_field_row(&to, y);
    MRN_INDEPENDENT
    for (int x = 0; x < to.width; x++) {
        float u = (float)x * across;
        row[x] = 0.5f * (mrn_field_interpolate(&from, u - reach_x, v - reach_y) +
                         mrn_field_interpolate(&from, u + reach_x, v + reach_y));
    }
}

MrnField mrn_field_resize(const MrnField *field, int width, int height)
{
    MrnField fields[] = {*field, mrn_field_make(width, height)};
    mrn_field_each_row(width, height, resize_row, fields);
    return fields[1];
}

MRN_VECTORIZED void mrn_field_gather(const MrnField *field, const float *x, const float *y, int count,
                                     float *values)
{
    const MrnField own = *field;
    MRN_INDEPENDENT
    for (int i = 0; i < count; i++)
        values[i] = mrn_field_interpolate(&own, x[i], y[i]);
}

typedef struct {
    MrnTaskFunc func;
    void *data;
    int rows, rows_a_task;
} RowLoop;

static void run_rows(int task, void *data)
{
    const RowLoop *rows = data;
    int end = MIN((task + 1) * rows->rows_a_task, rows->rows);
    for (int y = task * rows->rows_a_task; y < end; y++)
        rows->func(y, rows->data);
}

void mrn_field_each_row(int width, int rows, MrnTaskFunc func, void *data)
{
    int rows_a_task = MAX(1, CELLS_A_TASK / width);
    mrn_parallel_for((rows + rows_a_task - 1) / rows_a_task, run_rows,
                     &(RowLoop){func, data, rows, rows_a_task});
}
