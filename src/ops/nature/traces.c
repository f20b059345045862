#include "ops/nature/traces.h"

/* The flow runs from 0 to 1 over this many doublings of the area drained. */
#define FLOW_OCTAVES 12.0f
/* How much of a stream's flow shows on its banks. */
#define BANK_SHARE 0.7f

typedef struct {
    MrnTerrain *terrain;
    const MrnRivers *rivers;
    float least_area, octaves, deepest_wear, depth;
    int reach;           /* samples from the middle of a gully to its rim */
    float deepest_gully; /* metres */
} Traces;

/* Twice the root of the mean square of what was worn away, which few samples exceed. */
static float find_deepest_wear(const MrnTerrain *terrain, const MrnField *heights)
{
    g_autofree float *before = g_new(float, terrain->width);
    double squares = 0, count = 0;
    for (int y = 0; y < terrain->height; y += 1 + terrain->height / 256) {
        mrn_grid_read(terrain->heights, (MrnRect){0, y, terrain->width, y + 1}, before);
        for (int x = 0; x < terrain->width; x++) {
            double worn = mrn_max(before[x] - mrn_field_row(heights, y)[x], 0.0f);
            squares += worn * worn;
            count += worn > 0;
        }
    }
    return (float)(2.0 * sqrt(squares / MAX(count, 1.0))) + FLT_MIN;
}

static float flow_of(const Traces *traces, int32_t area)
{
    return (float)area > traces->least_area ? log2f((float)area / traces->least_area) / traces->octaves
                                            : 0.0f;
}

static float flow_at(const Traces *traces, int x, int y)
{
    int width = traces->terrain->width;
    const int32_t *area = traces->rivers->drainage->areas + (size_t)y * (size_t)width + x;
    int32_t across = MAX(area[x > 0 ? -1 : 0], area[x < width - 1 ? 1 : 0]);
    int32_t down = MAX(area[y > 0 ? -width : 0], area[y < traces->terrain->height - 1 ? width : 0]);
    return mrn_max(flow_of(traces, *area), flow_of(traces, MAX(across, down)) - (1.0f - BANK_SHARE));
}

/* The uplift hides much of what was removed, so the depth of a gully under its rims counts as well. */
static float wear_at(const Traces *traces, int x, int y, float lowered)
{
    const MrnField *heights = &traces->rivers->heights;
    const float *row = mrn_field_row(heights, y);
    int across = MIN(traces->reach, MIN(x, heights->width - 1 - x));
    int down = MIN(traces->reach, MIN(y, heights->height - 1 - y));
    float rims = (row[x - across] + row[x + across]) +
                 (mrn_field_row(heights, y - down)[x] + mrn_field_row(heights, y + down)[x]);
    float gully = lowered == 0.0f ? 0.0f : (0.25f * rims - row[x]) / traces->deepest_gully;
    return 0.5f * mrn_max(lowered, 0.0f) / traces->deepest_wear + mrn_max(gully, -0.2f);
}

static void store_tile(const MrnTilePart *part, void *data)
{
    const Traces *traces = data;
    MrnGrid **planes = traces->terrain->planes;
    const float *before = mrn_grid_get_tile(traces->terrain->heights, part->column, part->row);
    uint8_t *flow = mrn_grid_edit_tile(planes[MRN_PLANE_FLOW], part->column, part->row);
    uint8_t *wear = mrn_grid_edit_tile(planes[MRN_PLANE_WEAR], part->column, part->row);
    uint8_t *sediment = mrn_grid_edit_tile(planes[MRN_PLANE_SEDIMENT], part->column, part->row);
    for (int y = part->rect.y0; y < part->rect.y1; y++) {
        const float *heights = mrn_field_row(&traces->rivers->heights, y);
        const float *loose = mrn_field_row(&traces->rivers->sediment, y);
        for (int x = part->rect.x0, i = (y - part->rect.y0) * MRN_TILE_SIZE; x < part->rect.x1; x++, i++) {
            flow[i] = mrn_round_byte(255.0f * flow_at(traces, x, y));
            wear[i] = mrn_round_byte(255.0f * wear_at(traces, x, y, before[i] - heights[x]));
            sediment[i] = mrn_round_byte(255.0f * loose[x] / (loose[x] + traces->depth + FLT_MIN));
        }
    }
}

void mrn_traces_store(MrnTerrain *terrain, const MrnRivers *rivers, double valley, float depth,
                      float gradient)
{
    float fullest = (float)MAX(16.0, valley * valley / (terrain->spacing_x * terrain->spacing_y));
    float least = mrn_max(2.0f, fullest / exp2f(FLOW_OCTAVES));
    float cell = mrn_drainage_cell_size(rivers->drainage);
    int reach = (int)CLAMP(valley / cell / 64.0, 1.0, 64.0);
    Traces traces = {
        terrain,
        rivers,
        least,
        log2f(fullest / least),
        find_deepest_wear(terrain, &rivers->heights),
        depth,
        reach,
        0.6f * gradient * cell * (float)reach + FLT_MIN,
    };
    mrn_grid_each_tile(terrain->heights, mrn_terrain_bounds(terrain), store_tile, &traces, NULL, NULL);
}

MRN_VECTORIZED void mrn_traces_mark_moved(MrnTerrain *terrain, const MrnTerrain *before,
                                          const MrnTilePart *part, float depth)
{
    const float *then = mrn_grid_get_tile(before->heights, part->column, part->row);
    const float *now = mrn_grid_get_tile(terrain->heights, part->column, part->row);
    size_t width = (size_t)mrn_rect_width(part->rect);
    for (MrnPlane plane = MRN_PLANE_WEAR; plane <= MRN_PLANE_SEDIMENT; plane++) {
        const uint8_t *old = mrn_grid_get_tile(before->planes[plane], part->column, part->row);
        uint8_t *restrict marks = mrn_grid_edit_tile(terrain->planes[plane], part->column, part->row);
        float sign = plane == MRN_PLANE_WEAR ? -1.0f : 1.0f;
        for (int row = 0; row < mrn_rect_height(part->rect); row++) {
            size_t first = part->offset + (size_t)row * MRN_TILE_SIZE;
            for (size_t i = first; i < first + width; i++) {
                float moved = mrn_max(sign * (now[i] - then[i]), 0.0f);
                marks[i] = mrn_round_byte((float)old[i] + (255.0f - (float)old[i]) * moved / (moved + depth));
            }
        }
    }
}
