#include "terrain/layers/cache.h"

#include "terrain/layers/layers.h"

int mrn_layers_find_stale(const MrnTerrain *terrain)
{
    for (int index = 0; index < terrain->n_layers; index++)
        if (mrn_layer_is_stale(&terrain->layers[index]))
            return index;
    return -1;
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
        mrn_form_copy(layer->cache.input, other->cache.input);
        mrn_form_copy(layer->cache.result, other->cache.result);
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
    return other && other->kind == MRN_LAYER_LIVE && mrn_layer_is_kept_exact(other) &&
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
        if (layer->kind == MRN_LAYER_LIVE && mrn_layer_is_kept_exact(layer) &&
            !asks_the_same(layer, find_namesake(b, a, layer->id)))
            return false;
    }
    return last >= 0;
}
