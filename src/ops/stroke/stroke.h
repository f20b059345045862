/* A brush moving along a path. The window feeds it points as they come and a script all at once; the
 * same points give the same bits. Dabs fall at fixed distances along the path, so the result does not
 * depend on how densely the path was sampled. */
#pragma once

#include "ops/operation.h"

/* A brush at rest acts again after each of these. */
#define MRN_STROKE_TICK_SECONDS 0.025

typedef struct MrnStroke MrnStroke;

/* Starts to edit `terrain`, which must outlive the stroke, and be ready for it (ops/live/evaluate.h).
 * The path of `operation` is not followed. */
MrnStroke *mrn_stroke_new(const MrnOperation *operation, MrnTerrain *terrain, double x, double y,
                          GError **error);
void mrn_stroke_free(MrnStroke *stroke);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnStroke, mrn_stroke_free)

/* Once `progress` is cancelled, moves stop short, and the stroke is good only for freeing. */
void mrn_stroke_watch(MrnStroke *stroke, MrnProgress *progress);

/* Goes on to a point; the first call puts the brush down. */
void mrn_stroke_move(MrnStroke *stroke, double x, double y, double pressure);
/* For a path that is not known in advance: fails unless there is memory to go on to that point. The stroke
 * can still be finished. */
bool mrn_stroke_check_move(MrnStroke *stroke, double x, double y, GError **error);
/* Stays at the last point for one tick. */
void mrn_stroke_rest(MrnStroke *stroke);

/* Brings the terrain up to date, and says what has changed since this was last asked. */
MrnChange mrn_stroke_take_change(MrnStroke *stroke);

/* Completes the terrain, and returns the operation that does the same, which the stroke owns. If heights
 * have passed their limit, it fails and puts the terrain back as it was. */
const MrnOperation *mrn_stroke_finish(MrnStroke *stroke, GError **error);

/* The whole path of a brush operation. */
bool mrn_stroke_replay(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                       GError **error);
