#include "terrain/change.h"

#include "terrain/weights.h"

MrnChange mrn_change_through_rules(MrnChange change, const MrnTerrain *terrain)
{
    if ((change.flags & (MRN_CHANGE_HEIGHTS | MRN_CHANGE_MASKS)) && mrn_weights_follow_heights(terrain)) {
        change.flags |= MRN_CHANGE_WEIGHTS;
        change.rect = mrn_rect_intersect(mrn_rect_grow(change.rect, mrn_weights_reach(terrain)),
                                         mrn_terrain_bounds(terrain));
    }
    return change;
}

static void note_rect(MrnChange *change, MrnChangeFlags flag, MrnRect rect)
{
    if (!mrn_rect_is_empty(rect))
        *change = mrn_change_merge(*change, (MrnChange){flag, rect});
}

static bool settings_equal(const MrnTerrain *a, const MrnTerrain *b)
{
    const MrnGeoreference *p = &a->georeference, *q = &b->georeference;
    for (int i = 0; i < 6; i++)
        if (p->transform[i] != q->transform[i])
            return false;
    return p->present == q->present && g_strcmp0(p->wkt, q->wkt) == 0 && a->range_min == b->range_min &&
           a->range_max == b->range_max && a->source_step == b->source_step &&
           a->color_balance == b->color_balance;
}

static void compare_materials(MrnChange *change, const MrnTerrain *before, const MrnTerrain *after)
{
    bool mixed_anew =
        before->n_materials != after->n_materials || before->base_material != after->base_material;
    for (int i = 0; i < MIN(before->n_materials, after->n_materials); i++) {
        const MrnMaterial *a = &before->materials[i], *b = &after->materials[i];
        mixed_anew |= a->has_rule != b->has_rule || (a->has_rule && !mrn_mask_equal(&a->rule, &b->rule));
        if (!mrn_material_looks_equal(a, b))
            change->flags |= MRN_CHANGE_MATERIALS;
        note_rect(change, MRN_CHANGE_WEIGHTS, mrn_grid_difference(a->painted, b->painted));
    }
    if (mixed_anew)
        note_rect(change, MRN_CHANGE_WEIGHTS | MRN_CHANGE_MATERIALS, mrn_terrain_bounds(after));
}

static bool has_paint(const MrnLayer *layer)
{
    return layer && (layer->kind == MRN_LAYER_PAINT || mrn_layer_is_spline(layer));
}

/* Where the paint of two layers differs. Either may be NULL. */
static MrnRect compare_paint(const MrnLayer *a, const MrnLayer *b)
{
    MrnRect rect = mrn_grid_difference(a ? a->paint : NULL, b ? b->paint : NULL);
    for (int index = 0; index < MRN_MAX_MATERIALS; index++)
        rect = mrn_rect_union(
            rect, mrn_grid_difference(a ? a->painted[index] : NULL, b ? b->painted[index] : NULL));
    return has_paint(a) && has_paint(b) ? mrn_rect_union(rect, mrn_grid_difference(a->mask, b->mask)) : rect;
}

static bool show_paint_alike(const MrnLayer *a, const MrnLayer *b)
{
    return a->id == b->id && a->visible == b->visible && a->opacity == b->opacity &&
           a->spline.material == b->spline.material;
}

static void compare_layers(MrnChange *change, const MrnTerrain *before, const MrnTerrain *after)
{
    if (before->active_layer != after->active_layer || before->paint_layer != after->paint_layer)
        change->flags |= MRN_CHANGE_LAYERS;
    for (int i = 0; i < MAX(before->n_layers, after->n_layers); i++) {
        const MrnLayer *a = i < before->n_layers ? &before->layers[i] : NULL;
        const MrnLayer *b = i < after->n_layers ? &after->layers[i] : NULL;
        if (!a || !b || !mrn_layer_settings_equal(a, b))
            change->flags |= MRN_CHANGE_LAYERS;
        if (a && b && show_paint_alike(a, b)) {
            note_rect(change, MRN_CHANGE_WEIGHTS, compare_paint(a, b));
            continue;
        }
        note_rect(change, MRN_CHANGE_WEIGHTS, compare_paint(a, NULL));
        note_rect(change, MRN_CHANGE_WEIGHTS, compare_paint(b, NULL));
    }
}

MrnRect mrn_change_find_repainted(const MrnTerrain *before, const MrnTerrain *after)
{
    MrnChange change = {0};
    compare_materials(&change, before, after);
    compare_layers(&change, before, after);
    for (int index = 0; index < after->n_materials; index++)
        if (after->materials[index].has_rule && after->materials[index].rule.selection)
            note_rect(
                &change, MRN_CHANGE_WEIGHTS,
                mrn_grid_difference(before->planes[MRN_PLANE_SELECTION], after->planes[MRN_PLANE_SELECTION]));
    return change.rect;
}

static MrnRect color_difference(const MrnTerrain *before, const MrnTerrain *after)
{
    const MrnGrid *a = before->color, *b = after->color;
    if (!a && !b)
        return (MrnRect){0};
    if (!a || !b || a->width != b->width || a->height != b->height)
        return mrn_terrain_bounds(after);
    /* One more pixel and one more sample, for filtering between pixels. */
    MrnRect pixels = mrn_rect_grow(mrn_grid_difference(a, b), 1);
    if (mrn_rect_is_empty(pixels))
        return pixels;
    double across = (after->width - 1.0) / b->width, down = (after->height - 1.0) / b->height;
    MrnRect samples = {(int)(pixels.x0 * across), (int)(pixels.y0 * down), (int)(pixels.x1 * across) + 2,
                       (int)(pixels.y1 * down) + 2};
    return mrn_rect_intersect(samples, mrn_terrain_bounds(after));
}

static MrnChangeFlags change_of_plane(MrnPlane plane)
{
    if (plane == MRN_PLANE_HOLES)
        return MRN_CHANGE_HOLES;
    return plane == MRN_PLANE_SELECTION ? MRN_CHANGE_SELECTION : MRN_CHANGE_TRACES;
}

MrnChange mrn_change_between(const MrnTerrain *before, const MrnTerrain *after)
{
    if (before->width != after->width || before->height != after->height ||
        before->spacing_x != after->spacing_x || before->spacing_y != after->spacing_y)
        return mrn_change_everything(after);

    MrnChange change = {.flags = settings_equal(before, after) ? 0 : MRN_CHANGE_SETTINGS};
    note_rect(&change, MRN_CHANGE_HEIGHTS, mrn_grid_difference(before->heights, after->heights));
    for (int plane = 0; plane < MRN_N_PLANES; plane++)
        note_rect(&change, change_of_plane(plane),
                  mrn_grid_difference(before->planes[plane], after->planes[plane]));
    change = mrn_change_through_rules(change, after);
    note_rect(&change, MRN_CHANGE_COLOR, color_difference(before, after));
    compare_materials(&change, before, after);
    compare_layers(&change, before, after);
    return change;
}

bool mrn_terrain_equal(const MrnTerrain *a, const MrnTerrain *b)
{
    const unsigned settings =
        MRN_CHANGE_MATERIALS | MRN_CHANGE_LAYERS | MRN_CHANGE_SETTINGS | MRN_CHANGE_SHAPE;
    g_autoptr(GArray) first = mrn_terrain_name_grids((MrnTerrain *)a);
    g_autoptr(GArray) second = mrn_terrain_name_grids((MrnTerrain *)b);
    if ((mrn_change_between(a, b).flags & settings) || first->len != second->len)
        return false;
    for (guint i = 0; i < first->len; i++)
        if (!mrn_grid_equal(*g_array_index(first, MrnNamedGrid, i).slot,
                            *g_array_index(second, MrnNamedGrid, i).slot))
            return false;
    return true;
}

uint64_t mrn_terrain_unshared_bytes(const MrnTerrain *terrain, const MrnTerrain *other)
{
    g_autoptr(GArray) own = mrn_terrain_name_grids((MrnTerrain *)terrain);
    g_autoptr(GArray) others = mrn_terrain_name_grids((MrnTerrain *)other);
    uint64_t bytes = sizeof *terrain;
    for (guint i = 0; i < own->len; i++) {
        const MrnNamedGrid *named = &g_array_index(own, MrnNamedGrid, i);
        const MrnGrid *grid = *named->slot;
        MrnGrid **namesake = mrn_named_grids_find(others, named->name);
        /* Without layers, the ground is the composite. */
        if (!namesake && g_str_has_prefix(named->name, "ground/"))
            namesake = mrn_named_grids_find(others, strchr(named->name, '/') + 1);
        bytes += mrn_grid_unshared_bytes(grid, namesake ? *namesake : NULL) + sizeof *grid +
                 (size_t)grid->tiles_down * sizeof(void *);
    }
    return bytes;
}
