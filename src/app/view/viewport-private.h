/* What a viewport's menu and its tests know of it. */
#pragma once

#include "app/view/canvas.h"
#include "app/view/viewport.h"

/* Signal "options-changed": void (MrnViewport *). The viewport has changed the scene's settings itself. */

MrnScene *mrn_viewport_get_scene(MrnViewport *self);
MrnCanvas *mrn_viewport_get_canvas(MrnViewport *self);
MrnViewExtras *mrn_viewport_get_extras(MrnViewport *self);

/* Call these after changing the scene's camera; and its settings or the extras. */
void mrn_viewport_camera_moved(MrnViewport *self);
void mrn_viewport_apply_options(MrnViewport *self);
