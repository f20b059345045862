/* When a canvas draws and how well, as a state machine that knows nothing of GTK or OpenGL. The canvas tells
 * it what happened, and does what it answers. */
#pragma once

#include <stdbool.h>

/* What the next frame is like. All but the first last until the canvas's one timer runs out. */
typedef enum {
    MRN_PACE_STILL,           /* in full */
    MRN_PACE_MOVING,          /* a draft, as the camera moved a moment ago */
    MRN_PACE_STROKING,        /* with the old shadows, as another stroke may follow the last at once */
    MRN_PACE_MOVING_STROKING, /* both */
    MRN_PACE_REFINING,        /* it smooths the edges of the last one */
    MRN_N_PACES
} MrnPace;

typedef enum {
    MRN_PACE_ON_CHANGE,  /* of the scene or the marks */
    MRN_PACE_ON_MOVE,    /* one of a run of changes that redraw the whole picture */
    MRN_PACE_ON_RESIZE,  /* just before a frame */
    MRN_PACE_ON_CAPTURE, /* a finished picture is drawn at once, out of turn */
    /* After each frame, one of these three. */
    MRN_PACE_ON_FINE_FRAME,
    MRN_PACE_ON_ROUGH_FRAME,  /* its edges are not yet smooth */
    MRN_PACE_ON_STROKE_FRAME, /* a brush is down */
    /* When the timer runs out, one of these two. */
    MRN_PACE_ON_REST,
    MRN_PACE_ON_REST_IN_STROKE,
} MrnPaceEvent;

typedef enum {
    MRN_TIMER_LEAVE,
    MRN_TIMER_STOP,
    MRN_TIMER_ENSURE, /* start it, unless it runs */
    MRN_TIMER_RESTART,
    MRN_TIMER_HURRY, /* let it run out as soon as other events have had their turn */
} MrnTimerOrder;

typedef struct {
    MrnPace next;
    MrnTimerOrder timer;
    bool draw; /* ask for a frame */
} MrnPaceStep;

MrnPaceStep mrn_pace_step(MrnPace pace, MrnPaceEvent event);

static inline bool mrn_pace_is_moving(MrnPace pace)
{
    return pace == MRN_PACE_MOVING || pace == MRN_PACE_MOVING_STROKING;
}

static inline bool mrn_pace_is_stroking(MrnPace pace)
{
    return pace == MRN_PACE_STROKING || pace == MRN_PACE_MOVING_STROKING;
}
