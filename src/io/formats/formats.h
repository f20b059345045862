/* The reader and writer of each raster format. Errors of readers do not name the file; those of writers do.
 */
#pragma once

#include "io/import/decoding.h"

/* Deflate cannot shrink anything further than this. */
#define MRN_BEST_DEFLATE_RATIO 1032

typedef bool MrnRecognizeFunc(const MrnSource *source);
typedef bool MrnReadFunc(const MrnSource *source, MrnDecoding *decoding, GError **error);
typedef bool MrnWriteFunc(MrnOutputSet *set, const char *path, const MrnRaster *raster, MrnProgress *progress,
                          GError **error);

/* Tells the format of a file and reads it, naming the format in the report. */
MrnReadFunc mrn_decode;
/* The same for a file of a collection. Errors start with its name. */
bool mrn_decode_member(const MrnMember *member, MrnDecoding *decoding, GError **error);
/* Only the layout and the georeference. For archives and lists of points that takes as long as reading. */
bool mrn_decode_header(const MrnMember *member, MrnDecoding *decoding, GError **error);
/* Fails unless the samples of a tile can be put on the scale of the `first`. */
bool mrn_decode_check_alike(const MrnMember *member, const MrnDecoding *tile, const MrnDecoding *first,
                            GError **error);

MrnReadFunc mrn_png_read;
MrnWriteFunc mrn_png_write;
/* The quick way through rows of whole bytes, whose chunks start at `offset`. False if the file is too large
 * for it or in any way unusual, or if the work was cancelled; libpng then has the last word. */
bool mrn_png_read_at_once(const MrnSource *source, uint64_t offset, MrnDecoding *decoding);

MrnReadFunc mrn_jpeg_read;

MrnReadFunc mrn_exr_read;
MrnWriteFunc mrn_exr_write;

MrnRecognizeFunc mrn_pnm_recognize;
MrnReadFunc mrn_pnm_read;

/* Through gdk-pixbuf. */
MrnRecognizeFunc mrn_bmp_recognize, mrn_tga_recognize;
MrnReadFunc mrn_bmp_read, mrn_tga_read, mrn_gif_read, mrn_webp_read;

MrnRecognizeFunc mrn_headerless_recognize;
MrnReadFunc mrn_headerless_read;
MrnWriteFunc mrn_headerless_write;
/* Fills in what is zero in `layout`, or fails with MRN_ERROR_AMBIGUOUS. */
bool mrn_headerless_detect(const MrnSource *source, MrnRawLayout *layout, GError **error);

MrnRecognizeFunc mrn_hgt_recognize;
MrnReadFunc mrn_hgt_read;

MrnRecognizeFunc mrn_ascii_grid_recognize;
MrnReadFunc mrn_ascii_grid_read;
MrnWriteFunc mrn_ascii_grid_write;

/* Lines of more numbers than this are the rows of a matrix. */
#define MRN_MOST_POINT_COLUMNS 16
/* Any table of numbers; the reader hands one that is no list of points to mrn_matrix_read(). */
MrnRecognizeFunc mrn_xyz_recognize;
MrnReadFunc mrn_xyz_read, mrn_matrix_read;

MrnReadFunc mrn_las_read;
/* Several MrnMember as one cloud, so that no seam shows. It does all that mrn_decode() would. */
bool mrn_las_read_all(const GPtrArray *files, MrnDecoding *decoding, GError **error);

/* Both hand the files that they hold or name to mrn_decode(); see import/sets. */
MrnRecognizeFunc mrn_vrt_recognize;
MrnReadFunc mrn_archive_read, mrn_vrt_read;

/* Through GDAL. */
MrnRecognizeFunc mrn_dted_recognize, mrn_usgs_dem_recognize;
MrnReadFunc mrn_tiff_read, mrn_terragen_read, mrn_bt_read, mrn_dted_read, mrn_jpeg_2000_read;
MrnWriteFunc mrn_tiff_write;
MrnRecognizeFunc mrn_labelled_recognize;
MrnReadFunc mrn_labelled_read;
/* A format that holds heights and has no quirks. */
bool mrn_gdal_read_elevation(const MrnSource *source, const char *driver, MrnDecoding *decoding,
                             GError **error);
/* Once the samples are stored: takes those that a NAME.EXT.msk beside the file leaves out for voids. */
MrnReadFunc mrn_mask_file_read;
/* A picture that gdk-pixbuf has no loader for, or would have to hold whole. */
bool mrn_gdal_read_picture(const MrnSource *source, const char *driver, MrnDecoding *decoding,
                           GError **error);
