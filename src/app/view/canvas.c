#include "app/view/canvas.h"

#include "app/view/pace.h"
#include "app/view/readback.h"
#include "base/fault.h"
#include "io/export/screenshot.h"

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
    int width, height; /* device pixels */

    MrnPace pace;
    double share; /* of each side that a draft frame draws */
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

static bool draw(MrnCanvas *self, GError **error)
{
    MrnFrameRequest request = {
        .width = self->width,
        .height = self->height,
        .draft_scale = mrn_pace_is_moving(self->pace) ? self->share : 0.0,
        .between_strokes = mrn_pace_is_stroking(self->pace),
    };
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

static bool draw_frame(MrnCanvas *self, GError **error)
{
    GLint framebuffer = 0;
    glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &framebuffer);
    gint64 start = g_get_monotonic_time();
    MrnFaultMark mark = mrn_fault_mark();
    if (!draw(self, error))
        return false;
    MrnRenderStatistics statistics = mrn_renderer_get_statistics(self->renderer);
    bool drew = !mrn_rect_is_empty(statistics.redrawn);
    if (drew)
        self->status.last = statistics;
    if (drew && mrn_pace_is_moving(self->pace)) {
        glFinish();
        self->share = mrn_pace_adapt_share(self->share, (double)(g_get_monotonic_time() - start) / 1000.0);
    }
    if (!drew && self->pace == MRN_PACE_REFINING && !mrn_renderer_refine(self->renderer, self->scene, error))
        return false;
    return mrn_renderer_present(self->renderer, self->scene, (GLuint)framebuffer, self->marks, error) &&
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
    bool rough = mrn_renderer_is_rough(self->renderer);
    /* Only a picture that has been finished proves a context sound. */
    if (!rough)
        self->restarts = 0;
    advance(self, self->scene->held ? MRN_PACE_ON_STROKE_FRAME
                  : rough           ? MRN_PACE_ON_ROUGH_FRAME
                                    : MRN_PACE_ON_FINE_FRAME);
    g_signal_emit(self, drawn_signal, 0);
    return TRUE;
}

/* Asking for no version, and for neither desktop GL nor ES, works on every release of GTK. */
static GdkGLContext *on_create_context(GtkGLArea *area, MrnCanvas *self)
{
    g_autoptr(GError) error = NULL;
    GdkSurface *surface = gtk_native_get_surface(gtk_widget_get_native(GTK_WIDGET(area)));
    g_autoptr(GdkGLContext) context = gdk_surface_create_gl_context(surface, &error);
    if (context && gdk_gl_context_realize(context, &error))
        return g_steal_pointer(&context);
    gtk_gl_area_set_error(area, error);
    g_signal_stop_emission_by_name(area, "create-context");
    return NULL;
}

static void on_realize(GtkGLArea *area, MrnCanvas *self)
{
    g_autoptr(GError) error = NULL;
    if (gtk_gl_area_get_error(area)) {
        fail(self, gtk_gl_area_get_error(area));
        return;
    }
    gtk_gl_area_make_current(area);
    self->renderer = mrn_renderer_new(&error);
    if (!self->renderer)
        fail(self, error);
}

static void on_unrealize(GtkGLArea *area, MrnCanvas *self)
{
    if (self->renderer)
        gtk_gl_area_make_current(area);
    mrn_readback_clear(&self->readback);
    g_clear_pointer(&self->renderer, mrn_renderer_free);
}

static void on_resize(GtkGLArea *area, int width, int height, MrnCanvas *self)
{
    if (self->width > 0 && (width != self->width || height != self->height))
        advance(self, MRN_PACE_ON_RESIZE);
    self->width = MAX(width, 1);
    self->height = MAX(height, 1);
}

/* With cairo, the area only lends its context. */
static void snapshot(GtkWidget *widget, GtkSnapshot *to)
{
    MrnCanvas *self = MRN_CANVAS(widget);
    if (!self->renderer || !GSK_IS_CAIRO_RENDERER(gtk_native_get_renderer(gtk_widget_get_native(widget)))) {
        GTK_WIDGET_CLASS(mrn_canvas_parent_class)->snapshot(widget, to);
        return;
    }
    GtkGLArea *area = GTK_GL_AREA(self->area);
    int scale = gtk_widget_get_scale_factor(widget);
    on_resize(area, gtk_widget_get_width(widget) * scale, gtk_widget_get_height(widget) * scale, self);
    gtk_gl_area_make_current(area);
    mrn_readback_bind(&self->readback, self->width, self->height, scale);
    int64_t frames = self->status.frames;
    on_render(area, NULL, self);
    if (self->status.frames > frames)
        mrn_readback_read(&self->readback);
    mrn_readback_snapshot(&self->readback, to);
}

static void make_area(MrnCanvas *self)
{
    self->area = gtk_gl_area_new();
    g_signal_connect(self->area, "create-context", G_CALLBACK(on_create_context), self);
    g_signal_connect(self->area, "realize", G_CALLBACK(on_realize), self);
    g_signal_connect(self->area, "unrealize", G_CALLBACK(on_unrealize), self);
    g_signal_connect(self->area, "resize", G_CALLBACK(on_resize), self);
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
                     !mrn_pace_is_stroking(self->pace) && !mrn_renderer_is_rough(self->renderer);
    status.failure = self->area ? NULL : self->failure;
    status.lacks_ground = status.failure && self->lacks_ground;
    return status;
}

bool mrn_canvas_save(MrnCanvas *self, const char *path, GError **error)
{
    if (self->lacks_ground)
        return mrn_fail(error, MRN_ERROR_DAMAGED, "%s", self->failure);
    if (!self->renderer || self->failure || !self->scene->ground || self->width == 0)
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("OpenGL 3.3 or OpenGL ES 3.0 is needed"));
    gtk_gl_area_make_current(GTK_GL_AREA(self->area));
    advance(self, MRN_PACE_ON_CAPTURE);
    MrnFaultMark mark = mrn_fault_mark();
    if (!draw(self, error))
        return false;
    while (mrn_renderer_is_rough(self->renderer))
        if (!mrn_renderer_refine(self->renderer, self->scene, error))
            return false;
    g_autofree uint8_t *pixels = mrn_renderer_dup_pixels(self->renderer);
    return check_ground(self, mark, error) &&
           mrn_screenshot_write(path, pixels, self->width, self->height, error);
}

static void dispose(GObject *object)
{
    MrnCanvas *self = MRN_CANVAS(object);
    g_clear_pointer(&self->area, gtk_widget_unparent);
    g_clear_pointer(&self->notice, gtk_widget_unparent);
    g_clear_handle_id(&self->timer, g_source_remove);
    g_clear_handle_id(&self->restart, g_source_remove);
    g_clear_pointer(&self->failure, g_free);
    G_OBJECT_CLASS(mrn_canvas_parent_class)->dispose(object);
}

static void mrn_canvas_class_init(MrnCanvasClass *class)
{
    G_OBJECT_CLASS(class)->dispose = dispose;
    GTK_WIDGET_CLASS(class)->snapshot = snapshot;
    gtk_widget_class_set_layout_manager_type(GTK_WIDGET_CLASS(class), GTK_TYPE_BIN_LAYOUT);
    drawn_signal =
        g_signal_new("drawn", MRN_TYPE_CANVAS, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    declined_signal = g_signal_new("declined", MRN_TYPE_CANVAS, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                   G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void mrn_canvas_init(MrnCanvas *self)
{
    self->share = 0.7;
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
