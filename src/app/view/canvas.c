#include "app/view/canvas.h"

#include "app/view/display.h"
#include "app/view/governor.h"
#include "app/view/pace.h"
#include "app/view/readback.h"
#include "app/wakeup.h"
#include "base/fault.h"
#include "io/export/screenshot.h"
#include "render/stopwatch.h"

/* Milliseconds without a change before the picture is improved. */
#define REST_DELAY 150
/* New contexts to try before giving up. */
#define MOST_RESTARTS 2

struct _MrnCanvas {
    GtkWidget parent;
    GtkWidget *area, *notice, *message, *again;
    MrnScene *scene;
    const MrnMarks *marks;
    MrnRenderer *renderer;
    MrnReadback readback;
    MrnResolution resolution;
    GSource *lit;  /* sent when new light is baked */
    double asleep; /* seconds, at the last frame */

    MrnPace pace;
    int chosen; /* an MrnQuality, or MRN_CANVAS_AUTOMATIC */
    MrnGovernor governor;
    MrnStopwatch stopwatch;
    MrnFrameRequest laps[MRN_STOPWATCH_LAPS];
    guint timer, restart;
    int restarts;
    char *failure;
    bool lacks_ground; /* the failure is the store's, and not that of OpenGL */
    gint64 last_frame;
    MrnCanvasStatus status;
};

G_DEFINE_FINAL_TYPE(MrnCanvas, mrn_canvas, GTK_TYPE_WIDGET)

static guint drawn_signal, declined_signal;

static void make_area(MrnCanvas *self);

static gboolean on_rest(void *data);

static void advance(MrnCanvas *self, MrnPaceEvent event)
{
    MrnPaceStep step = mrn_pace_step(self->pace, event);
    self->pace = step.next;
    if (step.timer != MRN_TIMER_LEAVE && step.timer != MRN_TIMER_ENSURE)
        g_clear_handle_id(&self->timer, g_source_remove);
    if (step.timer != MRN_TIMER_LEAVE && step.timer != MRN_TIMER_STOP && !self->timer)
        self->timer = g_timeout_add(step.timer == MRN_TIMER_HURRY ? 1 : REST_DELAY, on_rest, self);
    if (step.draw && self->area) {
        gtk_gl_area_queue_render(GTK_GL_AREA(self->area));
        /* GTK does not pass on the request of an area that it has never drawn. */
        gtk_widget_queue_draw(GTK_WIDGET(self));
    }
}

static gboolean on_rest(void *data)
{
    MrnCanvas *self = data;
    self->timer = 0;
    advance(self, self->scene->held ? MRN_PACE_ON_REST_IN_STROKE : MRN_PACE_ON_REST);
    return G_SOURCE_REMOVE;
}

static gboolean on_restart(void *data)
{
    MrnCanvas *self = data;
    self->restart = 0;
    g_clear_pointer(&self->area, gtk_widget_unparent);
    if (self->restarts++ < MOST_RESTARTS) {
        g_clear_pointer(&self->failure, g_free);
        make_area(self);
        return G_SOURCE_REMOVE;
    }
    const char *summary = self->lacks_ground
                              ? _("Part of the ground cannot be read. Your changes are kept: put the file "
                                  "back as it was, and try again.")
                              : _("The terrain cannot be shown, but it can still be saved and exported.");
    g_autofree char *text = g_strdup_printf("%s\n%s", summary, self->failure);
    gtk_label_set_text(GTK_LABEL(self->message), text);
    gtk_widget_set_visible(self->again, self->lacks_ground);
    gtk_widget_set_visible(self->notice, TRUE);
    g_signal_emit(self, drawn_signal, 0);
    return G_SOURCE_REMOVE;
}

/* The area cannot be replaced from inside its own signals. */
static void fail(MrnCanvas *self, const GError *error)
{
    if (self->restart)
        return;
    g_free(self->failure);
    self->failure = g_utf8_make_valid(error->message, -1);
    self->restart = g_idle_add(on_restart, self);
}

/* Zeros have stood in for ground that could not be read, and the renderer keeps them in its buffers. Only a
 * new renderer may go on. That one succeeds if the fault was that of other work. */
static bool check_ground(MrnCanvas *self, MrnFaultMark mark, GError **error)
{
    if (mrn_fault_check(mark, error))
        return true;
    self->lacks_ground = true;
    fail(self, *error);
    return false;
}

static MrnFrameRequest make_request(const MrnCanvas *self)
{
    return (MrnFrameRequest){
        .width = self->resolution.width,
        .height = self->resolution.height,
        .draft_scale = mrn_pace_is_moving(self->pace) ? self->governor.share : 0.0,
        .between_strokes = mrn_pace_is_stroking(self->pace),
        .quality = self->governor.quality,
    };
}

static bool draw(MrnCanvas *self, MrnFrameRequest request, GError **error)
{
    g_autoptr(GError) refusal = NULL;
    if (mrn_renderer_draw(self->renderer, self->scene, request, &refusal))
        return true;
    MrnLod usual = mrn_view_settings_default().lod;
    if (refusal->code != MRN_ERROR_LIMIT || self->scene->settings.lod == usual) {
        g_propagate_error(error, g_steal_pointer(&refusal));
        return false;
    }
    self->scene->settings.lod = usual;
    g_signal_emit(self, declined_signal, 0, refusal->message);
    return mrn_renderer_draw(self->renderer, self->scene, request, error);
}

static void judge_laps(MrnCanvas *self)
{
    double milliseconds = 0.0;
    for (int lap = mrn_stopwatch_read(&self->stopwatch, &milliseconds); lap >= 0;
         lap = mrn_stopwatch_read(&self->stopwatch, &milliseconds))
        mrn_governor_judge(&self->governor, self->laps[lap].quality, self->laps[lap].draft_scale,
                           milliseconds);
}

/* A driver may drop what was drawn into its framebuffers when the machine is suspended, and not say so. */
static void notice_sleep(MrnCanvas *self)
{
    double asleep = mrn_display_get_seconds_asleep();
    if (asleep > self->asleep + 0.5)
        mrn_renderer_invalidate(self->renderer);
    self->asleep = asleep;
}

/* Smoothing would be lost when the new light comes. */
static bool needs_refining(const MrnCanvas *self)
{
    return mrn_renderer_is_rough(self->renderer) && !mrn_renderer_awaits_light(self->renderer);
}

static bool draw_frame(MrnCanvas *self, GError **error)
{
    GLint framebuffer = 0;
    glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &framebuffer);
    notice_sleep(self);
    judge_laps(self);
    MrnFrameRequest request = make_request(self);
    MrnFaultMark mark = mrn_fault_mark();
    if (request.draft_scale > 0.0)
        mrn_stopwatch_start(&self->stopwatch);
    if (!draw(self, request, error))
        return false;
    MrnRenderStatistics statistics = mrn_renderer_get_statistics(self->renderer);
    bool drew = !mrn_rect_is_empty(statistics.redrawn);
    if (drew)
        self->status.last = statistics;
    int lap = request.draft_scale > 0.0 && statistics.whole ? mrn_stopwatch_stop(&self->stopwatch) : -1;
    if (lap >= 0)
        self->laps[lap] = request;
    if (!drew && self->pace == MRN_PACE_REFINING && !mrn_renderer_refine(self->renderer, self->scene, error))
        return false;
    MrnMarks marks = *self->marks;
    marks.line_width = MAX(self->resolution.density, 1.0);
    return mrn_renderer_present(self->renderer, self->scene, (GLuint)framebuffer, &marks, error) &&
           check_ground(self, mark, error);
}

static void count_frame(MrnCanvas *self)
{
    gint64 now = g_get_monotonic_time();
    double seconds = (double)(now - self->last_frame) / G_USEC_PER_SEC,
           *rate = &self->status.frames_per_second;
    bool in_run = mrn_pace_is_moving(self->pace) || self->scene->held;
    if (in_run && seconds < 3.0)
        *rate = *rate > 0.0 ? 1.0 / (0.8 / *rate + 0.2 * seconds) : 1.0 / seconds;
    self->last_frame = in_run ? now : 0;
    self->status.frames++;
}

static gboolean on_render(GtkGLArea *area, GdkGLContext *context, MrnCanvas *self)
{
    g_autoptr(GError) error = NULL;
    if (!self->renderer || self->failure || !self->scene->ground || !draw_frame(self, &error)) {
        if (error)
            fail(self, error);
        if (self->lacks_ground)
            glClear(GL_COLOR_BUFFER_BIT);
        return TRUE;
    }
    count_frame(self);
    bool rough = needs_refining(self);
    /* Only a picture that has been finished proves a context sound. */
    if (!mrn_renderer_is_rough(self->renderer))
        self->restarts = 0;
    advance(self, self->scene->held ? MRN_PACE_ON_STROKE_FRAME
                  : rough           ? MRN_PACE_ON_ROUGH_FRAME
                                    : MRN_PACE_ON_FINE_FRAME);
    g_signal_emit(self, drawn_signal, 0);
    return TRUE;
}

/* Asking for no version, and for neither desktop GL nor ES, works on every release of GTK. */
static GdkGLContext *create_context(MrnCanvas *self, GError **error)
{
    GdkSurface *surface = gtk_native_get_surface(gtk_widget_get_native(GTK_WIDGET(self)));
    g_autoptr(GdkGLContext) context = gdk_surface_create_gl_context(surface, error);
    return context && gdk_gl_context_realize(context, error) ? g_steal_pointer(&context) : NULL;
}

static GdkGLContext *on_create_context(GtkGLArea *area, MrnCanvas *self)
{
    g_autoptr(GError) error = NULL;
    GdkGLContext *context = create_context(self, &error);
    if (!context) {
        gtk_gl_area_set_error(area, error);
        g_signal_stop_emission_by_name(area, "create-context");
    }
    return context;
}

static bool make_current(GtkGLArea *area, GError **error)
{
    gtk_gl_area_make_current(area);
    return gdk_gl_context_get_current() == gtk_gl_area_get_context(area) ||
           mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("The OpenGL context is lost"));
}

static void reset_governor(MrnCanvas *self)
{
    bool automatic = self->chosen == MRN_CANVAS_AUTOMATIC;
    bool has_gpu = self->renderer && !mrn_renderer_is_software(self->renderer);
    MrnQuality guess = has_gpu ? MRN_QUALITY_BALANCED : MRN_QUALITY_FAST;
    self->governor = mrn_governor_make(automatic, automatic ? guess : (MrnQuality)self->chosen);
}

static void on_realize(GtkGLArea *area, MrnCanvas *self)
{
    g_autoptr(GError) error = NULL;
    if (gtk_gl_area_get_error(area)) {
        fail(self, gtk_gl_area_get_error(area));
        return;
    }
    self->renderer = make_current(area, &error) ? mrn_renderer_new(&error) : NULL;
    if (!self->renderer) {
        fail(self, error);
        return;
    }
    mrn_renderer_set_notify(self->renderer, mrn_wakeup_send, self->lit);
    reset_governor(self);
    gtk_widget_queue_allocate(GTK_WIDGET(self));
}

static void on_unrealize(GtkGLArea *area, MrnCanvas *self)
{
    /* In GTK's own context, the names of a lost one's framebuffers would be those of others. */
    if (self->renderer && !make_current(area, NULL)) {
        g_autoptr(GdkGLContext) spare = create_context(self, NULL);
        if (spare)
            gdk_gl_context_make_current(spare);
    }
    mrn_readback_clear(&self->readback);
    mrn_stopwatch_clear(&self->stopwatch);
    g_clear_pointer(&self->renderer, mrn_renderer_free);
}

static MrnResolution find_resolution(MrnCanvas *self, int width, int height)
{
    GtkWidget *widget = GTK_WIDGET(self);
    int factor = gtk_widget_get_scale_factor(widget);
    GdkSurface *surface =
        gtk_widget_get_realized(widget) ? gtk_native_get_surface(gtk_widget_get_native(widget)) : NULL;
    return mrn_resolution_fit(width, height, factor, surface ? mrn_display_get_scale(surface) : factor,
                              self->renderer ? mrn_renderer_get_limit(self->renderer) : MRN_MAX_PICTURE_SIDE);
}

/* An area's pixels are its size times the scale factor. So it gets the size that has the right pixels, and is
 * stretched to fit. */
static void size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
    MrnCanvas *self = MRN_CANVAS(widget);
    MrnResolution old = self->resolution, new = find_resolution(self, width, height);
    self->resolution = new;
    if (self->status.frames > 0 && (new.width != old.width || new.height != old.height))
        advance(self, MRN_PACE_ON_RESIZE);
    GtkRequisition least;
    gtk_widget_get_preferred_size(self->notice, &least, NULL);
    gtk_widget_allocate(self->notice, MAX(width, least.width), MAX(height, least.height), -1, NULL);
    int factor = gtk_widget_get_scale_factor(widget);
    float stretch = (float)(factor / new.density);
    if (self->area) {
        gtk_widget_get_preferred_size(self->area, &least, NULL);
        gtk_widget_allocate(self->area, new.width / factor, new.height / factor, -1,
                            gsk_transform_scale(NULL, stretch, stretch));
    }
}

/* With cairo, the area only lends its context. */
static void snapshot(GtkWidget *widget, GtkSnapshot *to)
{
    MrnCanvas *self = MRN_CANVAS(widget);
    g_autoptr(GError) error = NULL;
    if (self->renderer && !make_current(GTK_GL_AREA(self->area), &error)) {
        fail(self, error);
    } else if (self->renderer &&
               GSK_IS_CAIRO_RENDERER(gtk_native_get_renderer(gtk_widget_get_native(widget)))) {
        const MrnResolution *resolution = &self->resolution;
        mrn_readback_bind(&self->readback, resolution->width, resolution->height, resolution->density);
        int64_t frames = self->status.frames;
        on_render(GTK_GL_AREA(self->area), NULL, self);
        if (self->status.frames > frames)
            mrn_readback_read(&self->readback);
        mrn_readback_snapshot(&self->readback, to);
    } else {
        GTK_WIDGET_CLASS(mrn_canvas_parent_class)->snapshot(widget, to);
    }
}

/* The window has come to the front, as it does after a suspend, or its surface has a new scale. */
static void on_surroundings_changed(MrnCanvas *self)
{
    gtk_widget_queue_allocate(GTK_WIDGET(self));
    mrn_canvas_queue_frame(self);
}

static void realize(GtkWidget *widget)
{
    GTK_WIDGET_CLASS(mrn_canvas_parent_class)->realize(widget);
    GtkNative *native = gtk_widget_get_native(widget);
    GCallback changed = G_CALLBACK(on_surroundings_changed);
    g_signal_connect_swapped(native, "notify::is-active", changed, widget);
    g_signal_connect_swapped(gtk_native_get_surface(native), "notify::scale", changed, widget);
    g_signal_connect_swapped(gtk_native_get_surface(native), "notify::scale-factor", changed, widget);
}

static void unrealize(GtkWidget *widget)
{
    GtkNative *native = gtk_widget_get_native(widget);
    g_signal_handlers_disconnect_by_data(native, widget);
    g_signal_handlers_disconnect_by_data(gtk_native_get_surface(native), widget);
    GTK_WIDGET_CLASS(mrn_canvas_parent_class)->unrealize(widget);
}

static void make_area(MrnCanvas *self)
{
    self->area = gtk_gl_area_new();
    g_signal_connect(self->area, "create-context", G_CALLBACK(on_create_context), self);
    g_signal_connect(self->area, "realize", G_CALLBACK(on_realize), self);
    g_signal_connect(self->area, "unrealize", G_CALLBACK(on_unrealize), self);
    g_signal_connect(self->area, "render", G_CALLBACK(on_render), self);
    gtk_widget_set_parent(self->area, GTK_WIDGET(self));
    gtk_widget_set_visible(self->notice, FALSE);
    self->lacks_ground = false;
}

void mrn_canvas_show(MrnCanvas *self, MrnScene *scene, const MrnMarks *marks)
{
    self->scene = scene;
    self->marks = marks;
}

void mrn_canvas_queue_frame(MrnCanvas *self)
{
    advance(self, MRN_PACE_ON_CHANGE);
}

void mrn_canvas_queue_draft_frame(MrnCanvas *self)
{
    advance(self, MRN_PACE_ON_MOVE);
}

void mrn_canvas_set_quality(MrnCanvas *self, int quality)
{
    self->chosen = quality;
    reset_governor(self);
    mrn_canvas_retry(self);
    mrn_canvas_queue_frame(self);
}

void mrn_canvas_retry(MrnCanvas *self)
{
    if (self->area)
        return;
    self->restarts = MOST_RESTARTS;
    g_clear_pointer(&self->failure, g_free);
    make_area(self);
}

MrnCanvasStatus mrn_canvas_get_status(MrnCanvas *self)
{
    MrnCanvasStatus status = self->status;
    status.at_rest = self->renderer && status.frames > 0 && !mrn_pace_is_moving(self->pace) &&
                     !mrn_pace_is_stroking(self->pace) && !mrn_renderer_is_rough(self->renderer) &&
                     !mrn_renderer_awaits_light(self->renderer);
    status.quality = self->governor.quality;
    status.failure = self->area ? NULL : self->failure;
    status.lacks_ground = status.failure && self->lacks_ground;
    return status;
}

bool mrn_canvas_save(MrnCanvas *self, const char *path, GError **error)
{
    if (self->lacks_ground)
        return mrn_fail(error, MRN_ERROR_DAMAGED, "%s", self->failure);
    if (!self->renderer || self->failure || !self->scene->ground || self->resolution.width == 0)
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("OpenGL 3.3 or OpenGL ES 3.0 is needed"));
    advance(self, MRN_PACE_ON_CAPTURE);
    MrnFrameRequest request = make_request(self);
    request.patient = true;
    MrnFaultMark mark = mrn_fault_mark();
    if (!make_current(GTK_GL_AREA(self->area), error) || !draw(self, request, error))
        return false;
    while (mrn_renderer_is_rough(self->renderer))
        if (!mrn_renderer_refine(self->renderer, self->scene, error))
            return false;
    g_autofree uint8_t *pixels = mrn_renderer_dup_pixels(self->renderer);
    return check_ground(self, mark, error) &&
           mrn_screenshot_write(path, pixels, request.width, request.height, error);
}

static void dispose(GObject *object)
{
    MrnCanvas *self = MRN_CANVAS(object);
    g_clear_pointer(&self->area, gtk_widget_unparent);
    g_clear_pointer(&self->notice, gtk_widget_unparent);
    g_clear_handle_id(&self->timer, g_source_remove);
    g_clear_handle_id(&self->restart, g_source_remove);
    g_clear_pointer(&self->lit, mrn_wakeup_free);
    g_clear_pointer(&self->failure, g_free);
    G_OBJECT_CLASS(mrn_canvas_parent_class)->dispose(object);
}

static void mrn_canvas_class_init(MrnCanvasClass *class)
{
    G_OBJECT_CLASS(class)->dispose = dispose;
    GTK_WIDGET_CLASS(class)->snapshot = snapshot;
    GTK_WIDGET_CLASS(class)->size_allocate = size_allocate;
    GTK_WIDGET_CLASS(class)->realize = realize;
    GTK_WIDGET_CLASS(class)->unrealize = unrealize;
    drawn_signal =
        g_signal_new("drawn", MRN_TYPE_CANVAS, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    declined_signal = g_signal_new("declined", MRN_TYPE_CANVAS, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                   G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void on_lit(void *self)
{
    mrn_canvas_queue_frame(self);
}

static void mrn_canvas_init(MrnCanvas *self)
{
    self->chosen = MRN_CANVAS_AUTOMATIC;
    self->lit = mrn_wakeup_new(on_lit, self);
    gtk_widget_set_overflow(GTK_WIDGET(self), GTK_OVERFLOW_HIDDEN);
    self->message = g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "justify", GTK_JUSTIFY_CENTER, "margin-start",
                                 24, "margin-end", 24, "wrap-mode", PANGO_WRAP_WORD_CHAR, NULL);
    self->again = g_object_new(GTK_TYPE_BUTTON, "label", _("Try Again"), "halign", GTK_ALIGN_CENTER,
                               "action-name", MRN_CANVAS_AGAIN_ACTION, NULL);
    self->notice = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 18,
                                "valign", GTK_ALIGN_CENTER, NULL);
    gtk_box_append(GTK_BOX(self->notice), self->message);
    gtk_box_append(GTK_BOX(self->notice), self->again);
    gtk_widget_set_parent(self->notice, GTK_WIDGET(self));
    make_area(self);
}
