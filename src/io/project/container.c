#include "io/project/container.h"

#include "base/descriptor.h"
#include "base/memory.h"
#include "io/project/encoding.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/file.h>
#include <unistd.h>
#include <zstd.h>

#define START_BYTES (MRN_SIGNATURE_SIZE + 4)
/* A generation, the directory's extent, and their checksum. The header has it twice, so that one survives a
 * write that is torn. */
#define POINTER_BYTES (8 + MRN_EXTENT_BYTES + 4)
#define HEADER_BYTES (START_BYTES + 2 * POINTER_BYTES)
#define LEVEL 1

typedef struct {
    uint64_t generation; /* 0 if neither copy is sound */
    MrnExtent directory;
    int copy;
} Pointer;

static pthread_mutex_t open_lock = PTHREAD_MUTEX_INITIALIZER;
static GSList *open_containers;

const char *mrn_container_signature(MrnHomeKind kind)
{
    return kind == MRN_HOME_PROJECT ? "\x89MRN\r\n\x1a\n" : "\x89MRJ\r\n\x1a\n";
}

static bool read_start(int descriptor, uint8_t *bytes, size_t size, GError **error)
{
    return mrn_read_at(descriptor, 0, bytes, size) ||
           (errno ? mrn_fail(error, MRN_ERROR_IO, "%s", g_strerror(errno)) : mrn_refuse_cut_off(error));
}

uint32_t mrn_container_read_version(int descriptor, MrnHomeKind kind, GError **error)
{
    uint8_t start[START_BYTES];
    if (!read_start(descriptor, start, sizeof start, error))
        return 0;
    uint32_t version = mrn_take_number(start + MRN_SIGNATURE_SIZE);
    if (memcmp(start, mrn_container_signature(kind), MRN_SIGNATURE_SIZE) != 0 || version == 0)
        return mrn_refuse_damaged(error, "signature");
    if (version > MRN_FORMAT_VERSION)
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED,
                        _("a newer version of Moraine wrote this (format %u; this version reads up to %d)"),
                        version, MRN_FORMAT_VERSION);
    return version;
}

static Pointer read_pointer(int descriptor, GError **error)
{
    uint8_t header[HEADER_BYTES];
    Pointer best = {0};
    if (!read_start(descriptor, header, sizeof header, error))
        return best;
    for (int copy = 0; copy < 2; copy++) {
        const uint8_t *bytes = header + START_BYTES + copy * POINTER_BYTES;
        if (mrn_take_long(bytes) > best.generation &&
            mrn_checksum_matches(mrn_take_number(bytes + POINTER_BYTES - 4), bytes, POINTER_BYTES - 4))
            best = (Pointer){mrn_take_long(bytes), mrn_take_extent(bytes + 8), copy};
    }
    if (best.generation == 0)
        mrn_refuse_damaged(error, "header");
    return best;
}

static void container_free(MrnTileFile *file)
{
    MrnContainer *container = (MrnContainer *)file;
    pthread_mutex_lock(&open_lock);
    open_containers = g_slist_remove(open_containers, container);
    pthread_mutex_unlock(&open_lock);
    close(file->descriptor);
    g_free(file->path);
    g_clear_pointer(&container->pieces, g_hash_table_unref);
    pthread_mutex_destroy(&container->lock);
    g_free(container);
}

/* Takes the descriptor. */
static MrnContainer *container_new(int descriptor, const char *path, MrnHomeKind kind)
{
    MrnContainer *container = g_new(MrnContainer, 1);
    *container = (MrnContainer){
        .file = {.references = 1, .descriptor = descriptor, .path = g_strdup(path), .free = container_free},
        .kind = kind,
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
    fstat(descriptor, &container->status);
    container->device = container->status.st_dev;
    container->inode = container->status.st_ino;
    return container;
}

static void list_as_open(MrnContainer *container)
{
    pthread_mutex_lock(&open_lock);
    open_containers = g_slist_prepend(open_containers, container);
    pthread_mutex_unlock(&open_lock);
}

void mrn_container_unref(MrnContainer *container)
{
    mrn_tile_file_unref(container ? &container->file : NULL);
}

/* With its lock held. */
static bool is_unchanged(const MrnContainer *container)
{
    struct stat now;
    Pointer pointer = read_pointer(container->file.descriptor, NULL);
    return fstat(container->file.descriptor, &now) == 0 && now.st_size == container->status.st_size &&
           now.st_mtim.tv_sec == container->status.st_mtim.tv_sec &&
           now.st_mtim.tv_nsec == container->status.st_mtim.tv_nsec &&
           pointer.generation == container->generation &&
           pointer.directory.checksum == container->directory.checksum;
}

/* False for one whose last reference has just gone. */
static bool revive(MrnContainer *container)
{
    int references = container->file.references;
    while (references > 0 &&
           !atomic_compare_exchange_weak(&container->file.references, &references, references + 1))
        continue;
    return references > 0;
}

static MrnContainer *find_open(const struct stat *status)
{
    g_autoptr(MrnContainer) found = NULL;
    pthread_mutex_lock(&open_lock);
    for (const GSList *each = open_containers; each && !found; each = each->next) {
        MrnContainer *container = each->data;
        if (container->device == status->st_dev && container->inode == status->st_ino && revive(container))
            found = container;
    }
    pthread_mutex_unlock(&open_lock);
    if (!found)
        return NULL;
    pthread_mutex_lock(&found->lock);
    bool unchanged = is_unchanged(found);
    pthread_mutex_unlock(&found->lock);
    return unchanged ? g_steal_pointer(&found) : NULL;
}

MrnContainer *mrn_container_find(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? find_open(&status) : NULL;
}

MrnContainer *mrn_container_open(int descriptor, const char *path, MrnHomeKind kind, GError **error)
{
    struct stat status;
    MrnContainer *known = fstat(descriptor, &status) == 0 ? find_open(&status) : NULL;
    if (known)
        return known;
    Pointer pointer = read_pointer(descriptor, error);
    if (pointer.generation == 0)
        return NULL;
    int own = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
    if (own < 0) {
        mrn_fail(error, MRN_ERROR_IO, "%s", g_strerror(errno));
        return NULL;
    }
    MrnContainer *container = container_new(own, path, kind);
    container->generation = pointer.generation;
    container->directory = pointer.directory;
    list_as_open(container);
    return container;
}

MrnExtent mrn_container_get_directory(MrnContainer *container)
{
    pthread_mutex_lock(&container->lock);
    MrnExtent directory = container->directory;
    pthread_mutex_unlock(&container->lock);
    return directory;
}

uint64_t mrn_container_get_size(MrnContainer *container)
{
    MrnExtent directory = mrn_container_get_directory(container);
    return directory.offset + directory.size;
}

GBytes *mrn_container_read_piece(const MrnContainer *container, MrnExtent extent, GError **error)
{
    if (extent.size == 0 || extent.size > MRN_MAX_PIECE_BYTES || extent.offset > INT64_MAX / 2) {
        mrn_refuse_damaged(error, "length");
        return NULL;
    }
    g_autofree void *packed = mrn_memory_check(extent.size, error) ? g_malloc(extent.size) : NULL;
    if (!packed || !mrn_tile_file_read(&container->file, extent, packed, error))
        return NULL;
    unsigned long long size = ZSTD_getFrameContentSize(packed, extent.size);
    if (size <= MRN_MAX_PIECE_BYTES && !mrn_memory_check(size, error))
        return NULL;
    g_autofree void *plain = size <= MRN_MAX_PIECE_BYTES ? g_malloc(size + 1) : NULL;
    if (!plain || ZSTD_decompress(plain, size, packed, extent.size) != size) {
        mrn_refuse_damaged(error, "record");
        return NULL;
    }
    return g_bytes_new_take(g_steal_pointer(&plain), size);
}

static guint hash_piece(const void *piece)
{
    return mrn_checksum(g_bytes_get_data((GBytes *)piece, NULL), g_bytes_get_size((GBytes *)piece));
}

static void begin(MrnContainerWriter *writer, const char *path, MrnContainer *container)
{
    writer->path = path;
    writer->container = container;
    writer->pieces = g_hash_table_new_full(hash_piece, g_bytes_equal, (GDestroyNotify)g_bytes_unref, g_free);
}

bool mrn_container_begin_new(MrnContainerWriter *writer, const char *path, MrnHomeKind kind, GError **error)
{
    writer->set = mrn_output_set_new();
    writer->output = mrn_output_set_add(writer->set, path, error);
    if (!writer->output)
        return false;
    int descriptor = open(mrn_output_get_temporary_path(writer->output), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return mrn_fail_with_errno(error, path);
    begin(writer, path, container_new(descriptor, path, kind));
    pthread_mutex_lock(&writer->container->lock);

    g_autoptr(GByteArray) header = g_byte_array_new();
    g_byte_array_append(header, (const uint8_t *)mrn_container_signature(kind), MRN_SIGNATURE_SIZE);
    mrn_put_number(header, MRN_FORMAT_VERSION);
    while (header->len < HEADER_BYTES)
        mrn_put_number(header, 0);
    return mrn_container_add(writer, header->data, header->len, error);
}

bool mrn_container_begin_append(MrnContainerWriter *writer, const char *path, MrnContainer *container)
{
    /* Passing a file-size limit must fail the write, not end the process. */
    signal(SIGXFSZ, SIG_IGN);
    pthread_mutex_lock(&container->lock);
    int descriptor = open(path, O_RDWR | O_CLOEXEC);
    struct stat status;
    if (descriptor < 0 || flock(descriptor, LOCK_EX | LOCK_NB) != 0 || fstat(descriptor, &status) != 0 ||
        status.st_dev != container->device || status.st_ino != container->inode ||
        status.st_nlink > 1 + (nlink_t)container->own_links || !is_unchanged(container)) {
        if (descriptor >= 0)
            close(descriptor);
        pthread_mutex_unlock(&container->lock);
        return false;
    }
    mrn_tile_file_ref(&container->file);
    begin(writer, path, container);
    writer->descriptor = descriptor;
    writer->end = container->directory.offset + container->directory.size;
    return true;
}

bool mrn_container_add(MrnContainerWriter *writer, const void *bytes, size_t size, GError **error)
{
    uint64_t offset = writer->end;
    writer->end += size;
    if (writer->output)
        return mrn_output_write(writer->output, bytes, size, error);
    return mrn_write_at(writer->descriptor, offset, bytes, size) || mrn_fail_with_errno(error, writer->path);
}

static bool pack_piece(MrnContainerWriter *writer, GBytes *piece, MrnExtent *extent, GError **error)
{
    size_t size = g_bytes_get_size(piece), room = ZSTD_compressBound(size);
    g_autofree void *packed = room <= MRN_MAX_PIECE_BYTES ? g_try_malloc(room) : NULL;
    size = packed ? ZSTD_compress(packed, room, g_bytes_get_data(piece, NULL), size, LEVEL) : 0;
    if (size == 0 || ZSTD_isError(size))
        return mrn_fail(error, MRN_ERROR_LIMIT, "%s: %s", writer->path, _("there is not enough memory"));
    *extent = (MrnExtent){writer->end, (uint32_t)size, mrn_checksum(packed, size)};
    return mrn_container_add(writer, packed, size, error);
}

bool mrn_container_add_piece(MrnContainerWriter *writer, GBytes *piece, MrnExtent *extent, GError **error)
{
    const MrnExtent *known = g_hash_table_lookup(writer->pieces, piece);
    if (!known && writer->container->pieces)
        known = g_hash_table_lookup(writer->container->pieces, piece);
    if (known)
        *extent = *known;
    else if (!pack_piece(writer, piece, extent, error))
        return false;
    g_hash_table_replace(writer->pieces, g_bytes_ref(piece), g_memdup2(extent, sizeof *extent));
    return true;
}

static bool point_new_file(MrnContainerWriter *writer, const GByteArray *pointer, GError **error)
{
    return mrn_output_write_at(writer->output, START_BYTES, pointer->data, POINTER_BYTES, error) &&
           mrn_output_write_at(writer->output, START_BYTES + POINTER_BYTES, pointer->data, POINTER_BYTES,
                               error) &&
           mrn_output_set_commit(writer->set, error);
}

/* The state is on disk before anything points to it, and one copy of the pointer is sound at all times. */
static bool point_in_place(MrnContainerWriter *writer, const GByteArray *pointer, GError **error)
{
    int descriptor = writer->descriptor, present = read_pointer(descriptor, NULL).copy;
    if (ftruncate(descriptor, (off_t)writer->end) != 0 || fdatasync(descriptor) != 0)
        return mrn_fail_with_errno(error, writer->path);
    writer->committing = true;
    if (!mrn_write_at(descriptor, START_BYTES + (1 - present) * POINTER_BYTES, pointer->data,
                      POINTER_BYTES) ||
        fdatasync(descriptor) != 0)
        return mrn_fail_with_errno(error, writer->path);
    /* It is saved. The second copy only keeps later damage to the first from bringing the old state back. */
    mrn_write_at(descriptor, START_BYTES + present * POINTER_BYTES, pointer->data, POINTER_BYTES);
    return true;
}

bool mrn_container_commit(MrnContainerWriter *writer, GBytes *directory, GError **error)
{
    MrnContainer *container = writer->container;
    MrnExtent extent = {0};
    if (!pack_piece(writer, directory, &extent, error))
        return false;
    g_autoptr(GByteArray) pointer = g_byte_array_new();
    mrn_put_long(pointer, container->generation + 1);
    mrn_put_extent(pointer, extent);
    mrn_put_number(pointer, mrn_checksum(pointer->data, pointer->len));
    if (!(writer->set ? point_new_file : point_in_place)(writer, pointer, error))
        return false;

    container->generation++;
    container->directory = extent;
    g_clear_pointer(&container->pieces, g_hash_table_unref);
    container->pieces = g_steal_pointer(&writer->pieces);
    fstat(container->file.descriptor, &container->status);
    if (writer->set)
        list_as_open(container);
    return true;
}

void mrn_container_writer_clear(MrnContainerWriter *writer)
{
    MrnContainer *container = writer->container;
    if (container && !writer->set) {
        /* Once the pointer may have changed, all must stay, and the next save writes a new file. */
        if (!writer->committing && ftruncate(writer->descriptor, (off_t)(container->directory.offset +
                                                                         container->directory.size)) == 0)
            fstat(writer->descriptor, &container->status);
        close(writer->descriptor);
    }
    if (container)
        pthread_mutex_unlock(&container->lock);
    mrn_container_unref(container);
    mrn_output_set_free(writer->set);
    g_clear_pointer(&writer->pieces, g_hash_table_unref);
    *writer = (MrnContainerWriter){0};
}
