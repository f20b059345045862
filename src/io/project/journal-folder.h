/* A journal's folder on disk: its lock and its two files. One thread at a time may use it. */
#pragma once

#include "io/project/record.h"
#include "terrain/terrain.h"

typedef struct {
    char *path;
    int lock; /* the open folder, once there is a path */
    char *source;
    bool unsaved;
    int64_t time;
    MrnRecordWriter writer; /* where `states` ends */
    uint64_t whole_size;    /* of its first state */
    MrnTerrain *written;    /* its last state; NULL if it cannot be appended to */
} MrnJournalFolder;

bool mrn_journal_folder_create(MrnJournalFolder *folder, const char *home, GError **error);
/* Locks an existing folder and reads what it is about. Fails if another process holds it. */
bool mrn_journal_folder_claim(MrnJournalFolder *folder, const char *path);
void mrn_journal_folder_remove(const MrnJournalFolder *folder);
void mrn_journal_folder_clear(MrnJournalFolder *folder);

/* Replaces `states` by one whole state. On failure the old file stays. */
bool mrn_journal_folder_rewrite(MrnJournalFolder *folder, const MrnTerrain *terrain, MrnProgress *progress,
                                GError **error);
bool mrn_journal_folder_append(MrnJournalFolder *folder, const MrnTerrain *terrain, MrnProgress *progress,
                               GError **error);
bool mrn_journal_folder_describe(MrnJournalFolder *folder, const char *source, bool unsaved, GError **error);

/* The last whole state of a `states` file. Errors do not name it. */
MrnTerrain *mrn_journal_read_states(FILE *file, MrnProgress *progress, GError **error);
