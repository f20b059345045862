/* The picture and the words with which the Export dialog shows what it would write. */
#pragma once

#include "io/export/export-summary.h"

#include <cairo.h>

/* The ground from above, with the mesh's wireframe and the edges of tiles; `side` pixels along its longer
 * side. Any thread may call this. */
cairo_surface_t *mrn_export_preview_draw(const MrnExportSummary *summary, const MrnTerrain *terrain,
                                         int side);

char *mrn_export_preview_dup_headline(const MrnExportSummary *summary);
/* `printed` says that the model's size is in millimetres. */
char *mrn_export_preview_dup_details(const MrnExportSummary *summary, const MrnTerrain *terrain,
                                     bool printed);

/* A note or an error as a sentence of its own. */
char *mrn_export_dup_sentence(const char *note);
