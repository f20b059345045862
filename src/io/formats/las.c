/* Point clouds of the ASPRS LAS specification, versions 1.0 to 1.4 with record formats 0 to 10. */
#include "io/formats/formats.h"
#include "io/import/place.h"
#include "io/import/surfaces/cloud.h"

#include <math.h>
#include <string.h>

#define SHORTEST_HEADER 227
#define HEADER_OF_1_4 375
#define FIRST_WIDE_FORMAT 6
#define READ_BYTES ((size_t)1 << 20)
#define MOST_RECORDS 1000
#define MOST_SYSTEM_BYTES 65536
#define FARTHEST 1e15
/* The part of the progress that finding the ground takes. */
#define SURVEY_SHARE 0.1

enum {
    GROUND = 2,
    LOW_NOISE = 7,
    KEY_POINT = 8,
    WATER = 9,
    ROAD = 11,
    HIGH_NOISE = 18
};
enum {
    GEO_KEYS_RECORD = 34735,
    WKT_RECORD = 2112
};
enum {
    GEOGRAPHIC_KEY = 2048,
    PROJECTED_KEY = 3072,
    MAP_UNIT_KEY = 3076,
    HEIGHT_UNIT_KEY = 4099
};

typedef struct {
    uint64_t start, count;
    size_t record_bytes;
    bool is_wide;
    double scale[3], offset[3];
} Header;

typedef struct {
    const MrnMember *const *files;
    guint count;
    const MrnImportOptions *options;
    /* Found by the first pass. */
    MrnCloudFacts ground, all;
    bool is_classified;
    char *wkt;
    double unit; /* of heights, or 0 */
} Survey;

static uint64_t get_whole(const uint8_t *bytes, int size)
{
    uint64_t number = 0;
    memcpy(&number, bytes, (size_t)size);
    return GUINT64_FROM_LE(number);
}

static double get_double(const uint8_t *bytes)
{
    uint64_t bits = get_whole(bytes, 8);
    double number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

static bool read_header(const MrnSource *source, Header *header, GError **error)
{
    static const size_t least_bytes[] = {20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67};
    const uint8_t *head = source->head;
    uint64_t header_bytes = get_whole(head + 94, 2);
    size_t format = head[104];
    if (source->size < MAX(header_bytes, SHORTEST_HEADER))
        return mrn_fail_cut_off(error);
    if (format >= 64)
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED,
                        _("LAZ is not read; unpack it to LAS first, with “laszip -i IN.laz -o OUT.las” or "
                          "“pdal translate IN.laz OUT.las”"));
    *header = (Header){get_whole(head + 96, 4), get_whole(head + 107, 4), get_whole(head + 105, 2),
                       format >= FIRST_WIDE_FORMAT};
    if (head[25] >= 4 && header_bytes >= HEADER_OF_1_4 && get_whole(head + 247, 8) > 0)
        header->count = get_whole(head + 247, 8);
    bool is_sound = mrn_source_has_bytes(source, 0, "LASF", 4) && format < G_N_ELEMENTS(least_bytes) &&
                    header->record_bytes >= least_bytes[format] && header_bytes >= SHORTEST_HEADER &&
                    header->start >= header_bytes;
    for (int axis = 0; axis < 3; axis++) {
        header->scale[axis] = get_double(head + 131 + 8 * axis);
        header->offset[axis] = get_double(head + 155 + 8 * axis);
        is_sound &= header->scale[axis] != 0 &&
                    fabs(header->scale[axis]) * 0x1p31 + fabs(header->offset[axis]) < FARTHEST;
    }
    if (!is_sound)
        return mrn_fail(error, MRN_ERROR_DAMAGED, _("the header is damaged"));
    return (header->start <= source->size &&
            header->count <= (source->size - header->start) / header->record_bytes) ||
           mrn_fail_cut_off(error);
}

/* The metres of one of EPSG's units, or 0. */
static double get_unit(uint64_t code)
{
    return code == 9001 ? 1 : code == 9002 ? MRN_FOOT : code == 9003 ? MRN_US_FOOT : 0;
}

/* GeoTIFF's keys. Of a system without a number, only the unit is understood. */
static char *read_keys(const uint8_t *bytes, size_t size, double *height_unit)
{
    uint64_t projected = 0, geographic = 0;
    double unit = 0;
    for (size_t at = 8; at + 8 <= size; at += 8) {
        uint64_t key = get_whole(bytes + at + 2, 2) == 0 ? get_whole(bytes + at, 2) : 0,
                 value = get_whole(bytes + at + 6, 2);
        projected = key == PROJECTED_KEY ? value : projected;
        geographic = key == GEOGRAPHIC_KEY ? value : geographic;
        unit = key == MAP_UNIT_KEY ? get_unit(value) : unit;
        *height_unit = key == HEIGHT_UNIT_KEY ? get_unit(value) : *height_unit;
    }
    g_autofree char *name =
        g_strdup_printf("EPSG:%d", (int)(projected || unit != 0 ? projected : geographic));
    char *wkt = mrn_place_dup_system(name);
    return wkt || unit == 0 || unit == 1
               ? wkt
               : g_strdup_printf("LOCAL_CS[\"LAS\",UNIT[\"foot\",%s]]", mrn_number_text(unit).text);
}

/* The records before the points, or the longer ones after them. WKT counts before keys. */
static void read_records(const MrnSource *source, uint64_t at, uint64_t count, int length_bytes, char **wkt,
                         double *height_unit)
{
    uint8_t head[60];
    size_t head_bytes = 52 + (size_t)length_bytes;
    for (uint64_t i = 0; i < MIN(count, MOST_RECORDS) && mrn_source_read(source, at, head, head_bytes, NULL);
         i++) {
        uint64_t kind = get_whole(head + 18, 2), size = MIN(get_whole(head + 20, length_bytes), source->size);
        bool is_system = memcmp(head + 2, "LASF_Projection", 15) == 0 && size <= MOST_SYSTEM_BYTES;
        g_autofree uint8_t *bytes = is_system ? g_malloc0(size + 1) : NULL;
        if (is_system && mrn_source_read(source, at + head_bytes, bytes, size, NULL)) {
            char *found = kind == WKT_RECORD        ? mrn_place_dup_system((const char *)bytes)
                          : kind == GEO_KEYS_RECORD ? read_keys(bytes, size, height_unit)
                                                    : NULL;
            bool replaces = found && (kind == WKT_RECORD || !*wkt);
            g_free(replaces ? *wkt : found);
            *wkt = replaces ? found : *wkt;
        }
        at += head_bytes + size;
    }
}

static bool take_system(const MrnSource *source, Survey *survey, GError **error)
{
    const uint8_t *head = source->head;
    g_autofree char *wkt = NULL;
    read_records(source, get_whole(head + 94, 2), get_whole(head + 100, 4), 2, &wkt, &survey->unit);
    if (head[25] >= 4 && get_whole(head + 94, 2) >= HEADER_OF_1_4)
        read_records(source, get_whole(head + 235, 8), get_whole(head + 243, 4), 8, &wkt, &survey->unit);
    if (!mrn_place_systems_agree(survey->wkt, wkt))
        return mrn_fail(error, MRN_ERROR_INVALID, _("its coordinate system is not that of the other tiles"));
    survey->wkt = survey->wkt ? survey->wkt : g_steal_pointer(&wkt);
    return true;
}

/* Of several files, those that their headers put well outside the bounds are not read. */
static bool is_far_off(const MrnSource *source, const Survey *survey)
{
    const double *bounds = survey->options->bounds;
    bool is_far = false;
    for (int axis = 0; axis < 2 && survey->options->has_bounds && survey->count > 1; axis++) {
        double high = get_double(source->head + 179 + 16 * axis),
               low = get_double(source->head + 187 + 16 * axis), margin = (high - low) / 10;
        is_far |= margin > 0 && (high + margin < bounds[axis] || low - margin > bounds[axis + 2]);
    }
    return is_far;
}

/* Without a cloud, it only gathers facts. */
static void take_point(const Header *header, const uint8_t *record, Survey *survey, MrnCloud *cloud)
{
    int kind = header->is_wide ? record[16] : record[15] & 31;
    bool is_withheld = record[15] & (header->is_wide ? 4 : 128),
         is_ground = kind == GROUND || kind == KEY_POINT || kind == WATER || kind == ROAD;
    if (is_withheld || kind == LOW_NOISE || kind == HIGH_NOISE ||
        (cloud && survey->is_classified && !is_ground))
        return;
    double point[3];
    for (int axis = 0; axis < 3; axis++)
        point[axis] =
            (int32_t)(uint32_t)get_whole(record + 4 * axis, 4) * header->scale[axis] + header->offset[axis];
    if (cloud) {
        mrn_cloud_add(cloud, point);
        return;
    }
    mrn_cloud_facts_add(&survey->all, point);
    if (is_ground)
        mrn_cloud_facts_add(&survey->ground, point);
    survey->is_classified |= kind == GROUND;
}

static bool read_file(const MrnMember *file, Survey *survey, MrnCloud *cloud, MrnProgress *progress,
                      GError **error)
{
    g_autoptr(MrnSource) source = mrn_member_open(file, error);
    Header header = {0};
    if (!source || !read_header(source, &header, error))
        return false;
    if (is_far_off(source, survey))
        return true;
    if (!cloud && !take_system(source, survey, error))
        return false;
    g_autofree uint8_t *records = g_malloc(READ_BYTES);
    for (uint64_t done = 0, count; done < header.count; done += count) {
        count = MIN(READ_BYTES / header.record_bytes, header.count - done);
        if (!mrn_source_read(source, header.start + done * header.record_bytes, records,
                             count * header.record_bytes, error) ||
            !mrn_progress_report(progress, (double)done / (double)header.count, error))
            return false;
        for (uint64_t i = 0; i < count; i++)
            take_point(&header, records + i * header.record_bytes, survey, cloud);
    }
    return true;
}

static bool read_files(MrnCloud *cloud, void *data, MrnProgress *progress, GError **error)
{
    Survey *survey = data;
    for (guint i = 0; i < survey->count; i++) {
        MrnProgress part = mrn_progress_part(progress, (double)i / survey->count, (i + 1.0) / survey->count);
        if (!read_file(survey->files[i], survey, cloud, &part, error))
            return mrn_member_blame(survey->files[i], error);
    }
    return true;
}

/* A .prj beside `first` counts if no file names its system. */
static bool read_cloud(Survey *survey, const MrnSource *first, MrnDecoding *decoding, GError **error)
{
    MrnProgress surveying = mrn_progress_part(decoding->progress, 0, SURVEY_SHARE);
    bool good = read_files(NULL, survey, &surveying, error);
    g_autofree char *wkt = survey->wkt;
    if (!good)
        return false;
    MrnCloudFacts facts = survey->is_classified ? survey->ground : survey->all;
    if (facts.count == 0)
        return mrn_fail(error, MRN_ERROR_INVALID, _("there are no points to read"));
    facts.has_cover = !survey->is_classified;
    facts.has_one_unit = true;
    if (survey->is_classified)
        mrn_import_note(decoding->report,
                        _("Of %lld points, the %lld that are classified as ground were used."),
                        (long long)survey->all.count, (long long)facts.count);
    else
        mrn_import_note(decoding->report,
                        _("No point is classified as ground, so the lowest in each cell was used."));
    static const double any_place[6] = {0, 1, 0, 0, 0, -1};
    decoding->unit = survey->unit;
    decoding->report->format = "las";
    if (wkt)
        mrn_place_set(decoding, &(MrnSampleLayout){0}, any_place, wkt);
    else
        mrn_place_set_with_prj(decoding, &(MrnSampleLayout){0}, any_place, first);
    return mrn_cloud_decode(&facts, read_files, survey, SURVEY_SHARE, decoding, error);
}

bool mrn_las_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    const MrnMember file = {source->path, source->path, source, 0, source->size, .is_any_kind = true},
                    *files = &file;
    return read_cloud(&(Survey){&files, 1, decoding->options}, source, decoding, error);
}

bool mrn_las_read_all(const GPtrArray *files, MrnDecoding *decoding, GError **error)
{
    g_autoptr(MrnSource) first = mrn_member_open(files->pdata[0], error);
    if (!first)
        return mrn_member_blame(files->pdata[0], error);
    if (!read_cloud(&(Survey){(const MrnMember *const *)files->pdata, files->len, decoding->options}, first,
                    decoding, error))
        return false;
    decoding->report->tiles = (int)files->len;
    mrn_place_settle(decoding);
    mrn_decoding_take_window(decoding);
    return true;
}
