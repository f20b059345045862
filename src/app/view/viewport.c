#include "app/settings.h"
#include "app/view/instruments.h"
#include "app/view/minimap.h"
#include "app/view/navigation.h"
#include "app/view/view-resources.h"
#include "app/view/viewport-private.h"
#include "render/saved-view.h"

#include <math.h>

#define NOTICE_SECONDS 6
/* Milliseconds between updates of the statistics, which would flicker otherwise. */
#define STATISTICS_DELAY 250

struct _MrnViewport {
    GtkWidget parent;
    MrnCanvas *canvas;
    MrnMinimap *overview;
    GtkWidget *instruments, *statistics, *notice;

    GSettings *preferences;
    MrnScene *scene;
    MrnViewContext view;
    MrnViewExtras extras;
    bool framed; /* the camera has not moved since, so it follows the widget's size */
    MrnBrushCursor cursor;
    GArray *guides;
    MrnMarks marks;
    MrnMask mask;
    int material;
    guint notice_timer, statistics_timer;
};

G_DEFINE_FINAL_TYPE(MrnViewport, mrn_viewport, GTK_TYPE_WIDGET)

static guint camera_signal, options_signal;

MrnScene *mrn_viewport_get_scene(MrnViewport *self)
{
    return self->scene;
}

MrnCanvas *mrn_viewport_get_canvas(MrnViewport *self)
{
    return self->canvas;
}

MrnViewExtras *mrn_viewport_get_extras(MrnViewport *self)
{
    return &self->extras;
}

/* Slides the target along the line of sight onto the ground, which leaves the picture as it is. */
static void anchor_camera(MrnViewport *self)
{
    MrnCamera *camera = &self->scene->camera;
    MrnLens lens = mrn_view_context_get_lens(&self->view);
    double ground[3];
    if (!mrn_scene_pick(self->scene, &lens, lens.width / 2.0, lens.height / 2.0, ground))
        return;
    if (!lens.orthographic)
        camera->distance =
            fmax(mrn_dot(ground, lens.pose.forward) - mrn_dot(lens.pose.eye, lens.pose.forward), lens.near);
    memcpy(camera->target, ground, sizeof ground);
}

static void queue_instruments(MrnViewport *self)
{
    gtk_widget_queue_draw(self->instruments);
    gtk_widget_queue_draw(GTK_WIDGET(self->overview));
}

void mrn_viewport_camera_moved(MrnViewport *self)
{
    self->framed = false;
    mrn_camera_keep_above(&self->scene->camera, self->scene->terrain);
    anchor_camera(self);
    mrn_canvas_queue_draft_frame(self->canvas);
    queue_instruments(self);
    g_signal_emit(self, camera_signal, 0);
}

static void follow_camera(void *self)
{
    mrn_viewport_camera_moved(self);
}

static void frame_camera(MrnViewport *self)
{
    MrnLens lens = mrn_view_context_get_lens(&self->view);
    mrn_camera_frame(&self->scene->camera, self->scene->ground, (double)lens.width / lens.height);
    anchor_camera(self);
    queue_instruments(self);
    self->framed = true;
}

void mrn_viewport_frame(MrnViewport *self)
{
    if (!self->scene->ground)
        return;
    frame_camera(self);
    /* From afar, the overviews do for most of the ground. */
    if (mrn_canvas_get_status(self->canvas).lacks_ground)
        mrn_viewport_apply_options(self);
    mrn_canvas_queue_frame(self->canvas);
    g_signal_emit(self, camera_signal, 0);
}

/* Editing what is not on show would be done blind. */
static void stop_comparing(MrnViewport *self)
{
    if (self->scene->compare == 0.0)
        return;
    mrn_scene_set_compare(self->scene, 0.0);
    mrn_canvas_queue_frame(self->canvas);
    g_signal_emit(self, options_signal, 0);
}

void mrn_viewport_set_ground(MrnViewport *self, const MrnPyramid *ground, MrnChange change)
{
    const MrnTerrain *old = self->scene->terrain, *terrain = mrn_pyramid_get_terrain(ground);
    bool reframe =
        !old || !mrn_terrain_has_extent(terrain, mrn_terrain_extent_x(old), mrn_terrain_extent_y(old));
    stop_comparing(self);
    mrn_scene_set_ground(self->scene, ground, change);
    if (reframe)
        mrn_viewport_frame(self);
    if (reframe || ((change.flags & MRN_CHANGE_HEIGHTS) && !self->scene->held))
        mrn_minimap_refresh(self->overview);
    mrn_canvas_queue_frame(self->canvas);
}

void mrn_viewport_set_saved(MrnViewport *self, const MrnTerrain *saved)
{
    stop_comparing(self);
    mrn_scene_set_saved(self->scene, saved);
}

gboolean mrn_viewport_pick(MrnViewport *self, double x, double y, double ground[3])
{
    return !mrn_canvas_get_status(self->canvas).lacks_ground &&
           mrn_view_context_pick(&self->view, x, y, ground);
}

gboolean mrn_viewport_project(MrnViewport *self, const double ground[3], double *x, double *y)
{
    if (!self->scene->ground)
        return FALSE;
    MrnLens lens = mrn_view_context_get_lens(&self->view);
    return mrn_lens_project(&lens, ground, x, y);
}

void mrn_viewport_hold_ground(MrnViewport *self, gboolean hold)
{
    if (!self->scene->ground || !hold == !self->scene->held)
        return;
    stop_comparing(self);
    mrn_scene_hold(self->scene, hold);
    self->framed = false;
    if (!hold) {
        mrn_minimap_refresh(self->overview);
        mrn_canvas_queue_frame(self->canvas);
    }
}

void mrn_viewport_set_cursor(MrnViewport *self, const MrnBrushCursor *cursor)
{
    if (!cursor && !self->marks.cursor)
        return;
    if (cursor && cursor->image)
        g_bytes_ref(cursor->image);
    g_clear_pointer(&self->cursor.image, g_bytes_unref);
    self->cursor = cursor ? *cursor : (MrnBrushCursor){0};
    self->marks.cursor = cursor ? &self->cursor : NULL;
    mrn_canvas_queue_frame(self->canvas);
}

static void clear_guide(void *guide)
{
    g_free((double *)((MrnGuide *)guide)->points);
}

void mrn_viewport_set_guides(MrnViewport *self, const MrnGuide *guides, int n_guides)
{
    if (n_guides == 0 && self->guides->len == 0)
        return;
    g_array_set_size(self->guides, 0);
    for (int i = 0; i < n_guides; i++) {
        MrnGuide copy = guides[i];
        copy.points = g_memdup2(copy.points, 2 * sizeof(double) * copy.n_points);
        g_array_append_val(self->guides, copy);
    }
    self->marks.guides = (const MrnGuide *)self->guides->data;
    self->marks.n_guides = n_guides;
    mrn_canvas_queue_frame(self->canvas);
}

static void update_tint(MrnViewport *self)
{
    MrnMask tint = self->mask;
    if (mrn_mask_is_open(&tint))
        tint = (MrnMask){.material = self->extras.weight ? self->material + 1 : 0};
    if (mrn_mask_equal(&tint, &self->scene->settings.tint))
        return;
    self->scene->settings.tint = tint;
    mrn_canvas_queue_frame(self->canvas);
}

void mrn_viewport_set_mask(MrnViewport *self, const MrnMask *mask)
{
    self->mask = mask ? *mask : (MrnMask){0};
    update_tint(self);
}

void mrn_viewport_set_material(MrnViewport *self, int material)
{
    self->material = material;
    update_tint(self);
}

static void update_statistics(MrnViewport *self)
{
    MrnCanvasStatus status = mrn_canvas_get_status(self->canvas);
    g_autofree char *uploaded = g_format_size(status.last.uploaded);
    const char *const qualities[MRN_N_QUALITIES] = {_("Fast"), _("Balanced"), _("Fine")};
    g_autofree char *text = g_strdup_printf(
        _("Frames a second: %.0f\nQuality: %s\nTriangles: %lld\nDraw calls: %d\nUploaded: %s"),
        status.frames_per_second, qualities[status.quality], (long long)status.last.triangles,
        status.last.draw_calls, uploaded);
    if (!g_str_equal(text, gtk_label_get_text(GTK_LABEL(self->statistics))))
        gtk_label_set_text(GTK_LABEL(self->statistics), text);
}

static void show_extras(MrnViewport *self)
{
    MrnCanvasStatus status = mrn_canvas_get_status(self->canvas);
    bool working = !status.failure;
    /* Nobody means to sculpt what they cannot see. */
    gtk_widget_set_can_target(GTK_WIDGET(self), working || status.lacks_ground);
    gtk_widget_set_visible(GTK_WIDGET(self->overview), working && self->extras.overview);
    gtk_widget_set_visible(self->instruments, working && self->extras.instruments);
    gtk_widget_set_visible(self->statistics, working && self->extras.statistics);
}

void mrn_viewport_apply_options(MrnViewport *self)
{
    update_tint(self);
    update_statistics(self);
    mrn_canvas_retry(self->canvas);
    show_extras(self);
    mrn_canvas_queue_frame(self->canvas);
}

char *mrn_viewport_dup_view(MrnViewport *self)
{
    const MrnScene *scene = self->scene;
    if (!scene->terrain)
        return NULL;
    return mrn_saved_view_dup_text(&(MrnSavedView){
        .settings = scene->settings,
        .extras = self->extras,
        .camera = scene->camera,
        .framed = self->framed,
        .extent = {mrn_terrain_extent_x(scene->terrain), mrn_terrain_extent_y(scene->terrain)},
    });
}

void mrn_viewport_restore_view(MrnViewport *self, const char *text)
{
    MrnSavedView view = mrn_saved_view_parse(text);
    self->scene->settings = view.settings;
    self->extras = view.extras;
    self->framed = false;
    if (!mrn_saved_view_place_camera(&view, self->scene))
        frame_camera(self);
    queue_instruments(self);
    mrn_viewport_apply_options(self);
    g_signal_emit(self, options_signal, 0);
    g_signal_emit(self, camera_signal, 0);
}

/* Widgets may not change while a frame is being drawn, so both handlers leave that to a timer. */
static gboolean after_frames(void *data)
{
    MrnViewport *self = data;
    self->statistics_timer = 0;
    show_extras(self);
    update_statistics(self);
    return G_SOURCE_REMOVE;
}

static void on_drawn(MrnViewport *self)
{
    if (!self->statistics_timer && (self->extras.statistics || mrn_canvas_get_status(self->canvas).failure))
        self->statistics_timer = g_timeout_add(STATISTICS_DELAY, after_frames, self);
}

static gboolean hide_notice(void *data)
{
    MrnViewport *self = data;
    self->notice_timer = 0;
    gtk_widget_set_visible(self->notice, FALSE);
    return G_SOURCE_REMOVE;
}

static gboolean show_notice(void *data)
{
    MrnViewport *self = data;
    g_autofree char *why = g_object_steal_data(data, "notice");
    gtk_label_set_text(GTK_LABEL(self->notice), why);
    gtk_widget_set_visible(self->notice, TRUE);
    self->notice_timer = g_timeout_add_seconds(NOTICE_SECONDS, hide_notice, self);
    g_signal_emit(self, options_signal, 0);
    return G_SOURCE_REMOVE;
}

static void on_declined(MrnViewport *self, const char *why)
{
    g_object_set_data_full(G_OBJECT(self), "notice", g_strdup(why), g_free);
    g_clear_handle_id(&self->notice_timer, g_source_remove);
    self->notice_timer = g_idle_add(show_notice, self);
}

static void try_again(GtkWidget *widget, const char *action, GVariant *unused)
{
    mrn_viewport_frame(MRN_VIEWPORT(widget));
}

static void apply_quality(MrnViewport *self)
{
    g_autofree char *name = g_settings_get_string(self->preferences, "quality");
    int chosen = MRN_CANVAS_AUTOMATIC;
    for (int quality = 0; quality < MRN_N_QUALITIES; quality++)
        if (g_str_equal(name, mrn_quality_names[quality]))
            chosen = quality;
    mrn_canvas_set_quality(self->canvas, chosen);
}

static void size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
    MrnViewport *self = MRN_VIEWPORT(widget);
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child)) {
        GtkRequisition least;
        gtk_widget_get_preferred_size(child, &least, NULL);
        if (gtk_widget_should_layout(child))
            gtk_widget_allocate(child, MAX(width, least.width), MAX(height, least.height), -1, NULL);
    }
    if (self->framed)
        frame_camera(self);
    queue_instruments(self);
}

static void dispose(GObject *object)
{
    MrnViewport *self = MRN_VIEWPORT(object);
    g_clear_handle_id(&self->notice_timer, g_source_remove);
    g_clear_handle_id(&self->statistics_timer, g_source_remove);
    g_clear_object(&self->preferences);
    gtk_widget_dispose_template(GTK_WIDGET(self), MRN_TYPE_VIEWPORT);
    G_OBJECT_CLASS(mrn_viewport_parent_class)->dispose(object);
}

static void finalize(GObject *object)
{
    MrnViewport *self = MRN_VIEWPORT(object);
    mrn_scene_free(self->scene);
    g_clear_pointer(&self->cursor.image, g_bytes_unref);
    g_array_unref(self->guides);
    G_OBJECT_CLASS(mrn_viewport_parent_class)->finalize(object);
}

static void mrn_viewport_class_init(MrnViewportClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    G_OBJECT_CLASS(class)->finalize = finalize;
    widget->size_allocate = size_allocate;
    gtk_widget_class_install_action(GTK_WIDGET_CLASS(class), MRN_CANVAS_AGAIN_ACTION, NULL, try_again);
    camera_signal = g_signal_new("camera-changed", MRN_TYPE_VIEWPORT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 0);
    options_signal = g_signal_new("options-changed", MRN_TYPE_VIEWPORT, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 0);
    mrn_view_register_resource();
    g_type_ensure(MRN_TYPE_CANVAS);
    g_type_ensure(MRN_TYPE_MINIMAP);
    gtk_widget_class_set_accessible_role(widget, GTK_ACCESSIBLE_ROLE_GROUP);
    gtk_widget_class_set_template_from_resource(widget, "/org/moraine/Moraine/ui/viewport.ui");
    gtk_widget_class_bind_template_child(widget, MrnViewport, canvas);
    gtk_widget_class_bind_template_child(widget, MrnViewport, overview);
    gtk_widget_class_bind_template_child(widget, MrnViewport, instruments);
    gtk_widget_class_bind_template_child(widget, MrnViewport, statistics);
    gtk_widget_class_bind_template_child(widget, MrnViewport, notice);
    gtk_widget_class_bind_template_callback(widget, on_drawn);
    gtk_widget_class_bind_template_callback(widget, on_declined);
}

static void mrn_viewport_init(MrnViewport *self)
{
    self->scene = mrn_scene_new();
    self->view =
        (MrnViewContext){.widget = GTK_WIDGET(self), .scene = self->scene, .camera_moved = follow_camera};
    self->extras = MRN_DEFAULT_VIEW_EXTRAS;
    self->guides = g_array_new(FALSE, FALSE, sizeof(MrnGuide));
    g_array_set_clear_func(self->guides, clear_guide);
    gtk_widget_init_template(GTK_WIDGET(self));
    mrn_canvas_show(self->canvas, self->scene, &self->marks);
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(self->instruments), mrn_instruments_draw, &self->view,
                                   NULL);
    mrn_minimap_show(self->overview, &self->view);
    mrn_navigation_attach(&self->view);
    self->preferences = mrn_settings_new();
    g_signal_connect_object(self->preferences, "changed::quality", G_CALLBACK(apply_quality), self,
                            G_CONNECT_SWAPPED);
    apply_quality(self);
}
