#include "app/tools/spline-edit.h"

#include "base/number.h"
#include "ops/layers/named-layer.h"
#include "ops/route/points.h"

static GArray *dup_points(const MrnLayer *layer)
{
    GArray *points = g_array_new(FALSE, FALSE, sizeof(MrnSplinePoint));
    return g_array_append_vals(points, layer->spline.points, layer->spline.n_points);
}

static MrnOperation *new_change(const MrnToolbox *toolbox)
{
    MrnOperation *operation = mrn_operation_new_named("spline-set");
    mrn_operation_set(operation, "name", toolbox->spline, NULL);
    return operation;
}

static void change_points(MrnToolbox *toolbox, const GArray *points, bool with_heights, const char *key)
{
    g_autoptr(MrnOperation) operation = new_change(toolbox);
    mrn_road_set_points(operation, (const MrnSplinePoint *)points->data, (int)points->len, with_heights,
                        NULL);
    mrn_session_adjust(toolbox->session, operation, key);
}

void mrn_spline_edit_start(MrnToolbox *toolbox, const double from[3], const double to[3])
{
    g_autoptr(MrnOperation) operation = mrn_operation_copy(mrn_toolbox_get_operation(toolbox));
    g_autofree char *name = mrn_named_layer_dup_unused(mrn_session_get_terrain(toolbox->session),
                                                       _(mrn_operation_get_type(operation)->label));
    double width = mrn_operation_get_number(operation, "width");
    mrn_road_set_points(operation, (MrnSplinePoint[]){{from[0], from[1], 0, width}, {to[0], to[1], 0, width}},
                        2, false, NULL);
    mrn_operation_set(operation, "name", name, NULL);
    mrn_toolbox_choose_spline(toolbox, name, 1);
    mrn_session_run(toolbox->session, operation);
}

/* In place of the last try, if there was one. */
static void seek_route(MrnToolbox *toolbox)
{
    g_autoptr(MrnOperation) operation = mrn_operation_copy(mrn_toolbox_get_operation(toolbox));
    for (int end = 0; end < 2; end++) {
        g_autofree char *at =
            mrn_numbers_dup_pair(toolbox->route.ends[end][0], ',', toolbox->route.ends[end][1]);
        mrn_operation_set(operation, end ? "to" : "from", at, NULL);
    }
    mrn_operation_set(operation, "name", toolbox->route.name, NULL);
    g_free(toolbox->spline);
    toolbox->spline = g_strdup(toolbox->route.name);
    toolbox->point = MRN_MAX_SPLINE_POINTS;
    toolbox->route.is_awaited = true;
    mrn_session_adjust(toolbox->session, operation, toolbox->route.key);
    mrn_toolbox_changed(toolbox);
}

void mrn_spline_edit_route(MrnToolbox *toolbox, const double from[3], const double to[3])
{
    mrn_toolbox_choose_spline(toolbox, NULL, 0);
    toolbox->route.key = g_uuid_string_random();
    toolbox->route.name = mrn_named_layer_dup_unused(mrn_session_get_terrain(toolbox->session), _("Road"));
    memcpy(toolbox->route.ends[0], from, sizeof toolbox->route.ends[0]);
    memcpy(toolbox->route.ends[1], to, sizeof toolbox->route.ends[1]);
    seek_route(toolbox);
}

void mrn_spline_edit_insert(MrnToolbox *toolbox, int index, const double ground[3])
{
    const MrnLayer *layer = mrn_toolbox_get_spline(toolbox);
    if (!layer)
        return;
    g_autoptr(GArray) points = dup_points(layer);
    const MrnSplinePoint *before = &layer->spline.points[MAX(index - 1, 0)];
    const MrnSplinePoint *after = &layer->spline.points[MIN(index, layer->spline.n_points - 1)];
    MrnSplinePoint point = {ground[0], ground[1], ground[2], (before->width + after->width) / 2.0};
    /* Between two points of a river, the ground is its bed. */
    if (before != after)
        point.height += layer->spline.depth;
    g_array_insert_val(points, index, point);
    toolbox->point = index;
    change_points(toolbox, points, !mrn_layer_follows(layer), NULL);
}

void mrn_spline_edit_move(MrnToolbox *toolbox, const double ground[3], const char *key)
{
    const MrnLayer *layer = mrn_toolbox_get_spline(toolbox);
    if (!layer || toolbox->point >= layer->spline.n_points)
        return;
    g_autoptr(GArray) points = dup_points(layer);
    g_array_index(points, MrnSplinePoint, toolbox->point).x = ground[0];
    g_array_index(points, MrnSplinePoint, toolbox->point).y = ground[1];
    change_points(toolbox, points, false, key);
}

void mrn_spline_edit_shape_point(MrnToolbox *toolbox, double height, double width)
{
    const MrnLayer *layer = mrn_toolbox_get_spline(toolbox);
    if (!layer || toolbox->point >= layer->spline.n_points)
        return;
    g_autoptr(GArray) points = dup_points(layer);
    g_array_index(points, MrnSplinePoint, toolbox->point).height = height;
    g_array_index(points, MrnSplinePoint, toolbox->point).width = width;
    g_autofree char *key = g_strdup_printf("point %d of %s", toolbox->point, toolbox->spline);
    change_points(toolbox, points, !mrn_layer_follows(layer), key);
}

void mrn_spline_edit_remove_point(MrnToolbox *toolbox)
{
    const MrnLayer *layer = mrn_toolbox_get_spline(toolbox);
    if (!layer || toolbox->point >= layer->spline.n_points)
        return;
    if (layer->spline.n_points == 2) {
        mrn_session_run_named(toolbox->session, "layer-remove", "name", layer->name, NULL);
        return;
    }
    g_autoptr(GArray) points = g_array_remove_index(dup_points(layer), toolbox->point);
    change_points(toolbox, points, !mrn_layer_follows(layer), NULL);
}

void mrn_spline_edit_take_setting(MrnToolbox *toolbox, const char *name)
{
    if (toolbox->route.key)
        seek_route(toolbox);
    if (!mrn_toolbox_get_spline(toolbox) || mrn_toolbox_holds_router(toolbox))
        return;
    g_autoptr(MrnOperation) operation = new_change(toolbox);
    const char *value = mrn_operation_get_text(mrn_toolbox_get_operation(toolbox), name);
    mrn_operation_set(operation, name, value ? value : "0", NULL);
    g_autofree char *key = g_strdup_printf("%s of %s", name, toolbox->spline);
    mrn_session_adjust(toolbox->session, operation, key);
}
