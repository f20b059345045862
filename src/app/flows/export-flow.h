/* Exporting from the window, on a snapshot, while editing goes on. */
#pragma once

#include "app/window.h"

void mrn_export_flow_start(MrnWindow *window);
