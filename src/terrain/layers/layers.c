#include "terrain/layers/layers.h"

#include "terrain/layers/layer-cache.h"

#include <string.h>

int mrn_layers_find(const MrnTerrain *terrain, const char *name)
{
    for (int index = 0; index < terrain->n_layers; index++)
        if (g_str_equal(terrain->layers[index].name, name))
            return index;
    return -1;
}

int mrn_layers_find_id(const MrnTerrain *terrain, uint32_t id)
{
    for (int index = 0; index < terrain->n_layers; index++)
        if (terrain->layers[index].id == id)
            return index;
    return -1;
}

int mrn_layers_find_under(const MrnTerrain *terrain, int index, bool is_paint)
{
    while (--index >= 0 && (terrain->layers[index].kind == MRN_LAYER_PAINT) != is_paint)
        continue;
    return index;
}

/* Makes the composite the ground under all layers. */
static void take_ground(MrnTerrain *terrain)
{
    mrn_grid_replace(&terrain->ground, mrn_grid_copy(terrain->heights));
    for (int trace = 0; trace < MRN_N_TRACES; trace++)
        mrn_grid_replace(&terrain->ground_traces[trace],
                         mrn_grid_copy(terrain->planes[MRN_PLANE_FLOW + trace]));
}

/* What is kept apart only for the sake of layers goes with the last of them. */
static void drop_unneeded_ground(MrnTerrain *terrain)
{
    bool has_paint = false;
    for (int index = 0; index < terrain->n_layers; index++)
        has_paint |= terrain->layers[index].kind == MRN_LAYER_PAINT;
    if (!has_paint) {
        mrn_grid_replace(&terrain->ground_holes, NULL);
        mrn_grid_replace(&terrain->ground_color, NULL);
    }
    if (terrain->n_layers > 0)
        return;
    mrn_grid_replace(&terrain->ground, NULL);
    for (int trace = 0; trace < MRN_N_TRACES; trace++)
        mrn_grid_replace(&terrain->ground_traces[trace], NULL);
}

static MrnGrid *new_grid(const MrnTerrain *terrain, MrnCellType type)
{
    return mrn_grid_new(terrain->width, terrain->height, type);
}

static void furnish_paint_layer(MrnTerrain *terrain, MrnLayer *layer)
{
    if (!terrain->ground_holes) {
        terrain->ground_holes = mrn_grid_copy(terrain->planes[MRN_PLANE_HOLES]);
        terrain->ground_color = mrn_grid_copy(terrain->color);
    }
    for (int material = 0; material < terrain->n_materials; material++)
        layer->painted[material] = new_grid(terrain, MRN_CELL_BYTE);
    layer->holes = new_grid(terrain, MRN_CELL_BYTE);
    if (terrain->color)
        layer->tint = mrn_grid_new(terrain->color->width, terrain->color->height, MRN_CELL_RGBA);
}

static void furnish_live_layer(MrnTerrain *terrain, MrnLayer *layer)
{
    layer->recipe.move = MRN_NO_MOVE;
    layer->recipe.selection = new_grid(terrain, MRN_CELL_BYTE);
    for (int grid = 0; grid < MRN_N_FORM_GRIDS; grid++) {
        const MrnGrid *composite = *mrn_terrain_get_form_slot(terrain, grid);
        layer->cache.below[grid] = mrn_grid_copy(composite);
        layer->cache.input[grid] = mrn_grid_copy(composite);
        layer->cache.result[grid] = mrn_grid_copy(composite);
    }
}

static MrnLayer *append(MrnTerrain *terrain, MrnLayer model, const char *name)
{
    g_assert(terrain->n_layers < MRN_MAX_LAYERS);
    g_strlcpy(model.name, name, sizeof model.name);
    model.id = ++terrain->last_id;
    mrn_cache_start_epoch(&model);
    terrain->layers = g_renew(MrnLayer, terrain->layers, terrain->n_layers + 1);
    terrain->layers[terrain->n_layers] = model;
    return &terrain->layers[terrain->n_layers++];
}

MrnLayer *mrn_layers_add(MrnTerrain *terrain, const char *name, MrnLayerKind kind)
{
    if (!terrain->ground)
        take_ground(terrain);
    MrnLayer *layer = append(terrain, (MrnLayer){.kind = kind, .visible = true, .opacity = 1.0f}, name);
    layer->mask = new_grid(terrain, MRN_CELL_BYTE);
    if (kind == MRN_LAYER_PAINT) {
        furnish_paint_layer(terrain, layer);
    } else if (kind == MRN_LAYER_LIVE) {
        furnish_live_layer(terrain, layer);
    } else if (kind == MRN_LAYER_SCULPT) {
        layer->heights = new_grid(terrain, MRN_CELL_FLOAT);
        for (int grid = 0; grid < MRN_N_TRACE_GRIDS; grid++)
            layer->traces[grid] = new_grid(terrain, MRN_CELL_BYTE);
    } else {
        layer->heights = new_grid(terrain, MRN_CELL_FLOAT);
        layer->coverage = new_grid(terrain, MRN_CELL_FLOAT);
        layer->paint = new_grid(terrain, MRN_CELL_BYTE);
    }
    return layer;
}

MrnLayer *mrn_layers_duplicate(MrnTerrain *terrain, int index, const char *name)
{
    append(terrain, mrn_layer_copy(&terrain->layers[index]), name)->solo = false;
    mrn_layers_move(terrain, terrain->n_layers - 1, index + 1);
    return &terrain->layers[index + 1];
}

void mrn_layers_remove(MrnTerrain *terrain, int index)
{
    if (terrain->layers[index].solo)
        mrn_layers_solo(terrain, -1);
    MrnLayer removed = terrain->layers[index];
    terrain->n_layers--;
    memmove(&terrain->layers[index], &terrain->layers[index + 1],
            (size_t)(terrain->n_layers - index) * sizeof(MrnLayer));
    if (terrain->active_layer >= index)
        terrain->active_layer--;
    while (terrain->active_layer >= 0 && terrain->layers[terrain->active_layer].kind != MRN_LAYER_SCULPT)
        terrain->active_layer--;
    if (terrain->paint_layer == removed.id)
        terrain->paint_layer = 0;
    mrn_layers_compose_under(terrain, &removed);
    mrn_layer_clear(&removed);
    drop_unneeded_ground(terrain);
}

void mrn_layers_move(MrnTerrain *terrain, int index, int to)
{
    int direction = to > index ? 1 : -1;
    for (; index != to; index += direction) {
        MrnLayer moved = terrain->layers[index];
        terrain->layers[index] = terrain->layers[index + direction];
        terrain->layers[index + direction] = moved;
        if (terrain->active_layer == index || terrain->active_layer == index + direction)
            terrain->active_layer = 2 * index + direction - terrain->active_layer;
    }
    mrn_layers_compose_under(terrain, &terrain->layers[to]);
}

void mrn_layers_solo(MrnTerrain *terrain, int index)
{
    const MrnLayer *changed[MRN_MAX_LAYERS];
    int count = 0, first_shown = index >= 0 && terrain->layers[index].kind == MRN_LAYER_LIVE ? 0 : index;
    for (int each = 0; each < terrain->n_layers; each++) {
        MrnLayer *layer = &terrain->layers[each];
        bool wanted = layer->visible || layer->muted || each == index;
        layer->solo = each == index;
        layer->muted = wanted && index >= 0 && (each < first_shown || each > index);
        if (layer->visible != (wanted && !layer->muted))
            changed[count++] = layer;
        layer->visible = wanted && !layer->muted;
    }
    mrn_layers_compose_under_all(terrain, changed, count);
}

void mrn_layer_set_following(MrnLayer *layer, bool follows)
{
    MrnGrid **grids[] = {&layer->cache.below[MRN_FORM_HEIGHTS], &layer->cache.input[MRN_FORM_HEIGHTS]};
    for (size_t i = 0; i < G_N_ELEMENTS(grids); i++)
        mrn_grid_replace(
            grids[i], follows ? mrn_grid_new(layer->mask->width, layer->mask->height, MRN_CELL_FLOAT) : NULL);
    layer->cache.outdated = (MrnRect){0};
}

typedef struct {
    MrnTerrain *terrain;
    int index;
    MrnLayer earlier;
} Replacing;

static void compose_news(const MrnTilePart *part, void *data)
{
    const Replacing *pass = data;
    const MrnLayerCache *now = &pass->terrain->layers[pass->index].cache, *then = &pass->earlier.cache;
    bool is_news[MRN_N_FORM_GRIDS], has_new_traces = false;
    for (int grid = 0; grid < MRN_N_FORM_GRIDS; grid++) {
        is_news[grid] = !mrn_grid_shares_tile(now->input[grid], then->input[grid], part->column, part->row) ||
                        !mrn_grid_shares_tile(now->result[grid], then->result[grid], part->column, part->row);
        has_new_traces |= grid >= MRN_FORM_TRACES && is_news[grid];
    }
    if (is_news[MRN_FORM_HEIGHTS])
        mrn_layers_compose_heights_from(pass->terrain, pass->index, part->column, part->row);
    if (has_new_traces)
        mrn_layers_compose_traces(pass->terrain, part->column, part->row);
}

void mrn_layers_set_result(MrnTerrain *terrain, int index, MrnGrid *const *result)
{
    MrnLayer *layer = &terrain->layers[index];
    Replacing pass = {terrain, index, mrn_layer_copy(layer)};
    MrnRect rect = {0};
    for (int grid = 0; grid < MRN_N_FORM_GRIDS; grid++) {
        rect = mrn_rect_union(rect, mrn_grid_difference(layer->cache.below[grid], layer->cache.input[grid]));
        rect = mrn_rect_union(rect, mrn_grid_difference(layer->cache.result[grid], result[grid]));
        mrn_grid_replace(&layer->cache.result[grid], mrn_grid_copy(result[grid]));
    }
    mrn_cache_accept(layer);
    mrn_grid_each_tile(terrain->heights, rect, compose_news, &pass, NULL, NULL);
    mrn_layer_clear(&pass.earlier);
}

void mrn_layers_flatten(MrnTerrain *terrain, int count)
{
    int n_layers = terrain->n_layers;
    take_ground(terrain);
    terrain->n_layers = 0;
    terrain->active_layer = MRN_GROUND_LAYER;
    terrain->paint_layer = 0;
    for (int index = 0; index < n_layers; index++) {
        MrnLayer layer = terrain->layers[index];
        if (index >= count || (layer.kind != MRN_LAYER_PAINT && layer.spline.material == 0)) {
            mrn_layer_clear(&layer);
            continue;
        }
        if (mrn_layer_is_spline(&layer)) {
            mrn_grid_replace(&layer.heights, new_grid(terrain, MRN_CELL_FLOAT));
            mrn_grid_replace(&layer.coverage, new_grid(terrain, MRN_CELL_FLOAT));
            mrn_layer_set_following(&layer, false);
        }
        terrain->layers[terrain->n_layers++] = layer;
    }
    drop_unneeded_ground(terrain);
}

MrnTerrain *mrn_layers_dup_under(const MrnTerrain *terrain, int index)
{
    const MrnLayer *layer = &terrain->layers[index];
    MrnTerrain *under = mrn_terrain_copy(terrain);
    for (int grid = 0; grid < MRN_N_FORM_GRIDS; grid++)
        mrn_grid_replace(mrn_terrain_get_form_slot(under, grid), mrn_grid_copy(layer->cache.below[grid]));
    mrn_layers_flatten(under, layer->recipe.reads_materials ? index : 0);
    return under;
}

bool mrn_layers_hide_from(MrnTerrain *terrain, int first, bool spares_sculpting)
{
    const MrnLayer *hidden[MRN_MAX_LAYERS], *live = NULL;
    int count = 0;
    for (int index = first; index < terrain->n_layers; index++) {
        MrnLayer *layer = &terrain->layers[index];
        if (!live && layer->kind == MRN_LAYER_LIVE && mrn_layer_is_shown(layer))
            live = layer;
        if (!layer->visible || layer->kind == MRN_LAYER_PAINT ||
            (!live && spares_sculpting && layer->kind == MRN_LAYER_SCULPT))
            continue;
        layer->visible = false;
        if (!live && layer->kind != MRN_LAYER_LIVE)
            hidden[count++] = layer;
    }
    /* A live layer knows what lies under it, which saves composing the whole terrain. */
    for (int grid = 0; live && grid < MRN_N_FORM_GRIDS; grid++)
        mrn_grid_replace(mrn_terrain_get_form_slot(terrain, grid), mrn_grid_copy(live->cache.below[grid]));
    mrn_layers_compose_under_all(terrain, hidden, count);
    return live || count > 0;
}

bool mrn_layers_check_editable(const MrnTerrain *terrain, GError **error)
{
    if (terrain->active_layer == MRN_GROUND_LAYER)
        return true;
    const MrnLayer *layer = &terrain->layers[terrain->active_layer];
    return mrn_layer_check_open(layer, error) && mrn_layer_check_sculpted(layer, error);
}
