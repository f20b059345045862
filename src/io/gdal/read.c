/* Which bands of an open file are read, what their samples are, and which of those are masked. */
#include "io/gdal/module-private.h"

#include "io/import/place.h"

#include <math.h>
#include <string.h>

static GDALRasterBandH get_band(const MrnGdalFile *file, int number)
{
    return GDALGetRasterBand(file->dataset, number);
}

/* The number of the first band of that kind, or 0. */
static int find_band(const MrnGdalFile *file, GDALColorInterp kind)
{
    for (int number = 1; number <= GDALGetRasterCount(file->dataset); number++)
        if (GDALGetRasterColorInterpretation(get_band(file, number)) == kind)
            return number;
    return 0;
}

char **mrn_gdal_list_bands(MrnGdalFile *file)
{
    static const char *const colors[] = {"red", "green", "blue", "alpha"};
    if (file->variables) {
        char **names = g_strdupv(file->variables);
        for (char **name = names; *name; name++)
            memmove(*name, strrchr(*name, ':') + 1, strlen(strrchr(*name, ':')));
        return names;
    }
    int count = GDALGetRasterCount(file->dataset);
    char **names = g_new0(char *, (size_t)count + 1);
    for (int i = 0; i < count; i++) {
        const char *name = GDALGetDescription(get_band(file, i + 1));
        GDALColorInterp kind = GDALGetRasterColorInterpretation(get_band(file, i + 1));
        bool is_color = kind >= GCI_RedBand && kind <= GCI_AlphaBand;
        names[i] = g_strdup(!*name && is_color ? colors[kind - GCI_RedBand] : name);
    }
    return names;
}

/* GDAL turns such greys round with a palette, which would cut them to 8 bits. */
static bool zero_is_white(const MrnGdalFile *file)
{
    return g_strcmp0(GDALGetMetadataItem(file->dataset, "MINISWHITE", "IMAGE_STRUCTURE"), "YES") == 0;
}

static void choose_colors(MrnGdalFile *file, const MrnDecoding *wishes, bool is_on_map, int alpha)
{
    bool are_named =
        find_band(file, GCI_RedBand) && find_band(file, GCI_GreenBand) && find_band(file, GCI_BlueBand);
    for (int i = 0; i < 3; i++)
        file->bands[i] = are_named ? find_band(file, GCI_RedBand + i) : i + 1;
    /* The fourth band of an aerial photograph is often infrared. */
    bool fourth_counts = GDALGetRasterCount(file->dataset) > 3 &&
                         (!is_on_map || wishes->as_weights || wishes->options->channel == MRN_CHANNEL_ALPHA);
    file->bands[3] = alpha ? alpha : fourth_counts ? 4 : 0;
    file->channels = file->bands[3] ? 4 : 3;
}

static void choose_channels(MrnGdalFile *file, const MrnDecoding *wishes, MrnGdalFacts *facts)
{
    int count = GDALGetRasterCount(file->dataset), alpha = count > 1 ? find_band(file, GCI_AlphaBand) : 0;
    GDALRasterBandH first = get_band(file, 1);
    bool is_byte = GDALGetRasterDataType(first) == GDT_Byte,
         is_chosen = wishes->band > 0 && count > 1 && !file->variables;
    facts->bands = count - (alpha > 0);
    file->bands[0] = file->variables ? 1 : MAX(wishes->band, 1);
    file->channels = 1;
    /* On a map, a palette for more than 8 bits is a way to show heights, and not the heights. */
    file->palette = (is_byte || !facts->has_transform) && !zero_is_white(file) && !is_chosen
                        ? GDALGetRasterColorTable(first)
                        : NULL;
    bool has_colors = facts->bands >= 3 && (wishes->as_picture || find_band(file, GCI_RedBand) ||
                                            (count <= 4 && (is_byte || !facts->has_transform)));
    file->coverage = NULL;
    if (file->palette) {
        file->channels = 4;
    } else if (has_colors && !is_chosen) {
        choose_colors(file, wishes, facts->has_transform, alpha);
    } else if (alpha && facts->has_transform && !wishes->as_picture) {
        file->coverage = alpha == file->bands[0] ? NULL : get_band(file, alpha);
    } else if (alpha && count == 2 && !is_chosen) {
        file->bands[1] = alpha;
        file->channels = 2;
    }
}

/* The value that stands for no data in one band of heights is left to the caller, who rounds it. */
static bool choose_masks(MrnGdalFile *file, const MrnDecoding *wishes, MrnGdalFacts *facts, GError **error)
{
    int count = file->palette || file->channels < 3 ? 1 : wishes->as_weights ? file->channels : 3;
    bool values_count = facts->has_transform && (file->channels > 1 || wishes->as_picture);
    file->n_masks = 0;
    for (int i = 0; i < count; i++) {
        GDALRasterBandH band = get_band(file, file->bands[i]);
        int flags = GDALGetMaskFlags(band);
        facts->has_mask_band |= !(flags & (GMF_ALL_VALID | GMF_ALPHA | GMF_NODATA));
        if ((flags & (GMF_ALL_VALID | GMF_ALPHA)) || (flags == GMF_NODATA && !values_count))
            continue;
        GDALRasterBandH mask = file->masks[file->n_masks++] = GDALGetMaskBand(band);
        if (GDALGetRasterBandXSize(mask) != GDALGetRasterBandXSize(band) ||
            GDALGetRasterBandYSize(mask) != GDALGetRasterBandYSize(band))
            return mrn_fail(error, MRN_ERROR_DAMAGED, _("its mask has another size than its samples"));
        if (flags & GMF_PER_DATASET)
            break;
    }
    facts->is_masked = file->n_masks > 0 || file->coverage;
    return true;
}

static void describe_samples(MrnGdalFile *file, MrnGdalFacts *facts, GDALRasterBandH band)
{
    GDALDataType type = GDALGetRasterDataType(band);
    const char *stated_bits = GDALGetMetadataItem(band, "NBITS", "IMAGE_STRUCTURE");
    int bits = stated_bits ? (int)CLAMP(g_ascii_strtoll(stated_bits, NULL, 10), 1, 64)
                           : GDALGetDataTypeSizeBits(type);
    bool is_integer = GDALDataTypeIsInteger(type),
         is_byte = file->palette || (type == GDT_Byte && !zero_is_white(file));
    facts->gives_doubles = file->channels == 1 && facts->has_transform && bits > (is_integer ? 24 : 32);
    file->type = is_byte ? GDT_Byte : facts->gives_doubles ? GDT_Float64 : GDT_Float32;
    MrnSampleLayout *layout = &facts->layout;
    *layout = (MrnSampleLayout){
        .width = GDALGetRasterXSize(file->dataset),
        .height = GDALGetRasterYSize(file->dataset),
        .channels = file->channels,
        .type = is_byte ? MRN_RAW_U8 : MRN_RAW_F32,
        .big_endian = G_BYTE_ORDER == G_BIG_ENDIAN,
        .float_bits = is_integer ? 0 : bits,
    };
    if (file->palette || !is_integer)
        return;
    layout->from_integers = true;
    layout->black = GDALDataTypeIsSigned(type) ? -ldexp(1, bits - 1) : 0;
    layout->white = layout->black + ldexp(1, bits) - 1;
}

/* Variants whose samples GDAL hands over as something that they are not. */
static const char *find_unsupported(GDALRasterBandH band)
{
    if (GDALDataTypeIsComplex(GDALGetRasterDataType(band)))
        return _("complex samples are not supported");
    if (g_strcmp0(GDALGetMetadataItem(band, "PIXELTYPE", "IMAGE_STRUCTURE"), "SIGNEDBYTE") == 0)
        return _("signed samples of 8 bits are not supported by this build");
    if (GDALGetRasterColorInterpretation(band) == GCI_CyanBand)
        return _("CMYK of more than 8 bits is not supported");
    return NULL;
}

/* What these drivers give for a file without a place. */
static bool is_placeholder(const MrnGdalFile *file, const double transform[6])
{
    return transform[0] == 0 && transform[1] == 1 && transform[3] == 0 && transform[5] == 1 &&
           !g_strv_contains((const char *const[]){"GTiff", "Terragen", "BT", "HFA", NULL}, file->driver);
}

/* Many netCDF files name no coordinate system, and only give their axes units. */
static bool has_longitudes(const MrnGdalFile *file)
{
    for (char **item = file->is_netcdf ? GDALGetMetadata(file->dataset, NULL) : NULL; item && *item; item++)
        if (strstr(*item, "#units=degrees_e") || strstr(*item, "#units=degree_e"))
            return true;
    return false;
}

bool mrn_gdal_describe(MrnGdalFile *file, const MrnDecoding *wishes, MrnGdalFacts *facts, GError **error)
{
    *facts = (MrnGdalFacts){0};
    if (file->variables && !mrn_gdal_open_variable(file, MAX(wishes->band, 1), error))
        return false;
    facts->has_transform = GDALGetGeoTransform(file->dataset, facts->transform) == CE_None &&
                           !is_placeholder(file, facts->transform);
    choose_channels(file, wishes, facts);
    facts->bands = file->variables ? (int)g_strv_length(file->variables) : facts->bands;
    facts->has_variables = file->variables != NULL;
    GDALRasterBandH band = get_band(file, file->bands[0]);
    const char *unsupported = find_unsupported(band);
    if (unsupported)
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED, "%s", unsupported);
    if (!choose_masks(file, wishes, facts, error))
        return false;
    describe_samples(file, facts, band);
    if (zero_is_white(file) && !facts->has_transform && file->channels <= 2)
        file->white = (float)facts->layout.white;
    GDALGetBlockSize(band, &facts->block_width, &facts->block_height);
    bool is_apart =
        g_strcmp0(GDALGetMetadataItem(file->dataset, "INTERLEAVE", "IMAGE_STRUCTURE"), "BAND") == 0;
    int together = is_apart ? file->channels : GDALGetRasterCount(file->dataset);
    facts->block_bytes =
        (uint64_t)fmin((double)facts->block_width * facts->block_height *
                           (together * GDALGetDataTypeSizeBytes(GDALGetRasterDataType(band)) + file->n_masks),
                       1e18);
    /* Each block is read once, so the cache only has to hold those in use. */
    mrn_gdal_share_cache(file, (int64_t)MIN(facts->block_bytes, (uint64_t)1 << 40) *
                                   (wishes->options->most_samples ? 4 : 1));

    int has_void_value = 0;
    double void_value = GDALGetRasterNoDataValue(band, &has_void_value);
    facts->void_value = has_void_value ? void_value : NAN;
    facts->scale = GDALGetRasterScale(band, NULL);
    facts->offset = GDALGetRasterOffset(band, NULL);
    facts->wkt = GDALGetProjectionRef(file->dataset);
    if ((!facts->wkt || !*facts->wkt) && has_longitudes(file) && fabs(facts->transform[0]) <= 360 &&
        fabs(facts->transform[3]) <= 91)
        facts->wkt = MRN_WGS84_WKT;
    facts->has_overviews =
        g_strv_contains((const char *const[]){"GTiff", "JP2OpenJPEG", "GPKG", NULL}, file->driver) &&
        !facts->is_masked && wishes->options->most_samples > 0 && GDALGetOverviewCount(band) > 0;
    facts->unit = GDALGetRasterUnitType(band);
    facts->metadata = GDALGetMetadataItem(file->dataset, MRN_METADATA_KEY, NULL);
    return mrn_gdal_check(file, true, error);
}

static bool read_band(MrnGdalFile *file, GDALRasterBandH band, MrnLattice lattice, GDALDataType type,
                      void *values, GError **error)
{
    MrnRect span = mrn_gdal_get_span(file, lattice);
    return mrn_gdal_check(file,
                          GDALRasterIO(band, GF_Read, span.x0, span.y0, mrn_rect_width(span),
                                       mrn_rect_height(span), values, lattice.columns, lattice.rows, type, 0,
                                       0) == CE_None,
                          error);
}

static bool read_palette(MrnGdalFile *file, MrnLattice lattice, uint8_t *pixels, GError **error)
{
    g_autofree int32_t *entries = g_new(int32_t, mrn_lattice_count(lattice));
    if (!read_band(file, get_band(file, 1), lattice, GDT_Int32, entries, error))
        return false;
    for (size_t i = 0; i < mrn_lattice_count(lattice); i++) {
        GDALColorEntry color = {0};
        GDALGetColorEntryAsRGB(file->palette, entries[i], &color);
        memcpy(pixels + 4 * i,
               (uint8_t[]){(uint8_t)color.c1, (uint8_t)color.c2, (uint8_t)color.c3, (uint8_t)color.c4}, 4);
    }
    return true;
}

bool mrn_gdal_read(MrnGdalFile *file, MrnLattice lattice, void *samples, GError **error)
{
    if (file->palette)
        return read_palette(file, lattice, samples, error);
    if (!mrn_gdal_exchange(file, GF_Read, lattice, samples, error))
        return false;
    for (size_t i = 0; file->white > 0 && i < mrn_lattice_count(lattice); i++)
        ((float *)samples)[i * file->channels] = file->white - ((float *)samples)[i * file->channels];
    return true;
}

/* A pixel has data if any of its colours has, and it is not transparent. */
bool mrn_gdal_read_mask(MrnGdalFile *file, MrnLattice lattice, uint8_t *has_data, GError **error)
{
    size_t count = mrn_lattice_count(lattice);
    g_autofree uint8_t *values = g_malloc(count);
    memset(has_data, file->n_masks == 0, count);
    for (int mask = 0; mask < file->n_masks; mask++) {
        if (!read_band(file, file->masks[mask], lattice, GDT_Byte, values, error))
            return false;
        for (size_t i = 0; i < count; i++)
            has_data[i] |= values[i] != 0;
    }
    if (!file->coverage)
        return true;
    /* The alpha of floats may run from 0 to 1. */
    g_autofree float *alpha = g_new(float, count);
    if (!read_band(file, file->coverage, lattice, GDT_Float32, alpha, error))
        return false;
    for (size_t i = 0; i < count; i++)
        has_data[i] &= alpha[i] > 0;
    return true;
}
