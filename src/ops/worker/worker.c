/* The owner's side of a worker: it adds to the queue, and takes things back from it. */
#include "ops/worker/worker-private.h"

/* With so many samples waiting, the worker is behind. */
#define MOST_SAMPLES_BEFORE_A_REST 2

void mrn_snapshot_clear(MrnSnapshot *snapshot)
{
    mrn_document_free(snapshot->document);
    mrn_pyramid_free(snapshot->ground);
    g_clear_error(&snapshot->error);
    *snapshot = (MrnSnapshot){0};
}

void mrn_request_free(MrnRequest *request)
{
    mrn_operation_free(request->operation);
    mrn_terrain_free(request->result);
    if (request->samples)
        g_array_unref(request->samples);
    g_free(request->key);
    g_free(request);
}

static void lock(MrnWorker *worker)
{
    pthread_mutex_lock(&worker->lock);
}

static void unlock(MrnWorker *worker)
{
    pthread_mutex_unlock(&worker->lock);
}

static void unlock_and_wake(MrnWorker *worker)
{
    pthread_mutex_unlock(&worker->lock);
    pthread_cond_signal(&worker->asked);
}

/* From here to mrn_worker_new(), the lock is held. */

static void close_stroke(MrnWorker *worker)
{
    if (worker->stroke && worker->stroke->since)
        worker->stroke->since = g_get_monotonic_time();
    worker->stroke = NULL;
}

/* NULL once the worker has been stopped. */
static MrnRequest *push(MrnWorker *worker, MrnRequest model)
{
    MrnRequest *request = g_memdup2(&model, sizeof model);
    close_stroke(worker);
    if (worker->stopped)
        g_clear_pointer(&request, mrn_request_free);
    else
        g_queue_push_tail(&worker->requests, request);
    return request;
}

/* False if it is too late, or no edit. */
static bool cancel(MrnWorker *worker, MrnRequest *request)
{
    if (!request->operation || request->is_decided)
        return false;
    mrn_progress_cancel(&request->progress);
    if (request == worker->stroke)
        close_stroke(worker);
    return true;
}

static void cancel_operations(MrnWorker *worker)
{
    for (const GList *link = worker->requests.head; link; link = link->next)
        if (((MrnRequest *)link->data)->kind == MRN_REQUEST_OPERATION)
            cancel(worker, link->data);
}

/* Of those that are not cancelled; or NULL. */
static MrnRequest *find_newest(MrnWorker *worker)
{
    for (const GList *link = worker->requests.tail; link; link = link->prev)
        if (!mrn_progress_is_cancelled(&((MrnRequest *)link->data)->progress))
            return link->data;
    return NULL;
}

static bool has_key(const MrnRequest *request, const char *key)
{
    return request && key && g_strcmp0(request->key, key) == 0;
}

static void withdraw(MrnWorker *worker, const char *key)
{
    while (has_key(find_newest(worker), key) && cancel(worker, find_newest(worker)))
        continue;
    push(worker, (MrnRequest){MRN_REQUEST_WITHDRAW, .key = g_strdup(key)});
}

static void add_sample(MrnWorker *worker, MrnStrokeSample sample)
{
    if (worker->stroke)
        g_array_append_val(worker->stroke->samples, sample);
}

MrnWorker *mrn_worker_new(MrnTerrain *terrain, uint64_t undo_budget, void (*notify)(void *data), void *data)
{
    MrnWorker *worker = g_new(MrnWorker, 1);
    *worker = (MrnWorker){
        .document = mrn_document_new(terrain),
        .ground = mrn_pyramid_new(terrain),
        .undo_budget = undo_budget,
        .evaluator = mrn_evaluator_new(mrn_worker_notice_evaluation, worker),
        .is_behind = true,
        .notify = notify,
        .notify_data = data,
    };
    worker->snapshot = (MrnSnapshot){.document = mrn_document_dup_outline(worker->document),
                                     .ground = mrn_pyramid_copy(worker->ground),
                                     .change = mrn_change_everything(terrain)};
    pthread_mutex_init(&worker->lock, NULL);
    pthread_cond_init(&worker->asked, NULL);
    pthread_cond_init(&worker->done, NULL);
    worker->thread = g_thread_new("worker", mrn_worker_thread_run, worker);
    return worker;
}

void mrn_worker_stop(MrnWorker *worker)
{
    lock(worker);
    worker->stopped = true;
    mrn_progress_cancel(&worker->approximating);
    for (const GList *link = worker->requests.head; link; link = link->next)
        cancel(worker, link->data);
    unlock_and_wake(worker);
}

void mrn_worker_free(MrnWorker *worker)
{
    if (!worker)
        return;
    mrn_worker_stop(worker);
    g_thread_join(worker->thread);
    mrn_evaluator_free(worker->evaluator);
    g_queue_clear_full(&worker->requests, (GDestroyNotify)mrn_request_free);
    g_slist_free_full(worker->discarded, (GDestroyNotify)mrn_pyramid_free);
    mrn_snapshot_clear(&worker->snapshot);
    mrn_document_free(worker->document);
    mrn_pyramid_free(worker->ground);
    g_free(worker->last_key);
    pthread_mutex_destroy(&worker->lock);
    pthread_cond_destroy(&worker->asked);
    pthread_cond_destroy(&worker->done);
    g_free(worker);
}

bool mrn_worker_take(MrnWorker *worker, MrnSnapshot *snapshot)
{
    lock(worker);
    *snapshot = worker->snapshot;
    worker->snapshot = (MrnSnapshot){0};
    unlock(worker);
    return snapshot->ground;
}

void mrn_worker_discard(MrnWorker *worker, MrnPyramid *ground)
{
    if (!ground)
        return;
    lock(worker);
    worker->discarded = g_slist_prepend(worker->discarded, ground);
    unlock_and_wake(worker);
}

static void ask(MrnWorker *worker, MrnRequest request)
{
    lock(worker);
    push(worker, request);
    unlock_and_wake(worker);
}

void mrn_worker_run(MrnWorker *worker, const MrnOperation *operation, const char *key)
{
    MrnRequest request = {MRN_REQUEST_OPERATION, mrn_operation_copy(operation), g_strdup(key)};
    lock(worker);
    /* One that has started is left to finish, or dragging a slider would show nothing until it stopped. */
    MrnRequest *newest = find_newest(worker);
    if (has_key(newest, key) && !newest->since)
        cancel(worker, newest);
    push(worker, request);
    unlock_and_wake(worker);
}

void mrn_worker_commit(MrnWorker *worker, const MrnOperation *operation, MrnTerrain *result,
                       uint64_t revision)
{
    ask(worker, (MrnRequest){MRN_REQUEST_OPERATION, mrn_operation_copy(operation), NULL, result, revision});
}

void mrn_worker_undo(MrnWorker *worker)
{
    lock(worker);
    MrnRequest *newest = find_newest(worker);
    if (!newest || !cancel(worker, newest))
        push(worker, (MrnRequest){MRN_REQUEST_STEP, .position = -1});
    else if (newest->key)
        withdraw(worker, newest->key);
    unlock_and_wake(worker);
}

void mrn_worker_redo(MrnWorker *worker)
{
    ask(worker, (MrnRequest){MRN_REQUEST_STEP, .position = 1});
}

void mrn_worker_withdraw(MrnWorker *worker, const char *key)
{
    lock(worker);
    withdraw(worker, key);
    unlock_and_wake(worker);
}

void mrn_worker_jump(MrnWorker *worker, int position)
{
    lock(worker);
    cancel_operations(worker);
    push(worker, (MrnRequest){MRN_REQUEST_JUMP, .position = position});
    unlock_and_wake(worker);
}

void mrn_worker_set_undo_budget(MrnWorker *worker, uint64_t bytes)
{
    ask(worker, (MrnRequest){MRN_REQUEST_BUDGET, .bytes = bytes});
}

void mrn_worker_begin_stroke(MrnWorker *worker, const MrnOperation *operation, double x, double y,
                             double pressure)
{
    MrnRequest request = {MRN_REQUEST_STROKE, mrn_operation_copy(operation),
                          .samples = g_array_new(FALSE, FALSE, sizeof(MrnStrokeSample))};
    lock(worker);
    worker->stroke = push(worker, request);
    mrn_progress_cancel(&worker->approximating);
    add_sample(worker, (MrnStrokeSample){x, y, pressure});
    unlock_and_wake(worker);
}

void mrn_worker_move_stroke(MrnWorker *worker, double x, double y, double pressure)
{
    lock(worker);
    add_sample(worker, (MrnStrokeSample){x, y, pressure});
    unlock(worker);
}

void mrn_worker_rest_stroke(MrnWorker *worker)
{
    lock(worker);
    const MrnRequest *stroke = worker->stroke;
    if (stroke && stroke->samples->len - stroke->n_followed < MOST_SAMPLES_BEFORE_A_REST)
        add_sample(worker, (MrnStrokeSample){.is_rest = true});
    unlock(worker);
}

void mrn_worker_show_stroke(MrnWorker *worker)
{
    pthread_cond_signal(&worker->asked);
}

void mrn_worker_end_stroke(MrnWorker *worker)
{
    lock(worker);
    close_stroke(worker);
    unlock_and_wake(worker);
}

void mrn_worker_cancel_stroke(MrnWorker *worker)
{
    lock(worker);
    if (worker->stroke)
        cancel(worker, worker->stroke);
    unlock_and_wake(worker);
}

bool mrn_worker_is_stroking(MrnWorker *worker)
{
    lock(worker);
    bool stroking = worker->stroke;
    unlock(worker);
    return stroking;
}

uint64_t mrn_worker_count_requests(MrnWorker *worker)
{
    lock(worker);
    uint64_t count = worker->n_done + worker->requests.length - (worker->stroke != NULL);
    unlock(worker);
    return count;
}

MrnWorkerDelay mrn_worker_get_delay(MrnWorker *worker)
{
    MrnWorkerDelay delay = {0};
    lock(worker);
    const MrnRequest *first = g_queue_peek_head(&worker->requests);
    if (first && first->operation && first->since && first != worker->stroke &&
        !mrn_progress_is_cancelled(&first->progress))
        delay = (MrnWorkerDelay){mrn_operation_get_type(first->operation),
                                 mrn_progress_get_fraction(&first->progress), first->since};
    unlock(worker);
    return delay;
}

MrnEvaluatorStatus mrn_worker_get_evaluation(MrnWorker *worker)
{
    return mrn_evaluator_get_status(worker->evaluator);
}

void mrn_worker_cancel(MrnWorker *worker)
{
    lock(worker);
    if (worker->requests.head)
        cancel(worker, worker->requests.head->data);
    cancel_operations(worker);
    unlock_and_wake(worker);
}

void mrn_worker_finish(MrnWorker *worker)
{
    lock(worker);
    close_stroke(worker);
    cancel_operations(worker);
    pthread_cond_signal(&worker->asked);
    while (worker->requests.head && !worker->stopped)
        pthread_cond_wait(&worker->done, &worker->lock);
    unlock(worker);
}
