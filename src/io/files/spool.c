#include "io/files/spool.h"

#include "base/nameless-file.h"

#include <errno.h>
#include <sys/statvfs.h>
#include <unistd.h>

#define MOST_HELD_BYTES ((size_t)32 << 20)
/* Left on the disk for the tiles and for everybody else. */
#define RESERVE_BYTES ((uint64_t)256 << 20)

MrnSpool mrn_spool_make(void)
{
    return (MrnSpool){.held = g_byte_array_new(), .descriptor = -1};
}

void mrn_spool_clear(MrnSpool *spool)
{
    g_clear_pointer(&spool->held, g_byte_array_unref);
    if (spool->descriptor >= 0)
        close(spool->descriptor);
    spool->descriptor = -1;
}

static bool fail_to_write(int cause, GError **error)
{
    return mrn_fail(
        error, MRN_ERROR_IO,
        _("the archive cannot be unpacked to disk: %s; MORAINE_SWAP names another folder for that"),
        g_strerror(cause));
}

static bool write_all(int descriptor, const uint8_t *bytes, size_t size, GError **error)
{
    struct statvfs disk;
    if (fstatvfs(descriptor, &disk) == 0 && disk.f_blocks > 0 &&
        (uint64_t)disk.f_bavail * disk.f_frsize < size + RESERVE_BYTES)
        return fail_to_write(ENOSPC, error);
    for (size_t done = 0; done < size;) {
        ssize_t written = write(descriptor, bytes + done, size - done);
        if (written < 0 && errno != EINTR)
            return fail_to_write(errno, error);
        done += (size_t)MAX(written, 0);
    }
    return true;
}

bool mrn_spool_append(MrnSpool *spool, const void *bytes, size_t size, GError **error)
{
    spool->size += size;
    if (spool->held && spool->size <= MOST_HELD_BYTES) {
        g_byte_array_append(spool->held, bytes, (guint)size);
        return true;
    }
    if (spool->held) {
        g_autoptr(GByteArray) held = g_steal_pointer(&spool->held);
        spool->descriptor = mrn_nameless_file_open();
        if (spool->descriptor < 0)
            return fail_to_write(errno, error);
        if (!write_all(spool->descriptor, held->data, held->len, error))
            return false;
    }
    return write_all(spool->descriptor, bytes, size, error);
}

MrnSource *mrn_spool_finish(MrnSpool *spool, const char *name)
{
    g_autoptr(GBytes) contents = spool->held ? g_byte_array_free_to_bytes(spool->held) : NULL;
    MrnSource *source = contents ? mrn_source_new_from_bytes(name, contents)
                                 : mrn_source_new_from_descriptor(name, spool->descriptor, spool->size);
    *spool = (MrnSpool){.descriptor = -1};
    return source;
}
