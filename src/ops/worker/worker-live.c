/* What the worker's thread does about live layers: an approximation when it is idle, and then the exact
 * result from the evaluator. Both amend the document's present state, and are no steps. */
#include "ops/worker/worker-private.h"

#include "ops/live/approximate.h"
#include "ops/live/evaluate.h"
#include "terrain/layers/cache.h"

void mrn_worker_notice_evaluation(void *data)
{
    MrnWorker *worker = data;
    pthread_mutex_lock(&worker->lock);
    worker->has_evaluation = true;
    pthread_cond_signal(&worker->asked);
    pthread_mutex_unlock(&worker->lock);
}

bool mrn_worker_prepare_for(MrnWorker *worker, MrnRequest *request, GError **error)
{
    const MrnTerrain *present = mrn_document_get_terrain(worker->document);
    const MrnBrush *brush = mrn_operation_get_type(request->operation)->brush;
    bool is_ready = mrn_live_is_ready_for(request->operation, present);
    /* What it has in hand is about to be outdated, or done here. */
    if (!is_ready ||
        (brush && (brush->changes & MRN_CHANGE_HEIGHTS) && !(brush->changes & MRN_CHANGE_LAYERS)))
        mrn_evaluator_review(worker->evaluator, NULL);
    if (is_ready)
        return true;
    MrnTerrain *terrain = mrn_terrain_copy(present);
    bool done = mrn_live_prepare_for(request->operation, terrain, &request->progress, error);
    mrn_document_amend(worker->document, terrain);
    return done;
}

static void approximate(MrnWorker *worker)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_copy(mrn_document_get_terrain(worker->document));
    if (!mrn_live_needs_miniature(terrain) && mrn_live_approximate(terrain, &worker->approximating)) {
        mrn_document_amend(worker->document, mrn_terrain_copy(terrain));
        mrn_worker_publish_present(worker, (MrnSnapshot){0}, false);
    }
    g_autoptr(MrnTerrain) miniature =
        mrn_live_needs_miniature(terrain) ? mrn_live_dup_miniature(terrain, &worker->approximating) : NULL;
    if (miniature)
        mrn_worker_publish_miniature(worker, miniature);
}

void mrn_worker_catch_up(MrnWorker *worker)
{
    const MrnTerrain *present = mrn_document_get_terrain(worker->document);
    mrn_evaluator_review(worker->evaluator, present);
    if (mrn_layers_find_stale(present) < 0)
        return;
    approximate(worker);
    present = mrn_document_get_terrain(worker->document);
    if (mrn_layers_find_stale(present) >= 0)
        mrn_evaluator_ask(worker->evaluator, present, mrn_document_get_revision(worker->document));
}

void mrn_worker_take_evaluation(MrnWorker *worker)
{
    g_auto(MrnEvaluation) evaluation = {0};
    if (!mrn_evaluator_take(worker->evaluator, &evaluation) ||
        evaluation.revision != mrn_document_get_revision(worker->document))
        return;
    mrn_document_amend(worker->document, g_steal_pointer(&evaluation.terrain));
    worker->failed_layer = evaluation.failed_layer;
    worker->shows_miniature = false;
    mrn_worker_publish_present(worker, (MrnSnapshot){.error = g_steal_pointer(&evaluation.error)}, false);
}
