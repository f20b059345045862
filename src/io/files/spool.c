#include "io/files/spool.h"

#include "base/descriptor.h"
#include "base/nameless-file.h"

#include <errno.h>
#include <unistd.h>

#define MOST_HELD_BYTES ((size_t)8 << 20)

MrnSpool mrn_spool_make(void)
{
    return (MrnSpool){.held = g_byte_array_new(), .descriptor = -1};
}

void mrn_spool_clear(MrnSpool *spool)
{
    g_clear_pointer(&spool->held, g_byte_array_unref);
    g_clear_pointer(&spool->folder, g_free);
    if (spool->descriptor >= 0)
        close(spool->descriptor);
    spool->descriptor = -1;
}

static bool fail_to_write(const MrnSpool *spool, int cause, GError **error)
{
    return mrn_fail(error, MRN_ERROR_IO,
                    _("the archive cannot be unpacked in %s: %s; MORAINE_SWAP names another folder for that"),
                    spool->folder, g_strerror(cause));
}

static bool write_at(const MrnSpool *spool, uint64_t offset, const void *bytes, size_t size, GError **error)
{
    if (mrn_nameless_file_find_room(spool->descriptor, offset) < size)
        return fail_to_write(spool, ENOSPC, error);
    return mrn_write_at(spool->descriptor, offset, bytes, size) || fail_to_write(spool, errno, error);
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
        spool->descriptor = mrn_nameless_file_open(&spool->folder);
        if (spool->descriptor < 0)
            return fail_to_write(spool, errno, error);
        if (!write_at(spool, 0, held->data, held->len, error))
            return false;
    }
    return write_at(spool, spool->size - size, bytes, size, error);
}

MrnSource *mrn_spool_finish(MrnSpool *spool, const char *name)
{
    g_autoptr(GBytes) contents = spool->held ? g_byte_array_free_to_bytes(spool->held) : NULL;
    MrnSource *source = contents ? mrn_source_new_from_bytes(name, contents)
                                 : mrn_source_new_from_descriptor(name, spool->descriptor, spool->size);
    g_free(spool->folder);
    *spool = (MrnSpool){.descriptor = -1};
    return source;
}
