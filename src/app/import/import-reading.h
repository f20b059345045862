/* One reading of a file for the import dialog, in a worker, and the words for what it found. */
#pragma once

#include "app/job.h"
#include "io/import/import.h"

typedef enum {
    MRN_IMPORT_AS_TERRAIN,
    MRN_IMPORT_AS_COLOR_MAP, /* of the terrain that is open */
    MRN_IMPORT_AS_WEIGHTS,
} MrnImportUse;

/* It owns all that it holds. */
typedef struct {
    char *path;
    MrnImportUse use;
    MrnImportOptions options;
    MrnTerrain *ground; /* to place a picture on, or NULL */
    /* The result: one of the two. */
    MrnTerrain *terrain;
    MrnGrid *picture;
    MrnImportReport report;
} MrnImportReading;

/* Its data is an MrnImportReading. */
extern const MrnJobType mrn_import_reading_job;

/* Names the files that are to be laid on the terrain, with any notes. */
char *mrn_import_reading_describe_pictures(const MrnImportReading *reading);

/* The notes that are not about an option, as one text. */
char *mrn_import_dup_notes(const MrnImportReport *report);
