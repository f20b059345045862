/* Bringing a terrain into a window. It is read first, in a worker; only then is the user asked about
 * unsaved work, so a file that fails costs nothing. */
#pragma once

#include "app/window.h"
#include "ops/sample.h"

/* For a new window: the file or, without one or if it fails, the sample landscape. Then it offers all work
 * that crashes left behind. */
void mrn_open_flow_start(MrnWindow *window, GFile *file);

void mrn_open_flow_choose(MrnWindow *window);
void mrn_open_flow_open_file(MrnWindow *window, GFile *file);

/* Takes a terrain that was made from `sample`. */
void mrn_open_flow_replace(MrnWindow *window, MrnTerrain *terrain, const MrnSample *sample);
