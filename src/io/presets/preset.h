/* Folders that a game engine imports as they are. */
#pragma once

#include "io/export/export-job.h"

/* The samples that the engine gets, and their division into tiles. */
MrnTiling mrn_preset_choose_size(const MrnTerrain *terrain, const MrnExportOptions *options);

void mrn_preset_note_resampling(const MrnExportJob *job, const MrnTiling *size);

bool mrn_preset_export(const MrnExportJob *job, MrnProgress *progress, GError **error);
