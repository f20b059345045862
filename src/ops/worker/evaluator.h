/* A thread that works out live layers behind a worker's back. The latest wish wins, but work that it still
 * needs goes on. */
#pragma once

#include "terrain/terrain.h"

typedef struct MrnEvaluator MrnEvaluator;

typedef struct {
    uint64_t revision;   /* of the wish */
    MrnTerrain *terrain; /* exact, or as far as the layer that failed */
    GError *error;
    uint32_t failed_layer;
} MrnEvaluation;

void mrn_evaluation_clear(MrnEvaluation *evaluation);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnEvaluation, mrn_evaluation_clear)

/* The layer in hand. */
typedef struct {
    uint32_t layer; /* its identity; 0 for none */
    double fraction;
    gint64 since; /* monotonic time */
} MrnEvaluatorStatus;

/* Its thread calls `notify`, holding no lock, when there is an evaluation to take. */
MrnEvaluator *mrn_evaluator_new(void (*notify)(void *data), void *data);
/* Cancels, and waits for the thread. */
void mrn_evaluator_free(MrnEvaluator *evaluator);

/* Drops the wish, and cancels the work in hand unless `terrain`, which may be NULL, needs it too. */
void mrn_evaluator_review(MrnEvaluator *evaluator, const MrnTerrain *terrain);
/* Wishes for a copy of `terrain` to be worked out, once the work in hand has ended. */
void mrn_evaluator_ask(MrnEvaluator *evaluator, const MrnTerrain *terrain, uint64_t revision);

/* False if there is none. */
bool mrn_evaluator_take(MrnEvaluator *evaluator, MrnEvaluation *evaluation);
MrnEvaluatorStatus mrn_evaluator_get_status(MrnEvaluator *evaluator);
