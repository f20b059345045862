/* How long frames take, from their first call to their last pixel, found out later and without waiting. */
#pragma once

#include "render/gl.h"

#define MRN_STOPWATCH_LAPS 4

/* All zeros is a new one. It belongs to the OpenGL context that it is first used in. */
typedef struct {
    GLuint queries[MRN_STOPWATCH_LAPS];
    GLint64 nanoseconds[MRN_STOPWATCH_LAPS]; /* of the start; without queries, less those of the end */
    unsigned started, stopped, read;         /* laps, ever */
    bool running;
} MrnStopwatch;

/* Does nothing if too many laps are unread. Where OpenGL has no clock it times only a few, by waiting. */
void mrn_stopwatch_start(MrnStopwatch *stopwatch);

/* Returns the number of the lap, below MRN_STOPWATCH_LAPS, or -1 if it was not running. A lap that is not
 * stopped does not count. */
int mrn_stopwatch_stop(MrnStopwatch *stopwatch);

/* Returns the number of the oldest lap, if that is finished, or else -1. */
int mrn_stopwatch_read(MrnStopwatch *stopwatch, double *milliseconds);

void mrn_stopwatch_clear(MrnStopwatch *stopwatch);
