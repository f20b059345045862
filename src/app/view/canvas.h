/* The OpenGL area of a viewport. It draws as pace.h decides: drafts while the camera moves, in
 * full when it stops, and with smooth edges once all is at rest. When OpenGL fails it starts over with a new
 * context, and if that does not help it shows why in place of the picture. */
#pragma once

#include "render/renderer.h"

#include <gtk/gtk.h>

#define MRN_TYPE_CANVAS (mrn_canvas_get_type())
G_DECLARE_FINAL_TYPE(MrnCanvas, mrn_canvas, MRN, CANVAS, GtkWidget)

/* Signals:
 *   "drawn": void (MrnCanvas *), after each frame.
 *   "declined": void (MrnCanvas *, const char *why), when the scene's method has been replaced by the
 * default. */

/* What its button activates while ground cannot be read. The owner provides it. */
#define MRN_CANVAS_AGAIN_ACTION "canvas.again"

/* Both are borrowed for the canvas's life. */
void mrn_canvas_show(MrnCanvas *self, MrnScene *scene, const MrnMarks *marks);

/* Asks for a frame after a change of the scene or the marks. */
void mrn_canvas_queue_frame(MrnCanvas *self);
/* The same, for one of a run of changes that redraw the whole picture. */
void mrn_canvas_queue_draft_frame(MrnCanvas *self);

#define MRN_CANVAS_AUTOMATIC (-1)
/* An MrnQuality, or MRN_CANVAS_AUTOMATIC for the best that keeps up, as at first. */
void mrn_canvas_set_quality(MrnCanvas *self, int quality);

/* After it has given up, tries once more: other settings may need other shaders. */
void mrn_canvas_retry(MrnCanvas *self);

typedef struct {
    MrnRenderStatistics last;
    MrnQuality quality;
    double frames_per_second; /* over the last run of frames; 0 before the first */
    int64_t frames;           /* ever */
    bool at_rest;             /* nothing is left to draw */
    const char *failure;      /* why there is no picture, or NULL */
    bool lacks_ground;        /* that failure is a fault of the store (base/fault.h) */
} MrnCanvasStatus;

MrnCanvasStatus mrn_canvas_get_status(MrnCanvas *self);

/* Writes the finished picture, without marks, as a PNG file. `error` must not be NULL. */
bool mrn_canvas_save(MrnCanvas *self, const char *path, GError **error);
