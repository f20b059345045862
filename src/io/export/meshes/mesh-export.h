/* Exports of meshes, with their textures, tiles and levels of detail. */
#pragma once

#include "io/export/export-job.h"

bool mrn_mesh_export(const MrnExportJob *job, MrnProgress *progress, GError **error);
