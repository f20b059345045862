/* What one window edits: a document, its file, its journal, and the work going on around it. Every change
 * goes through here to a worker (ops/worker/worker.h), and first ends the stroke in progress. No function
 * waits for an edit: the getters tell of the last snapshot that the main loop has taken.
 *
 * Signals:
 *   "changed" (const MrnChange *)  the terrain to show is another; comes during strokes too
 *   "settled" ()                   an edit has ended, live layers have moved on, or there is another file or
 * save point "opened" ()                    it is another document; comes between the two above
 *   "saved-changed" ()             mrn_session_get_saved() gives another
 *   "jobs-changed" ()              a job or an edit has been asked for, or has ended
 *   "write-failed" ()              a save or an export has failed or was cancelled
 *   "warning-changed" ()           mrn_session_dup_warning() may give another
 *   "message" (const char *)       a passing remark, such as why an edit was refused */
#pragma once

#include "app/job.h"
#include "io/project/journal.h"
#include "ops/worker/worker.h"

#include <glib-object.h>

#include <sys/stat.h>

#define MRN_TYPE_SESSION (mrn_session_get_type())
G_DECLARE_FINAL_TYPE(MrnSession, mrn_session, MRN, SESSION, GObject)

/* It starts on a small, flat, untitled terrain. */
MrnSession *mrn_session_new(void);
/* Cancels all jobs and removes the journal. */
void mrn_session_close(MrnSession *self);

/* The same, but unsaved work stays in the journal, for the next start to offer. This does wait for strokes.
 */
void mrn_session_abandon(MrnSession *self);

/* These take the terrain. `path` is the file it came from, or NULL; only a project is saved back to. */
void mrn_session_open(MrnSession *self, MrnTerrain *terrain, const char *path, bool is_project);
/* Takes the journal that the terrain was loaded from, and counts as unsaved. */
void mrn_session_restore(MrnSession *self, MrnTerrain *terrain, MrnJournal *journal);

/* Tells one state of one document from all others. */
typedef struct {
    uint64_t generation, revision;
} MrnSavePoint;

MrnSavePoint mrn_session_get_save_point(MrnSession *self);
/* `saved` was the terrain at `point`, and is now the project at `path`. */
void mrn_session_mark_saved(MrnSession *self, const char *path, const MrnTerrain *saved, MrnSavePoint point);

/* An outline. This and the next three are borrowed until the main loop next runs. */
const MrnDocument *mrn_session_get_document(MrnSession *self);
/* The document's present state. */
const MrnTerrain *mrn_session_get_terrain(MrnSession *self);
/* The same with the stroke in progress; or the preview, or a miniature. */
const MrnTerrain *mrn_session_get_shown(MrnSession *self);
const MrnPyramid *mrn_session_get_ground(MrnSession *self);
/* As last opened or saved. */
const MrnTerrain *mrn_session_get_saved(MrnSession *self);
/* A copy of the present state for a job, with the last export and the view in it. Its live layers may be
 * stale. */
MrnTerrain *mrn_session_dup_snapshot(MrnSession *self);

/* Absolute, or NULL. */
const char *mrn_session_get_path(MrnSession *self);
bool mrn_session_is_project(MrnSession *self);
/* Whether there is a file at `path`, which may be NULL, and it is no longer as it was `then`. */
bool mrn_file_has_changed(const char *path, const struct stat *then);
/* Whether another program has written to the project since it was opened or saved. */
bool mrn_session_file_has_changed(MrnSession *self);
/* The file's name for a title; and that without its extension, for other files. */
char *mrn_session_dup_title(MrnSession *self);
char *mrn_session_dup_stem(MrnSession *self);
bool mrn_session_is_modified(MrnSession *self);
/* The same, or an edit is on its way. */
bool mrn_session_has_unsaved_work(MrnSession *self);

/* The lines that made the terrain as it was opened, until another is. */
void mrn_session_set_origin(MrnSession *self, const char *script);
/* What to start from, and all steps up to the present one. */
char *mrn_session_dup_script(MrnSession *self);

/* How it was last exported, or NULL. It is saved with the project and stays through undo. */
const char *mrn_session_get_last_export(MrnSession *self);
void mrn_session_set_last_export(MrnSession *self, const char *description);

/* Until the session is closed, `dup_view` is asked for the `view` of each state that is saved or journalled.
 * It may give NULL. */
void mrn_session_set_view_source(MrnSession *self, char *(*dup_view)(void *owner), void *owner);

/* Runs a copy of an operation as one step, after the edits that are already waiting. */
void mrn_session_run(MrnSession *self, const MrnOperation *operation);
/* The same for a name and pairs of parameters and values, ending in NULL. NULL values are left out. */
void mrn_session_run_named(MrnSession *self, const char *name, ...) G_GNUC_NULL_TERMINATED;
/* For sliders and drags: if the last step was made with the same `key`, this one takes its place. */
void mrn_session_adjust(MrnSession *self, const MrnOperation *operation, const char *key);
/* Undoes the step of that key, if it is the last. */
void mrn_session_withdraw(MrnSession *self, const char *key);
/* Runs an operation, and takes the `result` that the caller made with it from the present state, or NULL. */
void mrn_session_commit(MrnSession *self, const MrnOperation *operation, MrnTerrain *result);
/* Whether an edit is running or waiting, other than the stroke in progress. */
bool mrn_session_is_editing(MrnSession *self);
/* The edit that is running, and cancelling it with the operations behind it. */
MrnWorkerDelay mrn_session_get_delay(MrnSession *self);
void mrn_session_cancel_edit(MrnSession *self);

/* Whether live layers have yet to catch up; the one in hand; and the identity of one that cannot, or 0. */
bool mrn_session_is_evaluating(MrnSession *self);
MrnEvaluatorStatus mrn_session_get_evaluation(MrnSession *self);
uint32_t mrn_session_get_failed_layer(MrnSession *self);

/* Undo takes back an unfinished edit by cancelling it. */
void mrn_session_undo(MrnSession *self);
void mrn_session_redo(MrnSession *self);
bool mrn_session_can_undo(MrnSession *self);
bool mrn_session_can_redo(MrnSession *self);
void mrn_session_jump(MrnSession *self, int position);

/* Shows a copy of `preview`, which may have another size, in place of the document; for NULL, the document.
 * Strokes are refused until the preview is ended, which any step does too. */
void mrn_session_set_preview(MrnSession *self, const MrnPyramid *preview);
void mrn_session_end_preview(MrnSession *self);

/* False during a preview. Any refusal comes as a message, and ends the stroke. */
bool mrn_session_begin_stroke(MrnSession *self, const MrnOperation *operation, double x, double y,
                              double pressure);
bool mrn_session_is_stroking(MrnSession *self);
/* These do nothing without a stroke. Moves and rests show after mrn_session_show_stroke(). A move
 * that there is no memory for ends the stroke, with a message. */
void mrn_session_move_stroke(MrnSession *self, double x, double y, double pressure);
void mrn_session_rest_stroke(MrnSession *self);
void mrn_session_show_stroke(MrnSession *self);
void mrn_session_end_stroke(MrnSession *self);
void mrn_session_cancel_stroke(MrnSession *self);

/* `label` stands beside its progress bar. The job is borrowed until its `done` is called. */
MrnJob *mrn_session_start_job(MrnSession *self, const MrnJobType *type, const char *label, void *data);
/* The jobs that run or wait, oldest first. */
const GPtrArray *mrn_session_get_jobs(MrnSession *self);

/* A danger to the work, to be on show for as long as it lasts; or NULL. */
char *mrn_session_dup_warning(MrnSession *self);
void mrn_session_say(MrnSession *self, const char *format, ...) G_GNUC_PRINTF(2, 3);
