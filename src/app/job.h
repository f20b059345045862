/* Work in a thread of its own, with progress and Cancel. Sessions start jobs; see session.h. */
#pragma once

#include "base/progress.h"

typedef struct {
    /* In the worker: it must not touch widgets or the session. */
    bool (*work)(void *data, MrnProgress *progress, GError **error);
    /* In the window's thread, unless the window has closed. `error` is NULL on success. */
    void (*done)(void *data, const GError *error);
    GDestroyNotify free;
    /* It writes the user's files, so closing the window waits for it. Other jobs are cancelled. */
    bool essential;
} MrnJobType;

typedef struct MrnJob MrnJob;
typedef void (*MrnJobEndFunc)(MrnJob *job, void *owner);

struct MrnJob {
    const MrnJobType *type;
    char *label;
    void *data;
    MrnProgress progress;
    gint64 started;
    GError *error;

    /* private */
    MrnJobEndFunc ended;
    void *owner;
    GThread *thread;
    GSource *source;
    GMutex lock;
    GCond finished;
    bool is_finished;
};

/* `ended` is called from the main loop, or from mrn_job_wait(), and the job is freed after it. */
MrnJob *mrn_job_start(const MrnJobType *type, const char *label, void *data, MrnJobEndFunc ended,
                      void *owner);

/* Ends the job now if it finishes within so many microseconds. */
void mrn_job_wait(MrnJob *job, GTimeSpan patience);
