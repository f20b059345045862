/* What an import found out about a file, and what it had to guess. */
#pragma once

#include "io/import/import-options.h"

/* What neither the file nor the options said. */
typedef enum {
    MRN_GUESSED_RANGE = 1 << 0,
    MRN_GUESSED_SPACING = 1 << 1,
    MRN_GUESSED_CHANNEL = 1 << 2, /* a picture in colour was read as luminance */
    MRN_GUESSED_LAYOUT = 1 << 3,  /* of a headerless file */
    MRN_GUESSED_TILES = 1 << 4,   /* it is one of a set of tiles, and was opened alone */
    MRN_GUESSED_UNIT = 1 << 5,    /* a map in feet does not say what its heights are in */
    MRN_GUESSED_BAND = 1 << 6,    /* the first of several was read */
    MRN_GUESSED_PART = 1 << 7,    /* the map is large, and only a preview of it was read */
} MrnGuesses;

/* What was found in a file. All zeros is an empty one. */
typedef struct {
    const char *format; /* a static name, such as "png" or "moraine" */
    int64_t voids;      /* samples that had no data */
    GPtrArray *notes;   /* sentences for a person: all that was guessed or mended */

    MrnGuesses guessed;
    bool holds_heights;  /* the samples are metres, which a range does not rescale */
    bool may_be_weights; /* though on a map, they are bytes, or floats from 0 to 1 */
    bool is_gridded;     /* from points or triangles, so that the spacing decides the number of samples */
    bool is_float;
    int levels; /* from black to white in an integer picture, else 0 */
    bool has_color, has_alpha;
    MrnChannel channel, suggested_channel;
    char **bands;                /* their names, empty where they have none; NULL unless there is a choice */
    int band;                    /* the one that was read, from 1; or 0 for the colours of a picture */
    MrnRawLayout raw;            /* all zeros unless the file is headerless */
    int tile_columns, tile_rows; /* of the set that its name puts the file in, else 0 */
    int tiles;                   /* that were joined by their georeference, else 0 */
    int whole_width, whole_height; /* of a map within its bounds, else 0 */
    int step;                      /* of those samples, every this many were read */
    bool is_placed;                /* a picture was laid on the terrain by its georeference */
} MrnImportReport;

void mrn_import_report_clear(MrnImportReport *report);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnImportReport, mrn_import_report_clear)

/* Adds a sentence to the report, unless it is there already. */
void mrn_import_note(MrnImportReport *report, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Adds what was found in one of the files of a terrain. */
void mrn_import_report_merge(MrnImportReport *report, const MrnImportReport *part);
