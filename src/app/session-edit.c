/* How a session's document changes: operations, strokes, previews and undo. */
#include "app/session-private.h"

#include "terrain/pyramid.h"

/* An operation that takes less than this is over before the next frame, and shows no progress. */
#define PATIENCE (25 * G_TIME_SPAN_MILLISECOND)

typedef struct {
    MrnSession *session;
    MrnOperation *operation;
    char *key;
    MrnTerrain *terrain;
    bool replaces;
} Edit;

static void edit_free(void *data)
{
    Edit *edit = data;
    mrn_operation_free(edit->operation);
    mrn_terrain_free(edit->terrain);
    g_free(edit->key);
    g_free(edit);
}

static void add_step(MrnSession *self, const MrnOperation *operation, MrnTerrain *result, const char *key)
{
    /* What was set for want of room may no longer hold. */
    mrn_document_set_budget(self->document, UINT64_MAX);
    mrn_operation_commit(operation, self->document, result);
    mrn_session_limit_history(self);
    g_free(self->last_key);
    self->last_key = g_strdup(key);
    mrn_session_settle(self);
}

static bool apply_edit(void *data, MrnProgress *progress, GError **error)
{
    Edit *edit = data;
    return mrn_operation_apply(edit->operation, edit->terrain, progress, error) &&
           mrn_pyramid_prepare(edit->terrain, progress, error);
}

/* Under the name that the window has for the operation, in place of the one that scripts use. */
static void say_refusal(MrnSession *self, const MrnOperation *operation, const GError *error)
{
    const MrnOperationType *type = mrn_operation_get_type(operation);
    g_autofree char *prefix = g_strconcat(type->name, ": ", NULL);
    mrn_session_say(self, "%s: %s", _(type->label),
                    error->message + (g_str_has_prefix(error->message, prefix) ? strlen(prefix) : 0));
}

static void start_next_edit(MrnSession *self);

static void finish_edit(void *data, const GError *error)
{
    Edit *edit = data;
    MrnSession *self = edit->session;
    if (!self->edit_job || self->edit_job->data != edit)
        return;
    self->edit_job = NULL;
    if (error) {
        mrn_session_drop_edits(self);
        if (!g_error_matches(error, MRN_ERROR, MRN_ERROR_CANCELLED))
            say_refusal(self, edit->operation, error);
        g_signal_emit_by_name(self, "settled");
        return;
    }
    if (edit->replaces)
        mrn_document_jump(self->document, mrn_document_get_position(self->document) - 1);
    add_step(self, edit->operation, g_steal_pointer(&edit->terrain), edit->key);
    start_next_edit(self);
}

static void start_next_edit(MrnSession *self)
{
    static const MrnJobType type = {
        .work = apply_edit,
        .done = finish_edit,
        .free = edit_free,
    };
    if (self->edit_job || g_queue_is_empty(&self->edits))
        return;
    Edit *edit = g_queue_pop_head(&self->edits);
    int position = mrn_document_get_position(self->document);
    edit->replaces = edit->key && g_strcmp0(edit->key, self->last_key) == 0;
    mrn_document_jump(self->document, position - edit->replaces);
    edit->terrain = mrn_terrain_copy(mrn_session_get_terrain(self));
    mrn_document_jump(self->document, position);
    self->edit_job =
        mrn_session_start_job(self, &type, _(mrn_operation_get_type(edit->operation)->label), edit);
    mrn_job_wait(self->edit_job, PATIENCE);
}

void mrn_session_drop_edits(MrnSession *self)
{
    if (self->edit_job)
        mrn_progress_cancel(&self->edit_job->progress);
    self->edit_job = NULL;
    g_queue_clear_full(&self->edits, edit_free);
}

void mrn_session_adjust(MrnSession *self, const MrnOperation *operation, const char *key)
{
    if (self->closed)
        return;
    Edit *edit = g_new(Edit, 1);
    *edit = (Edit){self, mrn_operation_copy(operation), g_strdup(key)};
    mrn_session_end_stroke(self);
    const Edit *last = g_queue_peek_tail(&self->edits);
    if (key && last && g_strcmp0(last->key, key) == 0)
        edit_free(g_queue_pop_tail(&self->edits));
    g_queue_push_tail(&self->edits, edit);
    start_next_edit(self);
}

void mrn_session_run(MrnSession *self, const MrnOperation *operation)
{
    mrn_session_adjust(self, operation, NULL);
}

void mrn_session_run_named(MrnSession *self, const char *name, ...)
{
    g_autoptr(MrnOperation) operation = mrn_operation_new_named(name);
    g_autoptr(GError) error = NULL;
    va_list arguments;
    va_start(arguments, name);
    for (const char *key = NULL; !error && (key = va_arg(arguments, const char *));)
        mrn_operation_set(operation, key, va_arg(arguments, const char *), &error);
    va_end(arguments);
    if (error) {
        say_refusal(self, operation, error);
        g_signal_emit_by_name(self, "settled");
    } else {
        mrn_session_run(self, operation);
    }
}

void mrn_session_commit(MrnSession *self, const MrnOperation *operation, MrnTerrain *result)
{
    g_clear_pointer(&self->stroke, mrn_stroke_free);
    mrn_session_drop_edits(self);
    add_step(self, operation, result, NULL);
}

bool mrn_session_is_editing(MrnSession *self)
{
    return self->edit_job || !g_queue_is_empty(&self->edits);
}

void mrn_session_jump(MrnSession *self, int position)
{
    mrn_session_end_stroke(self);
    mrn_session_drop_edits(self);
    g_clear_pointer(&self->last_key, g_free);
    mrn_document_jump(self->document, position);
    mrn_session_settle(self);
}

void mrn_session_undo(MrnSession *self)
{
    mrn_session_end_stroke(self);
    mrn_session_jump(self, mrn_document_get_position(self->document) - !mrn_session_is_editing(self));
}

void mrn_session_withdraw(MrnSession *self, const char *key)
{
    mrn_session_jump(self, mrn_document_get_position(self->document) - (g_strcmp0(key, self->last_key) == 0));
}

void mrn_session_set_preview(MrnSession *self, const MrnTerrain *preview)
{
    mrn_session_end_stroke(self);
    self->previewing = preview;
    mrn_session_show(self, preview ? preview : mrn_session_get_terrain(self));
}

bool mrn_session_begin_stroke(MrnSession *self, const MrnOperation *operation, double x, double y,
                              double pressure)
{
    mrn_session_end_stroke(self);
    if (self->previewing || self->edit_job) {
        mrn_session_say(self, "%s", _("Finish or cancel the operation first."));
        return false;
    }
    g_autoptr(GError) error = NULL;
    g_autoptr(MrnTerrain) terrain = mrn_terrain_copy(self->shown);
    self->stroke = mrn_stroke_new(operation, terrain, x, y, &error);
    if (!self->stroke) {
        say_refusal(self, operation, error);
        return false;
    }
    mrn_terrain_free(self->shown);
    self->shown = g_steal_pointer(&terrain);
    mrn_stroke_move(self->stroke, x, y, pressure);
    return true;
}

bool mrn_session_is_stroking(MrnSession *self)
{
    return self->stroke;
}

void mrn_session_move_stroke(MrnSession *self, double x, double y, double pressure)
{
    if (!self->stroke)
        return;
    g_autoptr(GError) error = NULL;
    if (mrn_stroke_check_move(self->stroke, x, y, &error)) {
        mrn_stroke_move(self->stroke, x, y, pressure);
    } else {
        mrn_session_end_stroke(self);
        mrn_session_say(self, "%s", error->message);
    }
}

void mrn_session_rest_stroke(MrnSession *self)
{
    if (self->stroke)
        mrn_stroke_rest(self->stroke);
}

void mrn_session_show_stroke(MrnSession *self)
{
    MrnChange change = self->stroke ? mrn_stroke_take_change(self->stroke) : (MrnChange){0};
    if (change.flags)
        g_signal_emit_by_name(self, "changed", &change);
}

void mrn_session_end_stroke(MrnSession *self)
{
    if (!self->stroke)
        return;
    mrn_session_show_stroke(self);
    g_autoptr(MrnStroke) stroke = g_steal_pointer(&self->stroke);
    /* The last dab and the layers change the terrain once more; settling shows that. */
    MrnTerrain *result = self->shown;
    self->shown = mrn_terrain_copy(result);
    g_autoptr(GError) error = NULL;
    const MrnOperation *operation = mrn_stroke_finish(stroke, &error);
    if (operation) {
        add_step(self, operation, result, NULL);
        return;
    }
    mrn_terrain_free(result);
    mrn_session_show(self, mrn_session_get_terrain(self));
    g_signal_emit_by_name(self, "settled");
    mrn_session_say(self, "%s", error->message);
}

void mrn_session_cancel_stroke(MrnSession *self)
{
    if (!self->stroke)
        return;
    g_clear_pointer(&self->stroke, mrn_stroke_free);
    mrn_session_show(self, mrn_session_get_terrain(self));
    g_signal_emit_by_name(self, "settled");
}
