#include "terrain/layers/cache.h"

#include "terrain/layers/layers.h"
#include "terrain/weights.h"

static bool has_cache(const MrnLayer *layer)
{
    return layer->cache.below[MRN_FORM_HEIGHTS];
}

static void copy_form(MrnGrid **form, MrnGrid *const *source)
{
    for (int grid = 0; grid < MRN_N_FORM_GRIDS; grid++)
        mrn_grid_replace(&form[grid], mrn_grid_copy(source[grid]));
}

void mrn_cache_outdate(MrnLayer *layer, MrnRect rect)
{
    static _Atomic uint64_t last_epoch;
    if (!has_cache(layer) || mrn_rect_is_empty(rect))
        return;
    layer->cache.outdated = mrn_rect_union(layer->cache.outdated, rect);
    layer->cache.epoch = ++last_epoch;
}

void mrn_cache_accept(MrnLayer *layer)
{
    copy_form(layer->cache.input, layer->cache.below);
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
static bool is_kept_exact(const MrnLayer *layer)
{
    return layer->kind == MRN_LAYER_LIVE ? mrn_layer_is_shown(layer) && !layer->frozen : has_cache(layer);
}

bool mrn_layer_is_stale(const MrnLayer *layer)
{
    return is_kept_exact(layer) &&
           (layer->cache.is_approximate || !mrn_rect_is_empty(mrn_cache_find_changed(layer)));
}

int mrn_layers_find_stale(const MrnTerrain *terrain)
{
    for (int index = 0; index < terrain->n_layers; index++)
        if (mrn_layer_is_stale(&terrain->layers[index]))
            return index;
    return -1;
}

void mrn_cache_track(MrnLayer *layer, int grid, const MrnGrid *below, int column, int row)
{
    MrnLayerCache *cache = &layer->cache;
    if (mrn_grid_tiles_equal(below, cache->input[grid], column, row))
        mrn_grid_share_tile(cache->below[grid], cache->input[grid], column, row);
    else if (!mrn_grid_tiles_equal(below, cache->below[grid], column, row))
        mrn_grid_share_tile(cache->below[grid], below, column, row);
}

static bool have_same_grid(const MrnTerrain *a, const MrnTerrain *b)
{
    return a->width == b->width && a->height == b->height && a->spacing_x == b->spacing_x &&
           a->spacing_y == b->spacing_y;
}

void mrn_cache_follow_edit(const MrnTerrain *before, MrnTerrain *after)
{
    bool is_rescaled = !have_same_grid(before, after) || before->range_min != after->range_min ||
                       before->range_max != after->range_max || before->source_step != after->source_step;
    for (int index = 0; index < after->n_layers; index++) {
        MrnLayer *layer = &after->layers[index];
        if (is_rescaled)
            mrn_cache_outdate(layer, mrn_terrain_bounds(after));
        else if (layer->recipe.reads_materials)
            mrn_cache_outdate(layer, mrn_change_find_repainted(before, after));
    }
}

static void empty(MrnGrid **slot)
{
    if (*slot)
        mrn_grid_replace(slot, mrn_grid_new((*slot)->width, (*slot)->height, (*slot)->type));
}

static bool can_be_forgotten(const MrnLayer *layer)
{
    return layer->kind == MRN_LAYER_LIVE && !layer->frozen;
}

bool mrn_cache_forget(MrnTerrain *terrain)
{
    bool any = false;
    for (int index = 0; index < terrain->n_layers; index++) {
        MrnLayer *layer = &terrain->layers[index];
        if (!can_be_forgotten(layer))
            continue;
        for (int grid = 0; grid < MRN_N_FORM_GRIDS; grid++) {
            empty(&layer->cache.input[grid]);
            empty(&layer->cache.result[grid]);
        }
        mrn_cache_outdate(layer, mrn_terrain_bounds(terrain));
        any = true;
    }
    for (int grid = 0; any && grid < MRN_N_FORM_GRIDS; grid++) {
        empty(mrn_terrain_get_form_slot(terrain, grid));
        for (int index = 0; index < terrain->n_layers; index++)
            empty(&terrain->layers[index].cache.below[grid]);
    }
    return any;
}

static const MrnLayer *find_namesake(const MrnTerrain *other, const MrnTerrain *terrain, uint32_t id)
{
    int index = other && have_same_grid(other, terrain) ? mrn_layers_find_id(other, id) : -1;
    return index >= 0 ? &other->layers[index] : NULL;
}

void mrn_cache_restore(MrnTerrain *terrain, const MrnTerrain *likeness)
{
    bool any = false;
    for (int index = 0; index < terrain->n_layers; index++) {
        MrnLayer *layer = &terrain->layers[index];
        const MrnLayer *other = find_namesake(likeness, terrain, layer->id);
        any |= can_be_forgotten(layer);
        if (!can_be_forgotten(layer) || !other || other->kind != MRN_LAYER_LIVE)
            continue;
        copy_form(layer->cache.input, other->cache.input);
        copy_form(layer->cache.result, other->cache.result);
    }
    if (any)
        mrn_layers_compose(terrain, mrn_terrain_bounds(terrain));
}

static bool forms_equal(MrnGrid *const *a, MrnGrid *const *b)
{
    for (int grid = 0; grid < MRN_N_FORM_GRIDS; grid++)
        if (!mrn_grid_equal(a[grid], b[grid]))
            return false;
    return true;
}

static bool asks_the_same(const MrnLayer *layer, const MrnLayer *other)
{
    return other && other->kind == MRN_LAYER_LIVE && is_kept_exact(other) &&
           other->cache.epoch == layer->cache.epoch && forms_equal(other->cache.below, layer->cache.below);
}

void mrn_cache_adopt(MrnTerrain *terrain, const MrnTerrain *donor)
{
    for (int index = 0; index < terrain->n_layers; index++) {
        MrnLayer *layer = &terrain->layers[index];
        const MrnLayer *other = find_namesake(donor, terrain, layer->id);
        if (layer->kind != MRN_LAYER_LIVE || !mrn_layer_is_stale(layer) || !asks_the_same(layer, other) ||
            mrn_layer_is_stale(other))
            continue;
        mrn_layers_set_result(terrain, index, other->cache.result);
    }
}

bool mrn_cache_asks_the_same(const MrnTerrain *a, const MrnTerrain *b, uint32_t id)
{
    int last = mrn_layers_find_id(a, id);
    for (int index = 0; index <= last; index++) {
        const MrnLayer *layer = &a->layers[index];
        if (layer->kind == MRN_LAYER_LIVE && is_kept_exact(layer) &&
            !asks_the_same(layer, find_namesake(b, a, layer->id)))
            return false;
    }
    return last >= 0;
}
