/* The thread that writes a journal, and finding the journals that were left behind. */
#include "io/project/journal.h"

#include "base/fault.h"
#include "io/project/journal-folder.h"
#include "io/project/state.h"
#include "terrain/layers/cache.h"

#include <pthread.h>
#include <time.h>

/* Rewriting waits for such a pause, and gives way to the next record. */
#define PAUSE_SECONDS 3

typedef struct {
    MrnTerrain *terrain;
    char *source;
    bool unsaved;
} JournalEntry;

struct MrnJournal {
    char *home;
    MrnJournalFolder folder; /* the thread's, once that runs */
    GThread *thread;
    MrnProgress writing, tidying;
    void (*notify)(void *data); /* or NULL */
    void *notify_data;

    pthread_mutex_t lock; /* for all below */
    pthread_cond_t changed;
    JournalEntry waiting;
    bool busy, stopping;
    GError *error;
};

char *mrn_journal_dup_default_home(void)
{
    return g_build_filename(g_get_user_state_dir(), "moraine", "recovery", NULL);
}

MrnJournal *mrn_journal_new(const char *home)
{
    MrnJournal *journal = g_new0(MrnJournal, 1);
    journal->home = g_strdup(home);
    pthread_mutex_init(&journal->lock, NULL);
    pthread_cond_init(&journal->changed, NULL);
    return journal;
}

void mrn_journal_set_notify(MrnJournal *journal, void (*notify)(void *data), void *data)
{
    journal->notify = notify;
    journal->notify_data = data;
}

static void announce(const MrnJournal *journal)
{
    if (journal->notify)
        journal->notify(journal->notify_data);
}

static void record_clear(JournalEntry *record)
{
    g_clear_pointer(&record->terrain, mrn_terrain_free);
    g_clear_pointer(&record->source, g_free);
}

static bool write_record(MrnJournal *journal, const JournalEntry *record, GError **error)
{
    MrnJournalFolder *folder = &journal->folder;
    /* A stroke under erosion would otherwise cost the journal a whole terrain. */
    mrn_cache_forget(record->terrain);
    /* The offer of recovery goes first when work is saved, and comes last when it is not. */
    return (folder->path || mrn_journal_folder_create(folder, journal->home, error)) &&
           (record->unsaved || mrn_journal_folder_describe(folder, record->source, false, error)) &&
           mrn_journal_folder_write(folder, record->terrain, record->source, &journal->writing, error) &&
           mrn_journal_folder_describe(folder, record->source, record->unsaved, error);
}

/* These three are called with the lock held, and let go of it while they work or wait. */
static void write_waiting(MrnJournal *journal)
{
    JournalEntry record = journal->waiting;
    journal->waiting = (JournalEntry){0};
    journal->busy = true;
    pthread_mutex_unlock(&journal->lock);
    GError *error = NULL;
    write_record(journal, &record, &error);
    record_clear(&record);
    pthread_mutex_lock(&journal->lock);
    g_clear_error(&journal->error);
    journal->error = error;
    journal->busy = false;
    announce(journal);
    pthread_cond_broadcast(&journal->changed);
}

static void tidy(MrnJournal *journal)
{
    journal->tidying.cancelled = false;
    pthread_mutex_unlock(&journal->lock);
    mrn_journal_folder_tidy(&journal->folder, &journal->tidying, NULL);
    pthread_mutex_lock(&journal->lock);
}

static bool wait_for_pause(MrnJournal *journal)
{
    struct timespec end = {time(NULL) + PAUSE_SECONDS};
    return pthread_cond_timedwait(&journal->changed, &journal->lock, &end) != 0 &&
           !journal->waiting.terrain && !journal->stopping;
}

static void *run(void *data)
{
    MrnJournal *journal = data;
    const MrnJournalFolder *folder = &journal->folder;
    mrn_parallel_set_background(true);
    pthread_mutex_lock(&journal->lock);
    for (bool untidy = false; !journal->stopping;) {
        if (journal->waiting.terrain) {
            write_waiting(journal);
            untidy = mrn_journal_folder_is_untidy(folder);
        } else if (!untidy) {
            pthread_cond_wait(&journal->changed, &journal->lock);
        } else if (wait_for_pause(journal)) {
            tidy(journal);
            untidy = false;
        }
    }
    pthread_mutex_unlock(&journal->lock);
    return NULL;
}

void mrn_journal_record(MrnJournal *journal, const MrnTerrain *terrain, const char *source, bool unsaved)
{
    pthread_mutex_lock(&journal->lock);
    record_clear(&journal->waiting);
    journal->waiting = (JournalEntry){mrn_terrain_copy(terrain), g_strdup(source), unsaved};
    mrn_progress_cancel(&journal->tidying);
    pthread_cond_broadcast(&journal->changed);
    if (!journal->thread) {
        g_clear_error(&journal->error);
        journal->thread = g_thread_try_new("journal", run, journal, &journal->error);
        if (!journal->thread)
            announce(journal);
    }
    pthread_mutex_unlock(&journal->lock);
}

void mrn_journal_flush(MrnJournal *journal)
{
    pthread_mutex_lock(&journal->lock);
    while (journal->thread && (journal->busy || journal->waiting.terrain))
        pthread_cond_wait(&journal->changed, &journal->lock);
    pthread_mutex_unlock(&journal->lock);
}

bool mrn_journal_check(MrnJournal *journal, GError **error)
{
    pthread_mutex_lock(&journal->lock);
    bool sound = !journal->error;
    if (!sound)
        g_propagate_error(error, g_error_copy(journal->error));
    pthread_mutex_unlock(&journal->lock);
    return sound;
}

static void finish(MrnJournal *journal, bool keep)
{
    if (!journal)
        return;
    pthread_mutex_lock(&journal->lock);
    journal->stopping = true;
    mrn_progress_cancel(&journal->writing);
    mrn_progress_cancel(&journal->tidying);
    pthread_cond_broadcast(&journal->changed);
    pthread_mutex_unlock(&journal->lock);
    if (journal->thread)
        g_thread_join(journal->thread);

    if (!keep)
        mrn_journal_folder_remove(&journal->folder);
    mrn_journal_folder_clear(&journal->folder);
    record_clear(&journal->waiting);
    g_clear_error(&journal->error);
    pthread_mutex_destroy(&journal->lock);
    pthread_cond_destroy(&journal->changed);
    g_free(journal->home);
    g_free(journal);
}

void mrn_journal_free(MrnJournal *journal)
{
    finish(journal, true);
}

void mrn_journal_discard(MrnJournal *journal)
{
    finish(journal, false);
}

static int newest_first(const void *a, const void *b)
{
    int64_t first = mrn_journal_get_time(*(MrnJournal *const *)a),
            second = mrn_journal_get_time(*(MrnJournal *const *)b);
    return (first < second) - (first > second);
}

GPtrArray *mrn_journal_claim_abandoned(const char *home)
{
    GPtrArray *journals = g_ptr_array_new_with_free_func((GDestroyNotify)mrn_journal_free);
    g_autoptr(GDir) entries = g_dir_open(home, 0, NULL);
    for (const char *name = NULL; entries && (name = g_dir_read_name(entries));) {
        g_autofree char *path = g_build_filename(home, name, NULL);
        MrnJournal *journal = mrn_journal_new(home);
        if (mrn_journal_folder_claim(&journal->folder, path) && journal->folder.unsaved)
            g_ptr_array_add(journals, journal);
        else
            mrn_journal_discard(journal);
    }
    g_ptr_array_sort(journals, newest_first);
    return journals;
}

const char *mrn_journal_get_source(const MrnJournal *journal)
{
    return journal->folder.source;
}

int64_t mrn_journal_get_time(const MrnJournal *journal)
{
    return journal->folder.time;
}

MrnTerrain *mrn_journal_load(const MrnJournal *journal, MrnProgress *progress, GError **error)
{
    g_autofree char *path = g_build_filename(journal->folder.path, "states", NULL);
    g_autoptr(MrnTerrain) terrain = mrn_state_load(path, MRN_HOME_JOURNAL, NULL, progress, error);
    MrnFaultMark mark = mrn_fault_mark();
    if (terrain)
        mrn_cache_restore(terrain, NULL);
    return terrain && mrn_fault_check(mark, error) ? g_steal_pointer(&terrain) : NULL;
}
