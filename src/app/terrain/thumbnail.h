/* A small map of a landscape that has yet to be made. */
#pragma once

#include "ops/sample.h"

#include <gtk/gtk.h>

/* Seen from above and lit from the north-west, `side` pixels along its longer side. Any thread may call it.
 */
GdkTexture *mrn_thumbnail_new(const MrnSample *sample, int side, MrnProgress *progress, GError **error);
