#include "app/tools/tool-input.h"

#include "app/tools/brush-tool.h"
#include "app/tools/pen.h"
#include "app/tools/spline-edit.h"
#include "app/tools/spline-tool.h"
#include "base/fault.h"
#include "terrain/weights.h"

#include <math.h>

struct _MrnToolInput {
    GObject parent;
    MrnToolbox *toolbox;
    MrnViewport *viewport;
    MrnBrushTool brush;
    MrnSplineTool spline;
    MrnHandles handles;
    MrnPointer pointer;
    MrnPen pen;
    bool inside;
    int tool;     /* as last seen in the toolbox */
    MrnMask mask; /* on show */
};

G_DEFINE_FINAL_TYPE(MrnToolInput, mrn_tool_input, G_TYPE_OBJECT)

/* To a hundredth of a sample or finer, which keeps saved scripts readable. */
static double shorten(double metres, double spacing)
{
    double per_metre = pow(10.0, MAX(0.0, 2.0 - floor(log10(spacing))));
    return round(metres * per_metre) / per_metre;
}

static void locate(MrnToolInput *self, double x, double y)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(self->toolbox->session);
    MrnPointer *pointer = &self->pointer;
    pointer->x = x;
    pointer->y = y;
    MrnFaultMark mark = mrn_fault_mark();
    pointer->on_ground = self->inside && mrn_viewport_pick(self->viewport, x, y, pointer->ground);
    /* A far view needs no whole tiles, so the pointer may be the first to meet one that is lost. */
    g_autoptr(GError) error = NULL;
    if (!mrn_fault_check(mark, &error)) {
        pointer->on_ground = false;
        mrn_session_say(self->toolbox->session, "%s", error->message);
    }
    for (int axis = 0; axis < 3; axis++)
        pointer->ground[axis] = shorten(pointer->ground[axis],
                                        MIN(terrain->spacing_x, terrain->spacing_y) / (axis == 2 ? 10 : 1));
}

static void draw(void *data)
{
    MrnToolInput *self = data;
    mrn_handles_follow(&self->handles, self->brush.operation ? NULL : &self->pointer);
    if (mrn_toolbox_holds_brush(self->toolbox))
        mrn_brush_tool_draw(&self->brush, &self->pointer, &self->handles);
    else
        mrn_spline_tool_draw(&self->spline, &self->pointer);
    g_signal_emit_by_name(self, "hovered", self->pointer.on_ground ? self->pointer.ground : NULL);
}

static void look_again(MrnToolInput *self)
{
    locate(self, self->pointer.x, self->pointer.y);
    draw(self);
}

static void read_event(MrnToolInput *self, GdkEvent *event)
{
    if (!event)
        return;
    MrnPointer *pointer = &self->pointer;
    MrnPenReport report = mrn_pen_report_of_event(event);
    GdkModifierType state = gdk_event_get_modifier_state(event);
    self->pen = mrn_pen_follow(self->pen, &report);
    pointer->control = state & GDK_CONTROL_MASK;
    pointer->shift = state & GDK_SHIFT_MASK;
    pointer->inverted = pointer->control != self->pen.eraser;
    pointer->pressure = self->pen.pressure;
}

static bool is_busy(const MrnToolInput *self)
{
    return self->brush.operation || self->spline.drag_key || self->handles.key;
}

static void hover(MrnToolInput *self, double x, double y, GtkEventController *controller)
{
    if (is_busy(self))
        return;
    self->inside = true;
    read_event(self, gtk_event_controller_get_current_event(controller));
    locate(self, x, y);
    draw(self);
}

static void leave(MrnToolInput *self)
{
    if (is_busy(self))
        return;
    self->inside = false;
    look_again(self);
}

static void pick_material(MrnToolInput *self)
{
    const double *ground = self->pointer.ground;
    self->toolbox->picking_material = false;
    mrn_toolbox_set_material(
        self->toolbox,
        mrn_weights_strongest_at(mrn_session_get_terrain(self->toolbox->session), ground[0], ground[1]));
}

static void press(MrnToolInput *self, double x, double y, GtkEventController *gesture)
{
    gtk_widget_grab_focus(GTK_WIDGET(self->viewport));
    self->inside = true;
    self->pen = (MrnPen){0};
    read_event(self, gtk_event_controller_get_current_event(gesture));
    locate(self, x, y);
    if (self->toolbox->picking_material && self->pointer.on_ground)
        pick_material(self);
    else if (!mrn_toolbox_holds_brush(self->toolbox))
        mrn_spline_tool_press(&self->spline, &self->pointer);
    else if (!mrn_handles_press(&self->handles, &self->pointer))
        mrn_brush_tool_press(&self->brush, &self->pointer);
    draw(self);
}

/* GTK hands over one motion a frame; the positions between are in its history, on the surface. */
static void follow_history(MrnToolInput *self, GdkEvent *event, double x, double y)
{
    double surface_x = 0.0, surface_y = 0.0;
    if (!event || gdk_event_get_event_type(event) != GDK_MOTION_NOTIFY ||
        !mrn_session_is_stroking(self->toolbox->session) ||
        !gdk_event_get_position(event, &surface_x, &surface_y))
        return;
    guint count = 0;
    g_autofree GdkTimeCoord *history = gdk_event_get_history(event, &count);
    MrnPenReport report = mrn_pen_report_of_event(event);
    for (guint index = 0; history && index < count; index++) {
        MrnPenSample past;
        if (!mrn_pen_read_history(self->pen, &report, history, index, count, &past))
            continue;
        self->pointer.pressure = past.pressure;
        locate(self, past.x - surface_x + x, past.y - surface_y + y);
        mrn_brush_tool_drag(&self->brush, &self->pointer);
    }
}

static void drag(MrnToolInput *self, double offset_x, double offset_y, GtkGestureDrag *gesture)
{
    double x = 0.0, y = 0.0;
    gtk_gesture_drag_get_start_point(gesture, &x, &y);
    GdkEvent *event = gtk_event_controller_get_current_event(GTK_EVENT_CONTROLLER(gesture));
    follow_history(self, event, x + offset_x, y + offset_y);
    read_event(self, event);
    locate(self, x + offset_x, y + offset_y);
    mrn_brush_tool_drag(&self->brush, &self->pointer);
    mrn_spline_tool_drag(&self->spline, &self->pointer);
    mrn_handles_drag(&self->handles, &self->pointer);
    mrn_session_show_stroke(self->toolbox->session);
    draw(self);
}

static void release(MrnToolInput *self)
{
    mrn_brush_tool_release(&self->brush);
    mrn_spline_tool_release(&self->spline);
    mrn_handles_release(&self->handles);
    self->inside = gtk_widget_contains(GTK_WIDGET(self->viewport), self->pointer.x, self->pointer.y);
    look_again(self);
}

static void watch_modifier(MrnToolInput *self, guint key, bool down)
{
    if (key == GDK_KEY_Control_L || key == GDK_KEY_Control_R)
        self->pointer.control = down;
    else if (key == GDK_KEY_Shift_L || key == GDK_KEY_Shift_R)
        self->pointer.shift = down;
    else
        return;
    self->pointer.inverted = self->pointer.control != self->pen.eraser;
    if (!self->brush.operation)
        draw(self);
}

static gboolean press_key(MrnToolInput *self, guint key)
{
    watch_modifier(self, key, true);
    bool holds_brush = mrn_toolbox_holds_brush(self->toolbox);
    if (key == GDK_KEY_Escape && self->toolbox->picking_material)
        mrn_toolbox_choose(self->toolbox, self->toolbox->tool);
    else if (key == GDK_KEY_Escape && self->handles.key)
        mrn_handles_cancel(&self->handles);
    else if (key == GDK_KEY_Escape && self->brush.operation)
        mrn_brush_tool_cancel(&self->brush);
    else if ((key == GDK_KEY_Escape || key == GDK_KEY_Return) &&
             (self->toolbox->spline || self->toolbox->route.key || self->spline.has_first))
        mrn_spline_tool_cancel(&self->spline);
    else if ((key == GDK_KEY_Delete || key == GDK_KEY_BackSpace) && !holds_brush && !self->spline.drag_key)
        mrn_spline_edit_remove_point(self->toolbox);
    else
        return GDK_EVENT_PROPAGATE;
    return GDK_EVENT_STOP;
}

static void release_key(MrnToolInput *self, guint key)
{
    watch_modifier(self, key, false);
}

static void show_mask(MrnToolInput *self)
{
    const MrnOperation *operation = mrn_toolbox_get_operation(self->toolbox);
    MrnMask mask = self->toolbox->task_mask;
    if (mrn_mask_is_open(&mask) && mrn_toolbox_holds_brush(self->toolbox) && self->toolbox->showing_mask)
        mrn_operation_get_mask(operation, mrn_session_get_terrain(self->toolbox->session), &mask, NULL);
    if (mrn_mask_is_open(&mask))
        mask = (MrnMask){.selection = mrn_toolbox_get_duty(self->toolbox) == MRN_DUTY_SELECTS};
    if (!mrn_mask_equal(&mask, &self->mask))
        mrn_viewport_set_mask(self->viewport, mrn_mask_is_open(&mask) ? NULL : &mask);
    self->mask = mask;
}

static void drop_gesture(MrnToolInput *self)
{
    mrn_brush_tool_release(&self->brush);
    mrn_spline_tool_forget(&self->spline);
    mrn_handles_release(&self->handles);
}

static void follow_toolbox(MrnToolInput *self)
{
    if (self->tool != self->toolbox->tool) {
        self->tool = self->toolbox->tool;
        drop_gesture(self);
    }
    gtk_widget_set_cursor_from_name(GTK_WIDGET(self->viewport),
                                    self->toolbox->picking_material ? "cell" : "crosshair");
    mrn_viewport_set_material(self->viewport, mrn_toolbox_get_material(self->toolbox));
    show_mask(self);
    look_again(self);
}

static void catch_up(MrnToolInput *self)
{
    mrn_brush_tool_catch_up(&self->brush);
    mrn_spline_tool_catch_up(&self->spline);
}

static void listen(MrnToolInput *self, void *source, const char *signal, GCallback callback)
{
    g_signal_connect_object(source, signal, callback, self, G_CONNECT_SWAPPED);
}

MrnToolInput *mrn_tool_input_new(MrnToolbox *toolbox, MrnViewport *viewport, GtkWidget *window)
{
    MrnToolInput *self = g_object_new(MRN_TYPE_TOOL_INPUT, NULL);
    self->toolbox = self->brush.toolbox = self->spline.toolbox = self->handles.toolbox =
        g_object_ref(toolbox);
    self->viewport = self->brush.viewport = self->spline.viewport = self->handles.viewport = viewport;
    self->brush.redraw = draw;
    self->brush.owner = self;

    GtkEventController *motion = gtk_event_controller_motion_new();
    listen(self, motion, "enter", G_CALLBACK(hover));
    listen(self, motion, "motion", G_CALLBACK(hover));
    listen(self, motion, "leave", G_CALLBACK(leave));
    gtk_widget_add_controller(GTK_WIDGET(viewport), motion);

    GtkGesture *button = gtk_gesture_drag_new();
    listen(self, button, "drag-begin", G_CALLBACK(press));
    listen(self, button, "drag-update", G_CALLBACK(drag));
    listen(self, button, "drag-end", G_CALLBACK(release));
    gtk_widget_add_controller(GTK_WIDGET(viewport), GTK_EVENT_CONTROLLER(button));

    GtkEventController *keys = gtk_event_controller_key_new();
    listen(self, keys, "key-pressed", G_CALLBACK(press_key));
    listen(self, keys, "key-released", G_CALLBACK(release_key));
    gtk_widget_add_controller(window, keys);

    listen(self, viewport, "camera-changed", G_CALLBACK(look_again));
    listen(self, toolbox, "changed", G_CALLBACK(follow_toolbox));
    listen(self, toolbox->session, "opened", G_CALLBACK(drop_gesture));
    listen(self, toolbox->session, "settled", G_CALLBACK(catch_up));
    return self;
}

static void mrn_tool_input_init(MrnToolInput *self)
{
    self->pointer.pressure = 1.0;
}

static void mrn_tool_input_finalize(GObject *object)
{
    MrnToolInput *self = MRN_TOOL_INPUT(object);
    mrn_brush_tool_clear(&self->brush);
    mrn_spline_tool_clear(&self->spline);
    mrn_handles_clear(&self->handles);
    g_object_unref(self->toolbox);
    G_OBJECT_CLASS(mrn_tool_input_parent_class)->finalize(object);
}

static void mrn_tool_input_class_init(MrnToolInputClass *class)
{
    G_OBJECT_CLASS(class)->finalize = mrn_tool_input_finalize;
    g_signal_new("hovered", MRN_TYPE_TOOL_INPUT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                 G_TYPE_POINTER);
}
