/* Keeping unsaved work on disk, and getting it back after a crash.
 *
 * A journal is a folder of its own, locked for as long as a process holds it. In it, `states` is a project
 * to which each step adds what it changed, and `about` exists while there is unsaved work. Tiles that a large
 * project already holds are not copied. */
#pragma once

#include "terrain/terrain.h"

typedef struct MrnJournal MrnJournal;

/* $XDG_STATE_HOME/moraine/recovery */
char *mrn_journal_dup_default_home(void);

/* A new journal under `home`. Nothing is written until the first record. */
MrnJournal *mrn_journal_new(const char *home);

/* Stops writing and leaves the journal on disk, as a crash would. */
void mrn_journal_free(MrnJournal *journal);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnJournal, mrn_journal_free)
/* Frees it and removes it from the disk. */
void mrn_journal_discard(MrnJournal *journal);

/* Returns at once: a thread of the journal's own writes a snapshot, and skips those that a newer one has
 * overtaken. `source` is the absolute path of the file that the work belongs to, or NULL. */
void mrn_journal_record(MrnJournal *journal, const MrnTerrain *terrain, const char *source, bool unsaved);

/* `notify` is called after each record has been written or has failed, from any thread and with the journal's
 * lock held: it may only wake another thread, which then asks mrn_journal_check(). Set it before recording.
 */
void mrn_journal_set_notify(MrnJournal *journal, void (*notify)(void *data), void *data);

/* Waits until the last record is on disk, or has failed. */
void mrn_journal_flush(MrnJournal *journal);
/* Fails if the last write did. The next record tries again. */
bool mrn_journal_check(MrnJournal *journal, GError **error);

/* The journals with unsaved work that no process holds, newest first, each now locked. Those without
 * unsaved work are removed. Recording into one replaces its contents only once that is safe. */
GPtrArray *mrn_journal_claim_abandoned(const char *home);

/* Of a claimed journal: its file or NULL, and the time of its last record in seconds since 1970. */
const char *mrn_journal_get_source(const MrnJournal *journal);
int64_t mrn_journal_get_time(const MrnJournal *journal);
/* The last state that was committed. */
MrnTerrain *mrn_journal_load(const MrnJournal *journal, MrnProgress *progress, GError **error);
