/* Encoding a raster band by band on all cores, and writing the results in order. */
#pragma once

#include "io/formats/raster-writer.h"

typedef struct {
    int first, count; /* rows */
    /* For the encoder to fill: memory from g_malloc(), and a checksum if it wants one. */
    void *bytes;
    size_t size;
    uint32_t checksum;
} MrnRowBand;

/* Called from several threads at once. */
typedef void (*MrnEncodeBandFunc)(const MrnRaster *raster, MrnRowBand *band, void *data);

typedef struct {
    const MrnRaster *raster;
    int rows; /* in a band */
    MrnEncodeBandFunc encode;
    /* Called for one band at a time, from the first to the last. */
    bool (*write)(const MrnRowBand *band, void *data, GError **error);
    void *data;
} MrnBandWriter;

bool mrn_bands_write(const MrnBandWriter *writer, MrnProgress *progress, GError **error);

/* A file of just `header` and the encoded bands, with the sidecar that holds its metadata. */
bool mrn_bands_write_with_sidecar(MrnOutputSet *set, const char *path, const MrnRaster *raster,
                                  const char *header, MrnEncodeBandFunc encode, MrnProgress *progress,
                                  GError **error);

size_t mrn_raster_sample_bytes(const MrnRaster *raster);
size_t mrn_raster_row_bytes(const MrnRaster *raster);

/* How many rows make a band worth a task. It does not depend on the number of cores. */
int mrn_raster_band_rows(const MrnRaster *raster);

/* Newly allocated rows of samples. */
void *mrn_raster_dup_rows(const MrnRaster *raster, int first, int count);
