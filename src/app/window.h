/* The editor's window: one session, its view and its panels. */
#pragma once

#include "app/flows/context.h"
#include "app/tools/toolbox.h"
#include "app/view/viewport.h"

#define MRN_TYPE_WINDOW (mrn_window_get_type())
G_DECLARE_FINAL_TYPE(MrnWindow, mrn_window, MRN, WINDOW, GtkApplicationWindow)

/* It shows no terrain until its session opens one. */
MrnWindow *mrn_window_new(GtkApplication *application);

MrnSession *mrn_window_get_session(MrnWindow *self);
MrnToolbox *mrn_window_get_toolbox(MrnWindow *self);
MrnViewport *mrn_window_get_viewport(MrnWindow *self);
MrnFlowContext *mrn_window_get_flows(MrnWindow *self);
