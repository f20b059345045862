#include "app/tools/brush-tool.h"

#include "app/layers/live-edit.h"
#include "base/kernel.h"
#include "base/number.h"
#include "ops/stroke/stroke.h"
#include "ops/stroke/tip.h"

#define TICK ((gint64)(MRN_STROKE_TICK_SECONDS * G_TIME_SPAN_SECOND))
/* A pointer that has not moved for this long is at rest. */
#define REST_DELAY (4 * TICK)
/* A slow machine builds up more slowly, rather than fall behind. */
#define MAX_TICKS_AT_ONCE 2

#define TREMBLE_PIXELS 2.0
/* The share of the height that a spline decides, from which edits under it hardly show. */
#define COVERED 0.75f

#define CURSOR_COLOR 0xffffff
#define INVERTED_COLOR 0xff9a5c
#define SMOOTH_COLOR 0x7fd4ff
#define GUIDE_COLOR 0xffd24a

static MrnGesture gesture_of(const MrnOperation *operation)
{
    return mrn_operation_get_type(operation)->brush->gesture;
}

static void invert(MrnOperation *operation)
{
    const MrnParameter *parameter = mrn_operation_find_role(operation, MRN_ROLE_INVERTS);
    if (!parameter || !mrn_operation_has(operation, parameter->name))
        return;
    double value = mrn_operation_get_number(operation, parameter->name);
    if (parameter->type == MRN_TYPE_BOOLEAN)
        mrn_operation_set(operation, parameter->name, value != 0.0 ? "false" : "true", NULL);
    else
        mrn_operation_set_number(operation, parameter->name, -value, NULL);
}

static MrnOperation *dup_operation(const MrnToolbox *toolbox, const MrnPointer *pointer)
{
    MrnOperation *operation = mrn_operation_copy(
        toolbox->operations[pointer->shift ? mrn_tool_find_duty(MRN_DUTY_SMOOTHS) : toolbox->tool]);
    const MrnParameter *level = mrn_operation_find_role(operation, MRN_ROLE_LEVEL);
    if (pointer->shift)
        mrn_toolbox_share_settings(toolbox, operation);
    else if (level && toolbox->flatten_to_ground)
        mrn_operation_set_number(operation, level->name, pointer->ground[2], NULL);
    else if (pointer->inverted)
        invert(operation);
    return operation;
}

static char *dup_point(const double ground[3])
{
    return g_strdup_printf("%s,%s", mrn_number_text(ground[0]).text, mrn_number_text(ground[1]).text);
}

/* Ctrl+click tells a brush its level or its source. */
static bool pick_setting(MrnToolbox *toolbox, const MrnPointer *pointer)
{
    MrnOperation *held = mrn_toolbox_get_operation(toolbox);
    const MrnParameter *level = mrn_operation_find_role(held, MRN_ROLE_LEVEL);
    const MrnParameter *source = mrn_operation_find_role(held, MRN_ROLE_SOURCE);
    if (level) {
        mrn_operation_set_number(held, level->name, pointer->ground[2], NULL);
        toolbox->flatten_to_ground = false;
    } else if (source) {
        g_autofree char *point = dup_point(pointer->ground);
        mrn_operation_set(held, source->name, point, NULL);
    } else {
        return false;
    }
    mrn_toolbox_changed(toolbox);
    return true;
}

static gboolean rest(void *data)
{
    MrnBrushTool *tool = data;
    gint64 now = g_get_monotonic_time();
    tool->rested_until = MAX(tool->rested_until, now - MAX_TICKS_AT_ONCE * TICK);
    for (; tool->rested_until + TICK <= now; tool->rested_until += TICK)
        mrn_session_rest_stroke(tool->toolbox->session);
    mrn_session_show_stroke(tool->toolbox->session);
    return G_SOURCE_CONTINUE;
}

/* A ramp or a stamp is made anew wherever the pointer goes, as one step. */
static void place(MrnBrushTool *tool, const MrnPointer *pointer)
{
    g_autofree char *start = dup_point(tool->start), *end = dup_point(pointer->ground);
    bool is_line = gesture_of(tool->operation) == MRN_GESTURE_LINE;
    if (is_line && g_str_equal(start, end))
        return;
    g_autofree char *path = is_line ? g_strjoin(";", start, end, NULL) : g_strdup(end);
    mrn_operation_set(tool->operation, "path", path, NULL);
    mrn_session_adjust(tool->toolbox->session, tool->operation, tool->key);
}

/* How far a layer decides the height at a place, whatever lies under it. */
static float measure_cover(const MrnTerrain *terrain, const MrnLayer *layer, const double ground[3])
{
    double x = ground[0] / terrain->spacing_x, y = ground[1] / terrain->spacing_y;
    if (!layer->visible || !(mrn_layer_is_spline(layer) || mrn_live_edit_covers(layer, (int)x, (int)y)))
        return 0.0f;
    uint8_t held = *(const uint8_t *)mrn_grid_get_cell(layer->mask, (int)x, (int)y);
    return mrn_layer_share(layer->opacity, held) *
           (layer->coverage ? mrn_grid_interpolate(layer->coverage, x, y) : 1.0f);
}

/* Edits under a road, a river or a generator vanish when the button is let go, which needs explaining. */
static void warn_if_covered(MrnSession *session, const MrnOperation *operation, const double ground[3])
{
    const MrnTerrain *terrain = mrn_session_get_terrain(session);
    unsigned changes = mrn_operation_get_type(operation)->brush->changes;
    if (!(changes & MRN_CHANGE_HEIGHTS) || mrn_operation_has(operation, "name"))
        return;
    for (int index = terrain->n_layers - 1; index > terrain->active_layer; index--) {
        if (measure_cover(terrain, &terrain->layers[index], ground) > COVERED) {
            mrn_session_say(session, _("“%s” covers this ground. Add a layer to sculpt on top of it."),
                            terrain->layers[index].name);
            return;
        }
    }
}

/* False, with a message, if the brush needs a layer and the ground is marked. */
static bool name_layer(MrnToolbox *toolbox, MrnOperation *operation)
{
    const MrnLayer *layer = mrn_toolbox_get_layer(toolbox);
    if (!mrn_operation_find_parameter(operation, "name"))
        return true;
    if (!layer)
        mrn_session_say(toolbox->session, "%s", _("Click a layer in the Layers tab first."));
    return layer && mrn_operation_set(operation, "name", layer->name, NULL);
}

void mrn_brush_tool_press(MrnBrushTool *tool, const MrnPointer *pointer)
{
    MrnSession *session = tool->toolbox->session;
    mrn_brush_tool_release(tool);
    tool->waiting_for_ground = !pointer->on_ground;
    if (!pointer->on_ground || (pointer->control && pick_setting(tool->toolbox, pointer)))
        return;
    g_autoptr(MrnOperation) operation = dup_operation(tool->toolbox, pointer);
    const MrnParameter *source = mrn_operation_find_role(operation, MRN_ROLE_SOURCE);
    if (source && !mrn_operation_has(operation, source->name)) {
        mrn_session_say(session, "%s", _("Ctrl+click the ground to copy first."));
        return;
    }
    if (!name_layer(tool->toolbox, operation))
        return;
    bool drags = gesture_of(operation) == MRN_GESTURE_DRAG;
    if (drags && !mrn_session_begin_stroke(session, operation, pointer->ground[0], pointer->ground[1],
                                           pointer->pressure))
        return;

    warn_if_covered(session, operation, pointer->ground);
    /* The last stroke may still hold older ground. */
    mrn_viewport_hold_ground(tool->viewport, FALSE);
    mrn_viewport_hold_ground(tool->viewport, TRUE);
    tool->holds_ground = true;
    tool->operation = g_steal_pointer(&operation);
    memcpy(tool->start, pointer->ground, sizeof tool->start);
    if (drags) {
        tool->rested_until = g_get_monotonic_time() + REST_DELAY;
        /* Below drawing, so that a large brush cannot starve the view. */
        tool->rest_timer = g_timeout_add_full(G_PRIORITY_DEFAULT_IDLE, TICK / 1000, rest, tool, NULL);
    } else {
        tool->key = g_uuid_string_random();
        place(tool, pointer);
    }
}

void mrn_brush_tool_drag(MrnBrushTool *tool, const MrnPointer *pointer)
{
    if (tool->waiting_for_ground) {
        mrn_brush_tool_press(tool, pointer);
        return;
    }
    if (!tool->operation || !pointer->on_ground)
        return;
    if (tool->key) {
        place(tool, pointer);
        return;
    }
    /* A hand that trembles on the spot is still at rest. */
    if (hypot(pointer->x - tool->moved_to[0], pointer->y - tool->moved_to[1]) > TREMBLE_PIXELS) {
        tool->rested_until = g_get_monotonic_time() + REST_DELAY;
        tool->moved_to[0] = pointer->x;
        tool->moved_to[1] = pointer->y;
    }
    mrn_session_move_stroke(tool->toolbox->session, pointer->ground[0], pointer->ground[1],
                            pointer->pressure);
}

static void forget_gesture(MrnBrushTool *tool)
{
    g_clear_handle_id(&tool->rest_timer, g_source_remove);
    g_clear_pointer(&tool->operation, mrn_operation_free);
    g_clear_pointer(&tool->key, g_free);
}

void mrn_brush_tool_catch_up(MrnBrushTool *tool)
{
    if (!tool->holds_ground || tool->operation)
        return;
    tool->holds_ground = false;
    mrn_viewport_hold_ground(tool->viewport, FALSE);
}

void mrn_brush_tool_release(MrnBrushTool *tool)
{
    tool->waiting_for_ground = false;
    if (!tool->operation)
        return;
    forget_gesture(tool);
    mrn_session_end_stroke(tool->toolbox->session);
    if (!mrn_session_is_editing(tool->toolbox->session))
        mrn_brush_tool_catch_up(tool);
}

void mrn_brush_tool_cancel(MrnBrushTool *tool)
{
    if (tool->key)
        mrn_session_withdraw(tool->toolbox->session, tool->key);
    mrn_session_cancel_stroke(tool->toolbox->session);
    mrn_brush_tool_release(tool);
}

void mrn_brush_tool_clear(MrnBrushTool *tool)
{
    forget_gesture(tool);
    g_clear_pointer(&tool->image, g_bytes_unref);
    g_clear_pointer(&tool->image_key, g_free);
}

/* The cursor's picture is made in a worker, as it may come from a heightmap of any size. */
typedef struct {
    MrnBrushTool *tool;
    MrnOperation *operation;
    GBytes *image;
} CursorDrawing;

static void drawing_free(void *data)
{
    CursorDrawing *drawing = data;
    mrn_operation_free(drawing->operation);
    g_bytes_unref(drawing->image);
    g_free(drawing);
}

static bool draw_image(void *data, MrnProgress *progress, GError **error)
{
    CursorDrawing *drawing = data;
    g_auto(MrnTip) tip = {0};
    const MrnBrush *brush = mrn_operation_get_type(drawing->operation)->brush;
    if (!mrn_tip_init(&tip, drawing->operation, error))
        return false;
    if (!brush->dup_picture && !tip.picture)
        return true;
    g_autofree float *relief =
        brush->dup_picture ? brush->dup_picture(drawing->operation, MRN_TIP_SIZE, error) : NULL;
    if (brush->dup_picture && !relief)
        return false;

    size_t count = (size_t)MRN_TIP_SIZE * MRN_TIP_SIZE;
    uint8_t *bytes = g_malloc(count);
    double step = 2.0 / (MRN_TIP_SIZE - 1);
    MrnImprint imprint = mrn_imprint_make(&tip, &(MrnDab){.radius = 1, .strength = 1});
    for (int row = 0, at = 0; row < MRN_TIP_SIZE; row++) {
        float weights[MRN_TIP_SIZE];
        mrn_imprint_weigh_row(&imprint, -1.0, row * step - 1.0, step, MRN_TIP_SIZE, weights);
        for (int column = 0; column < MRN_TIP_SIZE; column++, at++)
            bytes[at] = mrn_round_byte(255.0f * weights[column] * (relief ? relief[at] : 1.0f));
    }
    drawing->image = g_bytes_new_take(bytes, count);
    return true;
}

static void take_image(void *data, const GError *error)
{
    CursorDrawing *drawing = data;
    MrnBrushTool *tool = drawing->tool;
    g_bytes_unref(tool->image);
    tool->image = g_steal_pointer(&drawing->image);
    tool->drawing_image = false;
    if (error)
        mrn_session_say(tool->toolbox->session, "%s", error->message);
    tool->redraw(tool->owner);
}

/* Until the right one is ready, this gives the one before. */
static GBytes *get_image(MrnBrushTool *tool, const MrnOperation *operation)
{
    static const MrnJobType type = {
        .work = draw_image,
        .done = take_image,
        .free = drawing_free,
    };
    g_autoptr(GString) key = g_string_new(NULL);
    const MrnParameter *parameter = NULL;
    for (int index = 0; (parameter = mrn_operation_get_parameter(operation, index)); index++)
        if (parameter->role == MRN_ROLE_SHAPES && mrn_operation_has(operation, parameter->name))
            g_string_append_printf(key, "%s=%s\n", parameter->name,
                                   mrn_operation_get_text(operation, parameter->name));
    if (!tool->drawing_image && g_strcmp0(key->str, tool->image_key) != 0) {
        g_free(tool->image_key);
        tool->image_key = g_strdup(key->str);
        tool->drawing_image = true;
        CursorDrawing *drawing = g_new(CursorDrawing, 1);
        *drawing = (CursorDrawing){tool, mrn_operation_copy(operation)};
        mrn_session_start_job(tool->toolbox->session, &type, _("Opening"), drawing);
    }
    return tool->image;
}

static void draw_guides(const MrnBrushTool *tool, const MrnOperation *operation, const MrnPointer *pointer,
                        const MrnHandles *handles)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(tool->toolbox->session);
    double east = mrn_terrain_extent_x(terrain), south = mrn_terrain_extent_y(terrain);
    const double north_south[] = {east / 2, 0, east / 2, south},
                 east_west[] = {0, south / 2, east, south / 2};
    double points[] = {tool->start[0], tool->start[1], pointer->ground[0], pointer->ground[1]};
    const MrnParameter *source = mrn_operation_find_role(operation, MRN_ROLE_SOURCE);
    MrnGuide guides[3 + MRN_N_HANDLE_GUIDES];
    int count = mrn_handles_list_guides(handles, guides), mirror = mrn_operation_get_int(operation, "mirror");
    if (mirror & 1)
        guides[count++] = (MrnGuide){north_south, 2, SMOOTH_COLOR, .line = true};
    if (mirror & 2)
        guides[count++] = (MrnGuide){east_west, 2, SMOOTH_COLOR, .line = true};
    if (tool->operation && pointer->on_ground && gesture_of(operation) == MRN_GESTURE_LINE) {
        guides[count++] = (MrnGuide){points, 2, GUIDE_COLOR, true, true};
    } else if (source && mrn_operation_has(operation, source->name)) {
        const double *from = mrn_operation_get(operation, source->name)->numbers;
        for (int axis = 0; axis < 2; axis++)
            points[axis] =
                from[axis] +
                (tool->operation && pointer->on_ground ? pointer->ground[axis] - tool->start[axis] : 0.0);
        guides[count++] = (MrnGuide){points, 1, GUIDE_COLOR, .handles = true};
    }
    mrn_viewport_set_guides(tool->viewport, guides, count);
}

void mrn_brush_tool_draw(MrnBrushTool *tool, const MrnPointer *pointer, const MrnHandles *handles)
{
    const MrnOperation *operation =
        tool->operation ? tool->operation : mrn_toolbox_get_operation(tool->toolbox);
    MrnBrushCursor cursor = {
        pointer->ground[0],
        pointer->ground[1],
        mrn_operation_get_number(operation, "radius"),
        mrn_operation_get_number(operation, "hardness"),
        pointer->shift      ? SMOOTH_COLOR
        : pointer->inverted ? INVERTED_COLOR
                            : CURSOR_COLOR,
        tool->operation || !pointer->on_ground ? NULL : get_image(tool, operation),
        MRN_TIP_SIZE,
        mrn_operation_get_number(operation, "angle"),
    };
    mrn_viewport_set_cursor(
        tool->viewport,
        pointer->on_ground && !tool->toolbox->picking_material && !handles->pointed ? &cursor : NULL);
    draw_guides(tool, operation, pointer, handles);
}
