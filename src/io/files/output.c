#include "io/files/output.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define BUFFER_BYTES ((size_t)256 << 10)
/* The disk is asked to start on each stretch of this size, so that little is left for the final sync. */
#define WRITE_BACK_BYTES ((uint64_t)4 << 20)
#define MAX_LINKS 40
#define TEMPORARY_NAME ".moraine-XXXXXX"

struct MrnOutput {
    char *path, *target, *temporary;
    int descriptor;
    char *buffer;
    size_t buffered;
    uint64_t written, written_back;
    bool replaced; /* committing found a file at the target */
};

typedef struct {
    char *path;
    char *aside; /* where the file waits while the commit can still fail */
} Removal;

struct MrnOutputSet {
    GPtrArray *outputs;
    GArray *removals;
    GPtrArray *new_folders;
};

static void output_free(void *data)
{
    MrnOutput *output = data;
    if (output->descriptor >= 0)
        close(output->descriptor);
    if (output->temporary)
        g_unlink(output->temporary);
    g_free(output->path);
    g_free(output->target);
    g_free(output->temporary);
    g_free(output->buffer);
    g_free(output);
}

static void removal_clear(void *data)
{
    Removal *removal = data;
    g_free(removal->path);
    g_free(removal->aside);
}

MrnOutputSet *mrn_output_set_new(void)
{
    /* Passing a file-size limit must fail the write, not end the process. */
    signal(SIGXFSZ, SIG_IGN);
    MrnOutputSet *set = g_new(MrnOutputSet, 1);
    set->outputs = g_ptr_array_new_with_free_func(output_free);
    set->removals = g_array_new(FALSE, FALSE, sizeof(Removal));
    g_array_set_clear_func(set->removals, removal_clear);
    set->new_folders = g_ptr_array_new_with_free_func(g_free);
    return set;
}

void mrn_output_set_free(MrnOutputSet *set)
{
    if (!set)
        return;
    g_ptr_array_unref(set->outputs);
    g_array_unref(set->removals);
    for (guint i = set->new_folders->len; i > 0; i--)
        g_rmdir(set->new_folders->pdata[i - 1]);
    g_ptr_array_unref(set->new_folders);
    g_free(set);
}

bool mrn_output_set_add_folder(MrnOutputSet *set, const char *path, GError **error)
{
    if (g_file_test(path, G_FILE_TEST_IS_DIR))
        return true;
    if (g_mkdir(path, 0777) != 0)
        return mrn_fail_with_errno(error, path);
    g_ptr_array_add(set->new_folders, g_strdup(path));
    return true;
}

/* Where a chain of symbolic links ends, whether or not anything is there yet. */
static char *follow_links(const char *path)
{
    char *current = g_strdup(path);
    for (int links = 0; links < MAX_LINKS; links++) {
        g_autofree char *link = g_file_read_link(current, NULL);
        if (!link)
            break;
        g_autofree char *folder = g_path_get_dirname(current);
        g_free(current);
        current = g_path_is_absolute(link) ? g_steal_pointer(&link) : g_build_filename(folder, link, NULL);
    }
    return current;
}

static bool open_temporary(MrnOutput *output, GError **error)
{
    struct stat old;
    bool replaces = stat(output->target, &old) == 0;
    if (!replaces && errno != ENOENT)
        return mrn_fail_with_errno(error, output->path);
    if (replaces && !S_ISREG(old.st_mode))
        return mrn_fail(error, MRN_ERROR_IO, _("%s: a folder or a device of that name is in the way"),
                        output->path);
    if (replaces && access(output->target, W_OK) != 0)
        return mrn_fail_with_errno(error, output->path);

    g_autofree char *folder = g_path_get_dirname(output->target);
    g_autofree char *temporary = g_build_filename(folder, TEMPORARY_NAME, NULL);
    output->descriptor = g_mkstemp_full(temporary, O_RDWR | O_CLOEXEC, 0666);
    if (output->descriptor < 0)
        return mrn_fail_with_errno(error, output->path);
    output->temporary = g_steal_pointer(&temporary);

    /* Not every user may set the owner, and not every file system keeps permissions. */
    if (replaces && fchown(output->descriptor, old.st_uid, old.st_gid) != 0 &&
        fchown(output->descriptor, (uid_t)-1, old.st_gid) != 0)
        g_debug("%s changes its group", output->path);
    if (replaces)
        fchmod(output->descriptor, old.st_mode & 07777);
    return true;
}

MrnOutput *mrn_output_set_add(MrnOutputSet *set, const char *path, GError **error)
{
    MrnOutput *output = g_new0(MrnOutput, 1);
    output->descriptor = -1;
    output->path = g_strdup(path);
    output->target = follow_links(path);
    if (!open_temporary(output, error)) {
        output_free(output);
        return NULL;
    }
    g_ptr_array_add(set->outputs, output);
    return output;
}

bool mrn_output_set_add_bytes(MrnOutputSet *set, const char *path, const void *bytes, size_t size,
                              GError **error)
{
    MrnOutput *output = mrn_output_set_add(set, path, error);
    return output && mrn_output_write(output, bytes, size, error) && mrn_output_close(output, error);
}

void mrn_output_set_remove(MrnOutputSet *set, const char *path)
{
    Removal removal = {.path = g_strdup(path)};
    g_array_append_val(set->removals, removal);
}

int mrn_output_set_count(const MrnOutputSet *set)
{
    return (int)set->outputs->len;
}

MrnOutput *mrn_output_set_get(const MrnOutputSet *set, int index)
{
    return set->outputs->pdata[index];
}

static bool write_fully(const MrnOutput *output, uint64_t offset, const char *bytes, size_t size,
                        GError **error)
{
    while (size > 0) {
        ssize_t count = pwrite(output->descriptor, bytes, size, (off_t)offset);
        if (count < 0 && errno == EINTR)
            continue;
        if (count < 0)
            return mrn_fail_with_errno(error, output->path);
        bytes += count;
        offset += (uint64_t)count;
        size -= (size_t)count;
    }
    return true;
}

static bool append(MrnOutput *output, const void *bytes, size_t size, GError **error)
{
    if (!write_fully(output, output->written, bytes, size, error))
        return false;
    output->written += size;
#ifdef SYNC_FILE_RANGE_WRITE
    if (output->written - output->written_back >= WRITE_BACK_BYTES) {
        sync_file_range(output->descriptor, (off_t)output->written_back,
                        (off_t)(output->written - output->written_back), SYNC_FILE_RANGE_WRITE);
        output->written_back = output->written;
    }
#endif
    return true;
}

static bool flush(MrnOutput *output, GError **error)
{
    size_t size = output->buffered;
    if (size == 0)
        return true;
    output->buffered = 0;
    return append(output, output->buffer, size, error);
}

bool mrn_output_write(MrnOutput *output, const void *bytes, size_t size, GError **error)
{
    if (output->buffered + size > BUFFER_BYTES && !flush(output, error))
        return false;
    if (size >= BUFFER_BYTES || size == 0)
        return append(output, bytes, size, error);
    if (!output->buffer)
        output->buffer = g_malloc(BUFFER_BYTES);
    memcpy(output->buffer + output->buffered, bytes, size);
    output->buffered += size;
    return true;
}

bool mrn_output_write_at(MrnOutput *output, uint64_t offset, const void *bytes, size_t size, GError **error)
{
    return flush(output, error) && write_fully(output, offset, bytes, size, error);
}

uint64_t mrn_output_get_size(const MrnOutput *output)
{
    return output->written + output->buffered;
}

const char *mrn_output_get_path(const MrnOutput *output)
{
    return output->path;
}

const char *mrn_output_get_temporary_path(const MrnOutput *output)
{
    return output->temporary;
}

bool mrn_output_close(MrnOutput *output, GError **error)
{
    if (output->descriptor < 0)
        return true;
    if (!flush(output, error))
        return false;
    if (fsync(output->descriptor) != 0 && errno != EINVAL)
        return mrn_fail_with_errno(error, output->path);
    g_clear_pointer(&output->buffer, g_free);
    int descriptor = output->descriptor;
    output->descriptor = -1;
    return close(descriptor) == 0 || mrn_fail_with_errno(error, output->path);
}

/* Makes the renames in a folder last through a power cut, where the file system can. */
static void sync_folder(void *folder, void *value, void *data)
{
    int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
}

/* Swaps the new file with the old one, where the system can, so that the old one can be put back. */
static bool exchange(const MrnOutput *output)
{
#ifdef RENAME_EXCHANGE
    return renameat2(AT_FDCWD, output->temporary, AT_FDCWD, output->target, RENAME_EXCHANGE) == 0;
#else
    return false;
#endif
}

static bool put_in_place(MrnOutput *output, bool revocably, GError **error)
{
    output->replaced = g_file_test(output->target, G_FILE_TEST_IS_REGULAR);
    if (revocably && output->replaced && exchange(output))
        return true;
    if (g_rename(output->temporary, output->target) != 0)
        return mrn_fail_with_errno(error, output->path);
    g_clear_pointer(&output->temporary, g_free);
    return true;
}

static void take_back(const MrnOutput *output)
{
    if (output->temporary)
        exchange(output);
    else if (!output->replaced)
        g_unlink(output->target);
}

static bool move_aside(Removal *removal, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(removal->path);
    g_autofree char *aside = g_build_filename(folder, TEMPORARY_NAME, NULL);
    int descriptor = g_mkstemp_full(aside, O_RDWR | O_CLOEXEC, 0600);
    if (descriptor < 0)
        return mrn_fail_with_errno(error, removal->path);
    close(descriptor);
    if (g_rename(removal->path, aside) == 0) {
        removal->aside = g_steal_pointer(&aside);
        return true;
    }
    bool gone = errno == ENOENT || mrn_fail_with_errno(error, removal->path);
    g_unlink(aside);
    return gone;
}

/* Deletes what was moved aside, or else puts it back. */
static void end_removals(MrnOutputSet *set, bool for_good)
{
    for (guint i = 0; i < set->removals->len; i++) {
        const Removal *removal = &g_array_index(set->removals, Removal, i);
        if (removal->aside && !for_good) {
            g_rename(removal->aside, removal->path);
        } else if (removal->aside) {
            g_autofree char *folder = g_path_get_dirname(removal->path);
            g_unlink(removal->aside);
            g_rmdir(folder);
        }
    }
    g_array_set_size(set->removals, 0);
}

bool mrn_output_set_commit(MrnOutputSet *set, GError **error)
{
    for (guint i = 0; i < set->outputs->len; i++)
        if (!mrn_output_close(set->outputs->pdata[i], error))
            return false;

    for (guint i = 0; i < set->removals->len; i++)
        if (!move_aside(&g_array_index(set->removals, Removal, i), error)) {
            end_removals(set, false);
            return false;
        }

    g_autoptr(GHashTable) folders = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < set->outputs->len; i++) {
        MrnOutput *output = set->outputs->pdata[i];
        if (!put_in_place(output, i + 1 < set->outputs->len, error)) {
            while (i-- > 0)
                take_back(set->outputs->pdata[i]);
            end_removals(set, false);
            return false;
        }
        g_hash_table_add(folders, g_path_get_dirname(output->target));
    }
    for (guint i = 0; i < set->new_folders->len; i++)
        g_hash_table_add(folders, g_build_filename(set->new_folders->pdata[i], "..", NULL));
    end_removals(set, true);
    g_hash_table_foreach(folders, sync_folder, NULL);
    g_ptr_array_set_size(set->outputs, 0);
    g_ptr_array_set_size(set->new_folders, 0);
    return true;
}

bool mrn_output_replace(const char *path, const void *bytes, size_t size, GError **error)
{
    g_autoptr(MrnOutputSet) set = mrn_output_set_new();
    return mrn_output_set_add_bytes(set, path, bytes, size, error) && mrn_output_set_commit(set, error);
}
