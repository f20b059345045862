/* Asks what to export for and how, and shows what would come of it. It writes nothing itself. */
#pragma once

#include "io/export/export-options.h"
#include "terrain/terrain.h"

#include <gtk/gtk.h>

#define MRN_TYPE_EXPORT_DIALOG (mrn_export_dialog_get_type())
G_DECLARE_FINAL_TYPE(MrnExportDialog, mrn_export_dialog, MRN, EXPORT_DIALOG, GtkWindow)

/* Works on a copy of the terrain. It emits "accepted", and then closes. */
MrnExportDialog *mrn_export_dialog_new(GtkWindow *parent, const MrnTerrain *terrain);

/* Sets the controls as they were for an earlier export. */
void mrn_export_dialog_restore(MrnExportDialog *self, const char *path, const MrnExportOptions *options);

/* Stores the options and returns the format's extension, which is "" for a folder. */
const char *mrn_export_dialog_get_choice(MrnExportDialog *self, MrnExportOptions *options);

/* How many times as many cells a side the live layers are to be worked out with: a power of two from 1. */
#define MRN_MOST_REBUILDING 64
int mrn_export_dialog_get_rebuild(MrnExportDialog *self);
void mrn_export_dialog_set_rebuild(MrnExportDialog *self, int times);
