#include "terrain/layers/compose.h"

#include "base/kernel.h"
#include "terrain/layers/coat.h"
#include "terrain/layers/layer-cache.h"
#include "terrain/layers/layer-traces.h"

MRN_INLINE void add_sculpted(const float *own, const uint8_t *mask, float opacity, float *restrict heights)
{
    for (int i = 0; i < MRN_TILE_CELLS; i++) {
        float sum = heights[i] + mrn_layer_share(opacity, mask[i]) * own[i];
        heights[i] = own[i] == 0.0f ? heights[i] : sum;
    }
}

MRN_INLINE void pull_to_spline(const float *own, const float *coverage, const uint8_t *mask, float opacity,
                               bool only_down, float *restrict heights)
{
    for (int i = 0; i < MRN_TILE_CELLS; i++) {
        float pulled = mrn_mix(heights[i], own[i], mrn_layer_share(opacity, mask[i]) * coverage[i]);
        heights[i] = (coverage[i] == 0.0f) | (only_down & (pulled > heights[i])) ? heights[i] : pulled;
    }
}

MRN_INLINE void show_result(const float *input, const float *result, const uint8_t *mask, float opacity,
                            float *restrict heights)
{
    for (int i = 0; i < MRN_TILE_CELLS; i++) {
        float moved = result[i] + (heights[i] - input[i]), share = mrn_layer_share(opacity, mask[i]);
        float shown = heights[i] == input[i] ? result[i] : moved, faded = mrn_mix(heights[i], shown, share);
        heights[i] = share == 1.0f ? shown : ((share == 0.0f) | (result[i] == input[i])) ? heights[i] : faded;
    }
}

MRN_VECTORIZED void mrn_layer_apply_to_tile(const MrnLayer *layer, int column, int row,
                                            float *restrict heights)
{
    const uint8_t *mask = mrn_grid_get_tile(layer->mask, column, row);
    if (layer->kind == MRN_LAYER_LIVE)
        show_result(mrn_grid_get_tile(layer->cache.input[MRN_FORM_HEIGHTS], column, row),
                    mrn_grid_get_tile(layer->cache.result[MRN_FORM_HEIGHTS], column, row), mask,
                    layer->opacity, heights);
    else if (layer->kind == MRN_LAYER_SCULPT)
        add_sculpted(mrn_grid_get_tile(layer->heights, column, row), mask, layer->opacity, heights);
    else
        pull_to_spline(mrn_grid_get_tile(layer->heights, column, row),
                       mrn_grid_get_tile(layer->coverage, column, row), mask, layer->opacity,
                       layer->kind == MRN_LAYER_RIVER, heights);
}

static bool has_heights_on(const MrnLayer *layer, int column, int row)
{
    if (layer->kind == MRN_LAYER_LIVE)
        return !mrn_grid_shares_tile(layer->cache.result[MRN_FORM_HEIGHTS],
                                     layer->cache.input[MRN_FORM_HEIGHTS], column, row);
    return mrn_grid_has_tile(layer->kind == MRN_LAYER_SCULPT ? layer->heights : layer->coverage, column, row);
}

bool mrn_layer_shows_on(const MrnLayer *layer, int column, int row)
{
    return mrn_layer_is_shown(layer) && has_heights_on(layer, column, row);
}

/* Whether the layer needs to know what lies under it there. */
static bool tracks(const MrnLayer *layer, int column, int row)
{
    if (layer->kind == MRN_LAYER_LIVE)
        return mrn_layer_is_shown(layer);
    return mrn_layer_follows(layer) &&
           (mrn_grid_has_tile(layer->coverage, column, row) || mrn_grid_has_tile(layer->paint, column, row));
}

/* Whether a live layer shows just its result in some grids of the form, which then needs no copying. */
static bool shows_result(const MrnLayer *layer, int first, int count, int column, int row)
{
    if (layer->kind != MRN_LAYER_LIVE || layer->opacity < 1.0f || mrn_grid_has_tile(layer->mask, column, row))
        return false;
    for (int grid = first; grid < first + count; grid++)
        if (!mrn_grid_shares_tile(layer->cache.below[grid], layer->cache.input[grid], column, row))
            return false;
    return true;
}

static void stack_heights(MrnTerrain *terrain, int first, int column, int row)
{
    for (int index = first; index < terrain->n_layers; index++) {
        MrnLayer *layer = &terrain->layers[index];
        if (tracks(layer, column, row))
            mrn_cache_track(layer, MRN_FORM_HEIGHTS, terrain->heights, column, row);
        if (!mrn_layer_shows_on(layer, column, row))
            continue;
        if (shows_result(layer, MRN_FORM_HEIGHTS, 1, column, row))
            mrn_grid_share_tile(terrain->heights, layer->cache.result[MRN_FORM_HEIGHTS], column, row);
        else
            mrn_layer_apply_to_tile(layer, column, row, mrn_grid_edit_tile(terrain->heights, column, row));
    }
}

void mrn_layers_compose_heights(MrnTerrain *terrain, int column, int row)
{
    if (!terrain->ground)
        return;
    mrn_grid_share_tile(terrain->heights, terrain->ground, column, row);
    stack_heights(terrain, 0, column, row);
}

void mrn_layers_compose_heights_from(MrnTerrain *terrain, int index, int column, int row)
{
    mrn_grid_share_tile(terrain->heights, terrain->layers[index].cache.below[MRN_FORM_HEIGHTS], column, row);
    stack_heights(terrain, index, column, row);
}

static void stack_traces(MrnLayer *layer, MrnGrid *const *planes, int column, int row)
{
    for (int trace = 0; layer->kind == MRN_LAYER_LIVE && trace < MRN_N_TRACES; trace++)
        mrn_cache_track(layer, MRN_FORM_TRACES + trace, planes[trace], column, row);
    if (!mrn_layer_has_traces_on(layer, column, row))
        return;
    if (shows_result(layer, MRN_FORM_TRACES, MRN_N_TRACES, column, row)) {
        for (int trace = 0; trace < MRN_N_TRACES; trace++)
            mrn_grid_share_tile(planes[trace], layer->cache.result[MRN_FORM_TRACES + trace], column, row);
        return;
    }
    g_autofree MrnTraceTile *traces = g_new(MrnTraceTile, 1);
    mrn_trace_tile_read(traces, layer, column, row);
    mrn_trace_tile_lay_on_grids(traces, planes, column, row);
}

void mrn_layers_compose_traces(MrnTerrain *terrain, int column, int row)
{
    if (!terrain->ground)
        return;
    MrnGrid *const *planes = terrain->planes + MRN_PLANE_FLOW;
    for (int trace = 0; trace < MRN_N_TRACES; trace++)
        mrn_grid_share_tile(planes[trace], terrain->ground_traces[trace], column, row);
    for (int index = 0; index < terrain->n_layers; index++)
        if (mrn_layer_is_shown(&terrain->layers[index]))
            stack_traces(&terrain->layers[index], planes, column, row);
}

static void compose_tile(const MrnTilePart *part, void *terrain)
{
    mrn_layers_compose_heights(terrain, part->column, part->row);
    mrn_layers_compose_traces(terrain, part->column, part->row);
}

void mrn_layers_compose(MrnTerrain *terrain, MrnRect rect)
{
    if (terrain->ground)
        mrn_grid_each_tile(terrain->heights, rect, compose_tile, terrain, NULL, NULL);
    mrn_coat_compose(terrain, rect);
}

typedef struct {
    MrnTerrain *terrain;
    const MrnLayer *const *layers;
    int count;
} Composing;

static void compose_tile_under(const MrnTilePart *part, void *data)
{
    const Composing *pass = data;
    bool heights = false, traces = false;
    for (int index = 0; index < pass->count; index++) {
        const MrnLayer *layer = pass->layers[index];
        bool is_live = layer->kind == MRN_LAYER_LIVE;
        heights = heights || is_live || has_heights_on(layer, part->column, part->row) ||
                  tracks(layer, part->column, part->row);
        traces = traces || is_live || mrn_layer_has_traces_on(layer, part->column, part->row);
    }
    if (heights)
        mrn_layers_compose_heights(pass->terrain, part->column, part->row);
    if (traces)
        mrn_layers_compose_traces(pass->terrain, part->column, part->row);
}

static MrnRect find_footprint(const MrnLayer *layer)
{
    if (layer->kind == MRN_LAYER_LIVE)
        return mrn_grid_bounds(layer->mask);
    MrnRect rect = mrn_grid_difference(mrn_layer_is_spline(layer) ? layer->coverage : layer->heights, NULL);
    if (mrn_layer_follows(layer))
        rect = mrn_rect_union(rect, mrn_grid_difference(layer->paint, NULL));
    for (int grid = 0; grid < MRN_N_TRACE_GRIDS; grid++)
        rect = mrn_rect_union(rect, mrn_grid_difference(layer->traces[grid], NULL));
    return rect;
}

void mrn_layers_compose_under_all(MrnTerrain *terrain, const MrnLayer *const *layers, int count)
{
    MrnRect rect = {0};
    for (int index = 0; index < count; index++) {
        rect = mrn_rect_union(rect, find_footprint(layers[index]));
        if (layers[index]->kind == MRN_LAYER_PAINT)
            mrn_coat_compose(terrain, mrn_coat_find_footprint(terrain, layers[index]));
    }
    Composing pass = {.terrain = terrain, .layers = layers, .count = count};
    mrn_grid_each_tile(terrain->heights, rect, compose_tile_under, &pass, NULL, NULL);
}

void mrn_layers_compose_under(MrnTerrain *terrain, const MrnLayer *layer)
{
    mrn_layers_compose_under_all(terrain, &layer, 1);
}
