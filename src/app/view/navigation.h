/* Moving the camera with the pointer, the touchpad and the keyboard. */
#pragma once

#include "app/view/context.h"

/* Adds the controllers to the view's widget. `view` must last as long as that. */
void mrn_navigation_attach(const MrnViewContext *view);
