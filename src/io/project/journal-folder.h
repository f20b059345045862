/* A journal's folder on disk: its lock and its files. One thread at a time may use it. */
#pragma once

#include "io/project/container.h"
#include "terrain/terrain.h"

typedef struct {
    char *path;
    int lock; /* the open folder, once there is a path */
    char *source;
    bool unsaved;
    int64_t time;
    MrnContainer *states; /* NULL before the first write */
    MrnTerrain *written;  /* its present state */
    uint64_t tile_bytes;  /* that this state takes in it */
    MrnContainer *base;   /* the large project that the work belongs to, or NULL */
    bool linked;     /* the folder has a hard link to the base, which keeps it whatever happens to its name */
    bool standalone; /* `states` does without the base */
} MrnJournalFolder;

bool mrn_journal_folder_create(MrnJournalFolder *folder, const char *home, GError **error);
/* Locks an existing folder and reads what it is about. Fails if another process holds it. */
bool mrn_journal_folder_claim(MrnJournalFolder *folder, const char *path);
void mrn_journal_folder_remove(const MrnJournalFolder *folder);
void mrn_journal_folder_clear(MrnJournalFolder *folder);

/* Makes `terrain` the state in `states`, or fails and leaves the one before. */
bool mrn_journal_folder_write(MrnJournalFolder *folder, const MrnTerrain *terrain, const char *source,
                              MrnProgress *progress, GError **error);
bool mrn_journal_folder_describe(MrnJournalFolder *folder, const char *source, bool unsaved, GError **error);

/* Whether `states` is mostly waste, or depends on a project that could go away. Tidying writes it anew. */
bool mrn_journal_folder_is_untidy(const MrnJournalFolder *folder);
bool mrn_journal_folder_tidy(MrnJournalFolder *folder, MrnProgress *progress, GError **error);
