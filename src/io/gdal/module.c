/* Reading and writing rasters with GDAL. Only the drivers that are asked for are ever registered. */
#include "io/gdal/private.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <dlfcn.h>
#include <gdal.h>
#include <gmodule.h>
#include <math.h>
#include <string.h>

/* Each block is read once, so a cache only has to hold those in use. */
#define CACHE_BYTES (8 << 20)
#define STRIP_BYTES (256 << 10)

struct MrnGdalFile {
    GDALDatasetH dataset;
    GDALDataType type; /* of the samples that are exchanged */
    int channels;
    GDALColorTableH palette;
    float white;              /* of a picture in which 0 is white, else 0 */
    GDALRasterBandH coverage; /* the alpha of elevation data */
    bool reads_ahead, is_written;
    char *failure; /* GDAL's first */
};

static const struct {
    const char *name, *extension;
} drivers[] = {
    {"GTiff", ".tif"},   {"Terragen", ".ter"}, {"BT", ".bt"},     {"DTED", ".dt1"},
    {"USGSDEM", ".dem"}, {"HFA", ".img"},      {"BMP", ".bmp"},   {"TGA", ".tga"},
    {"JPEG", ".jpg"},    {"GIF", ".gif"},      {"WEBP", ".webp"},
};

/* Returns the extension that the driver expects. Builds of GDAL differ in which they have. */
static const char *register_driver(const char *name, GError **error)
{
    static GMutex mutex;

    for (size_t i = 0; i < G_N_ELEMENTS(drivers); i++) {
        g_autofree char *symbol = g_strconcat("GDALRegister_", name, NULL);
        void (*add)(void) =
            g_str_equal(drivers[i].name, name) ? (void (*)(void))dlsym(RTLD_DEFAULT, symbol) : NULL;
        if (add) {
            g_mutex_lock(&mutex);
            add();
            g_mutex_unlock(&mutex);
            return drivers[i].extension;
        }
    }
    mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("the installed GDAL has no %s driver"), name);
    return NULL;
}

static void CPL_STDCALL keep_failure(CPLErr level, CPLErrorNum number, const char *message)
{
    MrnGdalFile *file = CPLGetErrorHandlerUserData();
    if (level >= CE_Failure && !file->failure)
        file->failure = g_strdelimit(g_utf8_make_valid(message, -1), "\r\n", ' ');
}

static MrnGdalFile *new_file(void)
{
    MrnGdalFile *file = g_new0(MrnGdalFile, 1);
    CPLPushErrorHandlerEx(keep_failure, file);
    return file;
}

/* Some drivers pad what is missing and say nothing, so the reads themselves are watched. */
static bool check(const MrnGdalFile *file, bool succeeded, GError **error)
{
    if (mrn_sandbox_read_past_end() && !(file->reads_ahead && succeeded))
        return mrn_fail_cut_off(error);
    if (succeeded && !(file->is_written && file->failure))
        return true;
    const char *cause = file->failure ? file->failure : _("the header is damaged");
    /* The name that GDAL knows the file by means nothing to anybody else. */
    for (const char *name; (name = strstr(cause, "terrain.")) && strstr(name, ": ");)
        cause = strstr(name, ": ") + 2;
    if (file->is_written)
        return mrn_fail(error, MRN_ERROR_IO, "%s", cause);
    return mrn_fail(error, MRN_ERROR_DAMAGED, _("the file is cut off, damaged or of an unsupported kind: %s"),
                    cause);
}

static bool close_file(MrnGdalFile *file, GError **error)
{
    if (file->dataset)
        GDALClose(file->dataset);
    mrn_sandbox_leave();
    bool good = check(file, true, error);
    CPLSetThreadLocalConfigOption("GDAL_PAM_ENABLED", NULL);
    CPLPopErrorHandler();
    g_free(file->failure);
    g_free(file);
    return good;
}

/* GDAL turns such greys round with a palette, which would cut them to 8 bits. */
static bool zero_is_white(const MrnGdalFile *file)
{
    return g_strcmp0(GDALGetMetadataItem(file->dataset, "MINISWHITE", "IMAGE_STRUCTURE"), "YES") == 0;
}

static void choose_channels(MrnGdalFile *file, MrnGdalFacts *facts, GDALRasterBandH first)
{
    int count = GDALGetRasterCount(file->dataset);
    GDALRasterBandH last = GDALGetRasterBand(file->dataset, count);
    bool has_alpha = count > 1 && GDALGetRasterColorInterpretation(last) == GCI_AlphaBand;
    bool is_byte = GDALGetRasterDataType(first) == GDT_Byte;
    facts->bands = count - has_alpha;
    /* On a map, a palette for more than 8 bits is a way to show heights, and not the heights. */
    file->palette =
        (is_byte || !facts->has_transform) && !zero_is_white(file) ? GDALGetRasterColorTable(first) : NULL;
    if (file->palette)
        file->channels = 4;
    else if (count >= 3 && (GDALGetRasterColorInterpretation(first) == GCI_RedBand ||
                            (count <= 4 && (is_byte || !facts->has_transform))))
        file->channels = MIN(count, 4);
    else if (has_alpha && facts->has_transform)
        file->coverage = last;
    else if (has_alpha && count == 2)
        file->channels = 2;
    file->channels = MAX(file->channels, 1);
}

static void describe_samples(MrnGdalFile *file, MrnSampleLayout *layout, GDALRasterBandH band)
{
    GDALDataType type = GDALGetRasterDataType(band);
    const char *stated_bits = GDALGetMetadataItem(band, "NBITS", "IMAGE_STRUCTURE");
    int bits = stated_bits ? (int)CLAMP(g_ascii_strtoll(stated_bits, NULL, 10), 1, 64)
                           : GDALGetDataTypeSizeBits(type);
    file->type = file->palette || (type == GDT_Byte && !file->coverage && !zero_is_white(file)) ? GDT_Byte
                                                                                                : GDT_Float32;
    *layout = (MrnSampleLayout){GDALGetRasterXSize(file->dataset), GDALGetRasterYSize(file->dataset),
                                file->channels, file->type == GDT_Byte ? MRN_RAW_U8 : MRN_RAW_F32,
                                G_BYTE_ORDER == G_BIG_ENDIAN};
    if (file->palette || !GDALDataTypeIsInteger(type))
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

static bool describe_file(MrnGdalFile *file, MrnGdalFacts *facts, GError **error)
{
    GDALRasterBandH band = GDALGetRasterBand(file->dataset, 1);
    const char *unsupported = find_unsupported(band);
    if (unsupported)
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED, "%s", unsupported);
    *facts = (MrnGdalFacts){0};
    facts->has_transform = GDALGetGeoTransform(file->dataset, facts->transform) == CE_None;
    choose_channels(file, facts, band);
    describe_samples(file, &facts->layout, band);
    if (zero_is_white(file) && !facts->has_transform && file->channels <= 2)
        file->white = (float)facts->layout.white;
    GDALGetBlockSize(band, &facts->block_width, &facts->block_height);
    facts->block_bytes =
        (uint64_t)fmin((double)facts->block_width * facts->block_height * GDALGetRasterCount(file->dataset) *
                           GDALGetDataTypeSizeBytes(GDALGetRasterDataType(band)),
                       1e18);

    int has_void_value = 0;
    facts->void_value = GDALGetRasterNoDataValue(band, &has_void_value);
    facts->has_void_value = has_void_value;
    facts->scale = GDALGetRasterScale(band, NULL);
    facts->offset = GDALGetRasterOffset(band, NULL);
    facts->wkt = GDALGetProjectionRef(file->dataset);
    facts->unit = GDALGetRasterUnitType(band);
    facts->metadata = GDALGetMetadataItem(file->dataset, MRN_METADATA_KEY, NULL);
    return check(file, true, error);
}

static MrnGdalFile *open_file(const MrnSource *source, const char *driver, MrnGdalFacts *facts,
                              GError **error)
{
    const char *extension = register_driver(driver, error);
    if (!extension)
        return NULL;
    MrnGdalFile *file = new_file();
    g_autofree char *name = mrn_sandbox_enter(source, extension);
    /* These read to the end of every file, and notice themselves if samples are missing. */
    file->reads_ahead =
        g_strv_contains((const char *const[]){"USGSDEM", "Terragen", "JPEG", "TGA", NULL}, driver);
    file->dataset =
        GDALOpenEx(name, GDAL_OF_RASTER | GDAL_OF_READONLY, (const char *const[]){driver, NULL}, NULL, NULL);
    if (check(file, file->dataset && GDALGetRasterCount(file->dataset) > 0, error) &&
        describe_file(file, facts, error))
        return file;
    close_file(file, NULL);
    return NULL;
}

static bool exchange(MrnGdalFile *file, GDALRWFlag direction, MrnRect rect, void *samples, GError **error)
{
    int width = mrn_rect_width(rect), height = mrn_rect_height(rect),
        size = GDALGetDataTypeSizeBytes(file->type);
    return check(file,
                 GDALDatasetRasterIO(file->dataset, direction, rect.x0, rect.y0, width, height, samples,
                                     width, height, file->type, file->channels, NULL, size * file->channels,
                                     size * file->channels * width, size) == CE_None,
                 error);
}

static bool read_integers(MrnGdalFile *file, GDALRasterBandH band, MrnRect rect, int32_t *values,
                          GError **error)
{
    int width = mrn_rect_width(rect), height = mrn_rect_height(rect);
    return check(file,
                 GDALRasterIO(band, GF_Read, rect.x0, rect.y0, width, height, values, width, height,
                              GDT_Int32, 0, 0) == CE_None,
                 error);
}

static bool read_rect(MrnGdalFile *file, MrnRect rect, void *samples, GError **error)
{
    size_t count = mrn_rect_area(rect);
    g_autofree int32_t *values = file->palette || file->coverage ? g_new(int32_t, count) : NULL;
    if (values && !read_integers(file, file->palette ? GDALGetRasterBand(file->dataset, 1) : file->coverage,
                                 rect, values, error))
        return false;
    if (!file->palette && !exchange(file, GF_Read, rect, samples, error))
        return false;
    for (size_t i = 0; file->white > 0 && i < count; i++)
        ((float *)samples)[i * file->channels] = file->white - ((float *)samples)[i * file->channels];
    for (size_t i = 0; file->coverage && i < count; i++)
        ((float *)samples)[i] = values[i] == 0 ? NAN : ((float *)samples)[i];
    for (size_t i = 0; file->palette && i < count; i++) {
        GDALColorEntry color = {0};
        GDALGetColorEntryAsRGB(file->palette, values[i], &color);
        memcpy((uint8_t *)samples + 4 * i,
               (uint8_t[]){(uint8_t)color.c1, (uint8_t)color.c2, (uint8_t)color.c3, (uint8_t)color.c4}, 4);
    }
    return true;
}

static char **list_tiff_options(const MrnRaster *raster, GDALDataType type)
{
    int rows = CLAMP(STRIP_BYTES / (raster->width * raster->channels * GDALGetDataTypeSizeBytes(type)), 1,
                     raster->height);
    char **options = CSLAddString(NULL, "COMPRESS=DEFLATE");
    options = CSLAddString(options, "ZLEVEL=4");
    options = CSLAddString(options, "BIGTIFF=IF_SAFER");
    options = CSLAddString(options, type == GDT_Float32 ? "PREDICTOR=3" : "PREDICTOR=2");
    options = CSLAppendPrintf(options, "BLOCKYSIZE=%d", rows);
    if (raster->channels >= 3)
        options = CSLAddString(options, "PHOTOMETRIC=RGB");
    return raster->channels == 4 ? CSLAddString(options, "ALPHA=NON-PREMULTIPLIED") : options;
}

/* Other programs then show metres too. */
static void describe_heights(const MrnGdalFile *file, const MrnRasterScale *scale)
{
    GDALRasterBandH band = GDALGetRasterBand(file->dataset, 1);
    GDALSetRasterUnitType(band, "metre");
    if (scale->in_metres)
        return;
    GDALSetRasterScale(band, (scale->range_max - scale->range_min) / (file->type == GDT_Byte     ? 255
                                                                      : file->type == GDT_UInt16 ? 65535
                                                                                                 : 1));
    GDALSetRasterOffset(band, scale->range_min);
}

static MrnGdalFile *create_tiff(const char *path, const MrnRaster *raster, const MrnGeoreference *place,
                                const char *metadata, GError **error)
{
    static const GDALDataType types[] = {
        [MRN_SAMPLE_U8] = GDT_Byte, [MRN_SAMPLE_U16] = GDT_UInt16, [MRN_SAMPLE_F32] = GDT_Float32};
    if (!register_driver("GTiff", error))
        return NULL;
    MrnGdalFile *file = new_file();
    *file = (MrnGdalFile){.type = types[raster->type], .channels = raster->channels, .is_written = true};
    CPLSetThreadLocalConfigOption("GDAL_PAM_ENABLED", "NO");
    /* A path that starts like this cannot be taken for one of GDAL's own file systems. */
    g_autofree char *local = g_strconcat(g_path_is_absolute(path) ? "/." : "./", path, NULL);
    char **options = list_tiff_options(raster, file->type);
    file->dataset = GDALCreate(GDALGetDriverByName("GTiff"), local, raster->width, raster->height,
                               raster->channels, file->type, options);
    CSLDestroy(options);
    if (!check(file, file->dataset != NULL, error)) {
        close_file(file, NULL);
        return NULL;
    }
    OGRSpatialReferenceH system = place && place->wkt ? mrn_system_parse_for_metres(place->wkt) : NULL;
    if (system) {
        GDALSetSpatialRef(file->dataset, system);
        OSRRelease(system);
    }
    /* The metadata keeps a coordinate system that GeoTIFF has no keys for. */
    g_clear_pointer(&file->failure, g_free);
    if (place)
        GDALSetGeoTransform(file->dataset, (double *)place->transform);
    if (metadata) {
        GDALSetMetadataItem(file->dataset, MRN_METADATA_KEY, metadata, NULL);
        describe_heights(file, raster->scale);
    }
    return file;
}

static bool write_rows(MrnGdalFile *file, int first, int count, void *samples, GError **error)
{
    return exchange(file, GF_Write, (MrnRect){0, first, GDALGetRasterXSize(file->dataset), first + count},
                    samples, error);
}

G_MODULE_EXPORT const MrnGdal *mrn_gdal_start(void);

const MrnGdal *mrn_gdal_start(void)
{
    static const MrnGdal gdal = {MRN_VERSION,         open_file,           read_rect,
                                 create_tiff,         write_rows,          close_file,
                                 mrn_system_describe, mrn_system_read_prj, mrn_system_write_prj};
    CPLSetErrorHandler(CPLQuietErrorHandler);
    GDALSetCacheMax64(CACHE_BYTES);
    CPLSetConfigOption("GTIFF_REPORT_COMPD_CS", "YES");
    mrn_sandbox_install();
    return &gdal;
}
