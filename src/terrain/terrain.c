#include "terrain/terrain.h"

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

MrnTerrain *mrn_terrain_copy(const MrnTerrain *terrain)
{
    MrnTerrain *copy = g_memdup2(terrain, sizeof *terrain);
    copy->heights = mrn_grid_copy(terrain->heights);
    copy->ground = mrn_grid_copy(terrain->ground);
    for (int trace = 0; trace < MRN_N_TRACES; trace++)
        copy->ground_traces[trace] = mrn_grid_copy(terrain->ground_traces[trace]);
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

void mrn_terrain_set_spacing(MrnTerrain *terrain, double spacing_x, double spacing_y)
{
    double across = spacing_x / terrain->spacing_x, down = spacing_y / terrain->spacing_y;
    for (int i = 0; i < terrain->n_layers; i++) {
        MrnSpline *spline = &terrain->layers[i].spline;
        for (int point = 0; point < spline->n_points; point++) {
            spline->points[point].x *= across;
            spline->points[point].y *= down;
            spline->points[point].width *= (across + down) / 2;
        }
        spline->falloff *= (across + down) / 2;
    }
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
    return material;
}

GArray *mrn_terrain_name_grids(MrnTerrain *terrain)
{
    static const char *const planes[MRN_N_PLANES] = {"holes", "selection", "flow", "wear", "sediment"};
    static const char *const traces[MRN_N_TRACE_GRIDS] = {"flow", "wear", "sediment", "cover", "slack"};
    GArray *grids = g_array_new(FALSE, FALSE, sizeof(MrnNamedGrid));
    mrn_named_grids_add(grids, &terrain->heights, true, "heights");
    for (int plane = 0; plane < MRN_N_PLANES; plane++)
        mrn_named_grids_add(grids, &terrain->planes[plane], true, "%s", planes[plane]);
    for (int i = 0; i < terrain->n_materials; i++)
        mrn_named_grids_add(grids, &terrain->materials[i].painted, true, "material %u/paint",
                            terrain->materials[i].id);
    if (terrain->ground)
        mrn_named_grids_add(grids, &terrain->ground, false, "ground/heights");
    for (int i = 0; i < terrain->n_layers; i++) {
        MrnLayer *layer = &terrain->layers[i];
        mrn_named_grids_add(grids, &layer->heights, false, "layer %u/heights", layer->id);
        if (layer->kind != MRN_LAYER_SCULPT) {
            mrn_named_grids_add(grids, &layer->coverage, false, "layer %u/coverage", layer->id);
            mrn_named_grids_add(grids, &layer->paint, true, "layer %u/paint", layer->id);
        }
    }
    for (int trace = 0; terrain->ground && trace < MRN_N_TRACES; trace++)
        mrn_named_grids_add(grids, &terrain->ground_traces[trace], false, "ground/%s", traces[trace]);
    for (int i = 0; i < terrain->n_layers; i++) {
        MrnLayer *layer = &terrain->layers[i];
        for (int grid = 0; layer->kind == MRN_LAYER_SCULPT && grid < MRN_N_TRACE_GRIDS; grid++)
            mrn_named_grids_add(grids, &layer->traces[grid], false, "layer %u/%s", layer->id, traces[grid]);
    }
    if (terrain->color)
        mrn_named_grids_add(grids, &terrain->color, true, "color");
    return grids;
}

GPtrArray *mrn_terrain_list_grids(MrnTerrain *terrain)
{
    g_autoptr(GArray) grids = mrn_terrain_name_grids(terrain);
    GPtrArray *slots = g_ptr_array_sized_new(grids->len);
    for (guint i = 0; i < grids->len; i++)
        if (g_array_index(grids, MrnNamedGrid, i).slot != &terrain->color)
            g_ptr_array_add(slots, g_array_index(grids, MrnNamedGrid, i).slot);
    return slots;
}

bool mrn_terrain_is_composite(const MrnTerrain *terrain, MrnGrid *const *slot)
{
    bool is_sum = slot == &terrain->heights;
    for (int trace = 0; trace < MRN_N_TRACES; trace++)
        is_sum |= slot == &terrain->planes[MRN_PLANE_FLOW + trace];
    return is_sum && terrain->ground;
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
