/* What the owner's side (worker.c) and the thread's side (worker-thread.c, worker-live.c) share. */
#pragma once

#include "ops/worker/worker.h"

#include <pthread.h>

typedef enum {
    MRN_REQUEST_STROKE,
    MRN_REQUEST_OPERATION,
    MRN_REQUEST_JUMP,     /* to `position` */
    MRN_REQUEST_STEP,     /* by `position` */
    MRN_REQUEST_WITHDRAW, /* the step of `key` */
    MRN_REQUEST_BUDGET,
} MrnRequestKind;

typedef struct {
    double x, y, pressure;
    bool is_rest;
} MrnStrokeSample;

typedef struct {
    MrnRequestKind kind;
    MrnOperation *operation;
    char *key;
    MrnTerrain *result; /* or NULL */
    uint64_t revision;  /* that the result was made from */
    int position;
    uint64_t bytes;
    MrnProgress progress;

    /* Under the worker's lock. */
    gint64 since;    /* when it started; for a stroke, not before its last sample. 0 while it is queued */
    bool is_decided; /* it is too late to cancel it */
    GArray *samples; /* of MrnStrokeSample */
    guint n_followed;
} MrnRequest;

struct MrnWorker {
    GThread *thread;

    /* The thread's own. */
    MrnDocument *document;
    MrnPyramid *ground; /* as last published */
    char *last_key;     /* of the last step, while it can still be replaced */
    uint64_t undo_budget;
    MrnEvaluator *evaluator; /* the owner may ask for its status */
    bool shows_miniature;    /* in place of the present state, while too much of that is stale */
    uint32_t failed_layer;
    MrnProgress approximating; /* a stroke cancels it */

    pthread_mutex_t lock; /* for all below */
    pthread_cond_t asked, done;
    GQueue requests;    /* the first stays here while it runs */
    MrnRequest *stroke; /* the last of them, while it takes samples; else NULL */
    uint64_t n_done;
    GSList *discarded;
    MrnSnapshot snapshot; /* its `ground` is NULL once it has been taken */
    bool stopped;
    bool is_behind;      /* the live layers have not been seen to since the last request */
    bool has_evaluation; /* to take */
    void (*notify)(void *data);
    void *notify_data;
};

void mrn_request_free(MrnRequest *request);

void *mrn_worker_thread_run(void *data);
/* Shows the document's present state, with its outline and the rest of `news`, which it takes. */
void mrn_worker_publish_present(MrnWorker *worker, MrnSnapshot news, bool ends_request);
void mrn_worker_publish_miniature(MrnWorker *worker, const MrnTerrain *miniature);

/* In worker-live.c. Works out the layers of the present state that a request's operation reads. */
bool mrn_worker_prepare_for(MrnWorker *worker, MrnRequest *request, GError **error);
/* Shows an approximation of the stale layers, and asks the evaluator for the rest. */
void mrn_worker_catch_up(MrnWorker *worker);
/* The evaluator's thread calls the first, and the worker's then the second. */
void mrn_worker_notice_evaluation(void *data);
void mrn_worker_take_evaluation(MrnWorker *worker);
