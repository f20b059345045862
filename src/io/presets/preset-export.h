/* Writing a preset's folder: its pictures, its script and its instructions. */
#pragma once

#include "io/export/export-job.h"

bool mrn_preset_export(const MrnExportJob *job, MrnProgress *progress, GError **error);
