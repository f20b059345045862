/* The order is that of Braun and Willett, "A very efficient O(n), implicit and parallel method to solve
 * the stream power equation", 2013, found breadth first as in Barnes, "Accelerating a fluvial incision and
 * landscape evolution model with parallelism", 2019. Here it is found band by band, which keeps the work in
 * the cache. The bands do not depend on the number of cores, so neither does the order. */
#include "ops/nature/water/drainage.h"

#include "base/noise.h"
#include "base/parallel.h"

#include <string.h>

#define BAND_ROWS 64
/* The water of so many cells is passed on before the next are looked at, so the order runs along memory. */
#define SWEEP_CELLS 4096
/* Without it more valleys run along the grid's axes than across them. */
#define DIAGONAL_FAVOUR 0.12f

static const int EAST[MRN_N_DIRECTIONS] = {1, 1, 0, -1, -1, -1, 0, 1};
static const int SOUTH[MRN_N_DIRECTIONS] = {0, 1, 1, 1, 0, -1, -1, -1};

MrnDrainage *mrn_drainage_new(int width, int height, double spacing_x, double spacing_y)
{
    size_t cells = (size_t)width * (size_t)height;
    MrnDrainage *drainage = g_new0(MrnDrainage, 1);
    drainage->width = width;
    drainage->height = height;
    for (int direction = 0; direction < MRN_N_DIRECTIONS; direction++) {
        double east = EAST[direction] * spacing_x, south = SOUTH[direction] * spacing_y;
        drainage->offsets[direction] = SOUTH[direction] * width + EAST[direction];
        drainage->distances[direction] = (float)sqrt(east * east + south * south);
    }
    drainage->n_bands = (height + BAND_ROWS - 1) / BAND_ROWS;
    drainage->directions = g_new(uint8_t, cells);
    drainage->areas = g_new(int32_t, cells);
    drainage->donors = g_new(uint8_t, cells);
    drainage->order = g_new(int32_t, cells);
    drainage->trunk = g_new(int32_t, cells + 1);
    drainage->band_counts = g_new0(int, drainage->n_bands);
    return drainage;
}

void mrn_drainage_free(MrnDrainage *drainage)
{
    if (!drainage)
        return;
    g_free(drainage->directions);
    g_free(drainage->areas);
    g_free(drainage->donors);
    g_free(drainage->order);
    g_free(drainage->trunk);
    g_free(drainage->band_counts);
    g_free(drainage);
}

static int band_end(const MrnDrainage *drainage, int band)
{
    return MIN((band + 1) * BAND_ROWS, drainage->height);
}

typedef struct {
    MrnDrainage *drainage;
    const float *heights;
    float base_level, scatter;
    uint32_t seed;
} Routing;

MRN_VECTORIZED static void route_row(const Routing *routing, int y, uint8_t *restrict directions)
{
    int width = routing->drainage->width;
    const float *row = routing->heights + (size_t)y * (size_t)width;
    float base_level = routing->base_level, per_level = routing->scatter / 16.0f, nearness[MRN_N_DIRECTIONS];
    uint32_t seed = routing->seed;
    for (int direction = 0; direction < MRN_N_DIRECTIONS; direction++) {
        float favour = direction % 2 ? 1.0f + DIAGONAL_FAVOUR * routing->scatter : 1.0f;
        nearness[direction] = favour / routing->drainage->distances[direction];
    }
    for (int x = 1; x < width - 1; x++) {
        uint32_t dice = mrn_hash((uint32_t)x, (uint32_t)y, seed);
        float steepest = 0;
        int chosen = MRN_DIRECTION_PIT;
#pragma GCC unroll 8
        for (int direction = 0; direction < MRN_N_DIRECTIONS; direction++) {
            float luck = 1.0f - per_level * (float)(int32_t)((dice >> (4 * direction)) & 15);
            float drop = row[x] - row[x + SOUTH[direction] * width + EAST[direction]];
            float slope = drop * nearness[direction] * luck;
            chosen = slope > steepest ? direction : chosen;
            steepest = mrn_max(slope, steepest);
        }
        directions[x] = (uint8_t)(row[x] < base_level ? MRN_DIRECTION_OUTLET : chosen);
    }
}

static void route_band(int band, void *data)
{
    const Routing *routing = data;
    MrnDrainage *drainage = routing->drainage;
    for (int y = band * BAND_ROWS; y < band_end(drainage, band); y++) {
        uint8_t *directions = drainage->directions + (size_t)y * (size_t)drainage->width;
        memset(directions, MRN_DIRECTION_OUTLET, (size_t)drainage->width);
        if (y > 0 && y < drainage->height - 1)
            route_row(routing, y, directions);
    }
}

void mrn_drainage_route(MrnDrainage *drainage, const float *heights, float base_level, float scatter,
                        uint32_t seed)
{
    mrn_parallel_for(drainage->n_bands, route_band, &(Routing){drainage, heights, base_level, scatter, seed});
}

/* A cell counts as a donor of its own, until the sweep has come to it. */
MRN_VECTORIZED static void count_donors(const MrnDrainage *drainage, int32_t first, int32_t end,
                                        uint8_t *restrict donors, int32_t *restrict areas)
{
    const uint8_t *directions = drainage->directions;
    int32_t cells = drainage->width * drainage->height;
    for (int32_t cell = first; cell < end; cell++) {
        donors[cell] = 1;
        areas[cell] = 1;
    }
    /* Looking past the end of a row is harmless: the cells there are outlets. */
    for (uint8_t direction = 0; direction < MRN_N_DIRECTIONS; direction++) {
        int32_t offset = drainage->offsets[direction], stop = MIN(end, cells + MIN(offset, 0));
        for (int32_t cell = MAX(first, offset); cell < stop; cell++)
            donors[cell] += directions[cell - offset] == direction;
    }
}

/* Calls for the cells whose receiver lies in another band. */
static void each_crossing(MrnDrainage *drainage, int band, void (*func)(MrnDrainage *, int32_t))
{
    int32_t first = band * BAND_ROWS * drainage->width, end = band_end(drainage, band) * drainage->width;
    for (int32_t x = 0; x < drainage->width; x++) {
        if (mrn_drainage_receiver(drainage, first + x) < first)
            func(drainage, first + x);
        if (mrn_drainage_receiver(drainage, end - 1 - x) >= end)
            func(drainage, end - 1 - x);
    }
}

static void hold_back(MrnDrainage *drainage, int32_t cell)
{
    drainage->donors[cell]++;
}

static void release(MrnDrainage *drainage, int32_t cell)
{
    if (--drainage->donors[cell] == 0)
        drainage->trunk[drainage->trunk_count++] = cell;
}

/* Passes on the water of the queued cells from `first`, queueing each receiver once it has all of its own. */
static int drain_queue(const MrnDrainage *drainage, int32_t *restrict queue, int first, int count)
{
    const uint8_t *restrict directions = drainage->directions;
    uint8_t *restrict donors = drainage->donors;
    int32_t *restrict areas = drainage->areas;
    for (int i = first; i < count; i++) {
        int32_t cell = queue[i];
        if (directions[cell] >= MRN_N_DIRECTIONS)
            continue;
        int32_t receiver = cell + drainage->offsets[directions[cell]];
        areas[receiver] += areas[cell];
        /* Without a branch, which could not be predicted. */
        queue[count] = receiver;
        count += --donors[receiver] == 0;
    }
    return count;
}

static void accumulate_band(int band, void *data)
{
    MrnDrainage *drainage = data;
    int32_t first = band * BAND_ROWS * drainage->width, end = band_end(drainage, band) * drainage->width;
    count_donors(drainage, first, end, drainage->donors, drainage->areas);
    each_crossing(drainage, band, hold_back);
    int32_t *queue = drainage->order + first;
    uint8_t *donors = drainage->donors;
    int count = 0;
    for (int32_t start = first; start < end; start += SWEEP_CELLS) {
        int drained = count;
        for (int32_t cell = start; cell < MIN(start + SWEEP_CELLS, end); cell++) {
            queue[count] = cell;
            count += --donors[cell] == 0;
        }
        count = drain_queue(drainage, queue, drained, count);
    }
    drainage->band_counts[band] = count;
}

void mrn_drainage_accumulate(MrnDrainage *drainage)
{
    mrn_parallel_for(drainage->n_bands, accumulate_band, drainage);
    drainage->trunk_count = 0;
    for (int band = 0; band < drainage->n_bands; band++)
        each_crossing(drainage, band, release);
    drainage->trunk_count = drain_queue(drainage, drainage->trunk, 0, drainage->trunk_count);
}

typedef struct {
    const MrnDrainage *drainage;
    MrnCellsFunc func;
    void *data;
} Visit;

static void visit_band(int band, void *data)
{
    const Visit *visit = data;
    const MrnDrainage *drainage = visit->drainage;
    visit->func(drainage, drainage->order + band * BAND_ROWS * drainage->width, drainage->band_counts[band],
                visit->data);
}

void mrn_drainage_descend(const MrnDrainage *drainage, MrnCellsFunc func, void *data)
{
    mrn_parallel_for(drainage->n_bands, visit_band, &(Visit){drainage, func, data});
    func(drainage, drainage->trunk, drainage->trunk_count, data);
}

void mrn_drainage_ascend(const MrnDrainage *drainage, MrnCellsFunc func, void *data)
{
    func(drainage, drainage->trunk, drainage->trunk_count, data);
    mrn_parallel_for(drainage->n_bands, visit_band, &(Visit){drainage, func, data});
}
