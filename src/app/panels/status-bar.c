#include "app/panels/status-bar.h"

#include "terrain/layers/layers.h"
#include "terrain/normals.h"

#define WATCH_MILLISECONDS 100
/* Work that is over sooner shows no bar. */
#define PROGRESS_DELAY (150 * G_TIME_SPAN_MILLISECOND)

struct _MrnStatusBar {
    GtkBox parent;
    MrnToolbox *toolbox;
    guint watch;
    bool shows_edit; /* rather than a job */
    GtkLabel *hint, *job_label;
    GtkInscription *ground;
    GtkWidget *job_box, *cancel_button;
    GtkProgressBar *progress;
};

G_DEFINE_FINAL_TYPE(MrnStatusBar, mrn_status_bar, GTK_TYPE_BOX)

static bool is_long(gint64 started)
{
    return started > 0 && g_get_monotonic_time() - started > PROGRESS_DELAY;
}

static MrnJob *get_newest_job(const MrnStatusBar *self)
{
    const GPtrArray *jobs = mrn_session_get_jobs(self->toolbox->session);
    for (guint index = jobs->len; index > 0; index--) {
        MrnJob *job = jobs->pdata[index - 1];
        if (!mrn_progress_is_cancelled(&job->progress) && is_long(job->started))
            return job;
    }
    return NULL;
}

/* Live layers come last, and are cancelled by the next edit alone. */
static bool show_evaluation(MrnStatusBar *self)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(self->toolbox->session);
    MrnEvaluatorStatus status = mrn_session_get_evaluation(self->toolbox->session);
    int index = mrn_layers_find_id(terrain, status.layer);
    if (index < 0 || !is_long(status.since))
        return false;
    gtk_label_set_label(self->job_label, terrain->layers[index].name);
    gtk_progress_bar_set_fraction(self->progress, status.fraction);
    return true;
}

/* Of the job or the edit that started last. */
static gboolean show_progress(void *data)
{
    MrnStatusBar *self = data;
    const MrnJob *job = get_newest_job(self);
    MrnWorkerDelay edit = mrn_session_get_delay(self->toolbox->session);
    self->shows_edit = is_long(edit.since) && (!job || edit.since > job->started);
    gtk_widget_set_visible(self->cancel_button, job || self->shows_edit);
    gtk_widget_set_visible(self->job_box, job || self->shows_edit || show_evaluation(self));
    if (job || self->shows_edit) {
        gtk_label_set_label(self->job_label, self->shows_edit ? _(edit.type->label) : job->label);
        gtk_progress_bar_set_fraction(
            self->progress, self->shows_edit ? edit.fraction : mrn_progress_get_fraction(&job->progress));
    }
    return G_SOURCE_CONTINUE;
}

static void follow_jobs(MrnStatusBar *self)
{
    MrnSession *session = self->toolbox->session;
    show_progress(self);
    if (mrn_session_get_jobs(session)->len == 0 && !mrn_session_is_editing(session) &&
        !mrn_session_is_evaluating(session))
        g_clear_handle_id(&self->watch, g_source_remove);
    else if (!self->watch)
        self->watch = g_timeout_add(WATCH_MILLISECONDS, show_progress, self);
}

static void cancel(MrnStatusBar *self)
{
    MrnJob *job = get_newest_job(self);
    if (self->shows_edit)
        mrn_session_cancel_edit(self->toolbox->session);
    else if (job)
        mrn_progress_cancel(&job->progress);
    show_progress(self);
}

static void show_hint(MrnStatusBar *self)
{
    const char *own = mrn_tools[self->toolbox->tool].hint;
    const char *tool = self->toolbox->picking_material ? _("Click the ground to pick its material")
                       : own                           ? _(own)
                                                       : _("Drag to apply · Shift smooths · [ ] size");
    g_autofree char *hint = g_strjoin("   |   ", tool, _("Right drag orbits · middle drag pans"), NULL);
    gtk_label_set_label(self->hint, hint);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->hint), hint);
}

void mrn_status_bar_show_ground(MrnStatusBar *self, const double ground[3])
{
    const MrnTerrain *terrain = mrn_session_get_shown(self->toolbox->session);
    g_autofree char *text = NULL;
    if (ground)
        text = g_strdup_printf(_("x %.1f m   y %.1f m   height %.1f m   slope %.0f°"), ground[0], ground[1],
                               mrn_terrain_height_at(terrain, ground[0], ground[1]),
                               mrn_terrain_slope_at(terrain, ground[0], ground[1]));
    /* Unlike a label, an inscription does not make the window lay itself out again. */
    gtk_inscription_set_text(self->ground, text ? text : "");
}

void mrn_status_bar_connect(MrnStatusBar *self, MrnToolbox *toolbox)
{
    self->toolbox = toolbox;
    g_signal_connect_object(toolbox, "changed", G_CALLBACK(show_hint), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(toolbox->session, "jobs-changed", G_CALLBACK(follow_jobs), self,
                            G_CONNECT_SWAPPED);
}

static void mrn_status_bar_init(MrnStatusBar *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

static void mrn_status_bar_dispose(GObject *object)
{
    g_clear_handle_id(&MRN_STATUS_BAR(object)->watch, g_source_remove);
    G_OBJECT_CLASS(mrn_status_bar_parent_class)->dispose(object);
}

static void mrn_status_bar_class_init(MrnStatusBarClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = mrn_status_bar_dispose;
    gtk_widget_class_set_template_from_resource(widget_class, "/org/moraine/Moraine/ui/status-bar.ui");
    gtk_widget_class_bind_template_child(widget_class, MrnStatusBar, hint);
    gtk_widget_class_bind_template_child(widget_class, MrnStatusBar, job_label);
    gtk_widget_class_bind_template_child(widget_class, MrnStatusBar, ground);
    gtk_widget_class_bind_template_child(widget_class, MrnStatusBar, job_box);
    gtk_widget_class_bind_template_child(widget_class, MrnStatusBar, cancel_button);
    gtk_widget_class_bind_template_child(widget_class, MrnStatusBar, progress);
    gtk_widget_class_bind_template_callback(widget_class, cancel);
}
