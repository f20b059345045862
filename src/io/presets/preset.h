/* The programs that Moraine writes whole folders for. Each is described by one file in targets/, and listed
 * in preset.c; the options, the help and the Export dialog follow from that. */
#pragma once

#include "base/error.h"

#include <json-glib/json-glib.h>

typedef struct MrnPresetFolder MrnPresetFolder;

typedef struct {
    const char *name;  /* for --preset */
    const char *label; /* as its makers spell it */
    const char *hint;  /* for the dialog, not yet translated */
    bool in_metres;    /* its heights are floats, and have no black and white */
    bool takes_tiles;
    bool square_cells;

    /* Sets the folder's `width`, `height` and `tiling`, or says what size would do. */
    bool (*lay_out)(MrnPresetFolder *folder, GError **error);
    /* Adds the pictures, and notes what the program cannot take as it is. It writes nothing yet. */
    void (*fill)(MrnPresetFolder *folder);
    /* The steps of import.txt, in English like the names of the fields that they quote. */
    void (*describe)(GString *text, const MrnPresetFolder *folder);
    /* Further members of import.json; may be NULL. */
    void (*add_members)(JsonObject *object, const MrnPresetFolder *folder);
    /* Where in the folder the file of that name in scripts/ goes; may be NULL. */
    const char *script;
} MrnPreset;

int mrn_preset_count(void);
const MrnPreset *mrn_preset_get(int index);
