#include "io/source.h"

#include <errno.h>
#include <fcntl.h>
#include <libdeflate.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define CHECKSUM_STEP ((size_t)256 << 10)

static bool fail_with_errno(GError **error)
{
    return mrn_fail(error, MRN_ERROR_IO, "%s", g_strerror(errno));
}

bool mrn_fail_cut_off(GError **error)
{
    return mrn_fail(error, MRN_ERROR_DAMAGED, _("the file is cut off"));
}

MrnSource *mrn_source_open(const char *path, GError **error)
{
    g_autoptr(MrnSource) source = g_new0(MrnSource, 1);
    source->path = g_strdup(path);
    /* Without O_NONBLOCK, opening a named pipe would wait for a writer. */
    source->descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    struct stat status;
    if (source->descriptor < 0 || fstat(source->descriptor, &status) != 0) {
        fail_with_errno(error);
        return NULL;
    }
    if (!S_ISREG(status.st_mode)) {
        mrn_fail(error, MRN_ERROR_IO, "%s",
                 S_ISDIR(status.st_mode) ? _("this is a folder, not a file")
                                         : _("this is not a regular file"));
        return NULL;
    }
    source->size = (uint64_t)status.st_size;
    if (!mrn_source_read(source, 0, source->head, MIN(source->size, sizeof source->head), error))
        return NULL;
    return g_steal_pointer(&source);
}

void mrn_source_free(MrnSource *source)
{
    if (!source)
        return;
    if (source->descriptor >= 0)
        close(source->descriptor);
    g_free(source->path);
    g_free(source);
}

bool mrn_source_read(const MrnSource *source, uint64_t offset, void *bytes, size_t size, GError **error)
{
    if (offset > source->size || size > source->size - offset)
        return mrn_fail_cut_off(error);
    for (size_t done = 0; done < size;) {
        ssize_t got = pread(source->descriptor, (char *)bytes + done, size - done, (off_t)(offset + done));
        if (got == 0)
            return mrn_fail_cut_off(error);
        if (got < 0 && errno != EINTR)
            return fail_with_errno(error);
        done += (size_t)MAX(got, 0);
    }
    return true;
}

bool mrn_source_has_bytes(const MrnSource *source, size_t offset, const char *bytes, size_t size)
{
    return offset + size <= MIN(source->size, sizeof source->head) &&
           memcmp(source->head + offset, bytes, size) == 0;
}

bool mrn_path_has_suffix(const char *path, const char *suffix)
{
    size_t length = strlen(path), suffix_length = strlen(suffix);
    return length >= suffix_length && g_ascii_strcasecmp(path + length - suffix_length, suffix) == 0;
}

bool mrn_source_checksum(const MrnSource *source, uint32_t *checksum, GError **error)
{
    g_autofree uint8_t *bytes = g_malloc(CHECKSUM_STEP);
    *checksum = 0;
    for (uint64_t offset = 0; offset < source->size; offset += CHECKSUM_STEP) {
        size_t size = MIN(CHECKSUM_STEP, source->size - offset);
        if (!mrn_source_read(source, offset, bytes, size, error))
            return false;
        *checksum = libdeflate_crc32(*checksum, bytes, size);
    }
    return true;
}
