/* What session.c and session-edit.c share. */
#pragma once

#include "app/session.h"

#include <gio/gio.h>

struct _MrnSession {
    GObject parent;
    GSettings *settings;
    uint64_t generation; /* counts the documents */
    MrnTerrain *saved;
    uint64_t saved_revision;
    char *path, *last_export;
    char *origin; /* the start of a saved script */
    bool is_project, closed;
    struct stat file_status;
    char *(*dup_view)(void *owner); /* or NULL */
    void *view_owner;

    MrnJournal *journal;
    GSource *journal_written; /* a wakeup */
    guint journal_retry;
    char *journal_warning; /* while its writes fail */

    GPtrArray *jobs;

    MrnWorker *worker;
    GSource *published; /* a wakeup */
    /* These four are from the worker's snapshots. */
    MrnDocument *document;
    MrnPyramid *ground;
    uint64_t n_done;
    uint32_t failed_layer;
    uint64_t last_move_back; /* the number of the last request that may leave something to redo */
    MrnPyramid *preview;     /* shown in place of `ground`; or NULL */
    bool previewing;         /* strokes are refused */
};

/* Shows what the worker has published, journals it and says so. */
void mrn_session_take_snapshot(void *data);
/* Hands the present state to the journal. */
void mrn_session_record(MrnSession *self);
/* Launches the jobs that have no more edits to wait for, or are cancelled. */
void mrn_session_release_jobs(MrnSession *self);
