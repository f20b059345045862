/* Exporting from the window, on a snapshot, while editing goes on. */
#pragma once

#include "app/flows/context.h"

void mrn_export_flow_start(MrnFlowContext *context);

/* Repeats the project's last export, or starts afresh if it has none. */
void mrn_export_flow_repeat(MrnFlowContext *context);
