/* Writing a picture or a grid of heights in any raster format, pulled from the caller band by band. */
#pragma once

#include "io/files/output.h"
#include "terrain/terrain.h"

typedef enum {
    MRN_RASTER_PNG,        /* 8 or 16 bits; 1, 3 or 4 channels */
    MRN_RASTER_HEADERLESS, /* any type, little-endian; 1 channel */
    MRN_RASTER_EXR,        /* floats, kept bit for bit; 1 (Y), 3 or 4 channels */
    MRN_RASTER_TIFF,       /* any type; 1, 3 or 4 channels; needs GDAL */
    MRN_RASTER_ASCII_GRID, /* floats; 1 channel */
} MrnRasterFormat;

typedef enum {
    MRN_SAMPLE_U8,
    MRN_SAMPLE_U16,
    MRN_SAMPLE_F32,
} MrnSampleType;

/* What lets a file of heights reopen as it was. */
typedef struct {
    double spacing_x, spacing_y;
    /* The heights of black and white; for floats in metres, the terrain's range. */
    double range_min, range_max;
    bool in_metres; /* floats that hold heights rather than 0 to 1 */
    bool south_first;
    double west, south; /* metres from the whole terrain's south-west sample to that of this tile */
} MrnRasterScale;

typedef struct {
    int width, height, channels;
    MrnSampleType type;
    /* Fills `count` rows from row `first`: channels interleaved, in the machine's byte order. It is
     * called from several threads at once, in any order. */
    void (*read_rows)(int first, int count, void *samples, void *data);
    void *data;
    const MrnRasterScale *scale;         /* NULL unless the samples are heights */
    const MrnGeoreference *georeference; /* of this very raster, or NULL */
    bool has_voids;                      /* floats may be NaN, for no data */
} MrnRaster;

/* Adds the file to `set`, with the side files that carry its scale or coordinate system. */
bool mrn_raster_write(MrnOutputSet *set, const char *path, MrnRasterFormat format, const MrnRaster *raster,
                      MrnProgress *progress, GError **error);

/* A PNG as a part of another file. */
bool mrn_raster_append_png(MrnOutput *output, const MrnRaster *raster, MrnProgress *progress, GError **error);
