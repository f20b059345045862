/* All that Moraine asks of GDAL. The library takes long to load, so it sits behind a module that is opened
 * on first use. Errors do not name the file. */
#pragma once

#include "io/gdal/shape-request.h"
#include "io/import/decoding.h"

#define MRN_GDAL_ENTRY "mrn_gdal_start"

typedef struct MrnGdalFile MrnGdalFile;

/* What a file says about itself. The strings last until it is closed. */
typedef struct {
    MrnSampleLayout layout; /* of what `read` gives */
    bool gives_doubles;     /* in place of the layout's floats, which have too few digits */
    bool is_masked;         /* `read_mask` has something to say */
    bool has_mask_band;     /* one that is stored, in the file or in a .msk */
    int bands;              /* in the file, without alpha */
    bool has_variables;     /* the bands are rasters of their own */
    bool has_overviews;     /* `read` may be given a step */
    int block_width, block_height;
    uint64_t block_bytes;
    bool has_transform;
    double transform[6];
    const char *wkt, *unit, *metadata; /* each may be NULL */
    double void_value;                 /* or NaN */
    double scale, offset;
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
    MrnGdalFile *(*open)(const MrnSource *source, const char *driver, GError **error);
    /* The name or the colour of each band, or an empty string. */
    char **(*list_bands)(MrnGdalFile *file);
    /* Chooses what to read by the band and the use in `wishes`. It may be asked again. */
    bool (*describe_file)(MrnGdalFile *file, const MrnDecoding *wishes, MrnGdalFacts *facts, GError **error);
    /* Row after row without gaps. With a step, the samples are those near the lattice, from any overview. */
    bool (*read)(MrnGdalFile *file, MrnLattice lattice, void *samples, GError **error);
    /* A byte a pixel, which is 0 where a mask, or the alpha of elevation data, leaves it out. */
    bool (*read_mask)(MrnGdalFile *file, MrnLattice lattice, uint8_t *has_data, GError **error);

    /* `place` and `metadata` may be NULL. */
    MrnGdalFile *(*create_tiff)(const char *path, const MrnRaster *raster, const MrnGeoreference *place,
                                const char *metadata, GError **error);
    bool (*write)(MrnGdalFile *file, int first, int count, void *samples, GError **error);

    /* Fails if the rest could not be written. */
    bool (*close)(MrnGdalFile *file, GError **error);

    /* If the system has angles, it also turns the three points into longitudes and latitudes in degrees. */
    bool (*describe)(const char *wkt, double points[3][2], MrnMapSystem *system);
    /* Whether the two are the same on the map, whatever they say of heights. */
    bool (*systems_agree)(const char *wkt, const char *other_wkt);
    /* Converts points in place; those that have no place in the other system become NaN. */
    bool (*reproject)(const char *from_wkt, const char *to_wkt, int count, double *x, double *y);
    /* From the text of a .prj file, or EPSG:N, to WKT, and back. NULL if that fails. */
    char *(*read_prj)(const char *text);
    char *(*write_prj)(const char *wkt);

    /* GDAL sees the source and its side files, as with `open`. */
    bool (*read_shapes)(const MrnSource *source, const MrnShapeRequest *request, MrnProgress *progress,
                        GError **error);
    bool (*trace_contours)(const MrnContourRequest *request, MrnProgress *progress, GError **error);
} MrnGdal;

/* Fails with MRN_ERROR_UNSUPPORTED, saying what is missing. */
const MrnGdal *mrn_gdal_load(GError **error);
