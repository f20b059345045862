#include "ops/nature/water/sinks.h"

#include "ops/nature/field.h"
#include "ops/nature/water/lakes.h"
#include "terrain/resample.h"

#define SURVEY_SIDE 129
#define FLOOR_PROBES 64

float mrn_sinks_find_base_level(const MrnTerrain *terrain, double sea_level)
{
    float lowest = 0, highest = 0;
    mrn_grid_find_extremes(terrain->heights, &lowest, &highest);
    int level = 0;
    for (int row = 0; row < FLOOR_PROBES; row++)
        for (int column = 0; column < FLOOR_PROBES; column++)
            level += mrn_grid_get_float(terrain->heights, column * terrain->width / FLOOR_PROBES,
                                        row * terrain->height / FLOOR_PROBES) == lowest;
    float sea = mrn_max((float)sea_level, level > FLOOR_PROBES ? lowest : -INFINITY);
    if (sea < lowest)
        return lowest;
    return nextafterf(sea + 1e-6f * (highest - lowest), INFINITY);
}

bool mrn_sinks_find(MrnSinks *sinks, const MrnTerrain *terrain, const MrnGrid *heights, float base_level,
                    float depth, GError **error)
{
    int width = MIN(heights->width, SURVEY_SIDE), height = MIN(heights->height, SURVEY_SIDE);
    g_autoptr(MrnGrid) survey = mrn_grid_resample(heights, width, height, NULL, error);
    if (!survey)
        return false;
    g_auto(MrnField) ground = mrn_field_from_grid(survey);
    g_autoptr(MrnDrainage) drainage =
        mrn_drainage_new(width, height, mrn_terrain_extent_x(terrain) / (width - 1),
                         mrn_terrain_extent_y(terrain) / (height - 1));
    /* One at a time, as a sink empties the whole lake around it. */
    for (sinks->count = 0; sinks->count < MRN_MAX_SINKS; sinks->count++) {
        mrn_drainage_route(drainage, ground.cells, base_level, 0, 0);
        mrn_sinks_open(sinks, drainage);
        if (!mrn_lakes_connect(drainage, ground.cells, NULL, error))
            return false;
        g_auto(MrnField) water = mrn_field_copy(&ground);
        mrn_lakes_fill(drainage, water.cells, 0);
        int deepest = 0;
        for (int cell = 0; cell < width * height; cell++) {
            water.cells[cell] -= ground.cells[cell];
            deepest = water.cells[cell] > water.cells[deepest] ? cell : deepest;
        }
        if (water.cells[deepest] <= depth)
            break;
        int column = deepest % width, row = deepest / width;
        sinks->points[sinks->count].x = (float)column / (float)(width - 1);
        sinks->points[sinks->count].y = (float)row / (float)(height - 1);
    }
    return true;
}

void mrn_sinks_open_at(MrnDrainage *drainage, int column, int row)
{
    int32_t cell = row * drainage->width + column;
    while (drainage->directions[cell] < MRN_N_DIRECTIONS)
        cell = mrn_drainage_receiver(drainage, cell);
    drainage->directions[cell] = MRN_DIRECTION_OUTLET;
}

void mrn_sinks_open(const MrnSinks *sinks, MrnDrainage *drainage)
{
    for (int i = 0; i < sinks->count; i++)
        mrn_sinks_open_at(drainage, (int)lroundf(sinks->points[i].x * (float)(drainage->width - 1)),
                          (int)lroundf(sinks->points[i].y * (float)(drainage->height - 1)));
}
