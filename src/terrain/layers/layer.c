#include "terrain/layers/layer.h"

const char *mrn_layer_kind_name(MrnLayerKind kind)
{
    static const char *const names[] = {"sculpt", "road", "river"};
    return names[kind];
}

MrnLayer mrn_layer_copy(const MrnLayer *layer)
{
    MrnLayer copy = *layer;
    copy.heights = mrn_grid_copy(layer->heights);
    for (int grid = 0; grid < MRN_N_TRACE_GRIDS; grid++)
        copy.traces[grid] = mrn_grid_copy(layer->traces[grid]);
    copy.coverage = mrn_grid_copy(layer->coverage);
    copy.paint = mrn_grid_copy(layer->paint);
    copy.spline.points =
        g_memdup2(layer->spline.points, (size_t)layer->spline.n_points * sizeof(MrnSplinePoint));
    return copy;
}

void mrn_layer_clear(MrnLayer *layer)
{
    g_clear_pointer(&layer->heights, mrn_grid_free);
    for (int grid = 0; grid < MRN_N_TRACE_GRIDS; grid++)
        g_clear_pointer(&layer->traces[grid], mrn_grid_free);
    g_clear_pointer(&layer->coverage, mrn_grid_free);
    g_clear_pointer(&layer->paint, mrn_grid_free);
    g_clear_pointer(&layer->spline.points, g_free);
}

static bool splines_equal(const MrnSpline *a, const MrnSpline *b)
{
    if (a->n_points != b->n_points || a->falloff != b->falloff || a->depth != b->depth ||
        a->material != b->material)
        return false;
    for (int i = 0; i < a->n_points; i++) {
        MrnSplinePoint p = a->points[i], q = b->points[i];
        if (p.x != q.x || p.y != q.y || p.height != q.height || p.width != q.width)
            return false;
    }
    return true;
}

bool mrn_layer_settings_equal(const MrnLayer *a, const MrnLayer *b)
{
    return g_str_equal(a->name, b->name) && a->kind == b->kind && a->visible == b->visible &&
           a->locked == b->locked && a->opacity == b->opacity && splines_equal(&a->spline, &b->spline);
}
