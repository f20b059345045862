#include "render/stopwatch.h"

void mrn_stopwatch_start(MrnStopwatch *stopwatch)
{
    if (!stopwatch->queries[0] &&
        (epoxy_is_desktop_gl() || epoxy_has_gl_extension("GL_EXT_disjoint_timer_query")))
        glGenQueries(MRN_STOPWATCH_LAPS, stopwatch->queries);
    stopwatch->running = stopwatch->queries[0] && stopwatch->stopped - stopwatch->read < MRN_STOPWATCH_LAPS;
    if (stopwatch->running)
        glGetInteger64v(GL_TIMESTAMP, &stopwatch->starts[stopwatch->stopped % MRN_STOPWATCH_LAPS]);
}

int mrn_stopwatch_stop(MrnStopwatch *stopwatch)
{
    if (!stopwatch->running)
        return -1;
    int lap = (int)(stopwatch->stopped++ % MRN_STOPWATCH_LAPS);
    stopwatch->running = false;
    glQueryCounter(stopwatch->queries[lap], GL_TIMESTAMP);
    glFlush();
    return lap;
}

int mrn_stopwatch_read(MrnStopwatch *stopwatch, double *milliseconds)
{
    int lap = (int)(stopwatch->read % MRN_STOPWATCH_LAPS);
    GLuint finished = GL_FALSE;
    if (stopwatch->read != stopwatch->stopped)
        glGetQueryObjectuiv(stopwatch->queries[lap], GL_QUERY_RESULT_AVAILABLE, &finished);
    if (!finished)
        return -1;
    GLint64 end = 0;
    glGetQueryObjecti64v(stopwatch->queries[lap], GL_QUERY_RESULT, &end);
    *milliseconds = (double)(end - stopwatch->starts[lap]) / 1e6;
    stopwatch->read++;
    return lap;
}

void mrn_stopwatch_clear(MrnStopwatch *stopwatch)
{
    if (stopwatch->queries[0])
        glDeleteQueries(MRN_STOPWATCH_LAPS, stopwatch->queries);
    *stopwatch = (MrnStopwatch){0};
}
