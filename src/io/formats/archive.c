/* A terrain inside a ZIP or gzip file. Readers jump about in their files, so it is unpacked into a spool
 * first. The names in an archive never reach the file system. */
#include "io/files/spool.h"
#include "io/formats/formats.h"

#include <string.h>
#include <zip.h>
#include <zlib.h>

#define MOST_MEMBERS 10000
#define MOST_MEMBER_BYTES ((uint64_t)64 << 30)
/* Small files named like the terrain, such as its .prj. */
#define MOST_NEIGHBOURS 16
#define MOST_NEIGHBOUR_BYTES ((uint64_t)1 << 20)
#define STEP_BYTES ((size_t)1 << 20)
/* Makes zlib expect gzip's header and checksum. */
#define GZIP_WINDOW (MAX_WBITS + 16)

static const char *const elevation_suffixes[] = {".hgt", ".tif", ".tiff", ".asc", ".xyz", ".ter",
                                                 ".bt",  ".dt0", ".dt1",  ".dt2", ".dem", ".img",
                                                 ".exr", ".raw", ".r8",   ".r16", ".r32", NULL};
/* Neighbours that grow with the terrain. */
static const char *const large_suffixes[] = {".msk", ".ige", NULL};
static const char *const picture_suffixes[] = {".png", ".pgm", ".bmp", ".tga", ".jpg", ".jpeg", NULL};

static void free_source(void *source)
{
    mrn_source_free(source);
}

static bool fail_damaged(const char *cause, GError **error)
{
    return mrn_fail(error, MRN_ERROR_DAMAGED, _("the archive is cut off or damaged: %s"), cause);
}

static bool check_member_size(uint64_t size, GError **error)
{
    return size <= MOST_MEMBER_BYTES ||
           mrn_fail(error, MRN_ERROR_LIMIT, _("the archive holds a file larger than the limit of %d GiB"),
                    (int)(MOST_MEMBER_BYTES >> 30));
}

static bool check_outermost(const MrnSource *source, GError **error)
{
    return !source->is_member ||
           mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("an archive inside an archive is not read"));
}

static MrnSource *unpack(zip_t *archive, zip_uint64_t index, MrnProgress *progress, GError **error)
{
    zip_stat_t about;
    zip_file_t *file =
        zip_stat_index(archive, index, 0, &about) == 0 ? zip_fopen_index(archive, index, 0) : NULL;
    if (!file) {
        mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("the archive cannot be unpacked: %s"),
                 zip_strerror(archive));
        return NULL;
    }
    bool good = check_member_size(about.size, error);
    g_auto(MrnSpool) spool = mrn_spool_make();
    g_autofree char *bytes = g_malloc(STEP_BYTES);
    /* Reading on makes libzip reach the end, where it compares the checksum. */
    for (zip_int64_t got = 1; good && got > 0 && spool.size <= about.size;) {
        got = zip_fread(file, bytes, STEP_BYTES);
        good = (got >= 0 || fail_damaged(zip_file_strerror(file), error)) &&
               mrn_spool_append(&spool, bytes, (size_t)got, error) &&
               mrn_progress_report(progress, MIN((double)spool.size / (double)(about.size + 1), 1), error);
    }
    zip_fclose(file);
    if (!good || (spool.size != about.size && !fail_damaged(_("a size is wrong"), error)))
        return NULL;
    return mrn_spool_finish(&spool, about.name);
}

static const char *get_name(zip_t *archive, zip_uint64_t index)
{
    const char *name = zip_get_name(archive, index, 0);
    /* macOS adds a hidden twin of every file. */
    return name && !g_str_has_prefix(name, "__MACOSX/") && !g_str_has_prefix(name, "._") ? name : "";
}

static bool choose_member(zip_t *archive, zip_uint64_t count, zip_uint64_t *chosen, GError **error)
{
    int found = 0;
    for (int kind = 0; kind < 2 && found == 0; kind++) {
        for (zip_uint64_t i = 0; i < count; i++) {
            if (mrn_path_has_any_suffix(get_name(archive, i),
                                        kind == 0 ? elevation_suffixes : picture_suffixes)) {
                *chosen = i;
                found++;
            }
        }
    }
    if (found > 1)
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED,
                        _("the archive holds %d terrains; unpack it and open one"), found);
    return found == 1 || mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("the archive holds no terrain"));
}

static MrnSource *unpack_terrain(zip_t *archive, MrnProgress *progress, GError **error)
{
    zip_uint64_t count = (zip_uint64_t)zip_get_num_entries(archive, 0), chosen = 0;
    if (count > MOST_MEMBERS) {
        mrn_fail(error, MRN_ERROR_LIMIT, _("the archive holds more than the limit of %d files"),
                 MOST_MEMBERS);
        return NULL;
    }
    g_autoptr(MrnSource) member =
        choose_member(archive, count, &chosen, error) ? unpack(archive, chosen, progress, error) : NULL;
    if (!member)
        return NULL;
    MrnProgress rest = mrn_progress_part(progress, 1, 1);
    member->neighbours = g_ptr_array_new_with_free_func(free_source);
    for (zip_uint64_t i = 0; i < count && member->neighbours->len < MOST_NEIGHBOURS; i++) {
        zip_stat_t about;
        if (i == chosen ||
            g_ascii_strncasecmp(get_name(archive, i), member->path, mrn_path_stem_length(member->path) + 1) !=
                0 ||
            zip_stat_index(archive, i, 0, &about) != 0 ||
            (about.size > MOST_NEIGHBOUR_BYTES && !mrn_path_has_any_suffix(about.name, large_suffixes)))
            continue;
        MrnSource *neighbour = unpack(archive, i, &rest, error);
        if (!neighbour)
            return NULL;
        g_ptr_array_add(member->neighbours, neighbour);
    }
    return g_steal_pointer(&member);
}

/* Takes the member. */
static bool decode_member(MrnSource *member, MrnDecoding *decoding, GError **error)
{
    MrnProgress *whole = decoding->progress, rest = mrn_progress_part(whole, 0.5, 1);
    decoding->progress = &rest;
    bool good = member && mrn_decode(member, decoding, error);
    decoding->progress = whole;
    mrn_source_free(member);
    return good;
}

bool mrn_zip_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    if (!check_outermost(source, error))
        return false;
    int code = 0;
    zip_t *archive = zip_open(source->path, ZIP_RDONLY, &code);
    if (!archive)
        return fail_damaged(_("its list of files is missing"), error);
    MrnProgress unpacking = mrn_progress_part(decoding->progress, 0, 0.5);
    MrnSource *member = unpack_terrain(archive, &unpacking, error);
    zip_discard(archive);
    return decode_member(member, decoding, error);
}

/* Parallel compressors write several streams, one after another. Whatever else follows the last is padding.
 */
static bool inflate_streams(const MrnSource *source, z_stream *stream, MrnSpool *spool, MrnProgress *progress,
                            GError **error)
{
    g_autofree uint8_t *packed = g_malloc(STEP_BYTES), *bytes = g_malloc(STEP_BYTES);
    for (uint64_t offset = 0;;) {
        if (stream->avail_in == 0) {
            size_t size = MIN(STEP_BYTES, source->size - offset);
            if (!mrn_source_read(source, offset, packed, size, error))
                return false;
            stream->next_in = packed;
            stream->avail_in = (uInt)size;
            offset += size;
        }
        stream->next_out = bytes;
        stream->avail_out = STEP_BYTES;
        int status = inflate(stream, Z_NO_FLUSH);
        if (status == Z_BUF_ERROR)
            return mrn_fail_cut_off(error);
        if (status != Z_OK && status != Z_STREAM_END)
            return fail_damaged(stream->msg ? stream->msg : zError(status), error);
        if (!mrn_spool_append(spool, bytes, STEP_BYTES - stream->avail_out, error) ||
            !check_member_size(spool->size, error) ||
            !mrn_progress_report(progress, (double)offset / (double)source->size, error))
            return false;
        uint8_t next = 0;
        if (status == Z_STREAM_END &&
            (!mrn_source_read(source, offset - stream->avail_in, &next, 1, NULL) || next != source->head[0]))
            return true;
        if (status == Z_STREAM_END)
            inflateReset(stream);
    }
}

bool mrn_gzip_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    z_stream stream = {0};
    if (!check_outermost(source, error))
        return false;
    if (inflateInit2(&stream, GZIP_WINDOW) != Z_OK)
        return mrn_fail(error, MRN_ERROR_LIMIT, _("not enough memory"));
    g_auto(MrnSpool) spool = mrn_spool_make();
    MrnProgress unpacking = mrn_progress_part(decoding->progress, 0, 0.5);
    bool good = inflate_streams(source, &stream, &spool, &unpacking, error);
    inflateEnd(&stream);
    if (!good)
        return false;
    g_autofree char *name = g_strndup(source->path, mrn_path_stem_length(source->path));
    return decode_member(mrn_spool_finish(&spool, name), decoding, error);
}
