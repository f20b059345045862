/* The programs that Moraine writes whole folders for. Each is described by one file in targets/, and named
 * once in meson.build; the options, the help, the manual's table and the dialogs follow from that. */
#pragma once

#include "io/presets/steps.h"

#include <json-glib/json-glib.h>

typedef struct MrnPresetFolder MrnPresetFolder;

/* A new terrain that the program takes as it is. */
typedef struct {
    int side; /* samples, or 0 if there is no such terrain */
    double spacing;
    double range_min, range_max;
} MrnPresetStart;

typedef struct {
    const char *name;  /* for --preset */
    const char *label; /* as its makers spell it */
    const char *hint;  /* for the dialog and the help, not yet translated */
    const char *sides; /* for the manual: the sizes that it takes */
    MrnPresetStart start;

    bool own_range; /* black and white are the lowest and highest ground, or its heights are floats */
    bool takes_tiles;
    bool takes_holes;
    bool square_cells;
    bool fixed_map; /* the game decides how wide the map is; see fixed-map.h */
    bool on_earth;  /* the files keep the georeference */

    /* Sets the folder's `width`, `height` and `tiling`, or says what size would do. */
    bool (*lay_out)(MrnPresetFolder *folder, GError **error);
    /* Sets the folder's `min` and `max` unless --output-range does; NULL for the terrain's range. */
    void (*choose_range)(MrnPresetFolder *folder);
    /* Adds the files, and notes what the program cannot take as it is. It writes nothing yet. */
    void (*fill)(MrnPresetFolder *folder);
    /* The steps of import.txt and of the window. */
    void (*describe)(MrnSteps *steps, const MrnPresetFolder *folder);
    /* Further members of import.json; may be NULL. */
    void (*add_members)(JsonObject *object, const MrnPresetFolder *folder);
    /* Where in the folder the file of that name in scripts/ goes; may be NULL. */
    const char *script;
} MrnPreset;

int mrn_preset_count(void);
const MrnPreset *mrn_preset_get(int index);
