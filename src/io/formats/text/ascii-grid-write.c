/* Writing ESRI ASCII grids, with the fewest decimals that give every float back bit for bit. */
#include "io/formats/bands.h"
#include "io/formats/formats.h"
#include "io/gdal/module.h"
#include "io/import/place.h"
#include "terrain/georeference.h"

#include <math.h>
#include <string.h>

/* With its blank: a sign and "0.000123456789", or nine digits and an exponent. */
#define LONGEST_SAMPLE 20
#define MOST_DECIMALS 12
#define USUAL_VOID (-9999)

static char *print_sample(char *text, float sample)
{
    double size = fabs((double)sample), power = 1;
    for (int decimals = 0; decimals <= MOST_DECIMALS && size < 1e9; decimals++) {
        power *= decimals > 0 ? 10 : 1;
        int64_t whole = (int64_t)(size * power + 0.5);
        if ((float)((double)whole / power) != (float)size)
            continue;
        char digits[LONGEST_SAMPLE], *first = digits + sizeof digits;
        for (int place = 0; whole > 0 || place <= decimals; place++, whole /= 10) {
            if (place == decimals && place > 0)
                *--first = '.';
            *--first = (char)('0' + whole % 10);
        }
        if (signbit(sample))
            *--first = '-';
        return mempcpy(text, first, (size_t)(digits + sizeof digits - first));
    }
    return text + strlen(g_ascii_formatd(text, LONGEST_SAMPLE, "%.9g", sample));
}

typedef struct {
    MrnRaster raster; /* first, so that the encoder finds the rest */
    int void_value;
} AsciiGrid;

static void encode_band(const MrnRaster *raster, MrnRowBand *band, void *data)
{
    g_autofree float *samples = mrn_raster_dup_rows(raster, band->first, band->count);
    size_t count = (size_t)band->count * (size_t)raster->width;
    char *text = g_malloc_n(count, LONGEST_SAMPLE), *end = text;
    for (size_t i = 0; i < count; i++) {
        end = print_sample(end,
                           isnan(samples[i]) ? (float)((const AsciiGrid *)raster)->void_value : samples[i]);
        *end++ = (i + 1) % (size_t)raster->width ? ' ' : '\n';
    }
    band->size = (size_t)(end - text);
    band->bytes = g_realloc(text, band->size);
}

/* A trench may be as deep as the usual mark, which other programs would then take for a void. */
static int choose_void(const MrnRaster *raster)
{
    bool is_taken = false;
    for (int y = 0, rows = mrn_raster_band_rows(raster); y < raster->height && !is_taken; y += rows) {
        int count = MIN(rows, raster->height - y);
        g_autofree float *samples = mrn_raster_dup_rows(raster, y, count);
        for (size_t i = 0; i < (size_t)count * (size_t)raster->width; i++)
            is_taken |= samples[i] == USUAL_VOID;
    }
    return is_taken ? -2 * (int)MRN_MAX_METRES : USUAL_VOID;
}

static char *make_header(const MrnRaster *raster, const double transform[6], int void_value)
{
    GString *header = g_string_new(NULL);
    g_string_append_printf(header, "ncols %d\nnrows %d\nxllcorner %s\nyllcorner %s\n", raster->width,
                           raster->height, mrn_number_text(transform[0]).text,
                           mrn_number_text(transform[3] + raster->height * transform[5]).text);
    /* Only some programs know dx and dy, so they are kept for cells that really are not square. */
    if (fabs(transform[1] + transform[5]) <= 1e-9 * transform[1])
        g_string_append_printf(header, "cellsize %s\n", mrn_number_text(transform[1]).text);
    else
        g_string_append_printf(header, "dx %s\ndy %s\n", mrn_number_text(transform[1]).text,
                               mrn_number_text(-transform[5]).text);
    g_string_append_printf(header, "NODATA_value %d\n", void_value);
    return g_string_free(header, false);
}

static bool write_prj(MrnOutputSet *set, const char *path, const char *wkt, GError **error)
{
    const MrnGdal *gdal = mrn_gdal_load(NULL);
    g_autofree char *text = gdal ? gdal->write_prj(wkt) : NULL;
    g_autofree char *prj = g_strdup_printf("%.*s.prj", (int)mrn_path_stem_length(path), path);
    return mrn_output_set_add_bytes(set, prj, text ? text : wkt, strlen(text ? text : wkt), error);
}

bool mrn_ascii_grid_write(MrnOutputSet *set, const char *path, const MrnRaster *raster, MrnProgress *progress,
                          GError **error)
{
    g_assert(raster->type == MRN_SAMPLE_F32 && raster->channels == 1);
    /* The header cannot say that a grid is turned, and the sidecar must not say more than the header. */
    AsciiGrid written = {*raster, choose_void(raster)};
    const MrnGeoreference *own = raster->georeference;
    written.raster.georeference =
        own && own->present && mrn_transform_is_north_up(own->transform) ? own : NULL;
    MrnGeoreference place = written.raster.georeference ? *own : mrn_place_local(raster);
    g_autofree char *header = make_header(raster, place.transform, written.void_value);
    return mrn_bands_write_with_sidecar(set, path, &written.raster, header, encode_band, progress, error) &&
           (!place.wkt || write_prj(set, path, place.wkt, error));
}
