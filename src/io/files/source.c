#include "io/files/source.h"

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

static MrnSource *new_member(const char *name, int descriptor, GBytes *contents, uint64_t start,
                             uint64_t size)
{
    MrnSource *source = g_new(MrnSource, 1);
    *source = (MrnSource){
        .path = g_strdup(name),
        .descriptor = descriptor,
        .contents = contents ? g_bytes_ref(contents) : NULL,
        .is_member = true,
        .start = start,
        .size = size,
    };
    mrn_source_read(source, 0, source->head, MIN(source->size, sizeof source->head), NULL);
    return source;
}

MrnSource *mrn_source_new_from_bytes(const char *name, GBytes *contents)
{
    return new_member(name, -1, contents, 0, g_bytes_get_size(contents));
}

MrnSource *mrn_source_new_from_descriptor(const char *name, int descriptor, uint64_t size)
{
    return new_member(name, descriptor, NULL, 0, size);
}

MrnSource *mrn_member_open(const MrnMember *member, GError **error)
{
    const MrnSource *pack = member->pack;
    int descriptor = pack && !pack->contents ? fcntl(pack->descriptor, F_DUPFD_CLOEXEC, 0) : -1;
    if (pack && !pack->contents && descriptor < 0) {
        fail_with_errno(error);
        return NULL;
    }
    MrnSource *source =
        pack ? new_member(member->path, descriptor, pack->contents, pack->start + member->start, member->size)
             : mrn_source_open(member->path, error);
    if (source) {
        source->is_member = member->is_inside;
        source->neighbours = member->neighbours;
    }
    return source;
}

bool mrn_member_blame(const MrnMember *member, GError **error)
{
    if (!member->is_any_kind || member->name != member->path)
        g_prefix_error(error, "%s: ", member->name);
    return false;
}

/* On disk, the letters from `cased` on are also tried in upper and in lower case. */
static MrnSource *open_beside(const MrnSource *source, char *path, size_t cased)
{
    MrnSource *found = source->is_member ? NULL : mrn_source_open(path, NULL);
    for (int lower = 0; lower < 2 && !found && !source->is_member; lower++) {
        for (char *letter = path + cased; *letter; letter++)
            *letter = lower ? g_ascii_tolower(*letter) : g_ascii_toupper(*letter);
        found = mrn_source_open(path, NULL);
    }
    g_autofree char *key = g_ascii_strdown(path, -1);
    const MrnMember *member =
        !found && source->neighbours ? g_hash_table_lookup(source->neighbours, key) : NULL;
    /* No name in an archive may lead to a local file. */
    return member && (member->pack || !source->is_member) ? mrn_member_open(member, NULL) : found;
}

MrnSource *mrn_source_open_companion(const MrnSource *source, const char *suffix, bool keep_extension)
{
    size_t length = keep_extension ? strlen(source->path) : mrn_path_stem_length(source->path);
    g_autofree char *path = g_strdup_printf("%.*s%s", (int)length, source->path, suffix);
    return open_beside(source, path, length);
}

void mrn_source_free(MrnSource *source)
{
    if (!source)
        return;
    if (source->descriptor >= 0)
        close(source->descriptor);
    g_clear_pointer(&source->contents, g_bytes_unref);
    g_free(source->path);
    g_free(source);
}

bool mrn_source_read(const MrnSource *source, uint64_t offset, void *bytes, size_t size, GError **error)
{
    if (offset > source->size || size > source->size - offset)
        return mrn_fail_cut_off(error);
    offset += source->start;
    if (source->contents && size > 0) {
        memcpy(bytes, (const char *)g_bytes_get_data(source->contents, NULL) + offset, size);
        return true;
    }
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

bool mrn_path_has_any_suffix(const char *path, const char *const *suffixes)
{
    for (; *suffixes; suffixes++)
        if (mrn_path_has_suffix(path, *suffixes))
            return true;
    return false;
}

size_t mrn_path_stem_length(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && !strchr(dot, '/') ? (size_t)(dot - path) : strlen(path);
}

uint32_t mrn_source_get_number(const MrnSource *source, size_t offset, int bytes)
{
    uint32_t number = 0;
    while (bytes-- > 0)
        number = number << 8 | source->head[offset + (size_t)bytes];
    return number;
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
