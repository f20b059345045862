/* Listing a terrain's grids. */
#include "terrain/terrain.h"

static const char *const TRACES[MRN_N_TRACE_GRIDS] = {"flow", "wear", "sediment", "cover", "slack"};

static void name_form(GArray *grids, const MrnLayer *layer, MrnGrid **form, const char *stage)
{
    for (int grid = 0; grid < MRN_N_FORM_GRIDS; grid++)
        mrn_named_grids_add(grids, &form[grid], false, "layer %u/%s %s", layer->id, stage,
                            grid == MRN_FORM_HEIGHTS ? "heights" : TRACES[grid - MRN_FORM_TRACES]);
}

static void name_layer(GArray *grids, const MrnTerrain *terrain, MrnLayer *layer)
{
    bool has_paint = layer->kind == MRN_LAYER_PAINT || mrn_layer_is_spline(layer);
    mrn_named_grids_add(grids, &layer->heights, false, "layer %u/heights", layer->id);
    mrn_named_grids_add(grids, &layer->coverage, false, "layer %u/coverage", layer->id);
    mrn_named_grids_add(grids, &layer->paint, true, "layer %u/paint", layer->id);
    mrn_named_grids_add(grids, &layer->mask, has_paint, "layer %u/mask", layer->id);
    for (int grid = 0; grid < MRN_N_TRACE_GRIDS; grid++)
        mrn_named_grids_add(grids, &layer->traces[grid], false, "layer %u/%s", layer->id, TRACES[grid]);
    for (int index = 0; index < terrain->n_materials; index++)
        mrn_named_grids_add(grids, &layer->painted[index], true, "layer %u/material %u", layer->id,
                            terrain->materials[index].id);
    mrn_named_grids_add(grids, &layer->holes, false, "layer %u/holes", layer->id);
    mrn_named_grids_add(grids, &layer->recipe.selection, false, "layer %u/selection", layer->id);
    name_form(grids, layer, layer->cache.below, "below");
    name_form(grids, layer, layer->cache.input, "input");
    name_form(grids, layer, layer->cache.result, "result");
}

static GArray *name_terrain_grids(GArray *grids, MrnTerrain *terrain)
{
    static const char *const planes[MRN_N_PLANES] = {"holes", "selection", "flow", "wear", "sediment"};
    mrn_named_grids_add(grids, &terrain->heights, true, "heights");
    for (int plane = 0; plane < MRN_N_PLANES; plane++)
        mrn_named_grids_add(grids, &terrain->planes[plane], true, "%s", planes[plane]);
    for (int i = 0; i < terrain->n_materials; i++)
        mrn_named_grids_add(grids, &terrain->materials[i].painted, true, "material %u/paint",
                            terrain->materials[i].id);
    mrn_named_grids_add(grids, &terrain->ground, false, "ground/heights");
    for (int trace = 0; trace < MRN_N_TRACES; trace++)
        mrn_named_grids_add(grids, &terrain->ground_traces[trace], false, "ground/%s", TRACES[trace]);
    mrn_named_grids_add(grids, &terrain->ground_holes, false, "ground/holes");
    for (int i = 0; i < terrain->n_layers; i++)
        name_layer(grids, terrain, &terrain->layers[i]);
    return grids;
}

static GArray *name_color_grids(GArray *grids, MrnTerrain *terrain)
{
    mrn_named_grids_add(grids, &terrain->color, true, "color");
    mrn_named_grids_add(grids, &terrain->ground_color, false, "ground/color");
    for (int i = 0; i < terrain->n_layers; i++)
        mrn_named_grids_add(grids, &terrain->layers[i].tint, false, "layer %u/tint", terrain->layers[i].id);
    return grids;
}

static GArray *new_list(void)
{
    return g_array_new(FALSE, FALSE, sizeof(MrnNamedGrid));
}

GArray *mrn_terrain_name_grids(MrnTerrain *terrain)
{
    GArray *grids = name_color_grids(name_terrain_grids(new_list(), terrain), terrain);
    for (int i = 0; i < terrain->n_layers; i++) {
        mrn_named_grids_add(grids, &terrain->layers[i].spline.network.points, false, "layer %u/lines",
                            terrain->layers[i].id);
        for (int index = 0; index < MRN_MAX_HEIGHTMAPS; index++)
            mrn_named_grids_add(grids, &terrain->layers[i].recipe.heightmaps[index].heights, false,
                                "layer %u/heightmap %d", terrain->layers[i].id, index + 1);
    }
    return grids;
}

/* Takes the list. */
static GPtrArray *list_slots(GArray *grids)
{
    GPtrArray *slots = g_ptr_array_sized_new(grids->len);
    for (guint i = 0; i < grids->len; i++)
        g_ptr_array_add(slots, g_array_index(grids, MrnNamedGrid, i).slot);
    g_array_unref(grids);
    return slots;
}

GPtrArray *mrn_terrain_list_grids(MrnTerrain *terrain)
{
    return list_slots(name_terrain_grids(new_list(), terrain));
}

GPtrArray *mrn_terrain_list_color_grids(MrnTerrain *terrain)
{
    return list_slots(name_color_grids(new_list(), terrain));
}

bool mrn_terrain_is_composite(const MrnTerrain *terrain, MrnGrid *const *slot)
{
    if (slot == &terrain->planes[MRN_PLANE_HOLES])
        return terrain->ground_holes;
    for (int grid = 0; grid < MRN_N_FORM_GRIDS; grid++) {
        if (slot == mrn_terrain_get_form_slot((MrnTerrain *)terrain, grid))
            return terrain->ground;
        for (int index = 0; index < terrain->n_layers; index++)
            if (slot == &terrain->layers[index].cache.below[grid])
                return true;
    }
    return false;
}
