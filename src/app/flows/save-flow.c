#include "app/flows/save-flow.h"

#include "app/dialogs.h"
#include "app/settings.h"
#include "io/files/output.h"
#include "io/project/project.h"
#include "ops/live/evaluate.h"
#include "terrain/layers/cache.h"

/* Shared by the dialogs and the job that one request to save goes through. */
typedef struct {
    MrnFlowContext *context;
    MrnProceedFunc proceed; /* or NULL */
    void *data;
    GDestroyNotify free;

    char *path;
    MrnTerrain *terrain;
    MrnSavePoint point;
} Saving;

static void saving_clear(void *data)
{
    Saving *saving = data;
    if (saving->free)
        saving->free(saving->data);
    g_free(saving->path);
    mrn_terrain_free(saving->terrain);
}

static void saving_release(void *saving)
{
    g_rc_box_release_full(saving, saving_clear);
}

static void confirm(Saving *saving);
static void choose_name(Saving *saving);

static void take_state(void *data)
{
    Saving *saving = data;
    mrn_terrain_free(saving->terrain);
    saving->terrain = mrn_session_dup_snapshot(saving->context->session);
    saving->point = mrn_session_get_save_point(saving->context->session);
}

static bool write_project(void *data, MrnProgress *progress, GError **error)
{
    const Saving *saving = data;
    double share = mrn_layers_find_stale(saving->terrain) < 0 ? 0.0 : 0.8;
    MrnProgress settling = mrn_progress_part(progress, 0.0, share),
                writing = mrn_progress_part(progress, share, 1.0);
    /* A layer that fails is saved stale, rather than that the work is lost. */
    mrn_live_settle(saving->terrain, &settling, NULL);
    return mrn_project_save(saving->terrain, saving->path, &writing, error);
}

static void finish_writing(void *data, const GError *error)
{
    Saving *saving = data;
    if (error) {
        mrn_dialog_show_error(saving->context->window, _("Could Not Save"), error);
        return;
    }
    mrn_session_mark_saved(saving->context->session, saving->path, saving->terrain, saving->point);
    mrn_settings_add_recent(saving->path);
    /* The user may have gone on working meanwhile. */
    if (saving->proceed)
        confirm(saving);
}

static const MrnJobType saving_job = {
    .begin = take_state,
    .work = write_project,
    .done = finish_writing,
    .free = saving_release,
    .essential = true,
};

static bool is_running(MrnSession *session, bool only_saving)
{
    const GPtrArray *jobs = mrn_session_get_jobs(session);
    for (guint index = 0; index < jobs->len; index++) {
        const MrnJobType *type = ((MrnJob *)jobs->pdata[index])->type;
        if (only_saving ? type == &saving_job : type->essential)
            return true;
    }
    return false;
}

static void start_writing(Saving *saving)
{
    MrnSession *session = saving->context->session;
    /* Two saves at once could finish in the wrong order. */
    if (is_running(session, true)) {
        mrn_session_say(session, "%s", _("Still saving. Try again when that has finished."));
        return;
    }
    mrn_session_start_job(session, &saving_job, _("Saving"), g_rc_box_acquire(saving));
}

static void answer_replace(int button, void *saving)
{
    if (button == 1)
        start_writing(saving);
    else if (button == 2)
        choose_name(saving);
}

static void ask_to_replace(Saving *saving, const char *reason)
{
    g_autofree char *name = g_filename_display_basename(saving->path);
    g_autofree char *title = g_strdup_printf(_("Replace “%s”?"), name);
    mrn_dialog_ask(saving->context->window,
                   &(MrnQuestion){title, reason, {_("_Cancel"), _("_Replace"), _("Save _As…")}, 1},
                   answer_replace, g_rc_box_acquire(saving), saving_release);
}

static void take_name(const char *path, void *data)
{
    Saving *saving = data;
    if (!path)
        return;
    g_autofree char *lower = g_ascii_strdown(path, -1);
    bool complete = g_str_has_suffix(lower, MRN_PROJECT_SUFFIX);
    g_free(saving->path);
    saving->path = g_strconcat(path, complete ? "" : MRN_PROJECT_SUFFIX, NULL);
    /* The chooser asked only about the name as it was typed. */
    if (!complete && g_file_test(saving->path, G_FILE_TEST_EXISTS))
        ask_to_replace(saving, _("A file with this name exists."));
    else
        start_writing(saving);
}

static void choose_file(MrnFlowContext *context, const char *title, const char *suffix, MrnFileFunc chosen,
                        void *data, GDestroyNotify free)
{
    MrnSession *session = context->session;
    g_autofree char *stem = mrn_session_dup_stem(session), *name = g_strconcat(stem, suffix, NULL);
    g_autofree char *folder =
        mrn_session_get_path(session) ? g_path_get_dirname(mrn_session_get_path(session)) : NULL;
    mrn_dialog_choose_file(context->window,
                           &(MrnFileRequest){title, GTK_FILE_CHOOSER_ACTION_SAVE, name, folder}, chosen, data,
                           free);
}

static void choose_name(Saving *saving)
{
    choose_file(saving->context, _("Save Project"), MRN_PROJECT_SUFFIX, take_name, g_rc_box_acquire(saving),
                saving_release);
}

static void save(Saving *saving)
{
    MrnSession *session = saving->context->session;
    if (!mrn_session_is_project(session)) {
        choose_name(saving);
        return;
    }
    g_free(saving->path);
    saving->path = g_strdup(mrn_session_get_path(session));
    if (!is_running(session, true) && mrn_session_file_has_changed(session))
        ask_to_replace(saving, _("Another program has changed this file since it was opened."));
    else
        start_writing(saving);
}

void mrn_save_flow_save(MrnFlowContext *context, bool as_new_file)
{
    Saving *saving = g_rc_box_new0(Saving);
    saving->context = context;
    mrn_session_end_stroke(context->session);
    (as_new_file ? choose_name : save)(saving);
    saving_release(saving);
}

static void answer_unsaved(int button, void *data)
{
    Saving *saving = data;
    if (button == 1)
        saving->proceed(saving->context, saving->data);
    else if (button == 2)
        save(saving);
}

static void confirm(Saving *saving)
{
    MrnSession *session = saving->context->session;
    mrn_session_end_stroke(session);
    if (!mrn_session_has_unsaved_work(session)) {
        saving->proceed(saving->context, saving->data);
        return;
    }
    g_autofree char *name = mrn_session_dup_title(session);
    g_autofree char *title = g_strdup_printf(_("Save Changes to “%s”?"), name);
    mrn_dialog_ask(saving->context->window,
                   &(MrnQuestion){title,
                                  _("Changes that are not saved will be lost."),
                                  {_("_Cancel"), _("_Discard"), _("_Save")},
                                  1},
                   answer_unsaved, g_rc_box_acquire(saving), saving_release);
}

void mrn_save_flow_confirm(MrnFlowContext *context, MrnProceedFunc proceed, void *data, GDestroyNotify free)
{
    Saving *saving = g_rc_box_new0(Saving);
    *saving = (Saving){context, proceed, data, free};
    confirm(saving);
    saving_release(saving);
}

static void destroy(MrnFlowContext *context, void *data)
{
    mrn_session_close(context->session);
    gtk_window_destroy(GTK_WINDOW(context->window));
}

static void close_when_written(MrnFlowContext *context);

static void stop_waiting(MrnFlowContext *context)
{
    g_signal_handlers_disconnect_by_func(context->session, close_when_written, context);
    g_signal_handlers_disconnect_by_func(context->session, stop_waiting, context);
}

static void close_when_written(MrnFlowContext *context)
{
    if (is_running(context->session, false))
        return;
    stop_waiting(context);
    mrn_save_flow_confirm(context, destroy, NULL, NULL);
}

void mrn_save_flow_close(MrnFlowContext *context)
{
    MrnSession *session = context->session;
    if (is_running(session, false))
        mrn_session_say(session, "%s", _("The window will close when the files are written."));
    /* Closing would take the error off the screen unread. */
    g_signal_connect_swapped(session, "write-failed", G_CALLBACK(stop_waiting), context);
    g_signal_connect_data(session, "jobs-changed", G_CALLBACK(close_when_written), context, NULL,
                          G_CONNECT_SWAPPED | G_CONNECT_AFTER);
    close_when_written(context);
}

typedef struct {
    const MrnFlowContext *context;
    char *path, *text;
} ScriptSaving;

static void take_script(void *data)
{
    ScriptSaving *saving = data;
    saving->text = mrn_session_dup_script(saving->context->session);
}

static bool write_script(void *data, MrnProgress *progress, GError **error)
{
    const ScriptSaving *saving = data;
    return mrn_output_replace(saving->path, saving->text, strlen(saving->text), error);
}

static void finish_script(void *data, const GError *error)
{
    if (error)
        mrn_dialog_show_error(((ScriptSaving *)data)->context->window, _("Could Not Save"), error);
}

static void free_script(void *data)
{
    ScriptSaving *saving = data;
    g_free(saving->path);
    g_free(saving->text);
    g_free(saving);
}

static void start_script(const char *path, void *context)
{
    static const MrnJobType type = {take_script, write_script, finish_script, free_script, .essential = true};
    if (!path)
        return;
    ScriptSaving *saving = g_new(ScriptSaving, 1);
    *saving = (ScriptSaving){context, g_strdup(path)};
    mrn_session_start_job(saving->context->session, &type, _("Saving"), saving);
}

void mrn_save_flow_save_script(MrnFlowContext *context)
{
    mrn_session_end_stroke(context->session);
    choose_file(context, _("Save as Script"), ".txt", start_script, context, NULL);
}
