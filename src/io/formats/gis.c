/* The formats that GDAL reads and writes for us, and the quirks of each. */
#include "base/memory.h"
#include "io/formats/bands.h"
#include "io/formats/formats.h"
#include "io/gdal/module.h"
#include "io/import/band-choice.h"
#include "io/import/place.h"
#include "io/import/world-file.h"

#include <math.h>
#include <string.h>

#define WINDOW_PIXELS (1 << 18)
#define BT_SCALE_OFFSET 62
#define DTED_HEADER_BYTES 3428
#define DTED_COLUMN_FRAME 12
/* Of two digits: the per cent of the cell that has data, or 00 for all of it. */
#define DTED_COVERAGE_OFFSET 369

typedef enum {
    KIND_PICTURE,
    KIND_EITHER, /* elevation data if it has one band, and a place or a scale */
    KIND_ELEVATION,
    KIND_TERRAGEN, /* has a spacing but no place; GDAL turns its rows and leaves their step positive */
} Kind;

typedef struct {
    const MrnGdal *gdal;
    MrnGdalFile *file;
} Open;

static bool is_near(double a, double b)
{
    return fabs(a - b) <= 1e-6 * fabs(b);
}

/* GIS programs copy metadata along while they change what it describes. Their own tags are then right. */
static bool agrees(const MrnMetadata *metadata, const MrnGdalFacts *facts, double unit)
{
    const MrnRasterScale *scale = &metadata->scale;
    if (!facts->has_transform)
        return true;
    double cell = metadata->georeference.present ? metadata->georeference.transform[1] : scale->spacing_x;
    double white = facts->layout.from_integers ? facts->layout.white : 1;
    double span = scale->range_max - scale->range_min;
    return is_near(facts->transform[1], cell) && (unit == 0 || unit == 1) &&
           (scale->in_metres ? facts->scale == 1 && facts->offset == 0
                             : is_near(facts->scale * white, span) &&
                                   fabs(facts->offset - scale->range_min) <= 1e-6 * span);
}

static MrnSampleLayout take_facts(const MrnSource *source, MrnDecoding *decoding, const MrnGdalFacts *facts,
                                  Kind kind)
{
    MrnSampleLayout layout = facts->layout;
    if (decoding->unit == 0)
        decoding->unit = mrn_import_parse_unit(facts->unit, decoding->report);
    if (facts->metadata &&
        mrn_metadata_parse(&decoding->metadata, facts->metadata, strlen(facts->metadata)) &&
        !agrees(&decoding->metadata, facts, decoding->unit))
        mrn_metadata_clear(&decoding->metadata);
    if (kind == KIND_TERRAGEN) {
        decoding->spacing_x = fabs(facts->transform[1]);
        decoding->spacing_y = fabs(facts->transform[5]);
        decoding->has_no_voids = true;
    } else if (facts->has_transform && kind != KIND_PICTURE && facts->wkt && *facts->wkt) {
        mrn_place_set(decoding, &layout, facts->transform, facts->wkt);
    } else if (facts->has_transform && kind != KIND_PICTURE) {
        mrn_place_set_with_prj(decoding, &layout, facts->transform, source);
    }
    bool has_scale = (facts->scale != 1 || facts->offset != 0) && !decoding->metadata.present &&
                     !decoding->options->has_range;
    decoding->is_elevation =
        layout.channels == 1 && (kind >= KIND_ELEVATION || decoding->georeference.present || has_scale);
    decoding->is_masked = facts->is_masked;
    mrn_decoding_declare_void(decoding, layout.channels == 1 ? facts->void_value : NAN);
    decoding->scale = facts->scale;
    decoding->offset = facts->offset;
    if (kind == KIND_PICTURE)
        mrn_world_file_apply(decoding, &layout, source);
    decoding->has_read_mask = facts->has_mask_band;
    return layout;
}

/* Masked samples may be anything, and must not be taken for the first height. */
static void narrow(MrnDecoding *decoding, void *samples, const uint8_t *has_data, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        double wide;
        memcpy(&wide, (char *)samples + i * sizeof wide, sizeof wide);
        float sample = !has_data || has_data[i] ? mrn_decoding_narrow(decoding, wide) : NAN;
        memcpy((char *)samples + i * sizeof sample, &sample, sizeof sample);
    }
}

static void mask_row(MrnDecoding *decoding, MrnLattice lattice, int row, const uint8_t *has_data)
{
    for (int start = 0, end; start < lattice.columns; start = end + 1) {
        for (end = start; end < lattice.columns && !has_data[end];)
            end++;
        if (end > start)
            mrn_decoding_mask(decoding, lattice.x + start * lattice.step, lattice.y + row * lattice.step,
                              (end - start - 1) * lattice.step + 1);
    }
}

/* `samples` has room for the window as doubles. */
typedef bool WindowFunc(const Open *open, const MrnGdalFacts *facts, MrnLattice lattice, uint8_t *samples,
                        MrnDecoding *decoding, GError **error);

static bool read_window(const Open *open, const MrnGdalFacts *facts, MrnLattice lattice, uint8_t *samples,
                        MrnDecoding *decoding, GError **error)
{
    g_autofree uint8_t *has_data = facts->is_masked ? g_malloc(mrn_lattice_count(lattice)) : NULL;
    if (!open->gdal->read(open->file, lattice, samples, error) ||
        (has_data && !open->gdal->read_mask(open->file, lattice, has_data, error)))
        return false;
    if (facts->gives_doubles)
        narrow(decoding, samples, has_data, mrn_lattice_count(lattice));
    size_t pixel_bytes = (size_t)facts->layout.channels * (size_t)mrn_raw_type_bytes(facts->layout.type);
    for (int row = 0; row < lattice.rows; row++) {
        size_t first = (size_t)row * (size_t)lattice.columns;
        mrn_decoding_put(decoding, lattice.x, lattice.y + row * lattice.step, lattice.columns, lattice.step,
                         samples + first * pixel_bytes);
        if (has_data)
            mask_row(decoding, lattice, row, has_data + first);
    }
    return true;
}

/* From a file whose samples are the mask of another. */
static bool mask_window(const Open *open, const MrnGdalFacts *facts, MrnLattice lattice, uint8_t *samples,
                        MrnDecoding *decoding, GError **error)
{
    if (!open->gdal->read(open->file, lattice, samples, error))
        return false;
    for (int row = 0; row < lattice.rows; row++, samples += lattice.columns)
        mask_row(decoding, lattice, row, samples);
    return true;
}

/* Without overviews, a preview takes whole rows, and the decoding picks from them. */
static bool read_lattice(const Open *open, const MrnGdalFacts *facts, WindowFunc *read, MrnLattice lattice,
                         uint8_t *samples, MrnDecoding *decoding, GError **error)
{
    if (lattice.step == 1 || facts->has_overviews)
        return read(open, facts, lattice, samples, decoding, error);
    for (int row = 0; row < lattice.rows; row++) {
        MrnLattice line = {lattice.x, lattice.y + row * lattice.step,
                           (lattice.columns - 1) * lattice.step + 1, 1, 1};
        if (!read(open, facts, line, samples, decoding, error) ||
            (mrn_progress_is_cancelled(decoding->progress) &&
             !mrn_progress_report(decoding->progress, 1, error)))
            return false;
    }
    return true;
}

/* How many of the samples `step` apart from `at` lie before the next multiple of `unit`, and before `end`. */
static int count_until(int at, int step, int unit, int end)
{
    return (MIN(at - at % unit + unit, end) - at - 1) / step + 1;
}

/* Windows are whole blocks where those are small enough, so that none is unpacked twice. */
static bool read_windows(const Open *open, const MrnGdalFacts *facts, WindowFunc *read, MrnDecoding *decoding,
                         GError **error)
{
    const MrnSampleLayout *layout = &decoding->layout;
    /* A block is held packed, unpacked and in the cache. */
    uint64_t held = 3 * facts->block_bytes,
             block_pixels = (uint64_t)facts->block_width * (uint64_t)facts->block_height;
    if (facts->block_width == layout->width && facts->block_height == layout->height
            ? !mrn_decoding_check_whole(decoding, layout->width, layout->height,
                                        (int)MIN(held / block_pixels, G_MAXINT), error)
            : !mrn_memory_check(held, error))
        return false;
    MrnLattice wanted = mrn_decoding_get_wanted(decoding);
    int step = wanted.step, right = wanted.x + (wanted.columns - 1) * step + 1,
        bottom = wanted.y + (wanted.rows - 1) * step + 1;
    int block_width = (int)CLAMP(facts->block_width, 1, layout->width),
        block_height = (int)CLAMP(facts->block_height, 1, layout->height);
    int width = block_width * MAX(WINDOW_PIXELS / block_height / block_width, step > 1 ? 4 : 1);
    int most_columns = MIN((width - 1) / step + 1, wanted.columns),
        most_rows = MIN(MAX(WINDOW_PIXELS / most_columns, 1), wanted.rows);
    int band = block_height * MAX(MIN(most_rows, 1024) * step / block_height, 1);
    size_t pixel_bytes = MAX((size_t)facts->layout.channels * sizeof(float), sizeof(double));
    g_autofree uint8_t *samples = g_malloc((size_t)most_columns * (size_t)MAX(most_rows, step) * pixel_bytes);

    double done = 0;
    for (int top = wanted.y, rows; top < bottom; top += rows * step) {
        rows = count_until(top, step, band, bottom);
        for (int x = wanted.x, columns; x < right; x += columns * step) {
            columns = count_until(x, step, width, right);
            for (int row = 0; row < rows; row += most_rows) {
                MrnLattice lattice = {x, top + row * step, columns, MIN(most_rows, rows - row), step};
                done += (double)mrn_lattice_count(lattice) / (double)mrn_lattice_count(wanted);
                if (!read_lattice(open, facts, read, lattice, samples, decoding, error) ||
                    !mrn_progress_report(decoding->progress, done, error))
                    return false;
            }
        }
    }
    return true;
}

static bool choose_band(const Open *open, MrnDecoding *decoding, MrnGdalFacts *facts, GError **error)
{
    const MrnImportOptions *options = decoding->options;
    g_auto(GStrv) list = open->gdal->list_bands(open->file);
    const char *const *names = (const char *const *)list;
    if (*options->band && !(decoding->band = mrn_band_find(names, options->band, error)))
        return false;
    if (!open->gdal->describe_file(open->file, decoding, facts, error))
        return false;
    int channels = facts->layout.channels;
    if (!decoding->band && channels == 1 && facts->bands > 1) {
        decoding->band =
            mrn_band_guess(names, options->channel, facts->has_variables, decoding->report, error);
        if (!decoding->band || !open->gdal->describe_file(open->file, decoding, facts, error))
            return false;
    }
    if (facts->bands > (channels < 3 ? 1 : 3))
        mrn_band_report(names, decoding->band, decoding->report);
    return true;
}

static bool read_with(const char *driver, Kind kind, const MrnSource *source, MrnDecoding *decoding,
                      GError **error)
{
    MrnGdalFacts facts;
    Open open = {mrn_gdal_load(error)};
    open.file = open.gdal ? open.gdal->open(source, driver, error) : NULL;
    if (!open.file)
        return false;
    bool good = choose_band(&open, decoding, &facts, error) &&
                mrn_decoding_begin(decoding, take_facts(source, decoding, &facts, kind), error) &&
                read_windows(&open, &facts, read_window, decoding, error);
    open.gdal->close(open.file, NULL);
    return good;
}

bool mrn_mask_file_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    g_autoptr(MrnSource) mask = mrn_source_open_companion(source, ".msk", true);
    if (!mask)
        return true;
    const MrnImportOptions no_options = {0};
    MrnGdalFacts facts;
    Open open = {mrn_gdal_load(NULL)};
    open.file = open.gdal ? open.gdal->open(mask, "GTiff", NULL) : NULL;
    bool fits = open.file &&
                open.gdal->describe_file(open.file, &(MrnDecoding){.options = &no_options, .band = 1}, &facts,
                                         NULL) &&
                facts.layout.width == decoding->layout.width &&
                facts.layout.height == decoding->layout.height && facts.layout.channels == 1 &&
                facts.layout.type == MRN_RAW_U8;
    if (!fits)
        mrn_import_note(decoding->report, _("The %s file was not understood."), ".msk");
    decoding->is_masked |= fits;
    MrnProgress *whole = decoding->progress, end = mrn_progress_part(whole, 1, 1);
    decoding->progress = &end;
    bool good = !fits || read_windows(&open, &facts, mask_window, decoding, error);
    decoding->progress = whole;
    if (open.file)
        open.gdal->close(open.file, NULL);
    if (!good)
        g_prefix_error(error, "%s: ", mask->path);
    return good;
}

bool mrn_gdal_read_picture(const MrnSource *source, const char *driver, MrnDecoding *decoding, GError **error)
{
    return read_with(driver, KIND_PICTURE, source, decoding, error);
}

bool mrn_gdal_read_elevation(const MrnSource *source, const char *driver, MrnDecoding *decoding,
                             GError **error)
{
    return read_with(driver, KIND_ELEVATION, source, decoding, error);
}

bool mrn_jpeg_2000_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    return read_with("JP2OpenJPEG", KIND_EITHER, source, decoding, error);
}

bool mrn_tiff_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    return read_with("GTiff", KIND_EITHER, source, decoding, error);
}

bool mrn_terragen_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    return read_with("Terragen", KIND_TERRAGEN, source, decoding, error);
}

bool mrn_bt_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    /* Version 1.3 gives the metres of a unit, which GDAL passes on only if they make a foot. */
    uint32_t bits =
        mrn_source_has_bytes(source, 7, "1.3", 3) ? mrn_source_get_number(source, BT_SCALE_OFFSET, 4) : 0;
    float unit;
    memcpy(&unit, &bits, sizeof unit);
    decoding->unit = isnormal(unit) ? unit : 0;
    return read_with("BT", KIND_ELEVATION, source, decoding, error);
}

/* Labels of 80 bytes from the days of tape may come before the header. -1 if there is none. */
static int find_dted_header(const MrnSource *source)
{
    for (int offset = 0; offset <= 160; offset += 80)
        if (mrn_source_has_bytes(source, (size_t)offset, "UHL1", 4))
            return offset;
    return -1;
}

bool mrn_dted_recognize(const MrnSource *source)
{
    return find_dted_header(source) >= 0;
}

bool mrn_dted_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    if (!read_with("DTED", KIND_ELEVATION, source, decoding, error))
        return false;
    /* GDAL takes any short file for a partial cell, and its missing columns for voids. */
    size_t start = (size_t)find_dted_header(source);
    uint64_t column_bytes = DTED_COLUMN_FRAME + 2 * (uint64_t)decoding->layout.height;
    uint64_t data_bytes = source->size - MIN(source->size, start + DTED_HEADER_BYTES);
    bool is_partial = !mrn_source_has_bytes(source, start + DTED_COVERAGE_OFFSET, "00", 2) &&
                      data_bytes % column_bytes == 0;
    return is_partial || data_bytes >= column_bytes * (uint64_t)decoding->layout.width ||
           mrn_fail_cut_off(error);
}

bool mrn_usgs_dem_recognize(const MrnSource *source)
{
    /* Two fields of six characters: the pattern of the samples, and the kind of coordinates. */
    return (mrn_source_has_bytes(source, 150, "     1 ", 7) ||
            mrn_source_has_bytes(source, 150, "     4 ", 7)) &&
           g_ascii_isdigit(source->head[161]) &&
           (mrn_source_has_bytes(source, 156, "     ", 5) ||
            mrn_source_has_bytes(source, 156, " -9999", 6)) &&
           !memchr(source->head, '\n', 150);
}

static void fetch_band(const MrnRaster *raster, MrnRowBand *band, void *data)
{
    band->bytes = mrn_raster_dup_rows(raster, band->first, band->count);
}

static bool write_band(const MrnRowBand *band, void *data, GError **error)
{
    const Open *open = data;
    return open->gdal->write(open->file, band->first, band->count, band->bytes, error);
}

static bool write_tiff(const char *path, const MrnRaster *raster, MrnProgress *progress, GError **error)
{
    /* Heights get a place in any case, which is how other programs learn their spacing. */
    MrnGeoreference local = mrn_place_local(raster);
    const MrnGeoreference *place = raster->georeference && raster->georeference->present
                                       ? raster->georeference
                                   : raster->scale ? &local
                                                   : NULL;
    g_autofree char *metadata = mrn_metadata_format(raster);
    Open open = {mrn_gdal_load(error)};
    open.file = open.gdal ? open.gdal->create_tiff(path, raster, place, metadata, error) : NULL;
    if (!open.file)
        return false;
    MrnBandWriter bands = {raster, mrn_raster_band_rows(raster), fetch_band, write_band, &open};
    bool good = mrn_bands_write(&bands, progress, error);
    return open.gdal->close(open.file, good ? error : NULL) && good;
}

bool mrn_tiff_write(MrnOutputSet *set, const char *path, const MrnRaster *raster, MrnProgress *progress,
                    GError **error)
{
    MrnOutput *output = mrn_output_set_add(set, path, error);
    if (!output)
        return false;
    if (write_tiff(mrn_output_get_temporary_path(output), raster, progress, error))
        return mrn_output_close(output, error);
    if (!mrn_progress_is_cancelled(progress))
        g_prefix_error(error, "%s: ", path);
    return false;
}
