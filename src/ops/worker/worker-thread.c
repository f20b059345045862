/* The thread's side of a worker: it does each request to the document, and publishes the outcome. */
#include "ops/worker/worker-private.h"

#include "base/loan.h"
#include "ops/live/approximate.h"
#include "ops/stroke/stroke.h"
#include "tiles/store.h"

#define SMALL_HISTORY_BYTES ((uint64_t)32 << 20)
/* A stroke that is behind is shown no more often than this, and spends at most one part in so many on it. */
#define SHOW_INTERVAL (16 * G_TIME_SPAN_MILLISECOND)
#define SHOW_SHARE 4

static const MrnTerrain *get_present(const MrnWorker *worker)
{
    return mrn_document_get_terrain(worker->document);
}

/* Shows `terrain`, which differs from the last by `news.change`, and takes the rest of `news`. */
static void publish(MrnWorker *worker, const MrnTerrain *terrain, MrnSnapshot news, bool ends_request)
{
    if (news.change.flags & MRN_CHANGE_SHAPE) {
        mrn_pyramid_free(worker->ground);
        worker->ground = mrn_pyramid_new(terrain);
    } else {
        mrn_pyramid_update(worker->ground, terrain, news.change);
    }
    news.ground = mrn_pyramid_copy(worker->ground);

    pthread_mutex_lock(&worker->lock);
    MrnRequest *ended = ends_request ? g_queue_pop_head(&worker->requests) : NULL;
    g_auto(MrnSnapshot) untaken = worker->snapshot;
    news.n_done = worker->n_done += ended != NULL;
    news.change = mrn_change_merge(untaken.change, news.change);
    news.failed_layer = worker->failed_layer;
    if (!news.document)
        news.document = g_steal_pointer(&untaken.document);
    if (!news.error) {
        news.error = g_steal_pointer(&untaken.error);
        news.refused = untaken.refused;
    }
    worker->snapshot = news;
    if (!worker->stopped)
        worker->notify(worker->notify_data);
    pthread_cond_signal(&worker->done);
    pthread_mutex_unlock(&worker->lock);
    if (ended)
        mrn_request_free(ended);
}

static void publish_whole(MrnWorker *worker, const MrnTerrain *terrain, MrnSnapshot news, bool ends_request)
{
    news.change = mrn_change_between(mrn_pyramid_get_terrain(worker->ground), terrain);
    publish(worker, terrain, news, ends_request);
}

void mrn_worker_publish_present(MrnWorker *worker, MrnSnapshot news, bool ends_request)
{
    /* Going back to stale ground between two miniatures would flicker. */
    worker->shows_miniature = worker->shows_miniature && mrn_live_needs_miniature(get_present(worker));
    news.document = mrn_document_dup_outline(worker->document);
    publish_whole(worker,
                  worker->shows_miniature ? mrn_pyramid_get_terrain(worker->ground) : get_present(worker),
                  news, ends_request);
}

void mrn_worker_publish_miniature(MrnWorker *worker, const MrnTerrain *miniature)
{
    worker->shows_miniature = true;
    publish_whole(worker, miniature, (MrnSnapshot){0}, false);
}

/* The point from which a request can no longer be cancelled. False if it has been. */
static bool decide(MrnWorker *worker, MrnRequest *request)
{
    pthread_mutex_lock(&worker->lock);
    request->is_decided = true;
    if (worker->stroke == request)
        worker->stroke = NULL;
    pthread_mutex_unlock(&worker->lock);
    return !mrn_progress_is_cancelled(&request->progress);
}

/* Called with the lock held, which it lets go of meanwhile. False if there was nothing to free. */
static bool free_discarded(MrnWorker *worker)
{
    GSList *discarded = g_steal_pointer(&worker->discarded);
    if (!discarded)
        return false;
    pthread_mutex_unlock(&worker->lock);
    g_slist_free_full(discarded, (GDestroyNotify)mrn_pyramid_free);
    pthread_mutex_lock(&worker->lock);
    return true;
}

static void limit_history(MrnWorker *worker)
{
    mrn_document_set_budget(worker->document, worker->undo_budget);
    /* Old steps wait on disk like any tiles, but must not be what leaves no room for the next. */
    for (uint64_t before = UINT64_MAX;;) {
        uint64_t held = mrn_document_get_undo_bytes(worker->document);
        if (held <= SMALL_HISTORY_BYTES || held == before || mrn_store_check_room(held, NULL))
            return;
        before = held;
        mrn_document_set_budget(worker->document, held - held / 4);
    }
}

static void jump_by(MrnWorker *worker, int steps)
{
    mrn_document_jump(worker->document, mrn_document_get_position(worker->document) + steps);
}

static void add_step(MrnWorker *worker, const MrnOperation *operation, MrnTerrain *result, const char *key)
{
    /* What was set for want of room may no longer hold. */
    mrn_document_set_budget(worker->document, UINT64_MAX);
    mrn_operation_commit(operation, worker->document, result);
    limit_history(worker);
    g_free(worker->last_key);
    worker->last_key = g_strdup(key);
}

static bool has_last_key(const MrnWorker *worker, const MrnRequest *request)
{
    return request->key && g_strcmp0(request->key, worker->last_key) == 0;
}

static void run_operation(MrnWorker *worker, MrnRequest *request, MrnSnapshot *news)
{
    int replaced = has_last_key(worker, request);
    bool is_ready = request->result && request->revision == mrn_document_get_revision(worker->document);
    jump_by(worker, -replaced);
    bool made = is_ready || mrn_worker_prepare_for(worker, request, &news->error);
    g_autoptr(MrnTerrain) terrain = mrn_terrain_copy(is_ready ? request->result : get_present(worker));
    jump_by(worker, replaced);

    /* One with a key follows the pointer, as a stroke does. */
    mrn_parallel_set_background(!request->key);
    if (made && !is_ready)
        made = mrn_operation_apply(request->operation, terrain, &request->progress, &news->error);
    if (made && mrn_pyramid_change_is_large(mrn_change_between(get_present(worker), terrain)))
        made = mrn_pyramid_prepare(terrain, &request->progress, &news->error);
    mrn_parallel_set_background(false);

    news->refused = mrn_operation_get_type(request->operation);
    if (decide(worker, request) && made) {
        jump_by(worker, -replaced);
        add_step(worker, request->operation, g_steal_pointer(&terrain), request->key);
    }
}

/* Waits for the next sample. False at the stroke's end. */
static bool take_sample(MrnWorker *worker, MrnRequest *request, MrnStrokeSample *sample)
{
    pthread_mutex_lock(&worker->lock);
    free_discarded(worker);
    while (request->n_followed == request->samples->len && worker->stroke == request)
        if (!free_discarded(worker))
            pthread_cond_wait(&worker->asked, &worker->lock);
    guint count = request->samples->len;
    bool goes_on = mrn_progress_report(&request->progress, (double)request->n_followed / count, NULL) &&
                   request->n_followed < count;
    if (goes_on)
        *sample = g_array_index(request->samples, MrnStrokeSample, request->n_followed++);
    pthread_mutex_unlock(&worker->lock);
    return goes_on;
}

/* It has caught up with the pointer; or it is behind, and the owner is ready for more. */
static bool is_worth_showing(MrnWorker *worker, const MrnRequest *request, gint64 due)
{
    pthread_mutex_lock(&worker->lock);
    bool worth = request->n_followed == request->samples->len
                     ? worker->stroke == request
                     : !worker->snapshot.ground && g_get_monotonic_time() >= due;
    pthread_mutex_unlock(&worker->lock);
    return worth && !mrn_progress_is_cancelled(&request->progress);
}

/* From the first sample, which has been taken. An error leaves a stroke that can still be finished. */
static void follow_samples(MrnWorker *worker, MrnRequest *request, MrnStroke *stroke,
                           const MrnTerrain *terrain, GError **error)
{
    for (gint64 due = g_get_monotonic_time() + SHOW_INTERVAL;;) {
        if (is_worth_showing(worker, request, due)) {
            gint64 start = g_get_monotonic_time();
            MrnChange change = mrn_stroke_take_change(stroke);
            if (change.flags)
                publish(worker, terrain, (MrnSnapshot){.change = change}, false);
            due = start + MAX(SHOW_INTERVAL, SHOW_SHARE * (g_get_monotonic_time() - start));
        }
        MrnStrokeSample sample;
        if (!take_sample(worker, request, &sample))
            return;
        if (sample.is_rest)
            mrn_stroke_rest(stroke);
        else if (mrn_stroke_check_move(stroke, sample.x, sample.y, error))
            mrn_stroke_move(stroke, sample.x, sample.y, sample.pressure);
        else
            return;
    }
}

static void run_stroke(MrnWorker *worker, MrnRequest *request, MrnSnapshot *news)
{
    MrnStrokeSample first;
    if (!take_sample(worker, request, &first) || !mrn_worker_prepare_for(worker, request, &news->error))
        return;
    worker->shows_miniature = false;
    if (mrn_change_between(mrn_pyramid_get_terrain(worker->ground), get_present(worker)).flags)
        publish_whole(worker, get_present(worker), (MrnSnapshot){0}, false);
    g_autoptr(MrnTerrain) terrain = mrn_terrain_copy(get_present(worker));
    g_autoptr(MrnStroke) stroke = mrn_stroke_new(request->operation, terrain, first.x, first.y, &news->error);
    if (!stroke) {
        news->refused = mrn_operation_get_type(request->operation);
        return;
    }
    mrn_stroke_watch(stroke, &request->progress);
    mrn_stroke_move(stroke, first.x, first.y, first.pressure);
    follow_samples(worker, request, stroke, terrain, &news->error);
    if (mrn_progress_is_cancelled(&request->progress))
        return;

    GError *failure = NULL;
    const MrnOperation *operation = mrn_stroke_finish(stroke, &failure);
    if (!operation) {
        g_clear_error(&news->error);
        news->error = failure;
    } else if (decide(worker, request)) {
        add_step(worker, operation, mrn_terrain_copy(terrain), NULL);
    }
}

static void move_in_history(MrnWorker *worker, const MrnRequest *request)
{
    if (request->kind == MRN_REQUEST_JUMP)
        mrn_document_jump(worker->document, request->position);
    else
        jump_by(worker,
                request->kind == MRN_REQUEST_STEP ? request->position : -has_last_key(worker, request));
    g_clear_pointer(&worker->last_key, g_free);
}

static void serve(MrnWorker *worker, MrnRequest *request)
{
    MrnSnapshot news = {0};
    MrnLoanScope scope = mrn_loan_scope_begin();
    if (request->kind == MRN_REQUEST_STROKE) {
        run_stroke(worker, request, &news);
    } else if (request->kind == MRN_REQUEST_OPERATION) {
        if (!mrn_progress_is_cancelled(&request->progress))
            run_operation(worker, request, &news);
    } else if (request->kind == MRN_REQUEST_BUDGET) {
        worker->undo_budget = request->bytes;
        limit_history(worker);
    } else {
        move_in_history(worker, request);
    }
    if (!decide(worker, request))
        g_clear_error(&news.error);
    worker->failed_layer = 0;
    mrn_worker_publish_present(worker, news, true);
    mrn_loan_scope_end(scope);
}

/* Called with the lock held, which it lets go of meanwhile. False if there was nothing to do. */
static bool see_to_live_layers(MrnWorker *worker)
{
    bool is_behind = worker->is_behind, has_evaluation = worker->has_evaluation;
    if (!is_behind && !has_evaluation)
        return false;
    worker->is_behind = worker->has_evaluation = false;
    worker->approximating.cancelled = false;
    pthread_mutex_unlock(&worker->lock);
    MrnLoanScope scope = mrn_loan_scope_begin();
    mrn_worker_take_evaluation(worker);
    if (is_behind)
        mrn_worker_catch_up(worker);
    mrn_loan_scope_end(scope);
    pthread_mutex_lock(&worker->lock);
    return true;
}

void *mrn_worker_thread_run(void *data)
{
    MrnWorker *worker = data;
    pthread_mutex_lock(&worker->lock);
    while (!worker->stopped) {
        if (free_discarded(worker))
            continue;
        MrnRequest *request = g_queue_peek_head(&worker->requests);
        if (!request) {
            if (!see_to_live_layers(worker))
                pthread_cond_wait(&worker->asked, &worker->lock);
            continue;
        }
        worker->is_behind = true;
        request->since = g_get_monotonic_time();
        pthread_mutex_unlock(&worker->lock);
        serve(worker, request);
        pthread_mutex_lock(&worker->lock);
    }
    pthread_mutex_unlock(&worker->lock);
    return NULL;
}
