#include "ops/worker/evaluator.h"

#include "base/loan.h"
#include "ops/live/evaluate.h"
#include "terrain/layers/cache.h"
#include "terrain/pyramid.h"

#include <pthread.h>

struct MrnEvaluator {
    GThread *thread; /* NULL until it is first asked */
    void (*notify)(void *data);
    void *data;
    MrnTerrain *latest; /* the thread's own: what it came to last, of which the next wish may use some */

    pthread_mutex_t lock; /* for all below */
    pthread_cond_t asked;
    MrnTerrain *wish, *in_hand; /* the second as it was wished */
    uint64_t revision;          /* of the wish */
    bool is_outrun, stopped;    /* the first: nobody wants what is in hand as it is */
    MrnProgress progress;
    MrnEvaluatorStatus status;
    MrnEvaluation done;
};

void mrn_evaluation_clear(MrnEvaluation *evaluation)
{
    mrn_terrain_free(evaluation->terrain);
    g_clear_error(&evaluation->error);
    *evaluation = (MrnEvaluation){0};
}

/* Says which layer comes next. False if none does. */
static bool announce(MrnEvaluator *evaluator, uint32_t layer)
{
    pthread_mutex_lock(&evaluator->lock);
    bool goes_on = !evaluator->is_outrun;
    evaluator->status.layer = goes_on ? layer : 0;
    pthread_mutex_unlock(&evaluator->lock);
    return goes_on && layer;
}

static void evaluate(MrnEvaluator *evaluator, MrnEvaluation *evaluation)
{
    MrnTerrain *terrain = evaluation->terrain;
    g_autoptr(MrnTerrain) start = mrn_terrain_copy(terrain);
    g_autoptr(MrnTerrain) latest = g_steal_pointer(&evaluator->latest);
    for (;;) {
        mrn_cache_adopt(terrain, latest);
        int index = mrn_layers_find_stale(terrain);
        if (!announce(evaluator, index < 0 ? 0 : terrain->layers[index].id))
            break;
        if (!mrn_live_settle_layer(terrain, index, &evaluator->progress, &evaluation->error)) {
            evaluation->failed_layer = terrain->layers[index].id;
            break;
        }
    }
    if (mrn_pyramid_change_is_large(mrn_change_between(start, terrain)))
        mrn_pyramid_prepare(terrain, &evaluator->progress, NULL);
}

/* With the lock held, which it lets go of meanwhile. */
static void serve(MrnEvaluator *evaluator)
{
    evaluator->in_hand = g_steal_pointer(&evaluator->wish);
    evaluator->is_outrun = false;
    evaluator->progress.cancelled = false;
    evaluator->progress.fraction = 0.0f;
    evaluator->status.since = g_get_monotonic_time();
    MrnEvaluation evaluation = {evaluator->revision, mrn_terrain_copy(evaluator->in_hand)};
    pthread_mutex_unlock(&evaluator->lock);

    MrnLoanScope scope = mrn_loan_scope_begin();
    evaluate(evaluator, &evaluation);
    mrn_loan_scope_end(scope);
    evaluator->latest = mrn_terrain_copy(evaluation.terrain);

    pthread_mutex_lock(&evaluator->lock);
    MrnTerrain *served = g_steal_pointer(&evaluator->in_hand);
    evaluator->status = (MrnEvaluatorStatus){0};
    bool is_wanted = !evaluator->is_outrun;
    if (is_wanted) {
        MrnEvaluation untaken = evaluator->done;
        evaluator->done = evaluation;
        evaluation = untaken;
    }
    pthread_mutex_unlock(&evaluator->lock);
    if (is_wanted)
        evaluator->notify(evaluator->data);
    mrn_terrain_free(served);
    mrn_evaluation_clear(&evaluation);
    pthread_mutex_lock(&evaluator->lock);
}

static void *run(void *data)
{
    MrnEvaluator *evaluator = data;
    mrn_parallel_set_background(true);
    pthread_mutex_lock(&evaluator->lock);
    while (!evaluator->stopped) {
        if (evaluator->wish)
            serve(evaluator);
        else
            pthread_cond_wait(&evaluator->asked, &evaluator->lock);
    }
    pthread_mutex_unlock(&evaluator->lock);
    return NULL;
}

MrnEvaluator *mrn_evaluator_new(void (*notify)(void *data), void *data)
{
    MrnEvaluator *evaluator = g_new0(MrnEvaluator, 1);
    evaluator->notify = notify;
    evaluator->data = data;
    pthread_mutex_init(&evaluator->lock, NULL);
    pthread_cond_init(&evaluator->asked, NULL);
    return evaluator;
}

void mrn_evaluator_free(MrnEvaluator *evaluator)
{
    mrn_evaluator_review(evaluator, NULL);
    pthread_mutex_lock(&evaluator->lock);
    evaluator->stopped = true;
    pthread_cond_signal(&evaluator->asked);
    pthread_mutex_unlock(&evaluator->lock);
    if (evaluator->thread)
        g_thread_join(evaluator->thread);
    mrn_terrain_free(evaluator->latest);
    mrn_evaluation_clear(&evaluator->done);
    pthread_mutex_destroy(&evaluator->lock);
    pthread_cond_destroy(&evaluator->asked);
    g_free(evaluator);
}

void mrn_evaluator_review(MrnEvaluator *evaluator, const MrnTerrain *terrain)
{
    pthread_mutex_lock(&evaluator->lock);
    G_GNUC_UNUSED g_autoptr(MrnTerrain) dropped = g_steal_pointer(&evaluator->wish);
    g_autoptr(MrnTerrain) in_hand =
        evaluator->in_hand && terrain ? mrn_terrain_copy(evaluator->in_hand) : NULL;
    uint32_t layer = evaluator->status.layer;
    evaluator->is_outrun = true;
    pthread_mutex_unlock(&evaluator->lock);
    if (!in_hand || !mrn_cache_asks_the_same(in_hand, terrain, layer))
        mrn_progress_cancel(&evaluator->progress);
}

void mrn_evaluator_ask(MrnEvaluator *evaluator, const MrnTerrain *terrain, uint64_t revision)
{
    MrnTerrain *wish = mrn_terrain_copy(terrain);
    pthread_mutex_lock(&evaluator->lock);
    G_GNUC_UNUSED g_autoptr(MrnTerrain) dropped = evaluator->wish;
    evaluator->wish = wish;
    evaluator->revision = revision;
    pthread_cond_signal(&evaluator->asked);
    pthread_mutex_unlock(&evaluator->lock);
    if (!evaluator->thread)
        evaluator->thread = g_thread_new("live layers", run, evaluator);
}

bool mrn_evaluator_take(MrnEvaluator *evaluator, MrnEvaluation *evaluation)
{
    pthread_mutex_lock(&evaluator->lock);
    *evaluation = evaluator->done;
    evaluator->done = (MrnEvaluation){0};
    pthread_mutex_unlock(&evaluator->lock);
    return evaluation->terrain;
}

MrnEvaluatorStatus mrn_evaluator_get_status(MrnEvaluator *evaluator)
{
    pthread_mutex_lock(&evaluator->lock);
    MrnEvaluatorStatus status = evaluator->status;
    status.fraction = mrn_progress_get_fraction(&evaluator->progress);
    pthread_mutex_unlock(&evaluator->lock);
    return status;
}
