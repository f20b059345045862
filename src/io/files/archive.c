#include "io/files/archive.h"

#include "io/files/spool.h"

#include <archive.h>
#include <archive_entry.h>
#include <locale.h>
#include <string.h>
#include <zlib.h>

/* Enough for a .tar.gz of ZIP files. */
#define MOST_DEPTH 3
#define MOST_UNPACKED_BYTES ((uint64_t)64 << 30)
#define STEP_BYTES ((size_t)1 << 20)
/* Makes zlib expect gzip's header and checksum. */
#define GZIP_WINDOW (MAX_WBITS + 16)

/* Documents, outlines and overviews, which can be large and are no side file of a terrain. */
static const char *const unwanted_suffixes[] = {".pdf", ".doc", ".docx", ".html", ".shp", ".dbf",
                                                ".shx", ".kml", ".kmz",  ".ovr",  ".rrd", NULL};

/* One archive, on its way into the spool that all of its depth share. */
typedef struct {
    MrnCollection *collection;
    const MrnSource *source;
    MrnSpool *spool;
    MrnProgress *progress;
    uint64_t offset;
    uint8_t *packed, *bytes; /* STEP_BYTES each */
} Unpacking;

static bool is_gzip(const MrnSource *source)
{
    return mrn_source_has_bytes(source, 0, "\x1f\x8b\x08", 3);
}

static bool is_stream(const MrnSource *source)
{
    return mrn_source_has_bytes(source, 0, "\xfd\x37zXZ\0", 6) ||
           mrn_source_has_bytes(source, 0, "\x28\xb5\x2f\xfd", 4) ||
           (mrn_source_has_bytes(source, 0, "BZh", 3) && mrn_source_has_bytes(source, 4, "1AY&SY", 6));
}

bool mrn_archive_recognize(const MrnSource *source)
{
    return mrn_source_has_bytes(source, 0, "PK\x03\x04", 4) ||
           mrn_source_has_bytes(source, 257, "ustar", 5) ||
           mrn_source_has_bytes(source, 0, "7z\xbc\xaf\x27\x1c", 6) || is_gzip(source) || is_stream(source);
}

bool mrn_path_names_archive(const char *path)
{
    return mrn_path_has_any_suffix(path, (const char *const[]){".zip", ".gz", ".tgz", ".tar", ".7z", ".xz",
                                                               ".bz2", ".zst", ".hfz", NULL});
}

static bool fail_damaged(const char *cause, GError **error)
{
    g_autofree char *valid = g_utf8_make_valid(cause ? cause : _("a size is wrong"), -1);
    return mrn_fail(error, MRN_ERROR_DAMAGED, _("the archive is cut off or damaged: %s"),
                    g_strstrip(g_strdelimit(valid, "\r\n", ' ')));
}

static bool check_total(uint64_t bytes, GError **error)
{
    return bytes <= MOST_UNPACKED_BYTES ||
           mrn_fail(error, MRN_ERROR_LIMIT, _("unpacked, it is larger than the limit of %d GiB"),
                    (int)(MOST_UNPACKED_BYTES >> 30));
}

static bool append(Unpacking *unpacking, MrnMember *member, size_t size, GError **error)
{
    member->size += size;
    unpacking->collection->unpacked_bytes += size;
    return check_total(unpacking->collection->unpacked_bytes, error) &&
           mrn_spool_append(unpacking->spool, unpacking->bytes, size, error) &&
           mrn_progress_report(unpacking->progress,
                               MIN((double)unpacking->offset / (double)unpacking->source->size, 1), error);
}

/* Without a `name` it is the one file of a stream, which lies where the stream does. */
static MrnMember *begin_member(Unpacking *unpacking, const char *name, GError **error)
{
    const char *outer = unpacking->source->path;
    g_autofree char *path = name ? g_strconcat(outer, "/", name, NULL)
                                 : g_strdup_printf("%.*s%s", (int)mrn_path_stem_length(outer), outer,
                                                   mrn_path_has_suffix(outer, ".hfz") ? ".hf2" : "");
    MrnCollection *collection = unpacking->collection;
    if (!name && collection->members->len == 1 &&
        ((const MrnMember *)collection->members->pdata[0])->is_any_kind) {
        g_free(collection->root);
        collection->root = g_strconcat(path, "/", NULL);
    }
    MrnMember *member = mrn_collection_add(collection, g_strdelimit(path, "\r\n", ' '), error);
    if (member) {
        member->start = unpacking->spool->size;
        member->is_inside = name || unpacking->source->is_member;
        member->is_any_kind = !name;
    }
    return member;
}

/* libarchive does not compare gzip's checksum. Parallel compressors write several streams, one after another;
 * whatever else follows the last is padding. */
static bool inflate_streams(Unpacking *unpacking, z_stream *stream, GError **error)
{
    const MrnSource *source = unpacking->source;
    MrnMember *member = begin_member(unpacking, NULL, error);
    while (member) {
        if (stream->avail_in == 0) {
            size_t size = MIN(STEP_BYTES, source->size - unpacking->offset);
            if (!mrn_source_read(source, unpacking->offset, unpacking->packed, size, error))
                return false;
            stream->next_in = unpacking->packed;
            stream->avail_in = (uInt)size;
            unpacking->offset += size;
        }
        stream->next_out = unpacking->bytes;
        stream->avail_out = STEP_BYTES;
        int status = inflate(stream, Z_NO_FLUSH);
        if (status == Z_BUF_ERROR)
            return mrn_fail_cut_off(error);
        if (status != Z_OK && status != Z_STREAM_END)
            return fail_damaged(stream->msg ? stream->msg : zError(status), error);
        if (!append(unpacking, member, STEP_BYTES - stream->avail_out, error))
            return false;
        uint8_t next = 0;
        if (status == Z_STREAM_END &&
            (!mrn_source_read(source, unpacking->offset - stream->avail_in, &next, 1, NULL) ||
             next != source->head[0]))
            return true;
        if (status == Z_STREAM_END)
            inflateReset(stream);
    }
    return false;
}

static bool unpack_gzip(Unpacking *unpacking, GError **error)
{
    z_stream stream = {0};
    if (inflateInit2(&stream, GZIP_WINDOW) != Z_OK)
        return mrn_fail(error, MRN_ERROR_LIMIT, _("not enough memory"));
    bool good = inflate_streams(unpacking, &stream, error);
    inflateEnd(&stream);
    return good;
}

static la_ssize_t read_packed(struct archive *archive, void *data, const void **bytes)
{
    Unpacking *unpacking = data;
    uint64_t length = unpacking->source->size;
    size_t size = MIN(STEP_BYTES / 16, length - MIN(unpacking->offset, length));
    *bytes = unpacking->packed;
    if (mrn_progress_is_cancelled(unpacking->progress) ||
        (size > 0 && !mrn_source_read(unpacking->source, unpacking->offset, unpacking->packed, size, NULL)))
        return -1;
    unpacking->offset += size;
    return (la_ssize_t)size;
}

static la_int64_t seek_packed(struct archive *archive, void *data, la_int64_t offset, int whence)
{
    Unpacking *unpacking = data;
    unpacking->offset = (uint64_t)offset + (whence == SEEK_CUR   ? unpacking->offset
                                            : whence == SEEK_END ? unpacking->source->size
                                                                 : 0);
    return unpacking->offset <= INT64_MAX ? (la_int64_t)unpacking->offset : ARCHIVE_FATAL;
}

static bool fail_reading(const Unpacking *unpacking, struct archive *archive, GError **error)
{
    return mrn_progress_report(unpacking->progress, 1, error) &&
           fail_damaged(archive_error_string(archive), error);
}

static bool is_wanted(const MrnCollection *collection, const char *name)
{
    return collection->suffixes ? mrn_path_has_any_suffix(name, collection->suffixes)
                                : !mrn_path_has_any_suffix(name, unwanted_suffixes);
}

static bool unpack_entry(Unpacking *unpacking, struct archive *archive, struct archive_entry *entry,
                         GError **error)
{
    g_autofree char *name = g_strdelimit(g_strdup(archive_entry_pathname(entry) ?: ""), "\\", '/');
    if (archive_entry_filetype(entry) != AE_IFREG || archive_entry_hardlink(entry) ||
        mrn_path_is_hidden(name) ||
        (archive_format(archive) != ARCHIVE_FORMAT_RAW && !is_wanted(unpacking->collection, name)))
        return true;
    if (archive_entry_is_encrypted(entry))
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("the archive has a password; unpack it first"));
    if (!check_total((uint64_t)archive_entry_size(entry), error))
        return false;
    MrnMember *member =
        begin_member(unpacking, archive_format(archive) == ARCHIVE_FORMAT_RAW ? NULL : name, error);
    for (la_ssize_t got = 1; member && got > 0;) {
        got = archive_read_data(archive, unpacking->bytes, STEP_BYTES);
        if (got < 0)
            return fail_reading(unpacking, archive, error);
        if (!append(unpacking, member, (size_t)got, error))
            return false;
    }
    return member != NULL;
}

static bool unpack_entries(Unpacking *unpacking, struct archive *archive, GError **error)
{
    const MrnSource *source = unpacking->source;
    /* A filter that libarchive lacks would be run as a program. */
    if (is_stream(source) &&
        (source->head[0] == 'B'    ? archive_read_support_filter_bzip2
         : source->head[0] == 0xfd ? archive_read_support_filter_xz
                                   : archive_read_support_filter_zstd)(archive) != ARCHIVE_OK)
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("the archive cannot be unpacked: %s"),
                        archive_error_string(archive));
    archive_read_support_format_tar(archive);
    if (is_stream(source)) {
        archive_read_support_format_raw(archive);
    } else {
        /* From its list of files, so that a ZIP that is cut between two of them is refused. */
        archive_read_support_format_zip_seekable(archive);
        archive_read_support_format_7zip(archive);
    }
    archive_read_set_seek_callback(archive, seek_packed);
    if (archive_read_open(archive, unpacking, NULL, read_packed, NULL) != ARCHIVE_OK)
        return source->head[0] == 'P' && !mrn_progress_is_cancelled(unpacking->progress)
                   ? fail_damaged(_("its list of files is missing"), error)
                   : fail_reading(unpacking, archive, error);
    for (;;) {
        struct archive_entry *entry = NULL;
        int status = archive_read_next_header(archive, &entry);
        /* A tar file that just stops, without its blocks of zeros, has lost files. */
        if (status == ARCHIVE_EOF)
            return (archive_format(archive) & ARCHIVE_FORMAT_BASE_MASK) != ARCHIVE_FORMAT_TAR ||
                   archive_filter_bytes(archive, 0) > archive_read_header_position(archive) ||
                   mrn_fail_cut_off(error);
        /* Other warnings are about names and attributes. */
        if (status != ARCHIVE_OK &&
            (status != ARCHIVE_WARN || strstr(archive_error_string(archive) ?: "", "Inconsistent")))
            return fail_reading(unpacking, archive, error);
        if (!unpack_entry(unpacking, archive, entry, error))
            return false;
    }
}

static bool unpack_archive(Unpacking *unpacking, GError **error)
{
    /* libarchive gives no name that the locale cannot spell. */
    locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL), before = uselocale(unicode);
    struct archive *archive = archive_read_new();
    bool good = unpack_entries(unpacking, archive, error);
    archive_read_free(archive);
    uselocale(before);
    if (unicode)
        freelocale(unicode);
    return good;
}

static bool unpack_member(Unpacking unpacking, MrnMember *member, int depth, GError **error)
{
    g_autoptr(MrnSource) source = mrn_member_open(member, error);
    if (!source || !mrn_archive_recognize(source))
        return source && (member->is_any_kind || fail_damaged(_("the header is damaged"), error));
    if (depth == MOST_DEPTH)
        return mrn_fail(error, MRN_ERROR_LIMIT, _("an archive inside %d others is not read"), MOST_DEPTH);
    member->is_unpacked = true;
    unpacking.source = source;
    return (is_gzip(source) ? unpack_gzip : unpack_archive)(&unpacking, error);
}

bool mrn_collection_unpack(MrnCollection *collection, MrnProgress *progress, GError **error)
{
    GPtrArray *members = collection->members;
    g_autofree uint8_t *packed = g_malloc(STEP_BYTES), *bytes = g_malloc(STEP_BYTES);
    for (guint first = 0, end = members->len, depth = 0; first < end;
         first = end, end = members->len, depth++) {
        g_auto(MrnSpool) spool = mrn_spool_make();
        MrnProgress round = mrn_progress_part(progress, depth == 0 ? 0 : 1, 1);
        for (guint i = first; i < end; i++) {
            MrnMember *member = members->pdata[i];
            MrnProgress part = mrn_progress_part(&round, (double)(i - first) / (end - first),
                                                 (i - first + 1.0) / (end - first));
            if ((member->is_any_kind || mrn_path_names_archive(member->path)) &&
                !unpack_member((Unpacking){collection, NULL, &spool, &part, 0, packed, bytes}, member,
                               (int)depth, error))
                return mrn_member_blame(member, error);
        }
        MrnSource *pack = mrn_spool_finish(&spool, "");
        g_ptr_array_add(collection->packs, pack);
        for (guint i = end; i < members->len; i++)
            ((MrnMember *)members->pdata[i])->pack = pack;
    }
    return true;
}
