/* Using a brush with the pointer. */
#pragma once

#include "app/tools/handles.h"
#include "app/tools/pointer.h"
#include "app/tools/toolbox.h"
#include "app/view/viewport.h"

/* All zeros but the first four fields at the start. */
typedef struct {
    MrnToolbox *toolbox;
    MrnViewport *viewport;
    void (*redraw)(void *owner); /* asks for mrn_brush_tool_draw(), once the cursor has a new picture */
    void *owner;

    bool waiting_for_ground; /* the button went down over the sky */
    MrnOperation *operation; /* while the button is down */
    double start[3];
    char *key;           /* of a ramp or a stamp being placed */
    double moved_to[2];  /* where the pointer last really moved */
    gint64 rested_until; /* monotonic time */
    guint rest_timer;
    bool holds_ground; /* until the last stroke has been drawn to its end */

    GBytes *image; /* for the cursor */
    char *image_key;
    bool drawing_image;
} MrnBrushTool;

void mrn_brush_tool_clear(MrnBrushTool *tool);

void mrn_brush_tool_press(MrnBrushTool *tool, const MrnPointer *pointer);
void mrn_brush_tool_drag(MrnBrushTool *tool, const MrnPointer *pointer);
void mrn_brush_tool_release(MrnBrushTool *tool);
void mrn_brush_tool_cancel(MrnBrushTool *tool);
/* Call it when the session has settled. */
void mrn_brush_tool_catch_up(MrnBrushTool *tool);

/* Shows the cursor and the guides. */
/* With the handles of the marked layer, which come before the brush. */
void mrn_brush_tool_draw(MrnBrushTool *tool, const MrnPointer *pointer, const MrnHandles *handles);
