#include "io/export/leftovers/evidence.h"

#include "io/files/text.h"
#include "io/formats/metadata.h"
#include "io/gdal/module.h"

#include <string.h>
#include <sys/stat.h>

#define SECOND ((int64_t)1000000000)
/* What renaming all the files of an export may take, and what writing them may. */
#define LONGEST_COMMIT (5 * SECOND)
#define LONGEST_EXPORT (600 * SECOND)
/* Copying a folder gives its files new times, in any order. */
#define LONGEST_COPY (2 * SECOND)

#define PRESET_JSON_START "{\n  \"preset\" : \""

typedef struct {
    int64_t written; /* when the contents last changed, in nanoseconds */
    int64_t placed;  /* the same, or when the file was last renamed */
} Times;

static bool read_times(const char *path, Times *times)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return false;
    *times = (Times){.written = status.st_mtim.tv_sec * SECOND + status.st_mtim.tv_nsec,
                     .placed = status.st_ctim.tv_sec * SECOND + status.st_ctim.tv_nsec};
    return true;
}

/* Our PNG writer gives the start and the end of its zlib stream chunks of their own, which does not survive
 * being saved by another program. */
static bool is_own_png(const MrnSource *source)
{
    static const char start[] = "\0\0\0\2IDAT\x78\x9c", end[] = "\0\0\0\6IDAT\3\0";
    const size_t after_header = 33, chunk_frame = 12;
    uint8_t head[sizeof start - 1], tail[30];
    uint64_t offset = after_header;
    if (mrn_source_has_bytes(source, after_header + 4, "tEXt" MRN_METADATA_KEY, 4 + sizeof MRN_METADATA_KEY))
        offset += chunk_frame + GUINT32_SWAP_LE_BE(mrn_source_get_number(source, after_header, 4));
    return mrn_source_read(source, offset, head, sizeof head, NULL) &&
           memcmp(head, start, sizeof head) == 0 &&
           mrn_source_read(source, source->size - sizeof tail, tail, sizeof tail, NULL) &&
           memcmp(tail, end, sizeof end - 1) == 0;
}

static MrnSidecarState check_sidecar(const char *path, MrnMetadata *metadata)
{
    g_autoptr(MrnSource) source = mrn_source_open(path, NULL);
    return source ? mrn_sidecar_read(source, metadata) : MRN_SIDECAR_NONE;
}

/* Whether it says just what the sidecar of its grid says. */
static bool is_own_prj(const char *path)
{
    g_autofree char *grid = g_strdup_printf("%.*s.asc", (int)mrn_path_stem_length(path), path);
    g_auto(MrnMetadata) metadata = {0};
    if (check_sidecar(grid, &metadata) == MRN_SIDECAR_NONE || !metadata.georeference.wkt)
        return false;
    const MrnGdal *gdal = mrn_gdal_load(NULL);
    g_autofree char *expected = gdal ? gdal->write_prj(metadata.georeference.wkt) : NULL;
    g_autofree char *text = mrn_text_read_file(path, MRN_METADATA_MAX_BYTES, NULL);
    return text && (g_strcmp0(text, expected) == 0 || g_str_equal(text, metadata.georeference.wkt));
}

/* False where the contents show another hand. Most formats cannot tell. */
static bool may_be_own(const char *path)
{
    g_auto(MrnMetadata) metadata = {0};
    if (mrn_path_has_suffix(path, MRN_SIDECAR_SUFFIX)) {
        g_autofree char *file = g_strndup(path, mrn_path_stem_length(path));
        return check_sidecar(file, &metadata) == MRN_SIDECAR_VALID;
    }
    g_autoptr(MrnSource) source = mrn_source_open(path, NULL);
    return source &&
           (mrn_path_has_suffix(path, ".png") ? is_own_png(source)
                                              : mrn_sidecar_read(source, &metadata) != MRN_SIDECAR_STALE);
}

bool mrn_evidence_of_same_export(const char *path, const char *first)
{
    if (mrn_path_has_suffix(path, ".prj"))
        return is_own_prj(path);
    /* An export writes all its files and then renames them all, each time starting with the first. A file
     * that was written or renamed on its own, before or after, breaks that order. */
    Times own, lead;
    return read_times(path, &own) && read_times(first, &lead) && own.written <= lead.placed &&
           lead.placed <= own.placed && own.placed - lead.placed <= LONGEST_COMMIT &&
           lead.placed - MIN(lead.written, own.written) <= LONGEST_EXPORT && may_be_own(path);
}

char *mrn_evidence_dup_preset(const char *folder)
{
    g_autofree char *path = g_build_filename(folder, "import.json", NULL);
    g_autoptr(MrnSource) source = mrn_source_open(path, NULL);
    size_t length = strlen(PRESET_JSON_START);
    if (!source || !mrn_source_has_bytes(source, 0, PRESET_JSON_START, length))
        return NULL;
    char *name = g_strndup((const char *)source->head + length, sizeof source->head - length);
    return g_strdelimit(name, "\"", '\0');
}

bool mrn_evidence_of_preset(const char *path, const char *folder, bool is_tile)
{
    /* It is written last. A person may well export a "holes.png" a moment later, but hardly a tile. */
    g_autofree char *json = g_build_filename(folder, "import.json", NULL);
    g_autofree char *sidecar = g_strconcat(path, MRN_SIDECAR_SUFFIX, NULL);
    Times own, last;
    return read_times(path, &own) && read_times(json, &last) &&
           own.written <= last.written + (is_tile ? LONGEST_COPY : 0) && may_be_own(path) &&
           (!mrn_path_has_suffix(path, ".raw") || may_be_own(sidecar));
}
