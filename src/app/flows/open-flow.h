/* Bringing a terrain into a window. It is read first, in a worker; only then is the user asked about
 * unsaved work, so a file that fails costs nothing. */
#pragma once

#include "app/flows/context.h"
#include "ops/sample.h"

/* For a new window: the file or, without one or if it fails, the sample landscape. Then it offers all work
 * that crashes left behind. */
void mrn_open_flow_start(MrnFlowContext *context, GFile *file);

void mrn_open_flow_choose(MrnFlowContext *context);
/* The same with the import dialog, even if the file says everything. */
void mrn_open_flow_choose_part(MrnFlowContext *context);
void mrn_open_flow_choose_folder(MrnFlowContext *context);
void mrn_open_flow_open_file(MrnFlowContext *context, GFile *file);
/* Several GFile as one terrain. */
void mrn_open_flow_open_files(MrnFlowContext *context, const GSList *files);

/* Takes a terrain that was made from `sample`. */
void mrn_open_flow_replace(MrnFlowContext *context, MrnTerrain *terrain, const MrnSample *sample);
