#include "terrain/layers/layers.h"

#include "base/kernel.h"
#include "terrain/layers/layer-traces.h"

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

MrnLayer *mrn_layers_add(MrnTerrain *terrain, const char *name, MrnLayerKind kind)
{
    g_assert(terrain->n_layers < MRN_MAX_LAYERS);
    if (!terrain->ground) {
        terrain->ground = mrn_grid_copy(terrain->heights);
        for (int trace = 0; trace < MRN_N_TRACES; trace++)
            terrain->ground_traces[trace] = mrn_grid_copy(terrain->planes[MRN_PLANE_FLOW + trace]);
    }
    terrain->layers = g_renew(MrnLayer, terrain->layers, terrain->n_layers + 1);
    MrnLayer *layer = &terrain->layers[terrain->n_layers++];
    *layer = (MrnLayer){.id = ++terrain->last_id, .kind = kind, .visible = true, .opacity = 1.0f};
    g_strlcpy(layer->name, name, sizeof layer->name);
    layer->heights = mrn_grid_new(terrain->width, terrain->height, MRN_CELL_FLOAT);
    if (kind == MRN_LAYER_SCULPT) {
        for (int grid = 0; grid < MRN_N_TRACE_GRIDS; grid++)
            layer->traces[grid] = mrn_grid_new(terrain->width, terrain->height, MRN_CELL_BYTE);
    } else {
        layer->coverage = mrn_grid_new(terrain->width, terrain->height, MRN_CELL_FLOAT);
        layer->paint = mrn_grid_new(terrain->width, terrain->height, MRN_CELL_BYTE);
    }
    return layer;
}

void mrn_layers_remove(MrnTerrain *terrain, int index)
{
    MrnLayer removed = terrain->layers[index];
    terrain->n_layers--;
    memmove(&terrain->layers[index], &terrain->layers[index + 1],
            (size_t)(terrain->n_layers - index) * sizeof(MrnLayer));
    if (terrain->active_layer >= index)
        terrain->active_layer--;
    while (terrain->active_layer >= 0 && terrain->layers[terrain->active_layer].kind != MRN_LAYER_SCULPT)
        terrain->active_layer--;
    mrn_layers_compose_under(terrain, &removed);
    mrn_layer_clear(&removed);
    if (terrain->n_layers > 0)
        return;
    g_clear_pointer(&terrain->ground, mrn_grid_free);
    for (int trace = 0; trace < MRN_N_TRACES; trace++)
        g_clear_pointer(&terrain->ground_traces[trace], mrn_grid_free);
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

static const MrnGrid *footprint(const MrnLayer *layer)
{
    return layer->kind == MRN_LAYER_SCULPT ? layer->heights : layer->coverage;
}

MRN_VECTORIZED void mrn_layer_apply_to_tile(const MrnLayer *layer, int column, int row,
                                            float *restrict heights)
{
    const float *own = mrn_grid_get_tile(layer->heights, column, row);
    const float *coverage = mrn_grid_get_tile(layer->coverage, column, row);
    float opacity = layer->opacity;
    if (layer->kind == MRN_LAYER_SCULPT) {
        for (int i = 0; i < MRN_TILE_CELLS; i++) {
            float sum = heights[i] + opacity * own[i];
            heights[i] = own[i] == 0.0f ? heights[i] : sum;
        }
        return;
    }
    bool only_down = layer->kind == MRN_LAYER_RIVER;
    for (int i = 0; i < MRN_TILE_CELLS; i++) {
        float pulled = mrn_mix(heights[i], own[i], opacity * coverage[i]);
        heights[i] = (coverage[i] == 0.0f) | (only_down & (pulled > heights[i])) ? heights[i] : pulled;
    }
}

static bool is_shown(const MrnLayer *layer)
{
    return layer->visible && layer->opacity > 0.0f;
}

bool mrn_layer_shows_on(const MrnLayer *layer, int column, int row)
{
    return is_shown(layer) && mrn_grid_has_tile(footprint(layer), column, row);
}

void mrn_layers_compose_heights(MrnTerrain *terrain, int column, int row)
{
    if (!terrain->ground)
        return;
    mrn_grid_share_tile(terrain->heights, terrain->ground, column, row);
    for (int index = 0; index < terrain->n_layers; index++)
        if (mrn_layer_shows_on(&terrain->layers[index], column, row))
            mrn_layer_apply_to_tile(&terrain->layers[index], column, row,
                                    mrn_grid_edit_tile(terrain->heights, column, row));
}

void mrn_layers_compose_traces(MrnTerrain *terrain, int column, int row)
{
    if (!terrain->ground)
        return;
    MrnGrid *const *planes = terrain->planes + MRN_PLANE_FLOW;
    for (int trace = 0; trace < MRN_N_TRACES; trace++)
        mrn_grid_share_tile(planes[trace], terrain->ground_traces[trace], column, row);
    for (int index = 0; index < terrain->n_layers; index++) {
        const MrnLayer *layer = &terrain->layers[index];
        if (!is_shown(layer) || !mrn_layer_has_traces_on(layer, column, row))
            continue;
        g_autofree MrnTraceTile *traces = g_new(MrnTraceTile, 1);
        mrn_trace_tile_read(traces, layer, column, row);
        mrn_trace_tile_lay_on_grids(traces, planes, column, row);
    }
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
        heights = heights || mrn_grid_has_tile(footprint(pass->layers[index]), part->column, part->row);
        traces = traces || mrn_layer_has_traces_on(pass->layers[index], part->column, part->row);
    }
    if (heights)
        mrn_layers_compose_heights(pass->terrain, part->column, part->row);
    if (traces)
        mrn_layers_compose_traces(pass->terrain, part->column, part->row);
}

void mrn_layers_compose_under_all(MrnTerrain *terrain, const MrnLayer *const *layers, int count)
{
    MrnRect rect = {0};
    for (int index = 0; index < count; index++) {
        rect = mrn_rect_union(rect, mrn_grid_difference(footprint(layers[index]), NULL));
        for (int grid = 0; grid < MRN_N_TRACE_GRIDS; grid++)
            rect = mrn_rect_union(rect, mrn_grid_difference(layers[index]->traces[grid], NULL));
    }
    Composing pass = {.terrain = terrain, .layers = layers, .count = count};
    mrn_grid_each_tile(terrain->heights, rect, compose_tile_under, &pass, NULL, NULL);
}

void mrn_layers_compose_under(MrnTerrain *terrain, const MrnLayer *layer)
{
    mrn_layers_compose_under_all(terrain, &layer, 1);
}

bool mrn_layers_check_editable(const MrnTerrain *terrain, GError **error)
{
    if (terrain->active_layer == MRN_GROUND_LAYER)
        return true;
    const MrnLayer *layer = &terrain->layers[terrain->active_layer];
    if (layer->locked)
        return mrn_fail(error, MRN_ERROR_INVALID, _("the layer “%s” is locked"), layer->name);
    if (!layer->visible || layer->opacity < 0.01f)
        return mrn_fail(error, MRN_ERROR_INVALID, _("the layer “%s” is hidden"), layer->name);
    if (layer->kind != MRN_LAYER_SCULPT)
        return mrn_fail(error, MRN_ERROR_INVALID, _("the layer “%s” holds a spline"), layer->name);
    return true;
}
