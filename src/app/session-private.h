/* What session.c and session-edit.c share. */
#pragma once

#include "app/session.h"
#include "ops/stroke/stroke.h"

#include <gio/gio.h>

struct _MrnSession {
    GObject parent;
    GSettings *settings;
    MrnDocument *document;
    uint64_t generation; /* counts the documents */
    MrnTerrain *saved;
    MrnTerrain *shown; /* what "changed" last told of */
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
    GQueue edits; /* waiting for `edit_job` */
    MrnJob *edit_job;
    char *last_key; /* of the last step, while it can still be replaced */
    bool previewing;
    MrnStroke *stroke; /* edits `shown` */
};

/* Shows a copy of `terrain`. */
void mrn_session_show(MrnSession *self, const MrnTerrain *terrain);
/* After the document changed: shows it, journals it and says so. */
void mrn_session_settle(MrnSession *self);
/* Drops the oldest steps, down to the user's budget or to what the store can spare. */
void mrn_session_limit_history(MrnSession *self);
/* Cancels the running operation and those waiting. */
void mrn_session_drop_edits(MrnSession *self);
