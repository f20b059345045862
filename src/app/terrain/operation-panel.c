#include "app/terrain/operation-panel.h"

#include "app/controls/parameter-controls.h"
#include "app/layers/live-edit.h"
#include "app/terrain/preview.h"

#include <string.h>

#define PROGRESS_MILLISECONDS 100

struct _MrnOperationPanel {
    GtkBox parent;
    GtkLabel *title, *summary, *status;
    MrnParameterControls *controls, *masks;
    GtkWidget *settings, *masks_expander, *compare, *live, *apply;
    GtkProgressBar *progress;

    MrnToolbox *toolbox;
    MrnSession *session;     /* the toolbox's */
    GHashTable *operations;  /* from each type that was opened to its operation */
    MrnOperation *operation; /* one of those; NULL while closed */
    MrnPreview *preview;
    MrnSavePoint previewed; /* the state that the preview started from */
    bool applying;          /* as soon as the full result is there */
    guint progress_timer;
};

G_DEFINE_FINAL_TYPE(MrnOperationPanel, mrn_operation_panel, GTK_TYPE_BOX)

/* Masks are judged on the ground as it is, so they show only while the preview does not. */
static void show_mask(MrnOperationPanel *self)
{
    if (!self->toolbox)
        return;
    MrnMask mask = {0};
    if (self->operation && !gtk_check_button_get_active(GTK_CHECK_BUTTON(self->compare)))
        mrn_operation_get_mask(self->operation, mrn_session_get_terrain(self->session), &mask, NULL);
    if (mrn_mask_is_open(&mask))
        mask = (MrnMask){0};
    if (!mrn_mask_equal(&mask, &self->toolbox->task_mask)) {
        self->toolbox->task_mask = mask;
        mrn_toolbox_changed(self->toolbox);
    }
}

static void follow_masks_section(MrnOperationPanel *self)
{
    gtk_check_button_set_active(GTK_CHECK_BUTTON(self->compare),
                                !gtk_expander_get_expanded(GTK_EXPANDER(self->masks_expander)));
}

static void show_terrain(MrnOperationPanel *self)
{
    if (!self->preview)
        return;
    bool shown = gtk_check_button_get_active(GTK_CHECK_BUTTON(self->compare));
    mrn_session_set_preview(self->session, shown ? mrn_preview_get_ground(self->preview) : NULL);
    show_mask(self);
}

static gboolean show_progress(void *data)
{
    MrnOperationPanel *self = data;
    gtk_progress_bar_set_fraction(self->progress, mrn_preview_get_fraction(self->preview));
    return G_SOURCE_CONTINUE;
}

static bool lacks_file(const MrnOperation *operation)
{
    const MrnParameter *file = mrn_operation_find_parameter(operation, "file");
    return file && !file->optional && !mrn_operation_has(operation, "file");
}

static char *dup_status(MrnOperationPanel *self)
{
    if (lacks_file(self->operation))
        return g_strdup(_("Choose a file."));
    const GError *error = mrn_preview_get_error(self->preview);
    if (error) {
        /* The operation's name, which errors start with, already heads the panel. */
        const char *cause = strstr(error->message, ": ");
        return g_strdup(cause ? cause + 2 : error->message);
    }
    if (!mrn_preview_is_final(self->preview))
        return g_strdup(self->applying ? _("Applying…") : _("Refining…"));
    const MrnTerrain *result = mrn_preview_get_terrain(self->preview);
    if (mrn_operation_get_type(self->operation)->group == MRN_GROUP_GRID)
        return g_strdup_printf("%d × %d", result->width, result->height);
    return g_strdup("");
}

static void show_state(MrnOperationPanel *self)
{
    bool is_final = mrn_preview_is_final(self->preview), failed = mrn_preview_get_error(self->preview);
    g_autofree char *status = dup_status(self);
    gtk_label_set_label(self->status, status);
    gtk_widget_set_css_classes(
        GTK_WIDGET(self->status),
        (const char *[]){failed && !lacks_file(self->operation) ? "error" : "dim-label", NULL});
    gtk_widget_set_sensitive(self->apply, !failed && !self->applying);
    gtk_widget_set_sensitive(self->settings, !self->applying);
    gtk_widget_set_opacity(GTK_WIDGET(self->progress), !is_final);
    show_progress(self);
    if (is_final)
        g_clear_handle_id(&self->progress_timer, g_source_remove);
    else if (!self->progress_timer)
        self->progress_timer = g_timeout_add(PROGRESS_MILLISECONDS, show_progress, self);
}

static void stop(MrnOperationPanel *self)
{
    g_clear_handle_id(&self->progress_timer, g_source_remove);
    g_clear_pointer(&self->preview, mrn_preview_free);
    self->applying = false;
}

static void forget(MrnOperationPanel *self)
{
    stop(self);
    self->operation = NULL;
}

static void finish(MrnOperationPanel *self)
{
    forget(self);
    show_mask(self);
    g_signal_emit_by_name(self, "closed");
}

static void commit(MrnOperationPanel *self)
{
    const MrnOperation *operation = self->operation;
    g_autoptr(MrnTerrain) result =
        mrn_preview_is_final(self->preview) ? mrn_terrain_copy(mrn_preview_get_terrain(self->preview)) : NULL;
    finish(self);
    if (mrn_operation_has(operation, "layer")) {
        mrn_live_edit_commit(self->toolbox, operation, g_steal_pointer(&result));
        return;
    }
    /* An edit that is still running will change the ground that the preview was made from. */
    if (mrn_session_is_editing(self->session) ||
        mrn_change_between(mrn_session_get_terrain(self->session), result).flags)
        mrn_session_commit(self->session, operation, g_steal_pointer(&result));
    else
        mrn_session_end_preview(self->session);
}

static void take_result(void *data)
{
    MrnOperationPanel *self = data;
    self->applying &= !mrn_preview_get_error(self->preview);
    /* A live layer catches up by itself. */
    if (self->applying &&
        (mrn_preview_is_final(self->preview) || mrn_operation_has(self->operation, "layer"))) {
        commit(self);
        return;
    }
    show_terrain(self);
    show_state(self);
}

static void apply(MrnOperationPanel *self)
{
    /* A number that is still being typed is handed in when its entry loses the focus. */
    gtk_widget_grab_focus(self->apply);
    self->applying = true;
    take_result(self);
}

static void request(MrnOperationPanel *self)
{
    if (!self->preview)
        return;
    g_autofree char *name = gtk_check_button_get_active(GTK_CHECK_BUTTON(self->live))
                                ? mrn_live_edit_dup_name(self->toolbox, self->operation)
                                : NULL;
    mrn_operation_set(self->operation, "layer", name, NULL);
    mrn_preview_request(self->preview, self->operation);
    show_state(self);
    show_mask(self);
}

static void start(MrnOperationPanel *self)
{
    stop(self);
    const MrnTerrain *terrain = mrn_session_get_terrain(self->session);
    mrn_operation_fill_for_terrain(self->operation, terrain, false);
    mrn_parameter_controls_bind(self->controls, self->operation, terrain, "*");
    mrn_parameter_controls_bind(self->masks, self->operation, terrain, "masks");
    self->previewed = mrn_session_get_save_point(self->session);
    self->preview = mrn_preview_new(terrain, take_result, self);
    show_terrain(self);
    request(self);
}

/* Undo and the other panels go on working, and the preview follows them. */
static void follow_document(MrnOperationPanel *self)
{
    if (!self->operation)
        return;
    MrnSavePoint now = mrn_session_get_save_point(self->session);
    if (now.generation != self->previewed.generation)
        finish(self);
    else if (now.revision != self->previewed.revision)
        start(self);
    else
        show_terrain(self);
}

static void fit_to_new_document(MrnOperationPanel *self)
{
    GHashTableIter operations;
    g_hash_table_iter_init(&operations, self->operations);
    for (void *operation = NULL; g_hash_table_iter_next(&operations, NULL, &operation);)
        mrn_operation_fill_for_terrain(operation, mrn_session_get_terrain(self->session), true);
}

void mrn_operation_panel_open(MrnOperationPanel *self, const MrnOperationType *type)
{
    g_signal_emit_by_name(self, "opening");
    mrn_session_end_stroke(self->session);
    self->operation = g_hash_table_lookup(self->operations, type);
    if (!self->operation) {
        self->operation = mrn_operation_new(type);
        g_hash_table_insert(self->operations, (void *)type, self->operation);
    } else if (type->group == MRN_GROUP_GRID) {
        /* An earlier crop or size says nothing about the grid that it left. */
        for (const MrnParameter *parameter = type->parameters; parameter->name; parameter++)
            mrn_operation_set(self->operation, parameter->name, NULL, NULL);
    }
    gtk_label_set_label(self->title, _(type->label));
    gtk_label_set_label(self->summary, _(type->summary));
    start(self);

    /* Masks that are set must not act unseen. */
    MrnMask mask = {0};
    bool is_masked = type->flags & MRN_OPERATION_MASKED;
    bool has_masks =
        is_masked &&
        !(mrn_operation_get_mask(self->operation, mrn_session_get_terrain(self->session), &mask, NULL) &&
          mrn_mask_is_open(&mask));
    gtk_widget_set_visible(self->masks_expander, is_masked);
    gtk_widget_set_visible(self->live, mrn_operation_type_can_stay(type));
    gtk_expander_set_expanded(GTK_EXPANDER(self->masks_expander), has_masks);
    gtk_check_button_set_active(GTK_CHECK_BUTTON(self->compare), TRUE);
    gtk_widget_grab_focus(self->apply);
}

void mrn_operation_panel_cancel(MrnOperationPanel *self)
{
    if (!self->operation)
        return;
    finish(self);
    mrn_session_end_preview(self->session);
}

void mrn_operation_panel_connect(MrnOperationPanel *self, MrnToolbox *toolbox)
{
    g_set_object(&self->toolbox, toolbox);
    MrnSession *session = self->session = toolbox->session;
    g_signal_connect_object(session, "settled", G_CALLBACK(follow_document), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(session, "opened", G_CALLBACK(fit_to_new_document), self, G_CONNECT_SWAPPED);
}

static void mrn_operation_panel_init(MrnOperationPanel *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->operations = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)mrn_operation_free);
}

static void mrn_operation_panel_dispose(GObject *object)
{
    forget(MRN_OPERATION_PANEL(object));
    G_OBJECT_CLASS(mrn_operation_panel_parent_class)->dispose(object);
}

static void mrn_operation_panel_finalize(GObject *object)
{
    MrnOperationPanel *self = MRN_OPERATION_PANEL(object);
    g_clear_object(&self->toolbox);
    g_hash_table_unref(self->operations);
    G_OBJECT_CLASS(mrn_operation_panel_parent_class)->finalize(object);
}

static void mrn_operation_panel_class_init(MrnOperationPanelClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = mrn_operation_panel_dispose;
    G_OBJECT_CLASS(class)->finalize = mrn_operation_panel_finalize;
    g_signal_new("opening", MRN_TYPE_OPERATION_PANEL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    g_signal_new("closed", MRN_TYPE_OPERATION_PANEL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    g_type_ensure(MRN_TYPE_PARAMETER_CONTROLS);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/moraine/Moraine/ui/operation-panel.ui");
    gtk_widget_class_bind_template_child(widget_class, MrnOperationPanel, title);
    gtk_widget_class_bind_template_child(widget_class, MrnOperationPanel, summary);
    gtk_widget_class_bind_template_child(widget_class, MrnOperationPanel, status);
    gtk_widget_class_bind_template_child(widget_class, MrnOperationPanel, controls);
    gtk_widget_class_bind_template_child(widget_class, MrnOperationPanel, masks);
    gtk_widget_class_bind_template_child(widget_class, MrnOperationPanel, settings);
    gtk_widget_class_bind_template_child(widget_class, MrnOperationPanel, masks_expander);
    gtk_widget_class_bind_template_child(widget_class, MrnOperationPanel, compare);
    gtk_widget_class_bind_template_child(widget_class, MrnOperationPanel, live);
    gtk_widget_class_bind_template_child(widget_class, MrnOperationPanel, apply);
    gtk_widget_class_bind_template_child(widget_class, MrnOperationPanel, progress);
    gtk_widget_class_bind_template_callback(widget_class, forget);
    gtk_widget_class_bind_template_callback(widget_class, request);
    gtk_widget_class_bind_template_callback(widget_class, follow_masks_section);
    gtk_widget_class_bind_template_callback(widget_class, show_terrain);
    gtk_widget_class_bind_template_callback(widget_class, apply);
    gtk_widget_class_bind_template_callback(widget_class, mrn_operation_panel_cancel);
}
