/* What an export would write, and a look at it, without writing anything. */
#pragma once

#include "io/export/export-options.h"
#include "terrain/terrain.h"

typedef struct {
    int across, down;  /* tiles */
    int width, height; /* pixels of the first tile's picture; 0 for a mesh */
    uint64_t bytes;    /* an estimate, without textures; 0 where compression makes it unknown */
    bool is_lines;     /* the picture only shows where they run */
    char *contents;    /* of a preset: what its folder holds, in words; else NULL */
    GPtrArray *notes;

    /* Of a mesh, at its finest level and over all tiles. */
    uint64_t triangles;
    int texture_size; /* pixels along the longer side, or 0 */
    double error;     /* metres; negative for a regular grid */
    double size[3];   /* west to east, north to south and upward, in the file's units */

    /* The samples that the preview shows: all, or as many around the centre as leave triangles legible. */
    MrnRect window;
    GArray *corners;  /* three MrnVertex for each triangle of the ground, or NULL */
    uint8_t *picture; /* RGB, or NULL */
    int picture_width, picture_height;
} MrnExportSummary;

/* Fails as the export itself would, but for faults in writing. Only the extension of `path` counts. */
MrnExportSummary *mrn_export_summarize(const MrnTerrain *terrain, const char *path,
                                       const MrnExportOptions *options, MrnProgress *progress,
                                       GError **error);
void mrn_export_summary_free(MrnExportSummary *summary);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnExportSummary, mrn_export_summary_free)
