/* Work in a thread of its own, with progress and Cancel. Sessions start jobs; see session.h. */
#pragma once

#include "base/progress.h"

#include <stdint.h>

typedef struct {
    /* Or NULL. In the window's thread, just before `work`. A session holds such a job back until the edits
     * that were asked for before it are done, so this is where to take the state to work on. */
    void (*begin)(void *data);
    /* In the job's thread: it must not touch widgets or the session. */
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
    gint64 started;   /* monotonic time; 0 until it is launched */
    uint64_t awaited; /* for its session: the number of requests that must be done first */
    GError *error;

    /* private */
    MrnJobEndFunc ended;
    void *owner;
    GThread *thread;
    GSource *source;
};

/* `ended`, which may be NULL, is called from the main loop, and the job is freed after it. */
MrnJob *mrn_job_new(const MrnJobType *type, const char *label, void *data, MrnJobEndFunc ended, void *owner);
/* Every job must be launched. One that is already cancelled ends without its work. */
void mrn_job_launch(MrnJob *job);
/* Both at once. */
MrnJob *mrn_job_start(const MrnJobType *type, const char *label, void *data, MrnJobEndFunc ended,
                      void *owner);
