#include "io/project/journal-folder.h"

#include "io/files/output.h"
#include "io/project/state.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define LINK_PREFIX "base-"
/* Waste may come to the size of the present state and this much before the file is written anew. */
#define SLACK_BYTES ((uint64_t)64 << 20)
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

static void forget_base(MrnJournalFolder *folder)
{
    if (folder->linked)
        folder->base->own_links--;
    g_clear_pointer(&folder->base, mrn_container_unref);
    folder->linked = false;
}

void mrn_journal_folder_clear(MrnJournalFolder *folder)
{
    if (folder->path)
        close(folder->lock);
    g_free(folder->path);
    g_free(folder->source);
    mrn_terrain_free(folder->written);
    mrn_container_unref(folder->states);
    forget_base(folder);
}

static char *dup_link_name(const MrnContainer *base)
{
    return g_strdup_printf(LINK_PREFIX "%llu", (unsigned long long)base->inode);
}

/* The link is on disk before a state that needs it, since committing that syncs the folder. */
static bool link_to(const MrnJournalFolder *folder, const MrnContainer *base, const char *source)
{
    g_autofree char *name = dup_link_name(base);
    struct stat status;
    return (linkat(AT_FDCWD, source, folder->lock, name, AT_SYMLINK_FOLLOW) == 0 || errno == EEXIST) &&
           fstatat(folder->lock, name, &status, 0) == 0 && status.st_dev == base->device &&
           status.st_ino == base->inode;
}

static void remove_other_links(const MrnJournalFolder *folder)
{
    g_autofree char *needed = folder->linked ? dup_link_name(folder->base) : NULL;
    g_autoptr(GDir) entries = g_dir_open(folder->path, 0, NULL);
    for (const char *name = NULL; entries && (name = g_dir_read_name(entries));)
        if (g_str_has_prefix(name, LINK_PREFIX) && g_strcmp0(name, needed) != 0)
            unlinkat(folder->lock, name, 0);
}

static bool write_states(MrnJournalFolder *folder, const MrnTerrain *terrain, MrnStateTarget target,
                         MrnProgress *progress, GError **error)
{
    g_autofree char *path = g_build_filename(folder->path, "states", NULL);
    target.kind = MRN_HOME_JOURNAL;
    target.path = path;
    MrnContainer *states = mrn_state_write(terrain, &target, progress, error);
    if (!states)
        return false;
    MrnTerrain *written = mrn_terrain_copy(terrain);
    mrn_container_unref(folder->states);
    mrn_terrain_free(folder->written);
    folder->states = states;
    folder->written = written;
    folder->tile_bytes = target.tile_bytes;
    folder->standalone = !target.base;
    return true;
}

static MrnContainer *find_base(const char *source)
{
    g_autoptr(MrnContainer) base = source ? mrn_container_find(source) : NULL;
    return base && base->kind == MRN_HOME_PROJECT && mrn_container_get_size(base) >= MRN_SMALL_FILE_BYTES
               ? g_steal_pointer(&base)
               : NULL;
}

bool mrn_journal_folder_write(MrnJournalFolder *folder, const MrnTerrain *terrain, const char *source,
                              MrnProgress *progress, GError **error)
{
    g_autoptr(MrnContainer) base = find_base(source);
    bool same = folder->states && base == folder->base;
    bool linked = base && (same ? folder->linked : link_to(folder, base, source));
    g_autofree char *name = linked ? dup_link_name(base) : NULL;
    MrnStateTarget target = {
        .present = same ? folder->states : NULL,
        .base = same && folder->standalone ? NULL : base,
        .base_path = linked ? name : source,
    };
    if (!write_states(folder, terrain, target, progress, error))
        return false;
    if (same)
        return true;
    forget_base(folder);
    folder->base = g_steal_pointer(&base);
    folder->linked = linked;
    if (linked)
        folder->base->own_links++;
    remove_other_links(folder);
    return true;
}

bool mrn_journal_folder_is_untidy(const MrnJournalFolder *folder)
{
    return folder->states && ((folder->unsaved && !folder->standalone && !folder->linked) ||
                              mrn_container_get_size(folder->states) > 2 * folder->tile_bytes + SLACK_BYTES);
}

bool mrn_journal_folder_tidy(MrnJournalFolder *folder, MrnProgress *progress, GError **error)
{
    g_autofree char *name = folder->linked ? dup_link_name(folder->base) : NULL;
    MrnStateTarget target = {.base = name ? folder->base : NULL, .base_path = name};
    return write_states(folder, folder->written, target, progress, error);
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
