/* The 3D view of a terrain. It moves its own camera (right and middle button, scrolling, the touchpad and,
 * when flying, W A S D Q E), draws only when something changed, and says so when there is no usable OpenGL.
 * The left button and plain pointer motion are left to its owner's controllers.
 *
 * Ground positions are metres east and south of the north-west sample, and a height. Widget positions are
 * logical pixels. Setters copy what they are given. */
#pragma once

#include "render/marks.h"
#include "terrain/pyramid.h"

#include <gtk/gtk.h>

#define MRN_TYPE_VIEWPORT (mrn_viewport_get_type())
G_DECLARE_FINAL_TYPE(MrnViewport, mrn_viewport, MRN, VIEWPORT, GtkWidget)

/* Signal "camera-changed": void (MrnViewport *). Other ground now lies under a pointer that stood still. */

/* Takes a snapshot of `ground`, which differs from the last one by `change`. Call it for every step of a
 * stroke: the tighter the rectangle, the less is redrawn. The first terrain, and one of another extent, is
 * framed. */
void mrn_viewport_set_ground(MrnViewport *self, const MrnPyramid *ground, MrnChange change);

/* The state that Compare morphs to, or NULL. */
void mrn_viewport_set_saved(MrnViewport *self, const MrnTerrain *saved);

/* Brings the whole terrain into view. */
void mrn_viewport_frame(MrnViewport *self);

/* The camera and the options, as a project keeps them; NULL without a terrain, which restoring needs too. */
char *mrn_viewport_dup_view(MrnViewport *self);
void mrn_viewport_restore_view(MrnViewport *self, const char *text);

/* The ground under a widget position. Returns FALSE over the sky. It works without OpenGL too. */
gboolean mrn_viewport_pick(MrnViewport *self, double x, double y, double ground[3]);

/* The widget position of a point. Returns FALSE if it is behind the camera. */
gboolean mrn_viewport_project(MrnViewport *self, const double ground[3], double *x, double *y);

/* Hold the ground for the length of a stroke. Picking then meets the ground as it was when the hold began,
 * so the brush does not creep, and shadows wait until it ends. */
void mrn_viewport_hold_ground(MrnViewport *self, gboolean hold);

/* NULL hides the cursor, and the mask. */
void mrn_viewport_set_cursor(MrnViewport *self, const MrnBrushCursor *cursor);
void mrn_viewport_set_mask(MrnViewport *self, const MrnMask *mask);
void mrn_viewport_set_guides(MrnViewport *self, const MrnGuide *guides, int n_guides);

/* The material, counted from 0, whose weight the "Material weight" overlay shows. */
void mrn_viewport_set_material(MrnViewport *self, int material);
