#include "app/tools/spline-edit.h"

#include "base/number.h"
#include "ops/layers/named-layer.h"

static GArray *dup_points(const MrnLayer *layer)
{
    GArray *points = g_array_new(FALSE, FALSE, sizeof(MrnSplinePoint));
    return g_array_append_vals(points, layer->spline.points, layer->spline.n_points);
}

/* Without heights, the points that have moved take the ground's. */
static void set_points(MrnOperation *operation, const MrnSplinePoint *points, guint count, bool with_heights)
{
    g_autoptr(GString) path = g_string_new(NULL), widths = g_string_new(NULL), heights = g_string_new(NULL);
    for (guint index = 0; index < count; index++) {
        const char *join = index ? ";" : "";
        g_string_append_printf(path, "%s%s,%s", join, mrn_number_text(points[index].x).text,
                               mrn_number_text(points[index].y).text);
        g_string_append_printf(widths, "%s%s", join, mrn_number_text(points[index].width).text);
        g_string_append_printf(heights, "%s%s", join, mrn_number_text(points[index].height).text);
    }
    mrn_operation_set(operation, "path", path->str, NULL);
    mrn_operation_set(operation, "width", widths->str, NULL);
    mrn_operation_set(operation, "heights", with_heights ? heights->str : NULL, NULL);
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
    set_points(operation, (const MrnSplinePoint *)points->data, points->len, with_heights);
    mrn_session_adjust(toolbox->session, operation, key);
}

void mrn_spline_edit_start(MrnToolbox *toolbox, const double from[3], const double to[3])
{
    g_autoptr(MrnOperation) operation = mrn_operation_copy(mrn_toolbox_get_operation(toolbox));
    g_autofree char *name = mrn_named_layer_dup_unused(mrn_session_get_terrain(toolbox->session),
                                                       _(mrn_operation_get_type(operation)->label));
    double width = mrn_operation_get_number(operation, "width");
    set_points(operation, (MrnSplinePoint[]){{from[0], from[1], 0, width}, {to[0], to[1], 0, width}}, 2,
               false);
    mrn_operation_set(operation, "name", name, NULL);
    mrn_toolbox_choose_spline(toolbox, name, 1);
    mrn_session_run(toolbox->session, operation);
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
    change_points(toolbox, points, true, NULL);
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
    change_points(toolbox, points, true, key);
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
    change_points(toolbox, points, true, NULL);
}

void mrn_spline_edit_take_setting(MrnToolbox *toolbox, const char *name)
{
    if (!mrn_toolbox_get_spline(toolbox))
        return;
    g_autoptr(MrnOperation) operation = new_change(toolbox);
    const char *value = mrn_operation_get_text(mrn_toolbox_get_operation(toolbox), name);
    mrn_operation_set(operation, name, value ? value : "0", NULL);
    g_autofree char *key = g_strdup_printf("%s of %s", name, toolbox->spline);
    mrn_session_adjust(toolbox->session, operation, key);
}
