#include "io/project/journal-folder.h"

#include "io/files/output.h"
#include "io/project/state.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define SIGNATURE "\x89MRJ\r\n\x1a\n"
#define CREATE_ATTEMPTS 8

/* Also fails for a folder that another process has just removed. */
static bool lock(MrnJournalFolder *folder, const char *path)
{
    int descriptor = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    if (flock(descriptor, LOCK_EX | LOCK_NB) != 0 || access(path, F_OK) != 0) {
        close(descriptor);
        return false;
    }
    folder->lock = descriptor;
    folder->path = g_strdup(path);
    return true;
}

bool mrn_journal_folder_create(MrnJournalFolder *folder, const char *home, GError **error)
{
    if (g_mkdir_with_parents(home, 0700) != 0)
        return mrn_fail_with_errno(error, home);
    /* Until it is locked, a process that is starting may take it for litter. */
    for (int attempt = 0; attempt < CREATE_ATTEMPTS; attempt++) {
        g_autofree char *path = g_build_filename(home, "XXXXXX", NULL);
        if (!g_mkdtemp(path))
            break;
        if (lock(folder, path)) {
            int parent = open(home, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
            fsync(parent);
            close(parent);
            return true;
        }
        rmdir(path);
    }
    return mrn_fail_with_errno(error, home);
}

bool mrn_journal_folder_claim(MrnJournalFolder *folder, const char *path)
{
    if (!lock(folder, path))
        return false;
    g_autofree char *about = g_build_filename(path, "about", NULL);
    struct stat status;
    folder->unsaved =
        fstatat(folder->lock, "states", &status, 0) == 0 && faccessat(folder->lock, "about", F_OK, 0) == 0;
    folder->time = folder->unsaved ? status.st_mtime : 0;
    if (g_file_get_contents(about, &folder->source, NULL, NULL) && !*folder->source)
        g_clear_pointer(&folder->source, g_free);
    return true;
}

void mrn_journal_folder_remove(const MrnJournalFolder *folder)
{
    if (!folder->path)
        return;
    unlinkat(folder->lock, "about", 0);
    g_autoptr(GDir) entries = g_dir_open(folder->path, 0, NULL);
    for (const char *name = NULL; entries && (name = g_dir_read_name(entries));)
        unlinkat(folder->lock, name, 0);
    rmdir(folder->path);
}

void mrn_journal_folder_clear(MrnJournalFolder *folder)
{
    if (folder->path)
        close(folder->lock);
    g_free(folder->path);
    g_free(folder->source);
    mrn_terrain_free(folder->written);
}

static void remember(MrnJournalFolder *folder, const MrnTerrain *terrain)
{
    MrnTerrain *copy = terrain ? mrn_terrain_copy(terrain) : NULL;
    mrn_terrain_free(folder->written);
    folder->written = copy;
}

bool mrn_journal_folder_rewrite(MrnJournalFolder *folder, const MrnTerrain *terrain, MrnProgress *progress,
                                GError **error)
{
    g_autofree char *path = g_build_filename(folder->path, "states", NULL);
    MrnRecordWriter writer = {0};
    if (!mrn_state_save(path, SIGNATURE, terrain, &writer, progress, error))
        return false;
    folder->writer = writer;
    folder->whole_size = writer.size;
    remember(folder, terrain);
    return true;
}

static bool write_to_file(void *file, const void *bytes, size_t size, GError **error)
{
    return fwrite(bytes, 1, size, file) == size || mrn_fail(error, MRN_ERROR_IO, "%s", g_strerror(errno));
}

bool mrn_journal_folder_append(MrnJournalFolder *folder, const MrnTerrain *terrain, MrnProgress *progress,
                               GError **error)
{
    g_autofree char *path = g_build_filename(folder->path, "states", NULL);
    FILE *file = fopen(path, "r+be");
    if (!file) {
        remember(folder, NULL);
        return mrn_fail_with_errno(error, path);
    }
    /* It writes over the torn end of an append that failed. */
    MrnRecordWriter writer = {write_to_file, file, folder->writer.checksum, folder->writer.size};
    bool done = (fseeko(file, (off_t)writer.size, SEEK_SET) == 0 || mrn_fail_with_errno(error, path)) &&
                mrn_state_write(&writer, terrain, folder->written, progress, error) &&
                ((fflush(file) == 0 && fdatasync(fileno(file)) == 0) || mrn_fail_with_errno(error, path));
    fclose(file);
    if (done) {
        folder->writer = writer;
        remember(folder, terrain);
    }
    return done;
}

bool mrn_journal_folder_describe(MrnJournalFolder *folder, const char *source, bool unsaved, GError **error)
{
    if (unsaved == folder->unsaved && g_strcmp0(source, folder->source) == 0)
        return true;
    g_autofree char *path = g_build_filename(folder->path, "about", NULL);
    if (!unsaved)
        unlink(path);
    else if (!mrn_output_replace(path, source ? source : "", source ? strlen(source) : 0, error))
        return false;
    g_free(folder->source);
    folder->source = g_strdup(source);
    folder->unsaved = unsaved;
    return true;
}

MrnTerrain *mrn_journal_read_states(FILE *file, MrnProgress *progress, GError **error)
{
    MrnRecordReader reader = {file};
    if (!mrn_record_read_start(&reader, SIGNATURE, error))
        return NULL;
    g_autoptr(MrnTerrain) last = NULL;
    g_autoptr(GError) end = NULL;
    while (!end) {
        MrnTerrain *next = mrn_state_read(&reader, last, progress, &end);
        if (next) {
            mrn_terrain_free(last);
            last = next;
        }
    }
    /* Damage marks where writing stopped. Anything else, such as too little memory, hides later work. */
    if (!last || !g_error_matches(end, MRN_ERROR, MRN_ERROR_DAMAGED)) {
        g_propagate_error(error, g_steal_pointer(&end));
        return NULL;
    }
    return mrn_state_compose(last, error) ? g_steal_pointer(&last) : NULL;
}
