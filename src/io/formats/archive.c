/* A terrain inside a ZIP or gzip file. It is unpacked into memory, and the names in an archive never reach
 * the file system. */
#include "base/memory.h"
#include "io/formats/formats.h"

#include <libdeflate.h>
#include <string.h>
#include <zip.h>

#define MOST_MEMBERS 10000
#define MOST_MEMBER_BYTES ((uint64_t)16 << 30)
/* Small files named like the terrain, such as its .prj. */
#define MOST_NEIGHBOURS 16
#define MOST_NEIGHBOUR_BYTES ((uint64_t)1 << 20)
#define STEP_BYTES ((uint64_t)1 << 20)

static const char *const elevation_suffixes[] = {".hgt", ".tif", ".tiff", ".asc", ".xyz", ".ter",
                                                 ".bt",  ".dt0", ".dt1",  ".dt2", ".dem", ".img",
                                                 ".exr", ".raw", ".r8",   ".r16", ".r32", NULL};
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
    if (size <= MOST_MEMBER_BYTES)
        return mrn_memory_check(size, error);
    return mrn_fail(error, MRN_ERROR_LIMIT, _("the archive holds a file larger than the limit of %d GiB"),
                    (int)(MOST_MEMBER_BYTES >> 30));
}

static bool check_outermost(const MrnSource *source, GError **error)
{
    return !source->contents ||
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
    g_autofree char *bytes = good ? g_malloc(about.size + 1) : NULL;
    /* Asking for one byte more makes libzip reach the end, where it compares the checksum. */
    uint64_t done = 0;
    for (zip_int64_t got = 1; good && got > 0; done += (uint64_t)got) {
        got = zip_fread(file, bytes + done, MIN(STEP_BYTES, about.size + 1 - done));
        good = (got >= 0 || fail_damaged(zip_file_strerror(file), error)) &&
               mrn_progress_report(progress, (double)done / (double)(about.size + 1), error);
    }
    zip_fclose(file);
    if (!good || (done != about.size && !fail_damaged(_("a size is wrong"), error)))
        return NULL;
    g_autoptr(GBytes) contents = g_bytes_new_take(g_steal_pointer(&bytes), about.size);
    return mrn_source_new_from_bytes(about.name, contents);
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
    member->neighbours = g_ptr_array_new_with_free_func(free_source);
    for (zip_uint64_t i = 0; i < count && member->neighbours->len < MOST_NEIGHBOURS; i++) {
        zip_stat_t about;
        if (i == chosen ||
            g_ascii_strncasecmp(get_name(archive, i), member->path, mrn_path_stem_length(member->path) + 1) !=
                0 ||
            zip_stat_index(archive, i, 0, &about) != 0 || about.size > MOST_NEIGHBOUR_BYTES)
            continue;
        MrnSource *neighbour = unpack(archive, i, NULL, error);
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

static MrnSource *gunzip(const MrnSource *source, GError **error)
{
    uint32_t size = 0;
    if (!mrn_source_read(source, source->size - MIN(source->size, sizeof size), &size, sizeof size, error))
        return NULL;
    size = GUINT32_FROM_LE(size);
    if (size / MRN_BEST_DEFLATE_RATIO > source->size || size == 0) {
        mrn_fail_cut_off(error);
        return NULL;
    }
    if (!check_member_size(size + source->size, error))
        return NULL;
    g_autofree void *packed = g_malloc(source->size);
    if (!mrn_source_read(source, 0, packed, source->size, error))
        return NULL;
    void *bytes = g_malloc(size);
    g_autoptr(GBytes) contents = g_bytes_new_take(bytes, size);
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    size_t used = 0;
    bool whole = inflater && libdeflate_gzip_decompress_ex(inflater, packed, source->size, bytes, size, &used,
                                                           NULL) == LIBDEFLATE_SUCCESS;
    libdeflate_free_decompressor(inflater);
    if (!whole || used != source->size) {
        fail_damaged(_("a size is wrong"), error);
        return NULL;
    }
    g_autofree char *name = g_strndup(source->path, mrn_path_stem_length(source->path));
    return mrn_source_new_from_bytes(name, contents);
}

bool mrn_gzip_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    return check_outermost(source, error) && decode_member(gunzip(source, error), decoding, error);
}
