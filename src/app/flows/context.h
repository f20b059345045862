/* All that opening, saving, exporting and recovering know of the window that they serve. */
#pragma once

#include "app/session.h"

#include <gtk/gtk.h>

typedef struct MrnFlowContext MrnFlowContext;

/* It lasts as long as its window, which closes the session when it goes. Neither a dialog nor a job calls
 * back after that. */
struct MrnFlowContext {
    GtkWidget *window; /* the parent of dialogs */
    MrnSession *session;
    /* Shows a further editor, with no terrain yet, and lends its session. */
    MrnSession *(*open_window)(const MrnFlowContext *context);
};
