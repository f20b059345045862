/* Passes the left button, the pen and the tools' keys from a viewport to the tool in hand.
 *
 * Signal "hovered" (const double ground[3]): the ground under the pointer, or NULL. */
#pragma once

#include "app/tools/toolbox.h"
#include "app/view/viewport.h"

#define MRN_TYPE_TOOL_INPUT (mrn_tool_input_get_type())
G_DECLARE_FINAL_TYPE(MrnToolInput, mrn_tool_input, MRN, TOOL_INPUT, GObject)

/* `window` is watched for modifier keys. Drop the result before the viewport. */
MrnToolInput *mrn_tool_input_new(MrnToolbox *toolbox, MrnViewport *viewport, GtkWidget *window);
