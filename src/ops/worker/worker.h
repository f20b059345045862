/* A thread that owns a document, and does the strokes, operations and moves through the history that it is
 * asked for, in that order. It publishes what they come to as snapshots. Live layers catch up in further
 * snapshots of the same revision: an approximation first, and then the exact result. One other thread, its
 * owner, calls these functions, none of which waits for an edit unless it says so. */
#pragma once

#include "ops/operation.h"
#include "ops/worker/evaluator.h"
#include "terrain/pyramid.h"

typedef struct MrnWorker MrnWorker;

/* The newest state, and all that has happened since the last snapshot was taken. */
typedef struct {
    uint64_t n_done;       /* requests that have ended, whichever way */
    MrnDocument *document; /* an outline (terrain/document.h); NULL unless a request has ended, or live layers
                              moved on */
    uint32_t
        failed_layer;   /* with a document: the identity of the live layer that cannot be worked out, or 0 */
    MrnPyramid *ground; /* with the stroke in progress; or a miniature (ops/live/approximate.h) */
    MrnChange change;
    GError *error;                   /* of the last request that failed, or NULL */
    const MrnOperationType *refused; /* what that error is about, if it does not say so itself */
} MrnSnapshot;

void mrn_snapshot_clear(MrnSnapshot *snapshot);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnSnapshot, mrn_snapshot_clear)

/* Takes the terrain; its snapshot can be taken at once. The worker's thread calls `notify`, which must not
 * call back, whenever there is another. */
MrnWorker *mrn_worker_new(MrnTerrain *terrain, uint64_t undo_budget, void (*notify)(void *data), void *data);
/* Cancels everything. It notifies no more, and ignores all later requests. */
void mrn_worker_stop(MrnWorker *worker);
/* Stops it, and waits for its thread. Any thread may do this for a worker that has been stopped. */
void mrn_worker_free(MrnWorker *worker);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnWorker, mrn_worker_free)

/* False if there is nothing new. */
bool mrn_worker_take(MrnWorker *worker, MrnSnapshot *snapshot);
/* Frees a pyramid, or NULL, in the worker's thread: it may be the last to hold any number of tiles. */
void mrn_worker_discard(MrnWorker *worker, MrnPyramid *ground);

/* All requests end the stroke in progress. */

/* One step. If the step before it has the same `key`, which may be NULL, this one takes its place. */
void mrn_worker_run(MrnWorker *worker, const MrnOperation *operation, const char *key);
/* The same, and takes `result`, which saves the work if the document is then still at `revision`. */
void mrn_worker_commit(MrnWorker *worker, const MrnOperation *operation, MrnTerrain *result,
                       uint64_t revision);
/* Takes back the newest step, by cancelling it if it is not done yet. */
void mrn_worker_undo(MrnWorker *worker);
void mrn_worker_redo(MrnWorker *worker);
/* Takes back the step of that key, if it is the newest. */
void mrn_worker_withdraw(MrnWorker *worker, const char *key);
/* Cancels the unfinished operations, and goes to a position in the history. */
void mrn_worker_jump(MrnWorker *worker, int position);
/* The history keeps within this, and within what the store can spare. */
void mrn_worker_set_undo_budget(MrnWorker *worker, uint64_t bytes);

void mrn_worker_begin_stroke(MrnWorker *worker, const MrnOperation *operation, double x, double y,
                             double pressure);
/* These do nothing without a stroke. Every move is followed, however late; a move that there is no memory for
 * ends the stroke. A rest is passed over while the worker is behind, or it would never catch up. */
void mrn_worker_move_stroke(MrnWorker *worker, double x, double y, double pressure);
void mrn_worker_rest_stroke(MrnWorker *worker);
/* Wakes the worker for the moves and rests so far, which then make one snapshot. */
void mrn_worker_show_stroke(MrnWorker *worker);
void mrn_worker_end_stroke(MrnWorker *worker);
void mrn_worker_cancel_stroke(MrnWorker *worker);
bool mrn_worker_is_stroking(MrnWorker *worker);

/* The requests so far, but for a stroke in progress. They are done once `n_done` has reached this. */
uint64_t mrn_worker_count_requests(MrnWorker *worker);

/* The edit that the owner is being kept waiting for. */
typedef struct {
    const MrnOperationType *type; /* NULL if there is none */
    double fraction;
    gint64 since; /* monotonic time */
} MrnWorkerDelay;

MrnWorkerDelay mrn_worker_get_delay(MrnWorker *worker);
/* Cancels that edit, and the operations behind it. Strokes behind it are kept. */
void mrn_worker_cancel(MrnWorker *worker);

/* The live layer that is being worked out in the background. */
MrnEvaluatorStatus mrn_worker_get_evaluation(MrnWorker *worker);

/* For when there is no time to spare: cancels the operations, and waits for all else. */
void mrn_worker_finish(MrnWorker *worker);
