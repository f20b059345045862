/* All that Moraine asks of GDAL. The library takes long to load, so it sits behind a module that is opened
 * on first use. Errors do not name the file. */
#pragma once

#include "io/import/decoding.h"

#define MRN_GDAL_ENTRY "mrn_gdal_start"

typedef struct MrnGdalFile MrnGdalFile;

/* What a file says about itself. The strings last until it is closed. */
typedef struct {
    MrnSampleLayout layout; /* of what `read` gives */
    int bands;              /* in the file, without alpha */
    int block_width, block_height;
    uint64_t block_bytes;
    bool has_transform;
    double transform[6];
    const char *wkt, *unit, *metadata; /* each may be NULL */
    bool has_void_value;
    double void_value, scale, offset;
} MrnGdalFacts;

/* A coordinate system. */
typedef struct {
    bool in_degrees, is_mercator;
    double unit;        /* of the map, in metres */
    double height_unit; /* in metres, or 0 */
    bool has_angles;    /* it is tied to an ellipsoid: */
    double radius, flattening;
} MrnMapSystem;

/* A file must be opened, used and closed by one thread, which has no other open. */
typedef struct {
    const char *version; /* MRN_VERSION */

    /* Only `driver` is tried. GDAL sees the source and its side files, and can write to none. */
    MrnGdalFile *(*open)(const MrnSource *source, const char *driver, MrnGdalFacts *facts, GError **error);
    /* Row after row without gaps. Where elevation data is transparent, it is NaN. */
    bool (*read)(MrnGdalFile *file, MrnRect rect, void *samples, GError **error);

    /* `place` and `metadata` may be NULL. */
    MrnGdalFile *(*create_tiff)(const char *path, const MrnRaster *raster, const MrnGeoreference *place,
                                const char *metadata, GError **error);
    bool (*write)(MrnGdalFile *file, int first, int count, void *samples, GError **error);

    /* Fails if the rest could not be written. */
    bool (*close)(MrnGdalFile *file, GError **error);

    /* If the system has angles, it also turns the three points into longitudes and latitudes in degrees. */
    bool (*describe)(const char *wkt, double points[3][2], MrnMapSystem *system);
    /* From the text of a .prj file to WKT, and back. NULL if that fails. */
    char *(*read_prj)(const char *text);
    char *(*write_prj)(const char *wkt);
} MrnGdal;

/* Fails with MRN_ERROR_UNSUPPORTED, saying what is missing. */
const MrnGdal *mrn_gdal_load(GError **error);
