/* Exports of meshes. */
#pragma once

#include "io/export-job.h"

static inline bool mrn_mesh_export_is_adaptive(const MrnExportOptions *options)
{
    return mrn_export_has(options, MRN_EXPORT_MAX_ERROR) || mrn_export_has(options, MRN_EXPORT_MAX_TRIANGLES);
}

bool mrn_mesh_export(const MrnExportJob *job, MrnProgress *progress, GError **error);
