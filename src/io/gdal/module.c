/* Opening and writing rasters with GDAL. Only the drivers that are asked for are ever registered. */
#include "io/gdal/module-private.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <dlfcn.h>
#include <gmodule.h>
#include <math.h>
#include <string.h>

#define STRIP_BYTES (256 << 10)

static const struct {
    const char *name, *extension;
} drivers[] = {
    {"GTiff", ".tif"},  {"Terragen", ".ter"},    {"BT", ".bt"},     {"DTED", ".dt1"},  {"USGSDEM", ".dem"},
    {"HFA", ".img"},    {"BMP", ".bmp"},         {"TGA", ".tga"},   {"GIF", ".gif"},   {"WEBP", ".webp"},
    {"BIGGIF", ".gif"}, {"JPEG", ".jpg"},        {"PNG", ".png"},   {"EHdr", ".bil"},  {"ENVI", ".img"},
    {"netCDF", ".nc"},  {"JP2OpenJPEG", ".jp2"}, {"GPKG", ".gpkg"}, {"HF2", ".hf2"},   {"GSAG", ".grd"},
    {"GSBG", ".grd"},   {"GS7BG", ".grd"},       {"ISIS2", ".lbl"}, {"ISIS3", ".lbl"}, {"PDS", ".lbl"},
    {"PDS4", ".xml"},
};

bool mrn_gdal_register(const char *symbol)
{
    static GMutex mutex;
    void (*add)(void) = (void (*)(void))dlsym(RTLD_DEFAULT, symbol);
    g_mutex_lock(&mutex);
    if (add)
        add();
    g_mutex_unlock(&mutex);
    return add;
}

/* Returns the extension that the driver expects. Builds of GDAL differ in which they have. */
static const char *register_driver(const char *name, GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(drivers); i++) {
        g_autofree char *symbol = g_str_equal(name, "GPKG") ? g_strdup("RegisterOGRGeoPackage")
                                                            : g_strconcat("GDALRegister_", name, NULL);
        if (g_str_equal(drivers[i].name, name) && mrn_gdal_register(symbol))
            return drivers[i].extension;
    }
    mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("the installed GDAL has no %s driver"), name);
    return NULL;
}

static void CPL_STDCALL keep_failure(CPLErr level, CPLErrorNum number, const char *message)
{
    MrnGdalFile *file = CPLGetErrorHandlerUserData();
    /* A shift of datum that cannot be had harms neither the samples nor their own system. */
    bool lacks_grid = g_str_has_prefix(message, "PROJ: ") && strstr(message, "grid");
    if (level >= CE_Failure && !file->failure && !lacks_grid)
        file->failure = g_strdelimit(g_utf8_make_valid(message, -1), "\r\n", ' ');
}

static MrnGdalFile *new_file(void)
{
    MrnGdalFile *file = g_new0(MrnGdalFile, 1);
    CPLPushErrorHandlerEx(keep_failure, file);
    return file;
}

/* Some drivers pad what is missing and say nothing, so the reads themselves are watched. */
bool mrn_gdal_check(const MrnGdalFile *file, bool succeeded, GError **error)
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

void mrn_gdal_share_cache(MrnGdalFile *file, int64_t bytes)
{
    static GMutex mutex;
    static int64_t shared;
    g_mutex_lock(&mutex);
    shared += bytes - file->cache_bytes;
    file->cache_bytes = bytes;
    GDALSetCacheMax64(MRN_GDAL_CACHE_BYTES + shared);
    g_mutex_unlock(&mutex);
}

static bool close_file(MrnGdalFile *file, GError **error)
{
    if (file->dataset)
        GDALClose(file->dataset);
    mrn_gdal_share_cache(file, 0);
    mrn_sandbox_leave();
    if (file->is_netcdf)
        mrn_netcdf_leave();
    bool good = mrn_gdal_check(file, true, error);
    CPLSetThreadLocalConfigOption("GDAL_PAM_ENABLED", NULL);
    CPLPopErrorHandler();
    g_strfreev(file->variables);
    g_free(file->failure);
    g_free(file);
    return good;
}

bool mrn_gdal_fail_reaching(GError **error)
{
    return mrn_fail(error, MRN_ERROR_INVALID, _("it refers to another file, which is not followed"));
}

static char **list_variables(GDALDatasetH dataset)
{
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    for (char **item = GDALGetMetadata(dataset, "SUBDATASETS"); item && *item; item++)
        if (strstr(*item, "_NAME=") && !g_str_has_suffix(*item, "_bnds") &&
            !g_str_has_suffix(*item, "_bounds"))
            g_strv_builder_add(names, strchr(*item, '=') + 1);
    return g_strv_builder_end(names);
}

static bool open_dataset(MrnGdalFile *file, const char *name, GError **error)
{
    g_clear_pointer(&file->dataset, GDALClose);
    file->dataset = GDALOpenEx(name, GDAL_OF_RASTER | GDAL_OF_READONLY,
                               (const char *const[]){file->driver, NULL}, NULL, NULL);
    /* GDAL would open it as soon as it looks for a mask. */
    if (file->dataset && GDALGetMetadataItem(file->dataset, "OVERVIEW_FILE", "OVERVIEWS"))
        return mrn_gdal_fail_reaching(error);
    bool has_bands = file->dataset && GDALGetRasterCount(file->dataset) > 0;
    if (file->dataset && !has_bands && !file->variables &&
        (file->is_netcdf || g_str_equal(file->driver, "GPKG"))) {
        file->variables = list_variables(file->dataset);
        if (file->variables[0])
            return mrn_gdal_open_variable(file, 1, error);
    }
    if (!has_bands && !file->failure && (file->is_netcdf || g_str_equal(file->driver, "GPKG")))
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("it holds no terrain"));
    return mrn_gdal_check(file, has_bands, error);
}

bool mrn_gdal_open_variable(MrnGdalFile *file, int number, GError **error)
{
    bool is_open = number == file->variable;
    file->variable = number;
    return is_open || open_dataset(file, file->variables[number - 1], error);
}

static MrnGdalFile *open_file(const MrnSource *source, const char *driver, GError **error)
{
    const char *extension = register_driver(driver, error);
    if (!extension)
        return NULL;
    bool is_label = g_str_has_prefix(driver, "ISIS") || g_str_has_prefix(driver, "PDS");
    /* Whatever the format, its .msk is a TIFF. The others hold the samples of a label, or tiles. */
    register_driver("GTiff", NULL);
    if (is_label)
        register_driver("JP2OpenJPEG", NULL);
    for (const char *const *tiles = (const char *const[]){"PNG", "JPEG", "WEBP", NULL};
         *tiles && g_str_equal(driver, "GPKG"); tiles++)
        register_driver(*tiles, NULL);
    /* Only the name says that these are floats. */
    if (g_str_equal(driver, "EHdr") && mrn_path_has_suffix(source->path, ".flt"))
        extension = ".flt";
    MrnGdalFile *file = new_file();
    file->driver = driver;
    g_autofree char *name = g_str_equal(driver, "netCDF") ? mrn_netcdf_enter(source, error)
                                                          : mrn_sandbox_enter(source, extension, is_label);
    file->is_netcdf = name && g_str_equal(driver, "netCDF");
    /* These read to the end of every file, and notice themselves if samples are missing. */
    file->reads_ahead = g_strv_contains(
        (const char *const[]){"USGSDEM", "Terragen", "TGA", "JPEG", "GSAG", "JP2OpenJPEG", NULL}, driver);
    bool reads_ahead = file->reads_ahead;
    /* And a label is read in pieces, which may go past its end. */
    file->reads_ahead |= is_label;
    if (name && open_dataset(file, name, error)) {
        file->reads_ahead = reads_ahead;
        mrn_sandbox_forget_past_end();
        return file;
    }
    close_file(file, NULL);
    return NULL;
}

MrnRect mrn_gdal_get_span(const MrnGdalFile *file, MrnLattice lattice)
{
    int x = lattice.x - lattice.step / 2, y = lattice.y - lattice.step / 2;
    return mrn_rect_intersect(
        (MrnRect){x, y, x + lattice.columns * lattice.step, y + lattice.rows * lattice.step},
        (MrnRect){0, 0, GDALGetRasterXSize(file->dataset), GDALGetRasterYSize(file->dataset)});
}

bool mrn_gdal_exchange(MrnGdalFile *file, GDALRWFlag direction, MrnLattice lattice, void *samples,
                       GError **error)
{
    MrnRect span = mrn_gdal_get_span(file, lattice);
    int width = lattice.columns, size = GDALGetDataTypeSizeBytes(file->type);
    return mrn_gdal_check(file,
                          GDALDatasetRasterIO(file->dataset, direction, span.x0, span.y0,
                                              mrn_rect_width(span), mrn_rect_height(span), samples, width,
                                              lattice.rows, file->type, file->channels, file->bands,
                                              size * file->channels, size * file->channels * width,
                                              size) == CE_None,
                          error);
}

static char **list_tiff_options(const MrnRaster *raster, GDALDataType type)
{
    int rows = CLAMP(STRIP_BYTES / (raster->width * raster->channels * GDALGetDataTypeSizeBytes(type)), 1,
                     raster->height);
    char **options = CSLAddString(NULL, "COMPRESS=DEFLATE");
    options = CSLAddString(options, "ZLEVEL=4");
    options = CSLAddString(options, "NUM_THREADS=ALL_CPUS");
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
    *file = (MrnGdalFile){
        .type = types[raster->type], .channels = raster->channels, .bands = {1, 2, 3, 4}, .is_written = true};
    CPLSetThreadLocalConfigOption("GDAL_PAM_ENABLED", "NO");
    /* A path that starts like this cannot be taken for one of GDAL's own file systems. */
    g_autofree char *local = g_strconcat(g_path_is_absolute(path) ? "/." : "./", path, NULL);
    char **options = list_tiff_options(raster, file->type);
    file->dataset = GDALCreate(GDALGetDriverByName("GTiff"), local, raster->width, raster->height,
                               raster->channels, file->type, options);
    CSLDestroy(options);
    if (!mrn_gdal_check(file, file->dataset != NULL, error)) {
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
    if (raster->has_voids)
        GDALSetRasterNoDataValue(GDALGetRasterBand(file->dataset, 1), NAN);
    if (metadata) {
        GDALSetMetadataItem(file->dataset, MRN_METADATA_KEY, metadata, NULL);
        describe_heights(file, raster->scale);
    }
    return file;
}

static bool write_rows(MrnGdalFile *file, int first, int count, void *samples, GError **error)
{
    return mrn_gdal_exchange(
        file, GF_Write, (MrnLattice){0, first, GDALGetRasterXSize(file->dataset), count, 1}, samples, error);
}

G_MODULE_EXPORT const MrnGdal *mrn_gdal_start(void);

const MrnGdal *mrn_gdal_start(void)
{
    static const MrnGdal gdal = {
        .version = MRN_VERSION,
        .open = open_file,
        .list_bands = mrn_gdal_list_bands,
        .describe_file = mrn_gdal_describe,
        .read = mrn_gdal_read,
        .read_mask = mrn_gdal_read_mask,
        .create_tiff = create_tiff,
        .write = write_rows,
        .close = close_file,
        .describe = mrn_system_describe,
        .systems_agree = mrn_systems_agree,
        .reproject = mrn_system_reproject,
        .read_prj = mrn_system_read_prj,
        .write_prj = mrn_system_write_prj,
        .read_shapes = mrn_gdal_read_shapes,
        .trace_contours = mrn_gdal_trace_contours,
    };
    CPLSetErrorHandler(CPLQuietErrorHandler);
    GDALSetCacheMax64(MRN_GDAL_CACHE_BYTES);
    CPLSetConfigOption("GTIFF_REPORT_COMPD_CS", "YES");
    mrn_sandbox_install();
    return &gdal;
}
