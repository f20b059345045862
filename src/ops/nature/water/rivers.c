/* The stream power law, solved implicitly as in Braun and Willett, "A very efficient O(n), implicit and
 * parallel method to solve the stream power equation", 2013, with exponents of 1/2 and 1. */
#include "ops/nature/water/rivers.h"

#include "ops/nature/water/lakes.h"

#include <string.h>

#define SCATTER 0.7f
/* The part of its excess over the steepest gradient that a hillside can lose in a step. */
#define SLIDING 0.55f
/* How far an outlet sinks with the cell that feeds it. Under 1, or rivers would dig on for ever. */
#define OUTLET_SINKING 0.8f
/* Parts of the steepest gradient: that of a valley's floor, that above which a stream drops nothing, and
 * the least fall of a drained lake. */
#define FLOOR_GRADIENT 0.03f
#define TORRENT_GRADIENT 0.25f
#define LAKE_GRADIENT 1e-3f
/* Even, as passes go back and forth between two fields. */
#define LEVELLING_PASSES 8
#define BATCH_CELLS 256

MrnRivers *mrn_rivers_new(int width, int height, double spacing_x, double spacing_y)
{
    MrnRivers *rivers = g_new0(MrnRivers, 1);
    rivers->drainage = mrn_drainage_new(width, height, spacing_x, spacing_y);
    rivers->heights = mrn_field_make(width, height);
    rivers->spare = mrn_field_make(width, height);
    rivers->sediment = mrn_field_make(width, height);
    size_t cells = mrn_field_count(&rivers->heights);
    rivers->firmness = memset(g_malloc(cells), MRN_USUAL_FIRMNESS, cells);
    rivers->softness = memset(g_malloc(cells), MRN_USUAL_SOFTNESS, cells);
    return rivers;
}

void mrn_rivers_free(MrnRivers *rivers)
{
    if (!rivers)
        return;
    mrn_drainage_free(rivers->drainage);
    mrn_field_clear(&rivers->heights);
    mrn_field_clear(&rivers->spare);
    mrn_field_clear(&rivers->sediment);
    g_free(rivers->firmness);
    g_free(rivers->softness);
    g_free(rivers);
}

MRN_VECTORIZED float *mrn_rivers_dup_gradients(const MrnRivers *rivers, const MrnField *heights, int y)
{
    int width = heights->width;
    const float *row = mrn_field_row(heights, CLAMP(y, 1, heights->height - 2));
    float per_x = 0.5f / rivers->drainage->distances[0], per_y = 0.5f / rivers->drainage->distances[2];
    float *gradients = g_new0(float, width);
    for (int x = 1; x < width - 1; x++) {
        float east = (row[x + 1] - row[x - 1]) * per_x, south = (row[x + width] - row[x - width]) * per_y;
        gradients[x] = sqrtf(east * east + south * south);
    }
    gradients[0] = gradients[1];
    gradients[width - 1] = gradients[width - 2];
    return gradients;
}

float mrn_rivers_typical_gradient(const MrnRivers *rivers, const MrnField *heights)
{
    double sum = DBL_MIN, squares = 0;
    for (int y = 0; y < heights->height; y += 1 + heights->height / 80) {
        g_autofree float *gradients = mrn_rivers_dup_gradients(rivers, heights, y);
        for (int x = 0; x < heights->width; x++) {
            sum += gradients[x];
            squares += (double)gradients[x] * gradients[x];
        }
    }
    return mrn_max((float)(squares / sum), 1e-9f);
}

bool mrn_rivers_drain(MrnRivers *rivers, const MrnRiverLaw *law, float filled, MrnProgress *progress,
                      GError **error)
{
    mrn_drainage_route(rivers->drainage, rivers->heights.cells, law->base_level, 0, 0);
    mrn_sinks_open(&rivers->sinks, rivers->drainage);
    return mrn_rivers_drain_routed(rivers, law, filled, progress, error);
}

bool mrn_rivers_drain_routed(MrnRivers *rivers, const MrnRiverLaw *law, float filled, MrnProgress *progress,
                             GError **error)
{
    MrnDrainage *drainage = rivers->drainage;
    size_t cells = mrn_field_count(&rivers->heights);
    float *heights = rivers->heights.cells, gradient = law->steepest * LAKE_GRADIENT;
    if (!mrn_lakes_connect(drainage, heights, progress, error))
        return false;
    float *full = memcpy(rivers->spare.cells, heights, cells * sizeof(float));
    mrn_lakes_fill(drainage, full, gradient);
    for (size_t i = 0; i < cells; i++) {
        float settled = filled * (full[i] - heights[i]);
        heights[i] += settled;
        rivers->sediment.cells[i] += settled;
    }
    mrn_lakes_breach(drainage, heights, 0.1f * gradient, law->base_level);
    return true;
}

/* The law and the spacing, as the inner loop wants them. */
typedef struct {
    float per_x, per_y, per_diagonal, share_x, share_y;
    float creep, sliding, steepest;
} Hillside;

typedef struct {
    MrnRivers *rivers;
    MrnRiverLaw law;
    Hillside hillside;
} Step;

/* Cells that are cut together. Only the last part of the law has to wait for a cell's receiver, so the roots
 * and quotients before it are taken a vector at a time. */
typedef struct {
    int32_t receivers[BATCH_CELLS], areas[BATCH_CELLS];
    float heights[BATCH_CELLS], distances[BATCH_CELLS], softness[BATCH_CELLS];
    float kept[BATCH_CELLS], shares[BATCH_CELLS]; /* the drop that stays, and how much of the rest goes */
} CutBatch;

MRN_INLINE void incise_batch(const Step *step, const int32_t *cells, int count)
{
    const MrnDrainage *drainage = step->rivers->drainage;
    const MrnRiverLaw law = step->law;
    CutBatch batch;
    for (int i = 0; i < count; i++) {
        int32_t cell = cells[i];
        batch.receivers[i] = mrn_drainage_receiver(drainage, cell);
        batch.distances[i] = drainage->distances[drainage->directions[cell]];
        batch.areas[i] = drainage->areas[cell];
        batch.heights[i] = step->rivers->heights.cells[cell];
        batch.softness[i] = step->rivers->softness[cell];
    }
    float incision = law.incision / MRN_USUAL_SOFTNESS * mrn_drainage_cell_size(drainage);
    for (int i = 0; i < count; i++) {
        float discharge = sqrtf(mrn_min((float)batch.areas[i], law.widest));
        float power = incision * discharge * batch.softness[i];
        batch.kept[i] = batch.distances[i] * law.graded / discharge;
        batch.shares[i] = power / (power + batch.distances[i]);
    }
    /* Given a constant, the compiler would branch where it can take a maximum. */
    float *cut = step->rivers->spare.cells, zero = 0.0f * incision;
    for (int i = count - 1; i >= 0; i--) {
        float below = mrn_max(cut[batch.receivers[i]], law.base_level);
        float excess = mrn_max(batch.heights[i] - below - batch.kept[i], zero);
        cut[cells[i]] =
            batch.receivers[i] == cells[i] ? batch.heights[i] : batch.heights[i] - excess * batch.shares[i];
    }
}

/* Leaves the cut heights in `spare`. */
MRN_VECTORIZED static void incise(const MrnDrainage *drainage, const int32_t *cells, int count, void *data)
{
    for (int end = count; end > 0; end -= BATCH_CELLS)
        incise_batch(data, cells + MAX(end - BATCH_CELLS, 0), MIN(end, BATCH_CELLS));
}

/* How far a cell lies under its eight neighbours, weighted so that no direction stands out. */
MRN_INLINE float hollow_at(const float *cell, int width, float share_x, float share_y)
{
    float here = *cell;
    float across = (cell[-1] - here) + (cell[1] - here), down = (cell[-width] - here) + (cell[width] - here);
    float corners = ((cell[-width - 1] - here) + (cell[-width + 1] - here)) +
                    ((cell[width - 1] - here) + (cell[width + 1] - here));
    return 0.15f * (share_x * across + share_y * down) + 0.075f * share_x * share_y * corners;
}

static float share_of(const MrnDrainage *drainage, int direction)
{
    float ratio = mrn_drainage_least_spacing(drainage) / drainage->distances[direction];
    return ratio * ratio;
}

MRN_INLINE float weather_cell(const float *cell, int width, const Hillside *hillside, uint8_t firmness)
{
    float here = *cell;
    float fall_x = mrn_max(here - mrn_min(cell[-1], cell[1]), 0.0f) * hillside->per_x;
    float fall_y = mrn_max(here - mrn_min(cell[-width], cell[width]), 0.0f) * hillside->per_y;
    float fall_a = mrn_max(here - mrn_min(cell[-width - 1], cell[width + 1]), 0.0f) * hillside->per_diagonal;
    float fall_b = mrn_max(here - mrn_min(cell[-width + 1], cell[width - 1]), 0.0f) * hillside->per_diagonal;
    float fall = sqrtf(0.5f * (fall_x * fall_x + fall_y * fall_y + fall_a * fall_a + fall_b * fall_b));
    float slid = hillside->sliding * mrn_max(fall - (float)firmness * hillside->steepest, 0.0f);
    return here + hillside->creep * hollow_at(cell, width, hillside->share_x, hillside->share_y) - slid;
}

MRN_INLINE float follow(float edge, float before, float after, float base_level)
{
    float moved = (after - before) * (edge < before ? OUTLET_SINKING : 1.0f);
    return edge < base_level ? edge : mrn_max(edge + moved, base_level);
}

MRN_VECTORIZED static void weather_row(int inner_row, void *data)
{
    const Step *step = data;
    const MrnRivers *rivers = step->rivers;
    const Hillside hillside = step->hillside;
    int width = rivers->heights.width, y = inner_row + 1;
    const float *cut = mrn_field_row(&rivers->spare, y);
    const uint8_t *firmness = rivers->firmness + (size_t)y * (size_t)width;
    float *heights = mrn_field_row(&rivers->heights, y), base_level = step->law.base_level;
    float first = heights[1], last = heights[width - 2];
    MRN_INDEPENDENT
    for (int x = 1; x < width - 1; x++) {
        float weathered = mrn_max(weather_cell(cut + x, width, &hillside, firmness[x]), base_level);
        heights[x] = cut[x] < base_level ? cut[x] : weathered;
    }
    heights[0] = follow(heights[0], first, heights[1], base_level);
    heights[width - 1] = follow(heights[width - 1], last, heights[width - 2], base_level);
}

static void weather(const Step *step)
{
    const MrnField *heights = &step->rivers->heights;
    size_t row_bytes = (size_t)heights->width * sizeof(float);
    float *north = mrn_field_row(heights, 0), *south = mrn_field_row(heights, heights->height - 1);
    g_autofree float *first = g_memdup2(north + heights->width, row_bytes);
    g_autofree float *last = g_memdup2(south - heights->width, row_bytes);
    mrn_field_each_row(heights->width, heights->height - 2, weather_row, (void *)step);
    for (int x = 0; x < heights->width; x++) {
        north[x] = follow(north[x], first[x], north[x + heights->width], step->law.base_level);
        south[x] = follow(south[x], last[x], south[x - heights->width], step->law.base_level);
    }
}

void mrn_rivers_step(MrnRivers *rivers, const MrnRiverLaw *law, uint32_t seed)
{
    MrnDrainage *drainage = rivers->drainage;
    const float *distances = drainage->distances;
    Hillside hillside = {
        .per_x = 1.0f / distances[0],
        .per_y = 1.0f / distances[2],
        .per_diagonal = 1.0f / distances[1],
        .share_x = share_of(drainage, 0),
        .share_y = share_of(drainage, 2),
        .creep = law->creep,
        .sliding = SLIDING * law->sliding * mrn_drainage_least_spacing(drainage),
        .steepest = law->steepest / MRN_USUAL_FIRMNESS,
    };
    Step step = {rivers, *law, hillside};
    mrn_drainage_route(drainage, rivers->heights.cells, law->base_level, SCATTER, seed);
    mrn_drainage_accumulate(drainage);
    mrn_drainage_ascend(drainage, incise, &step);
    weather(&step);
}

typedef struct {
    MrnRivers *rivers;
    MrnRiverLaw law;
    float depth, area;

    const MrnField *from; /* the floors before a pass of levelling */
    MrnField *to;
} Settling;

/* Leaves the heights with their floors in `spare`. A floor reaches up the side valleys and hillsides until it
 * meets the ground. */
static void flood(const MrnDrainage *drainage, const int32_t *cells, int count, void *data)
{
    const Settling *settling = data;
    const float *heights = settling->rivers->heights.cells;
    float *floors = settling->rivers->spare.cells;
    float gradient = settling->law.steepest * FLOOR_GRADIENT,
          torrent = settling->law.steepest * TORRENT_GRADIENT;
    for (int i = count - 1; i >= 0; i--) {
        int32_t cell = cells[i], receiver = mrn_drainage_receiver(drainage, cell);
        floors[cell] = heights[cell];
        if (receiver == cell)
            continue;
        float distance = drainage->distances[drainage->directions[cell]];
        float load = settling->depth * sqrtf(mrn_min((float)drainage->areas[cell] / settling->area, 1.0f));
        float calm = 1.0f - (heights[cell] - heights[receiver]) / (distance * torrent + FLT_MIN);
        /* Floors thin out towards an outlet, which cannot rise. */
        float own =
            mrn_min(heights[cell] + load * mrn_max(calm, 0.0f), floors[receiver] + distance * torrent);
        float backed_up = floors[receiver] + mrn_min(distance * gradient, heights[cell] - heights[receiver]);
        floors[cell] = mrn_max(heights[cell], mrn_max(own, backed_up));
    }
}

MRN_VECTORIZED static void level_row(int inner_row, void *data)
{
    const Settling *settling = data;
    const MrnDrainage *drainage = settling->rivers->drainage;
    int width = drainage->width;
    const float *rock = mrn_field_row(&settling->rivers->heights, inner_row + 1);
    const float *from = mrn_field_row(settling->from, inner_row + 1);
    float *restrict to = mrn_field_row(settling->to, inner_row + 1);
    float share_x = share_of(drainage, 0), share_y = share_of(drainage, 2);
    for (int x = 1; x < width - 1; x++) {
        float cover = from[x] - rock[x];
        to[x] = from[x] + mrn_clamp(hollow_at(from + x, width, share_x, share_y), -cover, cover);
    }
}

void mrn_rivers_settle(MrnRivers *rivers, const MrnRiverLaw *law, float depth, float area)
{
    MrnDrainage *drainage = rivers->drainage;
    size_t cells = mrn_field_count(&rivers->heights);
    Settling settling = {rivers, *law, depth, area};
    mrn_drainage_ascend(drainage, flood, &settling);

    /* Neighbours that drain to different reaches of a river get different floors; this evens them out. */
    g_auto(MrnField) other = mrn_field_copy(&rivers->spare);
    for (int pass = 0; pass < LEVELLING_PASSES; pass++) {
        settling.from = pass % 2 ? &other : &rivers->spare;
        settling.to = pass % 2 ? &rivers->spare : &other;
        mrn_field_each_row(drainage->width, drainage->height - 2, level_row, &settling);
    }
    for (size_t i = 0; i < cells; i++)
        rivers->sediment.cells[i] += rivers->spare.cells[i] - rivers->heights.cells[i];
    memcpy(rivers->heights.cells, rivers->spare.cells, cells * sizeof(float));
}
