#include "terrain/terrain.h"

#include "terrain/layers/layer-cache.h"
#include "tiles/store.h"

#include <math.h>
#include <string.h>

#define DEFAULT_COLOR_BALANCE 0.75f

bool mrn_terrain_check_sides(int64_t width, int64_t height, GError **error)
{
    if (MIN(width, height) < MRN_MIN_SIDE || MAX(width, height) > MRN_MAX_SIDE)
        return mrn_fail(error, MRN_ERROR_LIMIT,
                        _("%lld × %lld samples is outside the limit of %d to %d a side"), (long long)width,
                        (long long)height, MRN_MIN_SIDE, MRN_MAX_SIDE);
    return true;
}

bool mrn_terrain_check_size(int64_t width, int64_t height, GError **error)
{
    return mrn_terrain_check_sides(width, height, error) &&
           mrn_store_check_room(mrn_grid_full_bytes((int)width, (int)height, MRN_CELL_FLOAT), error);
}

MrnTerrain *mrn_terrain_new(int width, int height)
{
    /* Names are data that scripts refer to, so they are the same in every language. */
    static const char *const first_materials[] = {"Grass", "Soil", "Rock", "Snow"};
    g_assert(MIN(width, height) >= MRN_MIN_SIDE && MAX(width, height) <= MRN_MAX_SIDE);

    MrnTerrain *terrain = g_new0(MrnTerrain, 1);
    terrain->width = width;
    terrain->height = height;
    terrain->spacing_x = terrain->spacing_y = 1.0;
    terrain->range_max = MAX(width, height) / 8.0;
    terrain->heights = mrn_grid_new(width, height, MRN_CELL_FLOAT);
    terrain->active_layer = MRN_GROUND_LAYER;
    terrain->color_balance = DEFAULT_COLOR_BALANCE;
    for (size_t i = 0; i < G_N_ELEMENTS(first_materials); i++)
        mrn_terrain_add_material(terrain, first_materials[i], (MrnPattern)i);
    for (int plane = 0; plane < MRN_N_PLANES; plane++)
        terrain->planes[plane] = mrn_grid_new(width, height, MRN_CELL_BYTE);
    return terrain;
}

MrnTerrain *mrn_terrain_new_like(const MrnTerrain *model, int width, int height)
{
    MrnTerrain *terrain = mrn_terrain_new(width, height);
    terrain->spacing_x = model->spacing_x;
    terrain->spacing_y = model->spacing_y;
    terrain->range_min = model->range_min;
    terrain->range_max = model->range_max;
    terrain->source_step = model->source_step;
    return terrain;
}

MrnTerrain *mrn_terrain_copy(const MrnTerrain *terrain)
{
    MrnTerrain *copy = g_memdup2(terrain, sizeof *terrain);
    copy->heights = mrn_grid_copy(terrain->heights);
    copy->ground = mrn_grid_copy(terrain->ground);
    for (int trace = 0; trace < MRN_N_TRACES; trace++)
        copy->ground_traces[trace] = mrn_grid_copy(terrain->ground_traces[trace]);
    copy->ground_holes = mrn_grid_copy(terrain->ground_holes);
    copy->ground_color = mrn_grid_copy(terrain->ground_color);
    copy->color = mrn_grid_copy(terrain->color);
    copy->layers = g_new(MrnLayer, terrain->n_layers);
    for (int i = 0; i < terrain->n_layers; i++)
        copy->layers[i] = mrn_layer_copy(&terrain->layers[i]);
    for (int i = 0; i < terrain->n_materials; i++)
        copy->materials[i] = mrn_material_copy(&terrain->materials[i]);
    for (int plane = 0; plane < MRN_N_PLANES; plane++)
        copy->planes[plane] = mrn_grid_copy(terrain->planes[plane]);
    if (copy->georeference.wkt)
        g_ref_string_acquire(copy->georeference.wkt);
    if (copy->last_export)
        g_ref_string_acquire(copy->last_export);
    if (copy->view)
        g_ref_string_acquire(copy->view);
    if (copy->unknown_records)
        g_bytes_ref(copy->unknown_records);
    return copy;
}

void mrn_terrain_free(MrnTerrain *terrain)
{
    if (!terrain)
        return;
    mrn_grid_free(terrain->heights);
    mrn_grid_free(terrain->ground);
    for (int trace = 0; trace < MRN_N_TRACES; trace++)
        mrn_grid_free(terrain->ground_traces[trace]);
    mrn_grid_free(terrain->ground_holes);
    mrn_grid_free(terrain->ground_color);
    mrn_grid_free(terrain->color);
    for (int i = 0; i < terrain->n_layers; i++)
        mrn_layer_clear(&terrain->layers[i]);
    g_free(terrain->layers);
    for (int i = 0; i < terrain->n_materials; i++)
        mrn_material_clear(&terrain->materials[i]);
    for (int plane = 0; plane < MRN_N_PLANES; plane++)
        mrn_grid_free(terrain->planes[plane]);
    g_clear_pointer(&terrain->georeference.wkt, g_ref_string_release);
    g_clear_pointer(&terrain->last_export, g_ref_string_release);
    g_clear_pointer(&terrain->view, g_ref_string_release);
    g_bytes_unref(terrain->unknown_records);
    g_free(terrain);
}

void mrn_terrain_swap(MrnTerrain *a, MrnTerrain *b)
{
    MrnTerrain held = *a;
    *a = *b;
    *b = held;
}

void mrn_terrain_set_georeference(MrnTerrain *terrain, const double transform[6], const char *wkt)
{
    MrnGeoreference place = {.present = transform != NULL};
    if (transform) {
        memcpy(place.transform, transform, sizeof place.transform);
        place.wkt = wkt && *wkt ? g_ref_string_new(wkt) : NULL;
    }
    g_clear_pointer(&terrain->georeference.wkt, g_ref_string_release);
    terrain->georeference = place;
}

void mrn_terrain_follow_move(MrnTerrain *terrain, MrnMove move)
{
    for (int index = 0; index < terrain->n_layers; index++) {
        MrnLayer *layer = &terrain->layers[index];
        for (int each = 0; each < layer->spline.n_points; each++) {
            MrnSplinePoint *point = &layer->spline.points[each];
            mrn_move_point(move, &point->x, &point->y);
            point->width *= mrn_move_get_stretch(move);
        }
        if (mrn_layer_is_network(layer)) {
            layer->spline.network.move = mrn_move_then(layer->spline.network.move, move);
            layer->spline.network.width *= mrn_move_get_stretch(move);
        }
        layer->spline.falloff *= mrn_move_get_stretch(move);
        if (layer->kind == MRN_LAYER_LIVE)
            layer->recipe.move = mrn_move_then(layer->recipe.move, move);
        layer->cache.outdated = (MrnRect){0};
        mrn_cache_outdate(layer, mrn_terrain_bounds(terrain));
    }
}

void mrn_terrain_set_spacing(MrnTerrain *terrain, double spacing_x, double spacing_y)
{
    if (spacing_x != terrain->spacing_x || spacing_y != terrain->spacing_y)
        mrn_terrain_follow_move(terrain, (MrnMove){.scale_x = spacing_x / terrain->spacing_x,
                                                   .scale_y = spacing_y / terrain->spacing_y});
    MrnFootprint before = mrn_terrain_get_footprint(terrain);
    terrain->spacing_x = spacing_x;
    terrain->spacing_y = spacing_y;
    mrn_georeference_follow(&terrain->georeference, before, mrn_terrain_get_footprint(terrain));
}

MrnMaterial *mrn_terrain_add_material(MrnTerrain *terrain, const char *name, MrnPattern pattern)
{
    g_assert(terrain->n_materials < MRN_MAX_MATERIALS);
    MrnMaterial *material = &terrain->materials[terrain->n_materials++];
    *material = mrn_material_make(name, pattern, terrain->width, terrain->height);
    material->id = ++terrain->last_id;
    for (int index = 0; index < terrain->n_layers; index++)
        if (terrain->layers[index].kind == MRN_LAYER_PAINT)
            terrain->layers[index].painted[terrain->n_materials - 1] =
                mrn_grid_new(terrain->width, terrain->height, MRN_CELL_BYTE);
    return material;
}

static int clamp_to_samples(double position, int size)
{
    return (int)CLAMP(position, 0.0, (double)size);
}

MrnRect mrn_terrain_rect_of_box(const MrnTerrain *terrain, double west, double north, double east,
                                double south)
{
    MrnRect rect = {clamp_to_samples(ceil(west / terrain->spacing_x), terrain->width),
                    clamp_to_samples(ceil(north / terrain->spacing_y), terrain->height),
                    clamp_to_samples(floor(east / terrain->spacing_x) + 1, terrain->width),
                    clamp_to_samples(floor(south / terrain->spacing_y) + 1, terrain->height)};
    return mrn_rect_is_empty(rect) ? (MrnRect){0} : rect;
}
