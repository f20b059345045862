#include "render/stopwatch.h"

/* Without a clock, one lap in so many is timed by waiting for its end. */
#define WAITING_INTERVAL 8

void mrn_stopwatch_start(MrnStopwatch *stopwatch)
{
    if (stopwatch->started++ == 0 &&
        (epoxy_is_desktop_gl() || epoxy_has_gl_extension("GL_EXT_disjoint_timer_query")))
        glGenQueries(MRN_STOPWATCH_LAPS, stopwatch->queries);
    stopwatch->running = stopwatch->stopped - stopwatch->read < MRN_STOPWATCH_LAPS &&
                         (stopwatch->queries[0] || stopwatch->started % WAITING_INTERVAL == 0);
    GLint64 *start = &stopwatch->nanoseconds[stopwatch->stopped % MRN_STOPWATCH_LAPS];
    if (stopwatch->running && stopwatch->queries[0])
        glGetInteger64v(GL_TIMESTAMP, start);
    else if (stopwatch->running)
        *start = 1000 * g_get_monotonic_time();
}

int mrn_stopwatch_stop(MrnStopwatch *stopwatch)
{
    if (!stopwatch->running)
        return -1;
    int lap = (int)(stopwatch->stopped++ % MRN_STOPWATCH_LAPS);
    stopwatch->running = false;
    if (stopwatch->queries[0]) {
        glQueryCounter(stopwatch->queries[lap], GL_TIMESTAMP);
        glFlush();
    } else {
        glFinish();
        stopwatch->nanoseconds[lap] -= 1000 * g_get_monotonic_time();
    }
    return lap;
}

int mrn_stopwatch_read(MrnStopwatch *stopwatch, double *milliseconds)
{
    if (stopwatch->read == stopwatch->stopped)
        return -1;
    int lap = (int)(stopwatch->read % MRN_STOPWATCH_LAPS);
    GLint64 end = 0;
    if (stopwatch->queries[0]) {
        GLuint finished = GL_FALSE;
        glGetQueryObjectuiv(stopwatch->queries[lap], GL_QUERY_RESULT_AVAILABLE, &finished);
        if (!finished)
            return -1;
        glGetQueryObjecti64v(stopwatch->queries[lap], GL_QUERY_RESULT, &end);
    }
    *milliseconds = (double)(end - stopwatch->nanoseconds[lap]) / 1e6;
    stopwatch->read++;
    return lap;
}

void mrn_stopwatch_clear(MrnStopwatch *stopwatch)
{
    if (stopwatch->queries[0])
        glDeleteQueries(MRN_STOPWATCH_LAPS, stopwatch->queries);
    *stopwatch = (MrnStopwatch){0};
}
