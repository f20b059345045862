/* A session's document, file, journal and jobs. */
#include "app/session-private.h"

#include "app/settings.h"
#include "app/wakeup.h"
#include "base/number.h"
#include "io/project/project.h"

#include <string.h>

#define PLACEHOLDER_SIDE 257
#define JOURNAL_RETRY_SECONDS 15

G_DEFINE_FINAL_TYPE(MrnSession, mrn_session, G_TYPE_OBJECT)

static void check_journal(void *data);

static uint64_t get_undo_budget(MrnSession *self)
{
    return (uint64_t)g_settings_get_int(self->settings, "undo-megabytes") << 20;
}

static void follow_undo_budget(MrnSession *self)
{
    mrn_worker_set_undo_budget(self->worker, get_undo_budget(self));
}

/* Takes the terrain, which counts as saved. */
static void start_worker(MrnSession *self, MrnTerrain *terrain)
{
    self->worker = mrn_worker_new(terrain, get_undo_budget(self), mrn_wakeup_send, self->published);
    MrnSnapshot first;
    mrn_worker_take(self->worker, &first);
    self->document = first.document;
    self->ground = first.ground;
    self->n_done = self->last_move_back = self->failed_layer = 0;
    self->saved_revision = mrn_document_get_revision(self->document);
}

static bool free_worker(void *worker, MrnProgress *progress, GError **error)
{
    mrn_worker_free(worker);
    return true;
}

/* It may take a while to notice that it has been stopped, and to free its history. */
static void retire_worker(MrnSession *self)
{
    static const MrnJobType type = {.work = free_worker};
    mrn_worker_stop(self->worker);
    g_clear_pointer(&self->document, mrn_document_free);
    mrn_worker_discard(self->worker, g_steal_pointer(&self->ground));
    mrn_worker_discard(self->worker, g_steal_pointer(&self->preview));
    self->previewing = false;
    mrn_job_start(&type, NULL, g_steal_pointer(&self->worker), NULL, NULL);
}

static void mrn_session_init(MrnSession *self)
{
    self->settings = mrn_settings_new();
    self->jobs = g_ptr_array_new();
    self->journal_written = mrn_wakeup_new(check_journal, self);
    self->published = mrn_wakeup_new(mrn_session_take_snapshot, self);
    self->saved = mrn_terrain_new(PLACEHOLDER_SIDE, PLACEHOLDER_SIDE);
    start_worker(self, mrn_terrain_copy(self->saved));
    g_signal_connect_swapped(self->settings, "changed::undo-megabytes", G_CALLBACK(follow_undo_budget), self);
}

static void mrn_session_finalize(GObject *object)
{
    MrnSession *self = MRN_SESSION(object);
    mrn_session_close(self);
    retire_worker(self);
    mrn_wakeup_free(self->published);
    mrn_wakeup_free(self->journal_written);
    g_free(self->journal_warning);
    g_object_unref(self->settings);
    g_ptr_array_unref(self->jobs);
    mrn_terrain_free(self->saved);
    g_free(self->path);
    g_free(self->last_export);
    g_free(self->origin);
    G_OBJECT_CLASS(mrn_session_parent_class)->finalize(object);
}

static void mrn_session_class_init(MrnSessionClass *class)
{
    G_OBJECT_CLASS(class)->finalize = mrn_session_finalize;
    g_signal_new("changed", MRN_TYPE_SESSION, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                 G_TYPE_POINTER);
    g_signal_new("message", MRN_TYPE_SESSION, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                 G_TYPE_STRING);
    for (const char *const *name = (const char *const[]){"settled", "opened", "saved-changed", "jobs-changed",
                                                         "write-failed", "warning-changed", NULL};
         *name; name++)
        g_signal_new(*name, MRN_TYPE_SESSION, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

MrnSession *mrn_session_new(void)
{
    return g_object_new(MRN_TYPE_SESSION, NULL);
}

/* Those that wait for edits, or all. */
static void cancel_jobs(MrnSession *self, bool all)
{
    for (guint i = 0; i < self->jobs->len; i++) {
        MrnJob *job = self->jobs->pdata[i];
        if (all || !job->started)
            mrn_progress_cancel(&job->progress);
    }
    mrn_session_release_jobs(self);
}

void mrn_session_close(MrnSession *self)
{
    self->closed = true;
    mrn_worker_stop(self->worker);
    cancel_jobs(self, true);
    g_clear_handle_id(&self->journal_retry, g_source_remove);
    g_clear_pointer(&self->journal, mrn_journal_discard);
}

void mrn_session_abandon(MrnSession *self)
{
    cancel_jobs(self, true);
    mrn_worker_finish(self->worker);
    mrn_session_take_snapshot(self);
    if (self->journal && mrn_session_is_modified(self)) {
        /* The camera may have moved since the last step. */
        mrn_session_record(self);
        mrn_journal_flush(self->journal);
        g_clear_pointer(&self->journal, mrn_journal_free);
    }
    mrn_session_close(self);
}

void mrn_session_say(MrnSession *self, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_signal_emit_by_name(self, "message", valid);
}

static gboolean retry_journal(void *data)
{
    MrnSession *self = data;
    self->journal_retry = 0;
    mrn_session_record(self);
    return G_SOURCE_REMOVE;
}

static void check_journal(void *data)
{
    MrnSession *self = data;
    g_autoptr(GError) error = NULL;
    g_clear_handle_id(&self->journal_retry, g_source_remove);
    g_clear_pointer(&self->journal_warning, g_free);
    if (self->journal && !mrn_journal_check(self->journal, &error)) {
        self->journal_warning =
            g_strdup_printf(_("Crash recovery is not working, so save often: %s"), error->message);
        /* Making room on the disk should be enough, without a further edit. */
        self->journal_retry = g_timeout_add_seconds(JOURNAL_RETRY_SECONDS, retry_journal, self);
    }
    g_signal_emit_by_name(self, "warning-changed");
}

char *mrn_session_dup_warning(MrnSession *self)
{
    return self->journal_warning ? g_utf8_make_valid(self->journal_warning, -1) : NULL;
}

static void set_journal(MrnSession *self, MrnJournal *journal)
{
    mrn_journal_discard(self->journal);
    self->journal = journal;
    if (journal)
        mrn_journal_set_notify(journal, mrn_wakeup_send, self->journal_written);
}

void mrn_session_set_view_source(MrnSession *self, char *(*dup_view)(void *owner), void *owner)
{
    self->dup_view = dup_view;
    self->view_owner = owner;
}

/* The present state, with what a project keeps outside its history. */
static MrnTerrain *dup_for_keeping(MrnSession *self)
{
    MrnTerrain *copy = mrn_terrain_copy(mrn_session_get_terrain(self));
    g_clear_pointer(&copy->last_export, g_ref_string_release);
    copy->last_export = self->last_export ? g_ref_string_new(self->last_export) : NULL;
    g_autofree char *view = self->dup_view && !self->closed ? self->dup_view(self->view_owner) : NULL;
    if (view) {
        g_clear_pointer(&copy->view, g_ref_string_release);
        copy->view = g_ref_string_new(view);
    }
    return copy;
}

void mrn_session_record(MrnSession *self)
{
    if (self->closed)
        return;
    if (!self->journal) {
        g_autofree char *home = mrn_journal_dup_default_home();
        set_journal(self, mrn_journal_new(home));
    }
    g_autoptr(MrnTerrain) terrain = dup_for_keeping(self);
    mrn_journal_record(self->journal, terrain, self->path, mrn_session_is_modified(self));
}

static void set_file(MrnSession *self, const char *path, bool is_project, const MrnTerrain *saved)
{
    char *absolute = path ? g_canonicalize_filename(path, NULL) : NULL;
    g_free(self->path);
    self->path = absolute;
    self->is_project = is_project;
    if (!absolute || stat(absolute, &self->file_status) != 0)
        self->file_status = (struct stat){0};
    mrn_terrain_free(self->saved);
    self->saved = mrn_terrain_copy(saved);
    g_signal_emit_by_name(self, "saved-changed");
}

void mrn_session_set_origin(MrnSession *self, const char *script)
{
    g_free(self->origin);
    self->origin = g_strdup(script);
}

/* The scale may have been typed into the import dialog, and a replay needs the same. */
static void describe_origin(MrnSession *self, const MrnTerrain *terrain)
{
    g_free(self->origin);
    self->origin =
        g_strdup_printf("# moraine-cli convert INPUT OUTPUT --script THIS-FILE\n"
                        "# INPUT had %dx%d samples, read with --spacing %s:%s --height-range %s:%s\n",
                        terrain->width, terrain->height, mrn_number_text(terrain->spacing_x).text,
                        mrn_number_text(terrain->spacing_y).text, mrn_number_text(terrain->range_min).text,
                        mrn_number_text(terrain->range_max).text);
}

char *mrn_session_dup_script(MrnSession *self)
{
    g_autofree char *steps = mrn_document_dup_script(self->document);
    return g_strconcat(self->origin ? self->origin : "", steps, NULL);
}

static void replace_document(MrnSession *self, MrnTerrain *terrain, MrnJournal *journal)
{
    cancel_jobs(self, false);
    set_journal(self, journal);
    g_free(self->last_export);
    self->last_export = g_strdup(terrain->last_export);
    describe_origin(self, terrain);
    retire_worker(self);
    start_worker(self, terrain);
    self->generation++;
    if (journal)
        self->saved_revision = 0;
    MrnChange change = mrn_change_everything(mrn_session_get_terrain(self));
    g_signal_emit_by_name(self, "changed", &change);
    g_signal_emit_by_name(self, "opened");
    mrn_session_record(self);
    g_signal_emit_by_name(self, "settled");
    g_signal_emit_by_name(self, "jobs-changed");
}

void mrn_session_open(MrnSession *self, MrnTerrain *terrain, const char *path, bool is_project)
{
    set_file(self, path, is_project, terrain);
    replace_document(self, terrain, NULL);
}

void mrn_session_restore(MrnSession *self, MrnTerrain *terrain, MrnJournal *journal)
{
    const char *path = mrn_journal_get_source(journal);
    g_autofree char *lower = g_ascii_strdown(path ? path : "", -1);
    /* Compare then shows what the crash would have cost. */
    if (!path || g_strcmp0(path, self->path) != 0)
        set_file(self, path, g_str_has_suffix(lower, MRN_PROJECT_SUFFIX), terrain);
    /* The project may have been saved again since the crash, and saving over that asks first. */
    if (self->file_status.st_mtime > mrn_journal_get_time(journal))
        self->file_status = (struct stat){0};
    replace_document(self, terrain, journal);
}

MrnSavePoint mrn_session_get_save_point(MrnSession *self)
{
    return (MrnSavePoint){self->generation, mrn_document_get_revision(self->document)};
}

void mrn_session_mark_saved(MrnSession *self, const char *path, const MrnTerrain *saved, MrnSavePoint point)
{
    if (point.generation != self->generation)
        return;
    set_file(self, path, true, saved);
    self->saved_revision = point.revision;
    mrn_session_record(self);
    g_signal_emit_by_name(self, "settled");
}

const MrnDocument *mrn_session_get_document(MrnSession *self)
{
    return self->document;
}

const MrnTerrain *mrn_session_get_terrain(MrnSession *self)
{
    return mrn_document_get_terrain(self->document);
}

const MrnPyramid *mrn_session_get_ground(MrnSession *self)
{
    return self->preview ? self->preview : self->ground;
}

const MrnTerrain *mrn_session_get_shown(MrnSession *self)
{
    return mrn_pyramid_get_terrain(mrn_session_get_ground(self));
}

const MrnTerrain *mrn_session_get_saved(MrnSession *self)
{
    return self->saved;
}

MrnTerrain *mrn_session_dup_snapshot(MrnSession *self)
{
    if (self->previewing)
        mrn_session_say(self, "%s", _("The unfinished operation is left out."));
    return dup_for_keeping(self);
}

const char *mrn_session_get_path(MrnSession *self)
{
    return self->path;
}

bool mrn_session_is_project(MrnSession *self)
{
    return self->is_project;
}

bool mrn_file_has_changed(const char *path, const struct stat *then)
{
    struct stat now;
    return path && stat(path, &now) == 0 &&
           (now.st_ino != then->st_ino || now.st_size != then->st_size ||
            now.st_mtim.tv_sec != then->st_mtim.tv_sec || now.st_mtim.tv_nsec != then->st_mtim.tv_nsec);
}

bool mrn_session_file_has_changed(MrnSession *self)
{
    return mrn_file_has_changed(self->path, &self->file_status);
}

char *mrn_session_dup_title(MrnSession *self)
{
    return self->path ? g_filename_display_basename(self->path) : g_strdup(_("Untitled"));
}

char *mrn_session_dup_stem(MrnSession *self)
{
    char *stem = mrn_session_dup_title(self), *dot = strrchr(stem, '.');
    if (dot && dot != stem)
        *dot = '\0';
    return stem;
}

bool mrn_session_is_modified(MrnSession *self)
{
    return mrn_document_get_revision(self->document) != self->saved_revision;
}

bool mrn_session_has_unsaved_work(MrnSession *self)
{
    return mrn_session_is_modified(self) || mrn_session_is_stroking(self) || mrn_session_is_editing(self);
}

const char *mrn_session_get_last_export(MrnSession *self)
{
    return self->last_export;
}

void mrn_session_set_last_export(MrnSession *self, const char *description)
{
    char *copy = g_strdup(description);
    g_free(self->last_export);
    self->last_export = copy;
    g_signal_emit_by_name(self, "settled");
}

static void end_job(MrnJob *job, void *owner)
{
    g_autoptr(MrnSession) self = owner;
    g_ptr_array_remove(self->jobs, job);
    if (!self->closed && job->error && job->type->essential)
        g_signal_emit_by_name(self, "write-failed");
    if (!self->closed)
        job->type->done(job->data, job->error);
    if (!self->closed)
        g_signal_emit_by_name(self, "jobs-changed");
}

void mrn_session_release_jobs(MrnSession *self)
{
    for (guint i = 0; i < self->jobs->len; i++) {
        MrnJob *job = self->jobs->pdata[i];
        if (!job->started && (job->awaited <= self->n_done || mrn_progress_is_cancelled(&job->progress)))
            mrn_job_launch(job);
    }
}

MrnJob *mrn_session_start_job(MrnSession *self, const MrnJobType *type, const char *label, void *data)
{
    MrnJob *job = mrn_job_new(type, label, data, end_job, g_object_ref(self));
    g_ptr_array_add(self->jobs, job);
    if (type->begin && !self->closed) {
        mrn_worker_end_stroke(self->worker);
        job->awaited = mrn_worker_count_requests(self->worker);
    }
    mrn_session_release_jobs(self);
    g_signal_emit_by_name(self, "jobs-changed");
    return job;
}

const GPtrArray *mrn_session_get_jobs(MrnSession *self)
{
    return self->jobs;
}
