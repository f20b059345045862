/* Choosing the part of a map that is to be opened, by a rectangle on the preview or by its coordinates. */
#pragma once

#include "app/import/import-preview.h"
#include "io/import/report.h"

#define MRN_TYPE_IMPORT_PART (mrn_import_part_get_type())
G_DECLARE_FINAL_TYPE(MrnImportPart, mrn_import_part, MRN, IMPORT_PART, GtkBox)

/* Signal "changed": the user chose another part.
 * Signal "zoomed": the preview is to be read again, within the bounds that mrn_import_part_get_view() gives.
 */

typedef struct {
    int width, height;           /* samples */
    double spacing_x, spacing_y; /* metres, at its centre */
    bool has_bounds;             /* or else it is the whole */
    double bounds[4];
} MrnChosenPart;

/* The preview must outlive the part. */
void mrn_import_part_attach(MrnImportPart *self, MrnImportPreview *preview);

/* For a terrain that was read within the view, perhaps thinned out. A part stays chosen while it is on the
 * map. */
void mrn_import_part_set_map(MrnImportPart *self, const MrnTerrain *terrain, const MrnImportReport *report);
/* In place of the map's own, unless it is 0. */
void mrn_import_part_set_spacing(MrnImportPart *self, double spacing_x, double spacing_y);

MrnChosenPart mrn_import_part_get(MrnImportPart *self);
/* False for the whole map. */
bool mrn_import_part_get_view(MrnImportPart *self, double bounds[4]);
/* False while what was typed is not a part of the map. */
bool mrn_import_part_is_understood(MrnImportPart *self);
/* Its size on the ground, such as "12.5 × 8 km". */
char *mrn_import_part_dup_extent(MrnImportPart *self);
