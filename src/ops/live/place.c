/* Another heightmap, laid on the terrain wherever and however it is wanted. */
#include "base/kernel.h"
#include "base/number.h"
#include "ops/heightmap.h"
#include "ops/nature/parameters.h"
#include "tiles/resample.h"

/* A heightmap with more cells than this to a sample is filtered down first. */
#define MOST_CELLS_A_SAMPLE 1.5

typedef struct {
    MrnGrid *heights; /* the terrain's */
    const MrnGrid *source;
    double to_source[6];   /* from a sample to a position in the source's cells */
    double fade_x, fade_y; /* in those cells */
    double lowest, gain, base;
} Placing;

/* Catmull and Rom's cubic, between `p[1]` and `p[2]`. */
static float interpolate(const float p[4], float t)
{
    return p[1] + 0.5f * t *
                      (p[2] - p[0] +
                       t * (2.0f * p[0] - 5.0f * p[1] + 4.0f * p[2] - p[3] +
                            t * (3.0f * (p[1] - p[2]) + p[3] - p[0])));
}

/* Held within the four nearest cells, so that cliffs do not ring and flat water stays flat. */
static float sample(const float *cells, MrnRect rect, const double at[2])
{
    int x = (int)at[0], y = (int)at[1], width = mrn_rect_width(rect);
    const float *corner = cells + (size_t)(y - rect.y0) * width + x - rect.x0;
    float rows[4];
    for (int row = 0; row < 4; row++)
        rows[row] = interpolate(corner + (ptrdiff_t)(row - 1) * width - 1, (float)(at[0] - x));
    return mrn_clamp(interpolate(rows, (float)(at[1] - y)),
                     mrn_min(mrn_min(corner[0], corner[1]), mrn_min(corner[width], corner[width + 1])),
                     mrn_max(mrn_max(corner[0], corner[1]), mrn_max(corner[width], corner[width + 1])));
}

/* 0 outside. A position within rounding of the edge is moved onto it. */
static float fade_in(double *position, int cells, double fade)
{
    double inside = MIN(*position, cells - 1 - *position);
    *position = CLAMP(*position, 0.0, cells - 1.0);
    return inside < -1e-6 ? 0.0f : inside >= fade || fade == 0.0 ? 1.0f : mrn_ease((float)(inside / fade));
}

/* The cells of the source that a part lies on. */
static MrnRect find_cells(const Placing *placing, MrnRect part)
{
    double low[] = {INFINITY, INFINITY}, high[] = {-INFINITY, -INFINITY};
    for (int corner = 0; corner < 4; corner++) {
        double at[] = {corner & 1 ? part.x1 : part.x0, corner & 2 ? part.y1 : part.y0};
        mrn_transform_apply(placing->to_source, at);
        for (int axis = 0; axis < 2; axis++) {
            low[axis] = MIN(low[axis], at[axis]);
            high[axis] = MAX(high[axis], at[axis]);
        }
    }
    double width = placing->source->width, height = placing->source->height;
    return (MrnRect){(int)CLAMP(low[0], 0.0, width), (int)CLAMP(low[1], 0.0, height),
                     (int)CLAMP(high[0] + 2.0, 0.0, width), (int)CLAMP(high[1] + 2.0, 0.0, height)};
}

static void place_tile(const MrnTilePart *part, void *data)
{
    const Placing *placing = data;
    MrnRect rect = mrn_rect_grow(find_cells(placing, part->rect), 3);
    if (mrn_rect_is_empty(rect))
        return;
    g_autofree float *cells = g_new(float, mrn_rect_area(rect));
    mrn_grid_read(placing->source, rect, cells);
    float *row = mrn_grid_edit_tile(placing->heights, part->column, part->row);
    for (int y = part->rect.y0; y < part->rect.y1; y++, row += MRN_TILE_SIZE) {
        for (int x = part->rect.x0; x < part->rect.x1; x++) {
            double at[] = {x, y};
            mrn_transform_apply(placing->to_source, at);
            float share = fade_in(&at[0], placing->source->width, placing->fade_x) *
                          fade_in(&at[1], placing->source->height, placing->fade_y);
            if (share == 0.0f)
                continue;
            float own = (float)(placing->base + (sample(cells, rect, at) - placing->lowest) * placing->gain);
            row[x - part->rect.x0] = share == 1.0f ? own : mrn_mix(row[x - part->rect.x0], own, share);
        }
    }
}

static void set_default(MrnOperation *operation, const char *name, double number)
{
    const MrnParameter *parameter = mrn_operation_find_parameter(operation, name);
    if (!mrn_operation_has(operation, name))
        mrn_operation_set_number(operation, name, CLAMP(number, parameter->min, parameter->max), NULL);
}

static bool anchor(MrnOperation *operation, const MrnTerrain *terrain, GError **error)
{
    g_auto(MrnHeightmap) map = {0};
    if (!mrn_heightmap_load(&map, operation, "file", error))
        return false;
    float lowest = 0.0f, highest = 0.0f;
    mrn_grid_find_extremes(map.heights, &lowest, &highest);
    set_default(operation, "radius", mrn_heightmap_get_radius(&map));
    set_default(operation, "amount", (double)highest - lowest);
    set_default(operation, "base", lowest);
    g_autofree char *middle =
        mrn_numbers_dup_pair(mrn_terrain_extent_x(terrain) / 2, ',', mrn_terrain_extent_y(terrain) / 2);
    return mrn_operation_has(operation, "at") || mrn_operation_set(operation, "at", middle, error);
}

/* `extent` is that of the source on the terrain, in metres. */
static void aim(Placing *placing, const MrnOperation *operation, const MrnTerrain *terrain,
                const double extent[2])
{
    const double *middle = mrn_operation_get(operation, "at")->numbers;
    double angle = mrn_operation_get_number(operation, "angle") / MRN_DEGREES_PER_RADIAN;
    double flip = mrn_operation_get_int(operation, "flip") ? -1.0 : 1.0;
    const double axes[2][2] = {{cos(angle), sin(angle)}, {-flip * sin(angle), flip * cos(angle)}};
    const double cells[] = {placing->source->width - 1, placing->source->height - 1};
    for (size_t axis = 0; axis < 2; axis++) {
        double per_metre = cells[axis] / extent[axis], *row = placing->to_source + 3 * axis;
        row[0] = cells[axis] / 2 - per_metre * (axes[axis][0] * middle[0] + axes[axis][1] * middle[1]);
        row[1] = per_metre * axes[axis][0] * terrain->spacing_x;
        row[2] = per_metre * axes[axis][1] * terrain->spacing_y;
    }
    double fade = mrn_operation_get_number(operation, "fade") * MIN(extent[0], extent[1]) / 2;
    placing->fade_x = fade * cells[0] / extent[0];
    placing->fade_y = fade * cells[1] / extent[1];
}

static int count_cells(int cells, double metres, const MrnTerrain *terrain)
{
    double samples = metres / MAX(terrain->spacing_x, terrain->spacing_y);
    return cells - 1 > MOST_CELLS_A_SAMPLE * samples ? MAX((int)lround(samples) + 1, MRN_MIN_SIDE) : cells;
}

static bool apply(const MrnOperation *given, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    g_autoptr(MrnOperation) operation = mrn_operation_copy(given);
    g_auto(MrnHeightmap) map = {0};
    if (!anchor(operation, terrain, error) || !mrn_heightmap_load(&map, operation, "file", error))
        return false;
    float lowest = 0.0f, highest = 0.0f;
    mrn_grid_find_extremes(map.heights, &lowest, &highest);
    double scale = mrn_operation_get_number(operation, "radius") / mrn_heightmap_get_radius(&map);
    const double extent[] = {(map.heights->width - 1) * map.spacing_x * scale,
                             (map.heights->height - 1) * map.spacing_y * scale};
    int width = count_cells(map.heights->width, extent[0], terrain);
    int height = count_cells(map.heights->height, extent[1], terrain);
    MrnProgress filtering = mrn_progress_part(progress, 0.0, 0.3),
                laying = mrn_progress_part(progress, 0.3, 1.0);
    g_autoptr(MrnGrid) source = width == map.heights->width && height == map.heights->height
                                    ? mrn_grid_copy(map.heights)
                                    : mrn_grid_resample(map.heights, width, height, &filtering, error);
    if (!source)
        return false;
    Placing placing = {
        .heights = terrain->heights,
        .source = source,
        .lowest = lowest,
        .gain = highest > lowest ? mrn_operation_get_number(operation, "amount") / ((double)highest - lowest)
                                 : 0.0,
        .base = mrn_operation_get_number(operation, "base"),
    };
    aim(&placing, operation, terrain, extent);
    return mrn_grid_each_tile(terrain->heights, mrn_operation_get_area(operation, terrain), place_tile,
                              &placing, &laying, error);
}

static const MrnParameter parameters[] = {
    {.name = "file",
     .label = N_("Heightmap"),
     .help = N_("Any file that Moraine opens"),
     .type = MRN_TYPE_FILE},
    {.name = "at",
     .label = N_("Position"),
     .help = N_("Where its middle lies; on the terrain’s by default"),
     .type = MRN_TYPE_POINT,
     .min = -MRN_MAX_METRES,
     .max = MRN_MAX_METRES,
     .optional = true},
    {.name = "radius",
     .label = N_("Radius"),
     .help = N_("Half of its longer side; its true size by default"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_METRES,
     .min = 1e-6,
     .max = MRN_MAX_METRES,
     .optional = true,
     .slider = {.min = 0.01, .max = 2, .start = 0.25, .scale = MRN_SCALE_EXTENT, .logarithmic = true}},
    {.name = "amount",
     .label = N_("Amount"),
     .help = N_("From its lowest point to its highest; its true height by default"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_METRES,
     .min = -MRN_MAX_METRES,
     .max = MRN_MAX_METRES,
     .optional = true,
     .slider = {.min = 0.01, .max = 3, .start = 0.5, .scale = MRN_SCALE_RELIEF, .logarithmic = true}},
    {.name = "base",
     .label = N_("Base height"),
     .help = N_("The height of its lowest point; its true one by default"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_METRES,
     .min = -MRN_MAX_METRES,
     .max = MRN_MAX_METRES,
     .optional = true,
     .slider = {.min = -0.5, .max = 1, .scale = MRN_SCALE_HEIGHT}},
    MRN_ANGLE_PARAMETER,
    MRN_FRACTION_PARAMETER("fade", N_("Soft edge"), N_("How far toward its middle it fades into the ground"),
                           "0.3"),
    MRN_FLIP_PARAMETER,
    {0},
};

const MrnOperationType mrn_operation_place = {
    .name = "place",
    .label = N_("Place Heightmap"),
    .summary = N_("Lays another heightmap, or a real place, on the ground."),
    .group = MRN_GROUP_GENERATE,
    .flags = MRN_OPERATION_MASKED | MRN_OPERATION_PLACED,
    .changes = MRN_CHANGE_HEIGHTS,
    .reach = MRN_REACH_POINT,
    .anchor = anchor,
    .parameters = parameters,
    .apply = apply,
};
