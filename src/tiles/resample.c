/* Separable filters; the cubic is that of Keys, "Cubic Convolution Interpolation for Digital Image
 * Processing", 1981. */
#include "tiles/resample.h"

#include "base/kernel.h"
#include "tiles/store.h"

#include <string.h>

/* The source cells that make one new cell, along one axis. */
typedef struct {
    int first, count;
    int near_first, near_last; /* those whose extremes bound the result, counted from `first` */
    const float *weights;
} Taps;

typedef struct {
    Taps *taps;
    float *weights;
} AxisTaps;

static double tent(double distance)
{
    return MAX(0.0, 1.0 - fabs(distance));
}

static double cubic(double distance)
{
    double d = fabs(distance);
    if (d < 1.0)
        return (1.5 * d - 2.5) * d * d + 1.0;
    return d < 2.0 ? ((2.5 - 0.5 * d) * d - 4.0) * d + 2.0 : 0.0;
}

/* A kernel stretched by a fraction is slightly off centre, which would ripple a slope. */
static void centre_weights(double *weights, int first, int count, double position, double scale)
{
    double moment = 0, mass = 0, mean = 0, spread = 0;
    for (int i = 0; i < count; i++) {
        double offset = first + i - position, share = tent(offset / scale);
        moment += weights[i] * offset;
        mass += share;
        mean += share * offset;
    }
    mean /= mass;
    for (int i = 0; i < count; i++) {
        double offset = first + i - position;
        spread += tent(offset / scale) * (offset - mean) * (offset - mean);
    }
    for (int i = 0; spread > 1e-3 && i < count; i++) {
        double offset = first + i - position;
        weights[i] -= moment * tent(offset / scale) * (offset - mean) / spread;
    }
}

static void fill_weights(double *weights, const Taps *taps, int cells, double position, double scale,
                         bool is_cubic)
{
    double reach = is_cubic ? 2.0 * scale : scale, total = 0;
    int last = taps->first + taps->count - 1;
    memset(weights, 0, (size_t)taps->count * sizeof *weights);
    for (int cell = (int)ceil(position - reach); cell <= (int)floor(position + reach); cell++) {
        double weight = is_cubic ? cubic((cell - position) / scale) : tent((cell - position) / scale);
        int edge = CLAMP(cell, 0, cells - 1), mirrored = CLAMP(2 * edge - cell, taps->first, last);
        total += weight;
        if (is_cubic && cell != edge) {
            /* Beyond the edge the ground goes on as its own image turned about the edge sample. */
            weights[edge - taps->first] += 2.0 * weight;
            weights[mirrored - taps->first] -= weight;
        } else {
            weights[edge - taps->first] += weight;
        }
    }
    for (int i = 0; i < taps->count; i++)
        weights[i] /= total;
    if (is_cubic && scale > 1.0)
        centre_weights(weights, taps->first, taps->count, position, scale);
}

static AxisTaps make_axis(int from, double span, int to, bool is_cubic)
{
    double scale = MAX(1.0, span / MAX(to - 1, 1)), reach = is_cubic ? 2.0 * scale : scale;
    size_t most = (size_t)(2.0 * reach) + 2;
    AxisTaps axis = {g_new(Taps, to), g_new(float, most *(size_t)to)};
    g_autofree double *weights = g_new(double, most);
    for (int index = 0; index < to; index++) {
        double position = MIN(index * span / MAX(to - 1, 1), from - 1.0);
        Taps *taps = &axis.taps[index];
        float *stored = axis.weights + most * (size_t)index;
        bool on_a_cell = position == floor(position) && scale == 1.0;
        if (on_a_cell || (is_cubic && (index == 0 || position == from - 1))) {
            *stored = 1.0f;
            *taps = (Taps){(int)position, 1, 0, 0, stored};
            continue;
        }
        int first = MAX(0, (int)ceil(position - reach)), last = MIN(from - 1, (int)floor(position + reach));
        *taps = (Taps){first, last - first + 1, MAX(first, (int)floor(position - scale) + 1) - first,
                       MIN(last, (int)ceil(position + scale) - 1) - first, stored};
        fill_weights(weights, taps, from, position, scale, is_cubic);
        for (int i = 0; i < taps->count; i++)
            stored[i] = (float)weights[i];
    }
    return axis;
}

static void clear_axis(AxisTaps *axis)
{
    g_free(axis->taps);
    g_free(axis->weights);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(AxisTaps, clear_axis)

typedef struct {
    const MrnGrid *source;
    MrnGrid *result;
    const AxisTaps *across, *down;
} GridResampling;

static void find_span(const AxisTaps *axis, int from, int to, int *first, int *end)
{
    *first = G_MAXINT;
    *end = 0;
    for (int index = from; index < to; index++) {
        *first = MIN(*first, axis->taps[index].first);
        *end = MAX(*end, axis->taps[index].first + axis->taps[index].count);
    }
}

static MrnRect find_sources(const GridResampling *job, MrnRect rect)
{
    MrnRect sources;
    find_span(job->across, rect.x0, rect.x1, &sources.x0, &sources.x1);
    find_span(job->down, rect.y0, rect.y1, &sources.y0, &sources.y1);
    return sources;
}

/* Colours are multiplied by their alpha, so that what is transparent does not bleed. */
static void read_floats(const MrnGrid *grid, MrnRect row, uint8_t *bytes, float *values)
{
    int count = mrn_rect_width(row);
    mrn_grid_read(grid, row, grid->type == MRN_CELL_FLOAT ? (void *)values : bytes);
    if (grid->type == MRN_CELL_BYTE)
        for (int i = 0; i < count; i++)
            values[i] = bytes[i];
    else if (grid->type == MRN_CELL_RGBA)
        for (int i = 0; i < 4 * count; i++)
            values[i] = (float)(i % 4 == 3 ? bytes[i] : bytes[i] * bytes[i | 3]);
}

static void store_floats(MrnCellType type, const float *values, int count, uint8_t *cells)
{
    if (type == MRN_CELL_FLOAT)
        memcpy(cells, values, (size_t)count * sizeof(float));
    else if (type == MRN_CELL_BYTE)
        for (int i = 0; i < count; i++)
            cells[i] = mrn_round_byte(values[i]);
    else
        for (int i = 0; i < 4 * count; i++)
            cells[i] = mrn_round_byte(i % 4 == 3 ? values[i] : values[i] / mrn_max(values[i | 3], 1e-6f));
}

/* Differences from a near cell are summed, which keeps the precision of high ground. */
MRN_INLINE float filter_cell(const Taps *taps, const float *cells, int stride)
{
    float base = cells[taps->near_first * stride], low = base, high = base, sum = 0;
    for (int i = 0; i < taps->count; i++)
        sum += taps->weights[i] * (cells[i * stride] - base);
    for (int i = taps->near_first + 1; i <= taps->near_last; i++) {
        low = mrn_min(low, cells[i * stride]);
        high = mrn_max(high, cells[i * stride]);
    }
    return mrn_clamp(base + sum, low, high);
}

MRN_VECTORIZED static void filter_rows(const Taps *taps, const float *rows, int count, float *restrict result)
{
    float low[4 * MRN_TILE_SIZE], high[4 * MRN_TILE_SIZE];
    const float *base = rows + (size_t)taps->near_first * (size_t)count;
    for (int x = 0; x < count; x++) {
        result[x] = 0;
        low[x] = high[x] = base[x];
    }
    for (int i = 0; i < taps->count; i++) {
        const float *row = rows + (size_t)i * (size_t)count;
        float weight = taps->weights[i];
        for (int x = 0; x < count; x++)
            result[x] += weight * (row[x] - base[x]);
        if (i <= taps->near_first || i > taps->near_last)
            continue;
        for (int x = 0; x < count; x++) {
            low[x] = mrn_min(low[x], row[x]);
            high[x] = mrn_max(high[x], row[x]);
        }
    }
    for (int x = 0; x < count; x++)
        result[x] = mrn_clamp(base[x] + result[x], low[x], high[x]);
}

static void resample_tile(const MrnTilePart *part, void *data)
{
    const GridResampling *job = data;
    MrnRect rect = part->rect, sources = find_sources(job, rect);
    if (!mrn_grid_has_tiles(job->source, sources))
        return;

    int channels = job->source->type == MRN_CELL_RGBA ? 4 : 1, count = mrn_rect_width(rect) * channels;
    g_autofree uint8_t *bytes = g_new0(uint8_t, mrn_rect_width(sources) * channels);
    g_autofree float *row = g_new(float, mrn_rect_width(sources) * channels);
    g_autofree float *narrowed = g_new(float, (size_t)count *(size_t)mrn_rect_height(sources));
    float *next = narrowed;
    for (int y = sources.y0; y < sources.y1; y++) {
        read_floats(job->source, (MrnRect){sources.x0, y, sources.x1, y + 1}, bytes, row);
        for (int x = rect.x0; x < rect.x1; x++) {
            const Taps *taps = &job->across->taps[x];
            for (int channel = 0; channel < channels; channel++)
                *next++ = filter_cell(taps, row + (taps->first - sources.x0) * channels + channel, channels);
        }
    }

    uint8_t *tile = mrn_grid_edit_tile(job->result, part->column, part->row);
    for (int y = rect.y0; y < rect.y1; y++) {
        const Taps *taps = &job->down->taps[y];
        float values[4 * MRN_TILE_SIZE];
        filter_rows(taps, narrowed + (size_t)(taps->first - sources.y0) * (size_t)count, count, values);
        store_floats(job->result->type, values, mrn_rect_width(rect),
                     tile + (size_t)(y - rect.y0) * MRN_TILE_SIZE * job->result->cell_bytes);
    }
    mrn_grid_trim_tile(job->result, part->column, part->row);
}

MrnGrid *mrn_grid_resample_with(const MrnGrid *grid, MrnResampling how, bool is_cubic, MrnProgress *progress,
                                GError **error)
{
    int width = how.width, height = how.height;
    if (width == grid->width && height == grid->height && how.span_x == width - 1 && how.span_y == height - 1)
        return mrn_grid_copy(grid);
    g_autoptr(MrnGrid) result = mrn_grid_new(width, height, grid->type);
    if (mrn_rect_is_empty(mrn_grid_difference(grid, NULL)))
        return g_steal_pointer(&result);

    g_auto(AxisTaps) across = make_axis(grid->width, how.span_x, width, is_cubic);
    g_auto(AxisTaps) down = make_axis(grid->height, how.span_y, height, is_cubic);
    GridResampling job = {grid, result, &across, &down};
    uint64_t tiles = 0;
    for (int row = 0; row < result->tiles_down; row++)
        for (int column = 0; column < result->tiles_across; column++)
            tiles += mrn_grid_has_tiles(grid, find_sources(&job, mrn_grid_tile_rect(result, column, row)));
    if (!mrn_store_check_room(tiles * MRN_TILE_CELLS * grid->cell_bytes, error) ||
        !mrn_grid_each_tile(result, mrn_grid_bounds(result), resample_tile, &job, progress, error))
        return NULL;
    return g_steal_pointer(&result);
}

MrnGrid *mrn_grid_resample(const MrnGrid *grid, int width, int height, MrnProgress *progress, GError **error)
{
    MrnResampling whole = {width, height, grid->width - 1, grid->height - 1};
    return mrn_grid_resample_with(grid, whole, grid->type == MRN_CELL_FLOAT, progress, error);
}
