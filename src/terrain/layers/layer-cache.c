#include "terrain/layers/layer-cache.h"

static bool has_cache(const MrnLayer *layer)
{
    return layer->cache.below[MRN_FORM_HEIGHTS];
}

void mrn_form_copy(MrnGrid **form, MrnGrid *const *source)
{
    for (int grid = 0; grid < MRN_N_FORM_GRIDS; grid++)
        mrn_grid_replace(&form[grid], mrn_grid_copy(source[grid]));
}

void mrn_cache_start_epoch(MrnLayer *layer)
{
    static _Atomic uint64_t last_epoch;
    layer->cache.epoch = ++last_epoch;
}

void mrn_cache_outdate(MrnLayer *layer, MrnRect rect)
{
    if (!has_cache(layer) || mrn_rect_is_empty(rect))
        return;
    layer->cache.outdated = mrn_rect_union(layer->cache.outdated, rect);
    mrn_cache_start_epoch(layer);
}

void mrn_cache_accept(MrnLayer *layer)
{
    mrn_form_copy(layer->cache.input, layer->cache.below);
    layer->cache.outdated = (MrnRect){0};
    layer->cache.is_approximate = false;
}

MrnRect mrn_cache_find_changed(const MrnLayer *layer)
{
    MrnRect rect = layer->cache.outdated;
    for (int grid = 0; grid < MRN_N_FORM_GRIDS; grid++)
        rect = mrn_rect_union(rect, mrn_grid_difference(layer->cache.below[grid], layer->cache.input[grid]));
    return rect;
}

bool mrn_cache_tile_has_changed(const MrnLayer *layer, int column, int row)
{
    const MrnLayerCache *cache = &layer->cache;
    for (int grid = 0; grid < MRN_N_FORM_GRIDS; grid++)
        if (!mrn_grid_shares_tile(cache->below[grid], cache->input[grid], column, row))
            return true;
    return !mrn_rect_is_empty(
        mrn_rect_intersect(cache->outdated, mrn_grid_tile_rect(layer->mask, column, row)));
}

/* A hidden spline still has points that can be asked for. */
bool mrn_layer_is_kept_exact(const MrnLayer *layer)
{
    return layer->kind == MRN_LAYER_LIVE ? mrn_layer_is_shown(layer) && !layer->frozen : has_cache(layer);
}

bool mrn_layer_is_stale(const MrnLayer *layer)
{
    return mrn_layer_is_kept_exact(layer) &&
           (layer->cache.is_approximate || !mrn_rect_is_empty(mrn_cache_find_changed(layer)));
}

void mrn_cache_track(MrnLayer *layer, int grid, const MrnGrid *below, int column, int row)
{
    MrnLayerCache *cache = &layer->cache;
    if (mrn_grid_tiles_equal(below, cache->input[grid], column, row))
        mrn_grid_share_tile(cache->below[grid], cache->input[grid], column, row);
    else if (!mrn_grid_tiles_equal(below, cache->below[grid], column, row))
        mrn_grid_share_tile(cache->below[grid], below, column, row);
}
