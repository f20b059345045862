/* The saved brush presets, and an entry to save the brush in hand as one. */
#pragma once

#include "app/tools/toolbox.h"

#include <gtk/gtk.h>

#define MRN_TYPE_PRESET_LIST (mrn_preset_list_get_type())
G_DECLARE_FINAL_TYPE(MrnPresetList, mrn_preset_list, MRN, PRESET_LIST, GtkBox)

/* The toolbox must outlive the widget. */
void mrn_preset_list_connect(MrnPresetList *self, MrnToolbox *toolbox);
