/* Laying and reshaping roads and rivers with the pointer. */
#pragma once

#include "app/tools/pointer.h"
#include "app/tools/toolbox.h"
#include "app/view/viewport.h"

/* All zeros but the first two fields at the start. */
typedef struct {
    MrnToolbox *toolbox;
    MrnViewport *viewport;

    bool has_first; /* the first point of a spline that has no second yet */
    double first[3];
    char *drag_key; /* while the button is down on a point */
    double pressed_x, pressed_y;
    bool dragging;
    GQueue waiting; /* presses, drags and releases that need the outcome of an unfinished edit */
} MrnSplineTool;

void mrn_spline_tool_clear(MrnSplineTool *tool);

void mrn_spline_tool_press(MrnSplineTool *tool, const MrnPointer *pointer);
void mrn_spline_tool_drag(MrnSplineTool *tool, const MrnPointer *pointer);
void mrn_spline_tool_release(MrnSplineTool *tool);
/* Acts on the input that had to wait. Call it when the session has settled. */
void mrn_spline_tool_catch_up(MrnSplineTool *tool);
/* Releases, and drops the first point and the input that is waiting. */
void mrn_spline_tool_forget(MrnSplineTool *tool);
/* Takes back the drag, or else lets go of the spline. */
void mrn_spline_tool_cancel(MrnSplineTool *tool);

void mrn_spline_tool_draw(MrnSplineTool *tool, const MrnPointer *pointer);
