/* A hillshaded picture of what a file would open as, above a histogram of its heights. */
#pragma once

#include "terrain/terrain.h"

#include <gtk/gtk.h>

/* How the heights that were read are to be shown, without reading them again. */
typedef struct {
    double scale, offset; /* metres = scale * height + offset */
    double spacing_x, spacing_y;
    bool flip_y;
} MrnImportAdjustment;

#define MRN_TYPE_IMPORT_PREVIEW (mrn_import_preview_get_type())
G_DECLARE_FINAL_TYPE(MrnImportPreview, mrn_import_preview, MRN, IMPORT_PREVIEW, GtkWidget)

/* Signal "selected" (const double box[4]): the user drew or moved a rectangle, or with NULL took it away. It
 * is west, north, east and south, as fractions of the picture. */

/* Keeps a thinned copy of the heights; NULL empties the preview. They show once they are adjusted. */
void mrn_import_preview_set_terrain(MrnImportPreview *self, const MrnTerrain *terrain);
void mrn_import_preview_adjust(MrnImportPreview *self, MrnImportAdjustment adjustment);

/* Shows an RGBA grid with no histogram, `aspect` times as wide as high. */
void mrn_import_preview_set_picture(MrnImportPreview *self, const MrnGrid *picture, double aspect,
                                    bool has_opacity);

/* Whether a rectangle may be dragged, and the one to show with its label; `box` may be NULL. */
void mrn_import_preview_set_selection(MrnImportPreview *self, bool is_selectable, const double *box,
                                      const char *label);

/* What is shown, or NULL. */
GdkTexture *mrn_import_preview_get_texture(MrnImportPreview *self);
