/* How a session's document changes: what it asks of its worker, and what it makes of the snapshots. */
#include "app/session-private.h"

#include "terrain/layers/cache.h"

/* Under the name that the window has for the operation, in place of the one that scripts use. */
static void say_refusal(MrnSession *self, const MrnOperationType *type, const GError *error)
{
    g_autofree char *prefix = g_strconcat(type->name, ": ", NULL);
    mrn_session_say(self, "%s: %s", _(type->label),
                    error->message + (g_str_has_prefix(error->message, prefix) ? strlen(prefix) : 0));
}

/* These two take the pyramid. */
static void show_preview(MrnSession *self, MrnPyramid *preview)
{
    const MrnTerrain *before = mrn_session_get_shown(self);
    MrnPyramid *last = self->preview;
    self->preview = preview;
    MrnChange change = mrn_change_between(before, mrn_session_get_shown(self));
    if (change.flags)
        g_signal_emit_by_name(self, "changed", &change);
    mrn_worker_discard(self->worker, last);
}

static void show_ground(MrnSession *self, MrnPyramid *ground, MrnChange change)
{
    MrnPyramid *last = self->ground;
    self->ground = ground;
    if (change.flags && !self->preview)
        g_signal_emit_by_name(self, "changed", &change);
    mrn_worker_discard(self->worker, last);
}

void mrn_session_take_snapshot(void *data)
{
    MrnSession *self = data;
    g_auto(MrnSnapshot) snapshot = {0};
    if (self->closed || !mrn_worker_take(self->worker, &snapshot))
        return;
    G_GNUC_UNUSED g_autoptr(MrnSession) held = g_object_ref(self);
    bool settles = snapshot.document;
    bool is_other =
        settles && mrn_document_get_revision(snapshot.document) != mrn_document_get_revision(self->document);
    self->n_done = snapshot.n_done;
    if (settles) {
        mrn_document_free(self->document);
        self->document = g_steal_pointer(&snapshot.document);
        self->failed_layer = snapshot.failed_layer;
    }
    show_ground(self, g_steal_pointer(&snapshot.ground), snapshot.change);
    if (!settles)
        return;

    if (is_other)
        mrn_session_record(self);
    self->previewing &= !is_other;
    if (self->preview && !self->previewing && (is_other || !mrn_session_is_editing(self)))
        show_preview(self, NULL);
    g_signal_emit_by_name(self, "settled");
    if (snapshot.error && snapshot.refused)
        say_refusal(self, snapshot.refused, snapshot.error);
    else if (snapshot.error)
        mrn_session_say(self, "%s", snapshot.error->message);
    mrn_session_release_jobs(self);
    g_signal_emit_by_name(self, "jobs-changed");
}

static void tell_of_request(MrnSession *self)
{
    if (!self->closed)
        g_signal_emit_by_name(self, "jobs-changed");
}

void mrn_session_adjust(MrnSession *self, const MrnOperation *operation, const char *key)
{
    mrn_worker_run(self->worker, operation, key);
    tell_of_request(self);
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
        say_refusal(self, mrn_operation_get_type(operation), error);
        g_signal_emit_by_name(self, "settled");
    } else {
        mrn_session_run(self, operation);
    }
}

void mrn_session_commit(MrnSession *self, const MrnOperation *operation, MrnTerrain *result)
{
    /* The preview stays on show until the step takes its place. */
    self->previewing = false;
    mrn_worker_commit(self->worker, operation, result, mrn_document_get_revision(self->document));
    tell_of_request(self);
}

bool mrn_session_is_editing(MrnSession *self)
{
    return !self->closed && self->n_done < mrn_worker_count_requests(self->worker);
}

MrnWorkerDelay mrn_session_get_delay(MrnSession *self)
{
    return mrn_worker_get_delay(self->worker);
}

void mrn_session_cancel_edit(MrnSession *self)
{
    mrn_worker_cancel(self->worker);
}

bool mrn_session_is_evaluating(MrnSession *self)
{
    return !self->closed && !self->failed_layer && mrn_layers_find_stale(mrn_session_get_terrain(self)) >= 0;
}

MrnEvaluatorStatus mrn_session_get_evaluation(MrnSession *self)
{
    return mrn_worker_get_evaluation(self->worker);
}

uint32_t mrn_session_get_failed_layer(MrnSession *self)
{
    return self->failed_layer;
}

bool mrn_session_can_undo(MrnSession *self)
{
    return mrn_document_get_position(self->document) > mrn_document_get_oldest(self->document) ||
           mrn_session_is_stroking(self) || mrn_session_is_editing(self);
}

bool mrn_session_can_redo(MrnSession *self)
{
    return mrn_document_get_position(self->document) < mrn_document_get_n_steps(self->document) ||
           self->n_done < self->last_move_back;
}

static void tell_of_move_back(MrnSession *self)
{
    self->last_move_back = mrn_worker_count_requests(self->worker);
    tell_of_request(self);
}

void mrn_session_undo(MrnSession *self)
{
    mrn_worker_undo(self->worker);
    tell_of_move_back(self);
}

void mrn_session_redo(MrnSession *self)
{
    mrn_worker_redo(self->worker);
    tell_of_request(self);
}

void mrn_session_jump(MrnSession *self, int position)
{
    mrn_worker_jump(self->worker, position);
    tell_of_move_back(self);
}

void mrn_session_withdraw(MrnSession *self, const char *key)
{
    mrn_worker_withdraw(self->worker, key);
    tell_of_move_back(self);
}

void mrn_session_set_preview(MrnSession *self, const MrnPyramid *preview)
{
    mrn_session_end_stroke(self);
    self->previewing = true;
    show_preview(self, preview ? mrn_pyramid_copy(preview) : NULL);
}

void mrn_session_end_preview(MrnSession *self)
{
    self->previewing = false;
    show_preview(self, NULL);
}

bool mrn_session_begin_stroke(MrnSession *self, const MrnOperation *operation, double x, double y,
                              double pressure)
{
    if (self->previewing) {
        mrn_session_say(self, "%s", _("Finish or cancel the operation first."));
        return false;
    }
    mrn_worker_begin_stroke(self->worker, operation, x, y, pressure);
    tell_of_request(self);
    return true;
}

bool mrn_session_is_stroking(MrnSession *self)
{
    return mrn_worker_is_stroking(self->worker);
}

void mrn_session_move_stroke(MrnSession *self, double x, double y, double pressure)
{
    mrn_worker_move_stroke(self->worker, x, y, pressure);
}

void mrn_session_rest_stroke(MrnSession *self)
{
    mrn_worker_rest_stroke(self->worker);
}

void mrn_session_show_stroke(MrnSession *self)
{
    mrn_worker_show_stroke(self->worker);
}

void mrn_session_end_stroke(MrnSession *self)
{
    if (!mrn_session_is_stroking(self))
        return;
    mrn_worker_end_stroke(self->worker);
    tell_of_request(self);
}

void mrn_session_cancel_stroke(MrnSession *self)
{
    mrn_worker_cancel_stroke(self->worker);
}
