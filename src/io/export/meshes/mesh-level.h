/* The meshes that an export's options ask for, at one level of detail. */
#pragma once

#include "io/export/export-job.h"
#include "io/export/meshes/mesh-file.h"
#include "mesh/adaptive.h"

typedef struct {
    const MrnExportJob *job;
    MrnTiling tiling;
    int step;
    MrnAdaptive *adaptive; /* NULL for a regular grid */
    MrnMeshFile file;      /* what the files of all tiles share */
} MrnMeshLevel;

static inline bool mrn_mesh_options_are_adaptive(const MrnExportOptions *options)
{
    return mrn_export_has(options, MRN_EXPORT_MAX_ERROR) || mrn_export_has(options, MRN_EXPORT_MAX_TRIANGLES);
}

/* Each level after 0 has twice the step or the error of the one before, or a quarter of its triangles.
 * Clear `level` even if this fails. */
bool mrn_mesh_level_init(MrnMeshLevel *level, const MrnExportJob *job, const MrnTiling *tiling, int index,
                         MrnProgress *progress, GError **error);
void mrn_mesh_level_clear(MrnMeshLevel *level);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnMeshLevel, mrn_mesh_level_clear)

/* With its holes cut and its base added. Fails if the format cannot hold it. */
MrnMesh *mrn_mesh_level_take(MrnMeshLevel *level, int tile, GError **error);

/* The pixels along the longer side of a tile's textures, or 0 for none. */
int mrn_mesh_level_get_texture_size(const MrnMeshLevel *level);
