/* Checking and changing what was guessed about a file, before it opens. */
#pragma once

#include "app/import/import-reading.h"

#include <gtk/gtk.h>

/* The most that a map is read with, once it is known that only a part is wanted. */
#define MRN_PREVIEW_SAMPLES ((int64_t)1 << 21)

typedef struct {
    MrnImportUse use;
    MrnImportOptions options;
    const MrnTerrain *terrain; /* as those options give it, or NULL if it has yet to be read so */
    bool unstep;
    bool stretch; /* a picture is to cover the terrain, wherever its georeference puts it */
} MrnImportChoice;

#define MRN_TYPE_IMPORT_DIALOG (mrn_import_dialog_get_type())
G_DECLARE_FINAL_TYPE(MrnImportDialog, mrn_import_dialog, MRN, IMPORT_DIALOG, GtkWindow)

/* Signal "chosen" (const MrnImportChoice *): the user accepted, and the dialog is about to close. */

/* `terrain` and `report` are what mrn_import() gave with `options`, which may be NULL, and name at most
 * further files and the size of a preview; all are copied. `terrain` is NULL if the file's layout could not
 * be told. A picture can also be laid on `ground`, the open terrain, unless that is NULL. */
MrnImportDialog *mrn_import_dialog_new(GtkWindow *parent, const char *path, const MrnImportOptions *options,
                                       const MrnTerrain *terrain, const MrnImportReport *report,
                                       const MrnTerrain *ground);

/* Whether anything was guessed or joined, much has no data, or the file could as well be weights for
 * `ground`, which may be NULL. */
bool mrn_import_dialog_is_needed(const MrnImportReport *report, const MrnTerrain *ground);
