#include "app/view/pace.h"

#include <glib.h>

static MrnPace with_moving(MrnPace pace)
{
    return mrn_pace_is_stroking(pace) ? MRN_PACE_MOVING_STROKING : MRN_PACE_MOVING;
}

/* Any frame puts off the smoothing, but one for a moving cursor does not keep the picture coarse. */
static MrnPaceStep after_frame(MrnPace pace, bool rough)
{
    switch (pace) {
    case MRN_PACE_STILL:
        return (MrnPaceStep){.next = MRN_PACE_STILL, .timer = rough ? MRN_TIMER_RESTART : MRN_TIMER_STOP};
    case MRN_PACE_REFINING:
        return (MrnPaceStep){.next = MRN_PACE_STILL, .timer = rough ? MRN_TIMER_HURRY : MRN_TIMER_STOP};
    default:
        return (MrnPaceStep){.next = pace, .timer = MRN_TIMER_ENSURE};
    }
}

MrnPaceStep mrn_pace_step(MrnPace pace, MrnPaceEvent event)
{
    bool moving = mrn_pace_is_moving(pace);
    switch (event) {
    case MRN_PACE_ON_CHANGE:
        return (MrnPaceStep){.next = pace == MRN_PACE_REFINING ? MRN_PACE_STILL : pace, .draw = true};
    case MRN_PACE_ON_MOVE:
        return (MrnPaceStep){.next = with_moving(pace), .timer = MRN_TIMER_STOP, .draw = true};
    case MRN_PACE_ON_RESIZE:
        return (MrnPaceStep){.next = with_moving(pace)};
    case MRN_PACE_ON_CAPTURE:
        return (MrnPaceStep){.next = MRN_PACE_STILL, .draw = true};
    case MRN_PACE_ON_FINE_FRAME:
    case MRN_PACE_ON_ROUGH_FRAME:
        return after_frame(pace, event == MRN_PACE_ON_ROUGH_FRAME);
    case MRN_PACE_ON_STROKE_FRAME:
        return moving ? (MrnPaceStep){.next = MRN_PACE_MOVING_STROKING, .timer = MRN_TIMER_ENSURE}
                      : (MrnPaceStep){.next = MRN_PACE_STROKING, .timer = MRN_TIMER_STOP};
    case MRN_PACE_ON_REST:
        return (MrnPaceStep){.next = moving ? MRN_PACE_STILL : MRN_PACE_REFINING, .draw = true};
    case MRN_PACE_ON_REST_IN_STROKE:
        return (MrnPaceStep){.next = MRN_PACE_STILL, .draw = moving};
    default:
        g_return_val_if_reached((MrnPaceStep){.next = pace});
    }
}
