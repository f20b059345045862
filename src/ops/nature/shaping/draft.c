#include "ops/nature/shaping/draft.h"

#include "base/memory.h"
#include "tiles/blur.h"
#include "tiles/resample.h"

#include <string.h>

#define MOST_CELLS (4097.0 * 4097.0)
/* Keeps squares and sums of heights finite. Only old projects have heights beyond it. */
#define TALLEST 1e12f

double mrn_draft_get_measure(const MrnOperation *operation, const char *name, const MrnTerrain *terrain)
{
    const MrnSlider *slider = &mrn_operation_find_parameter(operation, name)->slider;
    double whole = slider->scale == MRN_SCALE_EXTENT ? mrn_terrain_longer_extent(terrain)
                                                     : terrain->range_max - terrain->range_min;
    double base = slider->scale == MRN_SCALE_HEIGHT ? terrain->range_min : 0.0;
    double start = base + slider->start * whole;
    return mrn_operation_get_number_or(operation, name, CLAMP(start, -MRN_MAX_METRES, MRN_MAX_METRES));
}

bool mrn_draft_make(MrnDraft *draft, const MrnTerrain *terrain, double size, double cells, int bytes,
                    MrnProgress *progress, GError **error)
{
    double east = mrn_terrain_extent_x(terrain), south = mrn_terrain_extent_y(terrain);
    size = CLAMP(size, MAX(terrain->spacing_x, terrain->spacing_y), MAX(east, south));
    double cell = MAX(size / cells, sqrt(east * south / MOST_CELLS));
    int width = 1 + (int)CLAMP(round(east / cell), 1.0, terrain->width - 1.0);
    int height = 1 + (int)CLAMP(round(south / cell), 1.0, terrain->height - 1.0);
    if (!mrn_memory_check((uint64_t)width * (uint64_t)height * (uint64_t)bytes, error))
        return false;
    g_autoptr(MrnGrid) grid = mrn_grid_resample(terrain->heights, width, height, progress, error);
    if (!grid)
        return false;
    *draft = (MrnDraft){mrn_field_from_grid(grid),
                        (float)(east / (width - 1)),
                        (float)(south / (height - 1)),
                        (float)MAX(size, cell),
                        TALLEST,
                        -TALLEST};
    for (float *at = draft->ground.cells, *end = at + mrn_field_count(&draft->ground); at < end; at++) {
        *at = mrn_clamp(*at, -TALLEST, TALLEST);
        draft->lowest = mrn_min(draft->lowest, *at);
        draft->highest = mrn_max(draft->highest, *at);
    }
    return true;
}

void mrn_draft_clear(MrnDraft *draft)
{
    mrn_field_clear(&draft->ground);
}

static void take_blurred(const MrnTilePart *part, const float *blurred, void *field)
{
    for (int y = part->rect.y0; y < part->rect.y1; y++, blurred += MRN_TILE_SIZE)
        memcpy(mrn_field_row(field, y) + part->rect.x0, blurred,
               (size_t)mrn_rect_width(part->rect) * sizeof(float));
}

void mrn_draft_blur(const MrnDraft *draft, MrnField *field, float deviation, bool keep_slopes)
{
    g_autoptr(MrnGrid) grid = mrn_field_to_grid(field);
    MrnGaussian gaussian = {MIN(deviation / draft->cell_x, field->width),
                            MIN(deviation / draft->cell_y, field->height), keep_slopes};
    mrn_blur_gaussian(grid, gaussian, take_blurred, field, NULL, NULL);
}

float mrn_draft_gradient_at(const MrnDraft *draft, const MrnField *field, int x, int y)
{
    int west = MAX(x - 1, 0), east = MIN(x + 1, field->width - 1);
    int north = MAX(y - 1, 0), south = MIN(y + 1, field->height - 1);
    const float *row = mrn_field_row(field, y);
    double across = (row[east] - row[west]) / ((float)(east - west) * draft->cell_x);
    double down = (mrn_field_row(field, south)[x] - mrn_field_row(field, north)[x]) /
                  ((float)(south - north) * draft->cell_y);
    return (float)sqrt(across * across + down * down);
}

MrnSweep mrn_draft_sweep(const MrnDraft *draft, double degrees)
{
    int width = draft->ground.width, height = draft->ground.height;
    /* Cells for each metre that the wind blows. */
    double east = -sin(degrees / MRN_DEGREES_PER_RADIAN) / draft->cell_x;
    double south = cos(degrees / MRN_DEGREES_PER_RADIAN) / draft->cell_y;
    if (fabs(east) > fabs(south))
        return (MrnSweep){width,
                          height,
                          east > 0 ? 0 : width - 1,
                          east > 0 ? 1 : -1,
                          width,
                          (float)(-south / fabs(east)),
                          (float)(1.0 / fabs(east))};
    return (MrnSweep){height,
                      width,
                      south > 0 ? 0 : (height - 1) * width,
                      south > 0 ? width : -width,
                      1,
                      (float)(-east / fabs(south)),
                      (float)(1.0 / fabs(south))};
}

typedef struct {
    MrnTerrain *terrain;
    const MrnField *const *fields;
    MrnDraftRowFunc func;
    const void *data;
} Finish;

/* Of a Catmull-Rom spline, over four cells in a line. Beyond its ends, the line goes on straight. */
typedef struct {
    int cells[4];
    float weights[4];
} CubicTaps;

static CubicTaps find_taps(int sample, int samples, int cells)
{
    double at = (double)sample * (cells - 1) / (samples - 1);
    int cell = MIN((int)at, cells - 2);
    float t = (float)(at - cell), s = 1.0f - t, before = -0.5f * t * s * s, after = -0.5f * t * t * s;
    before *= (float)(cell > 0);
    after *= (float)(cell + 2 < cells);
    return (CubicTaps){{MAX(cell - 1, 0), cell, cell + 1, MIN(cell + 2, cells - 1)},
                       {before, s - 2.0f * before + after, t + before - 2.0f * after, after}};
}

MRN_VECTORIZED static void interpolate_row(const MrnField *field, CubicTaps down, const CubicTaps *across,
                                           int count, float *restrict values)
{
    float line[MRN_TILE_SIZE + 4] = {0};
    int first = across[0].cells[0], length = across[count - 1].cells[3] - first + 1;
    for (int tap = 0; tap < 4; tap++) {
        const float *row = mrn_field_row(field, down.cells[tap]) + first;
        for (int i = 0; i < length; i++)
            line[i] += down.weights[tap] * row[i];
    }
    for (int i = 0; i < count; i++) {
        values[i] = 0.0f;
        for (int tap = 0; tap < 4; tap++)
            values[i] += across[i].weights[tap] * line[across[i].cells[tap] - first];
    }
}

MRN_VECTORIZED static void cover_traces(const MrnDraftRow *row, uint8_t *restrict flow,
                                        uint8_t *restrict wear, uint8_t *restrict sediment)
{
    for (int i = 0, count = row->count; i < count; i++) {
        flow[i] = mrn_round_byte(mrn_mix(flow[i], 0.0f, row->cover[i]));
        wear[i] = mrn_round_byte(mrn_mix(wear[i], 255.0f * row->wear[i], row->cover[i]));
        sediment[i] = mrn_round_byte(mrn_mix(mrn_min(sediment[i], 255.0f * row->most_old_sediment),
                                             255.0f * row->sediment[i], row->cover[i]));
    }
}

static void finish_tile(const MrnTilePart *part, void *data)
{
    const Finish *finish = data;
    MrnTerrain *terrain = finish->terrain;
    const MrnField *const *fields = finish->fields;
    float values[MRN_DRAFT_MOST_FIELDS][MRN_TILE_SIZE];
    MrnDraftRow row = {mrn_rect_width(part->rect), (float)(part->rect.x0 * terrain->spacing_x),
                       .step = (float)terrain->spacing_x, .most_old_sediment = 1.0f};
    CubicTaps across[MRN_TILE_SIZE];
    for (int i = 0; i < row.count; i++)
        across[i] = find_taps(part->rect.x0 + i, terrain->width, fields[0]->width);
    float *heights = mrn_grid_edit_tile(terrain->heights, part->column, part->row);
    uint8_t *traces[MRN_N_TRACES];
    for (int trace = 0; trace < MRN_N_TRACES; trace++)
        traces[trace] = mrn_grid_edit_tile(terrain->planes[MRN_PLANE_FLOW + trace], part->column, part->row);

    for (int y = part->rect.y0, start = 0; y < part->rect.y1; y++, start += MRN_TILE_SIZE) {
        CubicTaps down = find_taps(y, terrain->height, fields[0]->height);
        for (int field = 0; fields[field]; field++) {
            interpolate_row(fields[field], down, across, row.count, values[field]);
            row.fields[field] = values[field];
        }
        row.y = (float)(y * terrain->spacing_y);
        row.heights = heights + start;
        finish->func(&row, finish->data);
        cover_traces(&row, traces[0] + start, traces[1] + start, traces[2] + start);
    }
    for (int trace = 0; trace < MRN_N_TRACES; trace++)
        mrn_grid_trim_tile(terrain->planes[MRN_PLANE_FLOW + trace], part->column, part->row);
}

bool mrn_draft_finish(MrnTerrain *terrain, const MrnField *const *fields, MrnDraftRowFunc func,
                      const void *data, MrnProgress *progress, GError **error)
{
    return mrn_grid_each_tile(terrain->heights, mrn_terrain_bounds(terrain), finish_tile,
                              &(Finish){terrain, fields, func, data}, progress, error);
}
