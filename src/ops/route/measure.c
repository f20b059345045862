#include "ops/route/measure.h"

#include "ops/route/way.h"
#include "terrain/layers/layers.h"
#include "terrain/layers/network.h"
#include "terrain/layers/spline.h"

typedef struct {
    int column, row;
    double cut, fill, deepest_cut, highest_fill; /* metres; the first two are sums over the samples */
} Earthwork;

typedef struct {
    const MrnTerrain *terrain;
    int index;
    Earthwork *tiles;
} EarthworkSurvey;

static void measure_tile(int task, void *data)
{
    const EarthworkSurvey *survey = data;
    const MrnTerrain *terrain = survey->terrain;
    Earthwork *tile = &survey->tiles[task];
    size_t bytes = MRN_TILE_CELLS * sizeof(float);
    g_autofree float *under = g_memdup2(mrn_grid_get_tile(terrain->ground, tile->column, tile->row), bytes);
    for (int index = 0; index < survey->index; index++)
        if (mrn_layer_shows_on(&terrain->layers[index], tile->column, tile->row))
            mrn_layer_apply_to_tile(&terrain->layers[index], tile->column, tile->row, under);
    g_autofree float *over = g_memdup2(under, bytes);
    MrnLayer full = terrain->layers[survey->index];
    full.opacity = 1.0f;
    mrn_layer_apply_to_tile(&full, tile->column, tile->row, over);
    for (int i = 0; i < MRN_TILE_CELLS; i++) {
        double raised = (double)over[i] - under[i];
        tile->cut += MAX(-raised, 0.0);
        tile->fill += MAX(raised, 0.0);
        tile->deepest_cut = MAX(-raised, tile->deepest_cut);
        tile->highest_fill = MAX(raised, tile->highest_fill);
    }
}

static void measure_curve(const MrnSplinePoint *points, int count, double step, MrnRoadMeasures *measures)
{
    measures->lines++;
    for (int i = 1; i < count; i++) {
        double run = mrn_way_distance(&points[i - 1], &points[i]);
        measures->length += run;
        if (run > 1e-6 * step)
            measures->steepest_grade =
                MAX(measures->steepest_grade, 100.0 * fabs(points[i].height - points[i - 1].height) / run);
    }
}

static bool measure_curves(const MrnLayer *layer, const MrnTerrain *terrain, MrnRoadMeasures *measures,
                           GError **error)
{
    double step = MIN(terrain->spacing_x, terrain->spacing_y);
    if (!mrn_layer_is_network(layer)) {
        g_autoptr(GArray) curve = mrn_spline_trace(&layer->spline, step);
        measure_curve(mrn_way_points(curve), (int)curve->len, step, measures);
        return true;
    }
    g_autoptr(MrnLines) lines = mrn_network_trace(layer, terrain, error);
    if (!lines)
        return false;
    for (guint index = 0; index < lines->lines->len; index++) {
        const MrnLine *line = mrn_lines_get(lines, index);
        measure_curve(mrn_lines_get_point(lines, line->first), line->count, step, measures);
    }
    g_autofree int *counts = mrn_lines_count_ends(lines);
    for (int node = 0; node < lines->n_nodes; node++)
        measures->junctions += counts[node] > 2;
    return true;
}

bool mrn_road_measure(const MrnTerrain *terrain, int index, MrnRoadMeasures *measures, MrnProgress *progress,
                      GError **error)
{
    const MrnLayer *layer = &terrain->layers[index];
    *measures = (MrnRoadMeasures){0};
    if (!measure_curves(layer, terrain, measures, error))
        return false;

    g_autoptr(GArray) tiles = g_array_new(FALSE, FALSE, sizeof(Earthwork));
    for (int row = 0; row < layer->coverage->tiles_down; row++)
        for (int column = 0; column < layer->coverage->tiles_across; column++)
            if (mrn_grid_has_tile(layer->coverage, column, row))
                g_array_append_vals(tiles, &(Earthwork){column, row}, 1);
    EarthworkSurvey survey = {terrain, index, (Earthwork *)tiles->data};
    if (!mrn_parallel_run((int)tiles->len, measure_tile, &survey, progress, error))
        return false;
    for (guint i = 0; i < tiles->len; i++) {
        const Earthwork *tile = &survey.tiles[i];
        measures->cut += tile->cut * terrain->spacing_x * terrain->spacing_y;
        measures->fill += tile->fill * terrain->spacing_x * terrain->spacing_y;
        measures->deepest_cut = MAX(tile->deepest_cut, measures->deepest_cut);
        measures->highest_fill = MAX(tile->highest_fill, measures->highest_fill);
    }
    return true;
}

double mrn_road_find_depth(const MrnSpline *spline, const MrnTerrain *terrain, double step)
{
    g_autoptr(GArray) curve = mrn_spline_trace(spline, step);
    double deepest = 0.0;
    for (const MrnSplinePoint *at = mrn_way_points(curve), *end = at + curve->len; at < end; at++)
        deepest = MAX(deepest, fabs(at->height - mrn_terrain_height_at(terrain, at->x, at->y)));
    return deepest;
}
