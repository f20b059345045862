#include "app/view/navigation.h"

#include <math.h>

#define DEGREES_PER_PIXEL 0.3
#define WHEEL_ZOOM 0.84
/* Pixels of scrolling on a touchpad that count as one click of a wheel. */
#define PIXELS_PER_CLICK 24.0
#define KEY_PIXELS 30.0
/* The eye comes no nearer to what it zooms to than this many samples, and goes no further than this many
 * times the terrain's longer side. */
#define NEAREST_SAMPLES 2.0
#define FARTHEST_EXTENTS 12.0
/* Each second of flight covers this many times the height above the ground. */
#define FLIGHT_SPEED 1.6
#define SPRINT 4.0

/* Forward, back, right, left, up and down. */
static const guint flight_keys[] = {GDK_KEY_w, GDK_KEY_s, GDK_KEY_d, GDK_KEY_a, GDK_KEY_e, GDK_KEY_q};

typedef struct {
    const MrnViewContext *view;
    double pointer[2];
    double pivot[3];   /* of the drag */
    double dragged[2]; /* so far */
    double pinch;      /* its scale so far */
    unsigned held_keys;
    bool sprinting;
    guint tick;
    gint64 last_tick;
} Navigation;

static MrnScene *scene_of(const Navigation *self)
{
    return self->view->scene;
}

/* The ground at a place in the view, or else what is there at the distance of the camera's target. */
static void find_pivot(const Navigation *self, double x, double y, double pivot[3])
{
    if (mrn_view_context_pick(self->view, x, y, pivot))
        return;
    MrnLens lens = mrn_view_context_get_lens(self->view);
    MrnRay ray = mrn_lens_get_ray(&lens, x, y);
    for (int axis = 0; axis < 3; axis++)
        pivot[axis] = ray.origin[axis] + ray.direction[axis] * scene_of(self)->camera.distance;
}

static double depth_of(const MrnCamera *camera, const double point[3])
{
    MrnPose pose = mrn_camera_get_pose(camera);
    if (camera->kind == MRN_CAMERA_TOP)
        return camera->distance;
    return mrn_dot(point, pose.forward) - mrn_dot(pose.eye, pose.forward);
}

static void turn(const Navigation *self, const double pivot[3], double x, double y)
{
    MrnCamera *camera = &scene_of(self)->camera;
    MrnPose pose = mrn_camera_get_pose(camera);
    double speed = camera->kind == MRN_CAMERA_FLY ? DEGREES_PER_PIXEL / 2.0 : DEGREES_PER_PIXEL;
    mrn_camera_turn(camera, camera->kind == MRN_CAMERA_FLY ? pose.eye : pivot, x * speed, y * speed);
    self->view->camera_moved(self->view->widget);
}

/* The ground follows the pointer, and the eye keeps its height. */
static void pan(const Navigation *self, const double pivot[3], double x, double y)
{
    MrnCamera *camera = &scene_of(self)->camera;
    MrnLens lens = mrn_view_context_get_lens(self->view);
    const double *right = lens.pose.right, ahead[3] = {right[1], -right[0], 0.0};
    double depth = fmax(depth_of(camera, pivot), lens.near);
    double metres = (lens.orthographic ? 1.0 : depth) / lens.focal;
    double steepness = lens.orthographic ? 1.0 : fmax((lens.pose.eye[2] - pivot[2]) / depth, 0.3);
    mrn_camera_move(camera, right, -x * metres);
    mrn_camera_move(camera, ahead, y * metres / steepness);
    self->view->camera_moved(self->view->widget);
}

static void zoom(const Navigation *self, const double pivot[3], double factor)
{
    MrnScene *scene = scene_of(self);
    double depth = fmax(depth_of(&scene->camera, pivot), MRN_MIN_SPACING);
    double least = NEAREST_SAMPLES * fmin(scene->terrain->spacing_x, scene->terrain->spacing_y) / depth;
    double most = FARTHEST_EXTENTS * mrn_terrain_longer_extent(scene->terrain) / depth;
    mrn_camera_zoom(&scene->camera, pivot, CLAMP(factor, fmin(least, 1.0), fmax(most, 1.0)));
    self->view->camera_moved(self->view->widget);
}

static bool has_modifier(void *controller, GdkModifierType modifier)
{
    return gtk_event_controller_get_current_event_state(controller) & modifier;
}

static void on_drag_begin(GtkGestureDrag *drag, double x, double y, Navigation *self)
{
    gtk_widget_grab_focus(self->view->widget);
    self->dragged[0] = self->dragged[1] = 0.0;
    MrnScene *scene = scene_of(self);
    if (!scene->ground)
        gtk_gesture_set_state(GTK_GESTURE(drag), GTK_EVENT_SEQUENCE_DENIED);
    else if (!mrn_view_context_pick(self->view, x, y, self->pivot))
        memcpy(self->pivot, scene->camera.target, sizeof self->pivot);
}

static void on_drag_update(GtkGestureDrag *drag, double x, double y, Navigation *self)
{
    bool pans = gtk_gesture_single_get_current_button(GTK_GESTURE_SINGLE(drag)) == GDK_BUTTON_MIDDLE ||
                has_modifier(drag, GDK_SHIFT_MASK);
    (pans ? pan : turn)(self, self->pivot, x - self->dragged[0], y - self->dragged[1]);
    self->dragged[0] = x;
    self->dragged[1] = y;
}

static void on_motion(GtkEventControllerMotion *motion, double x, double y, Navigation *self)
{
    self->pointer[0] = x;
    self->pointer[1] = y;
}

static bool is_touchpad(GtkEventControllerScroll *scroll)
{
    GdkDevice *device = gtk_event_controller_get_current_event_device(GTK_EVENT_CONTROLLER(scroll));
    return device && gdk_device_get_source(device) == GDK_SOURCE_TOUCHPAD;
}

/* A wheel zooms. Two fingers orbit, pan with Shift and zoom with Ctrl. */
static gboolean on_scroll(GtkEventControllerScroll *scroll, double x, double y, Navigation *self)
{
    if (!scene_of(self)->ground)
        return FALSE;
    bool in_pixels = gtk_event_controller_scroll_get_unit(scroll) == GDK_SCROLL_UNIT_SURFACE;
    double pixels = in_pixels ? 1.0 : PIXELS_PER_CLICK, pivot[3];
    find_pivot(self, self->pointer[0], self->pointer[1], pivot);
    if (!(in_pixels || is_touchpad(scroll)) || has_modifier(scroll, GDK_CONTROL_MASK))
        zoom(self, pivot, pow(WHEEL_ZOOM, -y * pixels / PIXELS_PER_CLICK));
    else if (has_modifier(scroll, GDK_SHIFT_MASK) || scene_of(self)->camera.kind == MRN_CAMERA_TOP)
        pan(self, pivot, -x * pixels, -y * pixels);
    else
        turn(self, scene_of(self)->camera.target, -x * pixels, -y * pixels);
    return TRUE;
}

static void on_pinch_begin(GtkGesture *gesture, GdkEventSequence *sequence, Navigation *self)
{
    self->pinch = 1.0;
}

static void on_pinch(GtkGesture *gesture, double scale, Navigation *self)
{
    double x = 0.0, y = 0.0, pivot[3];
    if (!scene_of(self)->ground || scale <= 0.0 || !gtk_gesture_get_bounding_box_center(gesture, &x, &y))
        return;
    find_pivot(self, x, y, pivot);
    zoom(self, pivot, self->pinch / scale);
    self->pinch = scale;
}

static gboolean on_tick(GtkWidget *widget, GdkFrameClock *clock, void *data)
{
    Navigation *self = data;
    MrnScene *scene = scene_of(self);
    if (!self->held_keys || scene->camera.kind != MRN_CAMERA_FLY) {
        self->tick = 0;
        return G_SOURCE_REMOVE;
    }
    gint64 now = g_get_monotonic_time();
    double seconds = fmin((double)(now - self->last_tick) / G_USEC_PER_SEC, 0.2);
    self->last_tick = now;
    MrnPose pose = mrn_camera_get_pose(&scene->camera);
    double clearance = fabs(pose.eye[2] - mrn_terrain_height_at(scene->terrain, pose.eye[0], pose.eye[1]));
    double metres = seconds * FLIGHT_SPEED * (self->sprinting ? SPRINT : 1.0) *
                    fmax(clearance, 0.015 * mrn_terrain_longer_extent(scene->terrain));
    const double *const axes[] = {pose.forward, pose.right, (const double[]){0.0, 0.0, 1.0}};
    for (guint key = 0; key < G_N_ELEMENTS(flight_keys); key++)
        if (self->held_keys >> key & 1)
            mrn_camera_move(&scene->camera, axes[key / 2], key % 2 ? -metres : metres);
    self->view->camera_moved(self->view->widget);
    return G_SOURCE_CONTINUE;
}

static unsigned find_flight_key(guint key)
{
    for (guint i = 0; i < G_N_ELEMENTS(flight_keys); i++)
        if (gdk_keyval_to_lower(key) == flight_keys[i])
            return 1u << i;
    return 0;
}

static bool step_with_key(const Navigation *self, guint key, bool shifted)
{
    const double *target = scene_of(self)->camera.target;
    const double pivot[3] = {target[0], target[1], target[2]};
    int x = (key == GDK_KEY_Left) - (key == GDK_KEY_Right), y = (key == GDK_KEY_Up) - (key == GDK_KEY_Down);
    int in =
        (key == GDK_KEY_Page_Up || key == GDK_KEY_plus || key == GDK_KEY_equal || key == GDK_KEY_KP_Add) -
        (key == GDK_KEY_Page_Down || key == GDK_KEY_minus || key == GDK_KEY_KP_Subtract);
    /* In flight the arrows turn the head, and otherwise they move the eye around the target. */
    int sense = !shifted && scene_of(self)->camera.kind == MRN_CAMERA_FLY ? -1 : 1;
    if (x || y)
        (shifted ? pan : turn)(self, pivot, sense * x * KEY_PIXELS, sense * y * KEY_PIXELS);
    else if (in)
        zoom(self, pivot, pow(WHEEL_ZOOM, in));
    return x || y || in;
}

static gboolean on_key_pressed(GtkEventControllerKey *keys, guint key, guint code, GdkModifierType state,
                               Navigation *self)
{
    if (!scene_of(self)->ground || (state & (GDK_CONTROL_MASK | GDK_ALT_MASK)))
        return FALSE;
    self->sprinting = (state & GDK_SHIFT_MASK) || key == GDK_KEY_Shift_L || key == GDK_KEY_Shift_R;
    if (scene_of(self)->camera.kind != MRN_CAMERA_FLY || !find_flight_key(key))
        return step_with_key(self, key, state & GDK_SHIFT_MASK);
    self->held_keys |= find_flight_key(key);
    if (!self->tick) {
        self->last_tick = g_get_monotonic_time();
        self->tick = gtk_widget_add_tick_callback(self->view->widget, on_tick, self, NULL);
    }
    return TRUE;
}

static void on_key_released(GtkEventControllerKey *keys, guint key, guint code, GdkModifierType state,
                            Navigation *self)
{
    self->held_keys &= ~find_flight_key(key);
    self->sprinting &= key != GDK_KEY_Shift_L && key != GDK_KEY_Shift_R;
}

static void on_focus_left(GtkEventControllerFocus *focus, Navigation *self)
{
    self->held_keys = 0;
}

static void *add(Navigation *self, void *controller, const char *signal, GCallback handler)
{
    g_signal_connect(controller, signal, handler, self);
    gtk_widget_add_controller(self->view->widget, controller);
    return controller;
}

void mrn_navigation_attach(const MrnViewContext *view)
{
    Navigation *self = g_new0(Navigation, 1);
    self->view = view;
    g_object_set_data_full(G_OBJECT(view->widget), "navigation", self, g_free);
    for (guint button = GDK_BUTTON_MIDDLE; button <= GDK_BUTTON_SECONDARY; button++) {
        GtkGestureSingle *drag = add(self, gtk_gesture_drag_new(), "drag-begin", G_CALLBACK(on_drag_begin));
        gtk_gesture_single_set_button(drag, button);
        g_signal_connect(drag, "drag-update", G_CALLBACK(on_drag_update), self);
    }
    void *motion = add(self, gtk_event_controller_motion_new(), "motion", G_CALLBACK(on_motion));
    g_signal_connect(motion, "enter", G_CALLBACK(on_motion), self);
    add(self, gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_BOTH_AXES), "scroll",
        G_CALLBACK(on_scroll));
    void *pinch = add(self, gtk_gesture_zoom_new(), "begin", G_CALLBACK(on_pinch_begin));
    g_signal_connect(pinch, "scale-changed", G_CALLBACK(on_pinch), self);
    void *keys = add(self, gtk_event_controller_key_new(), "key-pressed", G_CALLBACK(on_key_pressed));
    g_signal_connect(keys, "key-released", G_CALLBACK(on_key_released), self);
    add(self, gtk_event_controller_focus_new(), "leave", G_CALLBACK(on_focus_left));
}
