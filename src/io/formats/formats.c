/* Telling formats apart, and handing a raster to the writer of its format. */
#include "io/formats/formats.h"

#include "io/files/archive.h"
#include "io/import/place.h"

typedef struct {
    const char *name;
    MrnReadFunc *read;           /* NULL for a format that is known only so that it can be named */
    MrnRecognizeFunc *recognize; /* or else: */
    const char *signature;
    size_t size, offset;
    const char *driver; /* of GDAL, in place of `read` */
} Format;

#define STARTS_WITH(bytes) NULL, bytes, sizeof(bytes) - 1

/* Long signatures come first. Bare samples can start with a short one by chance, so their names come next. */
static const Format formats[] = {
    {"png", mrn_png_read, STARTS_WITH("\x89PNG")},
    {"exr", mrn_exr_read, STARTS_WITH("\x76\x2f\x31\x01\x02")},
    {"tiff", mrn_tiff_read, STARTS_WITH("II*\0\x08\0\0\0")},
    {"tiff", mrn_tiff_read, STARTS_WITH("MM\0*\0\0\0\x08")},
    {"terragen", mrn_terragen_read, STARTS_WITH("TERRAGEN")},
    {"bt", mrn_bt_read, STARTS_WITH("binterr")},
    {"img", NULL, STARTS_WITH("EHFA_HEADER_TAG"), .driver = "HFA"},
    {"netcdf", NULL, STARTS_WITH("\x89HDF\r\n"), .driver = "netCDF"},
    {"jp2", mrn_jpeg_2000_read, STARTS_WITH("jP  \r\n"), 4},
    {"gpkg", NULL, STARTS_WITH("SQLite format 3"), .driver = "GPKG"},
    {"zip", mrn_archive_read, STARTS_WITH("PK\x03\x04")},
    {"tar", mrn_archive_read, STARTS_WITH("ustar"), 257},
    {"jpeg", mrn_jpeg_read, STARTS_WITH("\xff\xd8\xff\xe0\0\x10JFIF")},
    {"webp", mrn_webp_read, STARTS_WITH("WEBPVP8"), 8},
    {"bmp", mrn_bmp_read, mrn_bmp_recognize},
    {"labelled", mrn_labelled_read, mrn_labelled_recognize},
    {"asc", mrn_ascii_grid_read, mrn_ascii_grid_recognize},
    {"raw", mrn_headerless_read, mrn_headerless_recognize},
    {"hgt", mrn_hgt_read, mrn_hgt_recognize},
    {"tiff", mrn_tiff_read, STARTS_WITH("II*\0")},
    {"tiff", mrn_tiff_read, STARTS_WITH("MM\0*")},
    {"tiff", mrn_tiff_read, STARTS_WITH("II+\0")},
    {"tiff", mrn_tiff_read, STARTS_WITH("MM\0+")},
    {"jpeg", mrn_jpeg_read, STARTS_WITH("\xff\xd8\xff")},
    {"jp2", mrn_jpeg_2000_read, STARTS_WITH("\xff\x4f\xff\x51")},
    {"netcdf", NULL, STARTS_WITH("CDF\x01"), .driver = "netCDF"},
    {"netcdf", NULL, STARTS_WITH("CDF\x02"), .driver = "netCDF"},
    {"hf2", NULL, STARTS_WITH("HF2\0"), .driver = "HF2"},
    {"surfer", NULL, STARTS_WITH("DSAA"), .driver = "GSAG"},
    {"surfer", NULL, STARTS_WITH("DSBB"), .driver = "GSBG"},
    {"surfer", NULL, STARTS_WITH("DSRB"), .driver = "GS7BG"},
    {"las", mrn_las_read, STARTS_WITH("LASF")},
    {"gif", mrn_gif_read, STARTS_WITH("GIF8")},
    {"archive", mrn_archive_read, mrn_archive_recognize},
    {"vrt", mrn_vrt_read, mrn_vrt_recognize},
    {"pnm", mrn_pnm_read, mrn_pnm_recognize},
    {"dted", mrn_dted_read, mrn_dted_recognize},
    {"usgs-dem", NULL, mrn_usgs_dem_recognize, .driver = "USGSDEM"},
    {"tga", mrn_tga_read, mrn_tga_recognize},
    {"xyz", mrn_xyz_read, mrn_xyz_recognize},
    {"Photoshop", NULL, STARTS_WITH("8BPS")},
    {"DDS", NULL, STARTS_WITH("DDS ")},
    {"Radiance HDR", NULL, STARTS_WITH("#?RADIANCE")},
};

static bool read_any(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    if (source->size == 0)
        return mrn_fail(error, MRN_ERROR_DAMAGED, _("the file is empty"));
    /* Whoever gives the size and the type knows that there is no header, whatever the name and the first
     * bytes. */
    const MrnRawLayout *raw = &decoding->options->raw;
    bool is_bare = raw->width && raw->type &&
                   source->size ==
                       (uint64_t)raw->width * (uint64_t)raw->height * (uint64_t)mrn_raw_type_bytes(raw->type);
    for (size_t i = 0; i < G_N_ELEMENTS(formats) && !is_bare; i++) {
        const Format *format = &formats[i];
        if (format->recognize
                ? !format->recognize(source)
                : !mrn_source_has_bytes(source, format->offset, format->signature, format->size))
            continue;
        if (!format->read && !format->driver)
            return mrn_fail(error, MRN_ERROR_UNSUPPORTED,
                            _("%s files are not supported; convert it to GeoTIFF, EXR or PNG"), format->name);
        decoding->report->format = format->name;
        return format->read ? format->read(source, decoding, error)
                            : mrn_gdal_read_elevation(source, format->driver, decoding, error);
    }
    if (!raw->width && !raw->type)
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("the format is not known"));
    decoding->report->format = "raw";
    return mrn_headerless_read(source, decoding, error);
}

bool mrn_decode(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    if (*decoding->options->band && decoding->options->channel != MRN_CHANNEL_LUMINANCE)
        return mrn_fail(error, MRN_ERROR_USAGE,
                        _("--band and --channel both say where the heights are; give one"));
    if (!read_any(source, decoding, error))
        return false;
    if (decoding->is_settled)
        return true;
    if (!decoding->has_read_mask && !mrn_mask_file_read(source, decoding, error))
        return false;
    mrn_place_settle(decoding);
    mrn_decoding_take_window(decoding);
    return true;
}

bool mrn_decode_member(const MrnMember *member, MrnDecoding *decoding, GError **error)
{
    g_autoptr(MrnSource) source = mrn_member_open(member, error);
    return (source && mrn_decode(source, decoding, error)) || mrn_member_blame(member, error);
}

bool mrn_decode_header(const MrnMember *member, MrnDecoding *decoding, GError **error)
{
    g_autoptr(GError) failure = NULL;
    decoding->header_only = true;
    if (!mrn_decode_member(member, decoding, &failure) && decoding->layout.width == 0) {
        g_propagate_error(error, g_steal_pointer(&failure));
        return false;
    }
    if (!decoding->is_settled)
        mrn_place_settle(decoding);
    return true;
}

bool mrn_decode_check_alike(const MrnMember *member, const MrnDecoding *tile, const MrnDecoding *first,
                            GError **error)
{
    bool are_heights = first->is_elevation && !first->metadata.present && !tile->metadata.present;
    if (tile->is_elevation == first->is_elevation &&
        (are_heights || tile->layout.white == first->layout.white))
        return true;
    mrn_fail(error, MRN_ERROR_INVALID, _("its samples are of another kind than those of the other tiles"));
    return mrn_member_blame(member, error);
}

bool mrn_raster_write(MrnOutputSet *set, const char *path, MrnRasterFormat format, const MrnRaster *raster,
                      MrnProgress *progress, GError **error)
{
    static MrnWriteFunc *const writers[] = {
        [MRN_RASTER_PNG] = mrn_png_write,
        [MRN_RASTER_HEADERLESS] = mrn_headerless_write,
        [MRN_RASTER_EXR] = mrn_exr_write,
        [MRN_RASTER_TIFF] = mrn_tiff_write,
        [MRN_RASTER_ASCII_GRID] = mrn_ascii_grid_write,
    };
    return writers[format](set, path, raster, progress, error);
}
