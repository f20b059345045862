#include "terrain/layers/layer.h"

const char *mrn_layer_kind_name(MrnLayerKind kind)
{
    static const char *const names[MRN_N_LAYER_KINDS] = {"sculpt", "road", "river", "paint", "live"};
    return names[kind];
}

const char *mrn_blend_name(MrnBlend blend)
{
    static const char *const names[MRN_N_BLENDS] = {"replace", "add", "highest", "lowest"};
    return names[blend];
}

static void each_of(MrnGrid **slots, int count, void (*func)(MrnGrid **slot))
{
    for (int index = 0; index < count; index++)
        func(&slots[index]);
}

static void each_slot(MrnLayer *layer, void (*func)(MrnGrid **slot))
{
    MrnGrid **single[] = {
        &layer->mask,  &layer->heights, &layer->coverage,         &layer->paint,
        &layer->holes, &layer->tint,    &layer->recipe.selection, &layer->spline.network.points};
    for (size_t index = 0; index < G_N_ELEMENTS(single); index++)
        func(single[index]);
    for (int index = 0; index < MRN_MAX_HEIGHTMAPS; index++)
        func(&layer->recipe.heightmaps[index].heights);
    each_of(layer->traces, MRN_N_TRACE_GRIDS, func);
    each_of(layer->painted, MRN_MAX_MATERIALS, func);
    each_of(layer->cache.below, MRN_N_FORM_GRIDS, func);
    each_of(layer->cache.input, MRN_N_FORM_GRIDS, func);
    each_of(layer->cache.result, MRN_N_FORM_GRIDS, func);
}

static void copy_slot(MrnGrid **slot)
{
    *slot = mrn_grid_copy(*slot);
}

static void clear_slot(MrnGrid **slot)
{
    mrn_grid_replace(slot, NULL);
}

MrnLayer mrn_layer_copy(const MrnLayer *layer)
{
    MrnLayer copy = *layer;
    each_slot(&copy, copy_slot);
    copy.spline.points =
        g_memdup2(layer->spline.points, (size_t)layer->spline.n_points * sizeof(MrnSplinePoint));
    if (copy.recipe.line)
        g_ref_string_acquire(copy.recipe.line);
    return copy;
}

void mrn_layer_clear(MrnLayer *layer)
{
    each_slot(layer, clear_slot);
    g_clear_pointer(&layer->spline.points, g_free);
    g_clear_pointer(&layer->recipe.line, g_ref_string_release);
}

static bool networks_equal(const MrnNetwork *a, const MrnNetwork *b)
{
    return a->n_points == b->n_points && a->width == b->width && mrn_move_equal(a->move, b->move) &&
           (!a->points || mrn_grid_equal(a->points, b->points));
}

static bool splines_equal(const MrnSpline *a, const MrnSpline *b)
{
    if (a->n_points != b->n_points || a->falloff != b->falloff || a->depth != b->depth ||
        a->material != b->material || !networks_equal(&a->network, &b->network))
        return false;
    for (int i = 0; i < a->n_points; i++) {
        MrnSplinePoint p = a->points[i], q = b->points[i];
        if (p.x != q.x || p.y != q.y || p.height != q.height || p.width != q.width)
            return false;
    }
    return true;
}

static bool recipes_equal(const MrnRecipe *a, const MrnRecipe *b)
{
    return g_strcmp0(a->line, b->line) == 0 && mrn_move_equal(a->move, b->move) && a->blend == b->blend;
}

bool mrn_layer_settings_equal(const MrnLayer *a, const MrnLayer *b)
{
    return g_str_equal(a->name, b->name) && a->kind == b->kind && a->visible == b->visible &&
           a->locked == b->locked && a->muted == b->muted && a->solo == b->solo && a->frozen == b->frozen &&
           a->opacity == b->opacity && mrn_layer_follows(a) == mrn_layer_follows(b) &&
           splines_equal(&a->spline, &b->spline) && recipes_equal(&a->recipe, &b->recipe);
}

bool mrn_layer_check_open(const MrnLayer *layer, GError **error)
{
    if (layer->locked)
        return mrn_fail(error, MRN_ERROR_INVALID, _("the layer “%s” is locked"), layer->name);
    if (!layer->visible || layer->opacity < 0.01f)
        return mrn_fail(error, MRN_ERROR_INVALID, _("the layer “%s” is hidden"), layer->name);
    return true;
}

bool mrn_layer_check_sculpted(const MrnLayer *layer, GError **error)
{
    if (mrn_layer_is_spline(layer))
        return mrn_fail(error, MRN_ERROR_INVALID, _("the layer “%s” holds a spline"), layer->name);
    return layer->kind == MRN_LAYER_SCULPT ||
           mrn_fail(error, MRN_ERROR_INVALID, _("the layer “%s” takes no sculpting"), layer->name);
}
