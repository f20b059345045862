/* A river sweeps a floor whose width grows with the root of the area that it drains. A stream that comes out
 * on a floor or a plain drops its load in a cone, which is the steeper the smaller the stream. */
#include "ops/nature/water/alluvium.h"

#include "base/memory.h"
#include "base/noise.h"
#include "ops/nature/water/rivers.h"
#include "tiles/blur.h"
#include "tiles/resample.h"

#define CELLS_A_WIDTH 16.0
/* The side of the square that a large river drains, in widths of its floor. */
#define BASIN_WIDTHS 9.0f
/* Streams are measured by the side of their basin, against a large river's. */
#define LEAST_RIVER 0.12f
#define LARGEST_RIVER 1.3f
#define LEAST_TORRENT 0.04f
/* Streams of this size begin to carry their load on, and those of twice the size build no fan. */
#define LARGEST_TORRENT 0.3f
/* Of the terrain's typical gradient: that of a river too steep for a floor, of a floor along its river and
 * toward it, and of the fan of a large river. */
#define GORGE_GRADIENT 0.3f
#define FLOOR_GRADIENT 0.025f
#define LEAN_GRADIENT 0.02f
#define FAN_GRADIENT 0.1f
/* Of what that gradient climbs over a width: the most gravel under a floor. */
#define FLOOR_DEPTH 0.1f
/* In widths: how far a floor cuts into the hills, and the radius of the fan of a large river. */
#define REACH 0.7f
#define FAN_RADIUS 4.0f
/* Of the relief: deeper basins keep their water. */
#define SINK_DEPTH 0.15f
#define BAND_ROWS 32
#define BYTES_PER_CELL (MRN_RIVERS_BYTES_PER_CELL + 24)

/* A place on a river, or the apex of a fan. */
typedef struct {
    int x, y;
    float height, radius;
    float gradient; /* of a fan */
} Station;

typedef struct {
    MrnAlluviumSettings settings;
    MrnAlluvium *alluvium;
    MrnRivers *rivers;
    MrnField ground, weights;
    float gradient; /* that is typical of the terrain's slopes */
    float per_side; /* from the root of an area in cells to the size of a stream */
    GArray *stations;
} Planning;

static void clear_planning(Planning *planning)
{
    mrn_rivers_free(planning->rivers);
    mrn_field_clear(&planning->ground);
    mrn_field_clear(&planning->weights);
    g_clear_pointer(&planning->stations, g_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Planning, clear_planning)

void mrn_alluvium_clear(MrnAlluvium *alluvium)
{
    mrn_field_clear(&alluvium->outside);
    mrn_field_clear(&alluvium->levels);
    mrn_field_clear(&alluvium->fans);
}

static float size_of(const Planning *planning, int32_t cell)
{
    return mrn_min(sqrtf((float)planning->rivers->drainage->areas[cell]) * planning->per_side, LARGEST_RIVER);
}

static void add_station(Planning *planning, int32_t cell, float height, float radius, float gradient)
{
    Station station = {cell % planning->ground.width, cell / planning->ground.width, height, radius,
                       gradient};
    g_array_append_val(planning->stations, station);
}

/* Over the next stretch of a stream, of about half a floor's width. */
static float measure_fall(const MrnRivers *rivers, int32_t cell)
{
    float top = rivers->heights.cells[cell], run = FLT_MIN;
    for (int step = 0; step < (int)CELLS_A_WIDTH / 2; step++) {
        run += rivers->drainage->distances[rivers->drainage->directions[cell]];
        cell = mrn_drainage_receiver(rivers->drainage, cell);
    }
    return (top - rivers->heights.cells[cell]) / run;
}

/* Metres by which the ground stands over a cell on two opposite sides, that many widths of a floor away. */
static float measure_walls(const Planning *planning, int32_t cell, float widths)
{
    static const float WAYS[][2] = {{1, 0}, {0.7f, 0.7f}, {0, 1}, {-0.7f, 0.7f}};
    const MrnField *heights = &planning->rivers->heights;
    const float *spacings = planning->rivers->drainage->distances;
    float metres = widths * (float)planning->settings.width, highest = heights->cells[cell];
    int row = cell / heights->width;
    float x = (float)(cell - row * heights->width), y = (float)row;
    for (size_t way = 0; way < G_N_ELEMENTS(WAYS); way++) {
        float east = WAYS[way][0] * mrn_max(metres / spacings[0], 1.0f);
        float south = WAYS[way][1] * mrn_max(metres / spacings[2], 1.0f);
        highest = mrn_max(highest, mrn_min(mrn_field_interpolate(heights, x + east, y + south),
                                           mrn_field_interpolate(heights, x - east, y - south)));
    }
    return highest - heights->cells[cell];
}

/* 0 to 1. On an open plain a river has nothing to cut, and nothing to hold its bed up. */
static float find_enclosure(const Planning *planning, int32_t cell)
{
    float walls = mrn_max(measure_walls(planning, cell, 0.7f), measure_walls(planning, cell, 2.0f));
    return mrn_ease(walls / (2.0f * FLOOR_DEPTH * planning->gradient * (float)planning->settings.width));
}

/* Leaves in `spare` the beds that the rivers build up, where the rock gives them too little fall. */
static void grade_rivers(const MrnDrainage *drainage, const int32_t *cells, int count, void *data)
{
    const Planning *planning = data;
    const float *heights = planning->rivers->heights.cells;
    float *beds = planning->rivers->spare.cells, gradient = FLOOR_GRADIENT * planning->gradient;
    float usual = FLOOR_DEPTH * planning->gradient * (float)planning->settings.width;
    for (int i = count - 1; i >= 0; i--) {
        int32_t cell = cells[i], receiver = mrn_drainage_receiver(drainage, cell);
        beds[cell] = heights[cell];
        if (size_of(planning, cell) < LEAST_RIVER)
            continue;
        float deepest = usual * find_enclosure(planning, cell);
        float room = 1.0f - (beds[receiver] - heights[cell]) / (deepest + FLT_MIN);
        float rise = gradient * mrn_clamp(room, 0.0f, 1.0f) * drainage->distances[drainage->directions[cell]];
        beds[cell] = mrn_clamp(beds[receiver] + rise, heights[cell], heights[cell] + deepest);
    }
}

static void list_rivers(Planning *planning)
{
    const MrnRivers *rivers = planning->rivers;
    float width = (float)planning->settings.width;
    for (int32_t cell = 0; cell < planning->ground.width * planning->ground.height; cell++) {
        float size = size_of(planning, cell);
        if (size < LEAST_RIVER)
            continue;
        int x = cell % planning->ground.width, y = cell / planning->ground.width;
        /* Basins and narrows follow each other. */
        float opening = 1.0f + 0.8f * mrn_noise((float)x * rivers->drainage->distances[0] / (2.5f * width),
                                                (float)y * rivers->drainage->distances[2] / (2.5f * width),
                                                planning->settings.seed);
        float calm = mrn_ease(1.2f - measure_fall(rivers, cell) / (GORGE_GRADIENT * planning->gradient));
        float radius = 0.5f * width * (size - LEAST_RIVER) / (1.0f - LEAST_RIVER) * opening * calm *
                       find_enclosure(planning, cell);
        if (radius > 0.0f)
            add_station(planning, cell, rivers->spare.cells[cell], radius, 0);
    }
}

/* Calls `func` with the metres from a station to each cell of a band that lies in the square around its
 * radius and the `margin`. */
MRN_INLINE void each_cell_near(Planning *planning, int band, float margin,
                               void (*func)(Planning *, const Station *, size_t, float))
{
    const float *spacings = planning->rivers->drainage->distances;
    const Station *stations = (const Station *)(void *)planning->stations->data;
    int width = planning->ground.width, top = band * BAND_ROWS,
        end = MIN(top + BAND_ROWS, planning->ground.height);
    for (guint i = 0; i < planning->stations->len; i++) {
        const Station station = stations[i];
        float radius = station.radius + margin;
        int columns = (int)mrn_min(radius / spacings[0], (float)width);
        int rows = (int)mrn_min(radius / spacings[2], (float)planning->ground.height);
        int west = MAX(station.x - columns, 0), east = MIN(station.x + columns + 1, width);
        for (int y = MAX(station.y - rows, top); y < MIN(station.y + rows + 1, end); y++) {
            float down = (float)(y - station.y) * spacings[2];
            MRN_INDEPENDENT
            for (int x = west; x < east; x++) {
                float across = (float)(x - station.x) * spacings[0];
                func(planning, &station, (size_t)y * (size_t)width + (size_t)x,
                     sqrtf(across * across + down * down));
            }
        }
    }
}

/* The nearest stations count most, and so a floor falls with its river. */
MRN_INLINE void sweep_cell(Planning *planning, const Station *station, size_t cell, float distance)
{
    MrnAlluvium *alluvium = planning->alluvium;
    float narrow = mrn_max(1.0f - 4.0f * station->radius / alluvium->reach, 0.0f);
    float outside = distance - station->radius;
    float weight = mrn_max(1.0f - distance / (station->radius + alluvium->reach), 0.0f);
    weight *= weight * weight * weight * station->radius / alluvium->reach;
    /* Where a floor pinches out, so does its cut into the hills. */
    outside += narrow * narrow * alluvium->reach;
    alluvium->outside.cells[cell] = mrn_min(alluvium->outside.cells[cell], outside);
    alluvium->levels.cells[cell] += weight * (station->height - planning->ground.cells[cell]);
    planning->weights.cells[cell] += weight;
}

MRN_VECTORIZED static void sweep_band(int band, void *data)
{
    Planning *planning = data;
    each_cell_near(planning, band, planning->alluvium->reach, sweep_cell);
}

static int count_bands(const Planning *planning)
{
    return (planning->ground.height + BAND_ROWS - 1) / BAND_ROWS;
}

/* Also leaves the rivers' heights planed. */
static bool plan_floors(Planning *planning, MrnProgress *progress, GError **error)
{
    MrnAlluvium *alluvium = planning->alluvium;
    const MrnField *ground = &planning->ground;
    size_t cells = mrn_field_count(ground);
    alluvium->gradient = planning->gradient;
    alluvium->outside = mrn_field_make(ground->width, ground->height);
    alluvium->levels = mrn_field_make(ground->width, ground->height);
    planning->weights = mrn_field_make(ground->width, ground->height);
    for (size_t i = 0; i < cells; i++)
        alluvium->outside.cells[i] = alluvium->reach;
    mrn_drainage_ascend(planning->rivers->drainage, grade_rivers, planning);
    list_rivers(planning);
    if (!mrn_parallel_run(count_bands(planning), sweep_band, planning, progress, error))
        return false;
    mrn_blur_binomial(alluvium->outside.cells, ground->width, ground->height);
    for (size_t i = 0; i < cells; i++) {
        float *level = &alluvium->levels.cells[i], *height = &planning->rivers->heights.cells[i];
        *level = ground->cells[i] + *level / (planning->weights.cells[i] + FLT_MIN);
        /* Floors lean toward their river. */
        *level +=
            LEAN_GRADIENT * alluvium->gradient * mrn_min(alluvium->outside.cells[i], 0.5f * alluvium->reach);
        float sway = mrn_alluvium_find_sway(*height - *level, alluvium->outside.cells[i], alluvium->reach,
                                            alluvium->gradient);
        *height = mrn_mix(*height, *level, sway);
    }
    return true;
}

typedef struct {
    float gradient, radius;
} Cone;

static Cone find_cone(const Planning *planning, int32_t cell)
{
    float size = size_of(planning, cell), root = sqrtf(size);
    float radius = (float)(planning->settings.width * planning->settings.fans) * FAN_RADIUS * root;
    return (Cone){
        planning->gradient * FAN_GRADIENT / (root + 0.15f) * mrn_ease(2.0f - size / LARGEST_TORRENT), radius};
}

/* Leaves in `spare` the bed that each stream would build up from its mouth. */
static void grade_streams(const MrnDrainage *drainage, const int32_t *cells, int count, void *data)
{
    const Planning *planning = data;
    const float *heights = planning->rivers->heights.cells;
    float *beds = planning->rivers->spare.cells;
    for (int i = count - 1; i >= 0; i--) {
        int32_t cell = cells[i], receiver = mrn_drainage_receiver(drainage, cell);
        beds[cell] = heights[cell];
        if (receiver == cell || size_of(planning, cell) < LEAST_TORRENT)
            continue;
        Cone cone = find_cone(planning, cell);
        float graded = beds[receiver] + cone.gradient * drainage->distances[drainage->directions[cell]];
        beds[cell] = mrn_clamp(graded, heights[cell], heights[cell] + 0.7f * cone.gradient * cone.radius);
    }
}

/* A stream holds its built-up bed as long as it has walls, and spreads from where they end. */
static void list_apexes(Planning *planning)
{
    const MrnRivers *rivers = planning->rivers;
    const float *heights = rivers->heights.cells, *beds = rivers->spare.cells;
    g_array_set_size(planning->stations, 0);
    for (int32_t cell = 0; cell < planning->ground.width * planning->ground.height; cell++) {
        if (beds[cell] <= heights[cell] ||
            measure_walls(planning, cell, 0.2f) < 0.5f * (beds[cell] - heights[cell]))
            continue;
        Cone cone = find_cone(planning, cell);
        add_station(planning, cell, beds[cell], cone.radius, cone.gradient);
    }
}

MRN_INLINE void spread_cell(Planning *planning, const Station *station, size_t cell, float distance)
{
    float out = distance / station->radius, fall = station->gradient * station->radius;
    /* Slightly hollow, and thinning out however the ground falls away under it. */
    float cone = station->height - fall * out * (1.1f - 0.3f * out);
    float thickest = planning->rivers->heights.cells[cell] + 0.9f * fall * (1.0f - out);
    float *fan = &planning->alluvium->fans.cells[cell];
    *fan = mrn_max(*fan, mrn_min(cone, thickest));
}

MRN_VECTORIZED static void spread_band(int band, void *data)
{
    each_cell_near(data, band, 0, spread_cell);
}

static bool plan_fans(Planning *planning, MrnProgress *progress, GError **error)
{
    MrnField *fans = &planning->alluvium->fans;
    *fans = mrn_field_copy(&planning->rivers->heights);
    float depth = planning->gradient * mrn_drainage_cell_size(planning->rivers->drainage);
    for (size_t i = 0; i < mrn_field_count(fans); i++)
        fans->cells[i] -= 2.0f * depth;
    mrn_drainage_ascend(planning->rivers->drainage, grade_streams, planning);
    list_apexes(planning);
    return mrn_parallel_run(count_bands(planning), spread_band, planning, progress, error);
}

static int count_samples(double extent, double width, int samples)
{
    return (int)CLAMP(round(CELLS_A_WIDTH * extent / width), MIN(16.0, samples - 1.0), samples - 1.0) + 1;
}

static bool find_rivers(Planning *planning, const MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    double east = mrn_terrain_extent_x(terrain), south = mrn_terrain_extent_y(terrain);
    int width = count_samples(east, planning->settings.width, terrain->width);
    int height = count_samples(south, planning->settings.width, terrain->height);
    uint64_t cells = (uint64_t)width * (uint64_t)height;
    if (mrn_memory_count_fitting(cells, BYTES_PER_CELL) < cells)
        return mrn_fail(error, MRN_ERROR_LIMIT,
                        _("not enough memory for floors %g m wide; choose wider ones"),
                        planning->settings.width);
    MrnProgress shrinking = mrn_progress_part(progress, 0, 0.7),
                draining = mrn_progress_part(progress, 0.7, 1);
    g_autoptr(MrnGrid) lattice = mrn_grid_resample(terrain->heights, width, height, &shrinking, error);
    if (!lattice)
        return false;
    planning->ground = mrn_field_from_grid(lattice);
    MrnRivers *rivers = planning->rivers =
        mrn_rivers_new(width, height, east / (width - 1), south / (height - 1));
    mrn_grid_read(lattice, mrn_grid_bounds(lattice), rivers->heights.cells);
    planning->gradient = mrn_rivers_typical_gradient(rivers, &planning->ground);
    planning->per_side =
        mrn_drainage_cell_size(rivers->drainage) / (BASIN_WIDTHS * (float)planning->settings.width);

    float lowest = 0, highest = 0;
    mrn_grid_find_extremes(lattice, &lowest, &highest);
    MrnRiverLaw law = {.steepest = planning->gradient, .base_level = planning->settings.base_level};
    if (!mrn_sinks_find(&planning->alluvium->sinks, terrain, lattice, law.base_level,
                        SINK_DEPTH * (highest - lowest), error))
        return false;
    rivers->sinks = planning->alluvium->sinks;
    return mrn_rivers_drain(rivers, &law, 0.3f, &draining, error);
}

bool mrn_alluvium_plan(MrnAlluvium *alluvium, const MrnAlluviumSettings *settings, const MrnTerrain *terrain,
                       MrnProgress *progress, GError **error)
{
    g_auto(Planning) planning = {*settings, alluvium, .stations = g_array_new(FALSE, FALSE, sizeof(Station))};
    alluvium->reach = REACH * (float)settings->width;
    MrnProgress finding = mrn_progress_part(progress, 0, 0.6),
                sweeping = mrn_progress_part(progress, 0.6, 0.8);
    MrnProgress spreading = mrn_progress_part(progress, 0.8, 1);
    return find_rivers(&planning, terrain, &finding, error) && plan_floors(&planning, &sweeping, error) &&
           plan_fans(&planning, &spreading, error);
}
