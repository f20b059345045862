#include "io/formats/bands.h"

#include "base/memory.h"
#include "io/formats/metadata.h"

#include <libdeflate.h>
#include <string.h>

#define BAND_BYTES ((size_t)512 << 10)
/* Bands that each thread encodes before they are all written. */
#define BANDS_A_THREAD 8
/* Fewer, where rows are so long that they would pass this. */
#define BYTES_A_THREAD (2 * BANDS_A_THREAD * BAND_BYTES)
/* The most that a band grows by, as text. */
#define GROWTH 4

typedef struct {
    const MrnBandWriter *writer;
    MrnRowBand *bands;
} BandBatch;

size_t mrn_raster_sample_bytes(const MrnRaster *raster)
{
    return raster->type == MRN_SAMPLE_F32 ? 4 : raster->type == MRN_SAMPLE_U16 ? 2 : 1;
}

size_t mrn_raster_row_bytes(const MrnRaster *raster)
{
    return (size_t)raster->width * (size_t)raster->channels * mrn_raster_sample_bytes(raster);
}

int mrn_raster_band_rows(const MrnRaster *raster)
{
    return (int)CLAMP(BAND_BYTES / mrn_raster_row_bytes(raster), 8, (size_t)MAX(raster->height, 8));
}

void *mrn_raster_dup_rows(const MrnRaster *raster, int first, int count)
{
    void *samples = g_malloc_n((size_t)count, mrn_raster_row_bytes(raster));
    raster->read_rows(first, count, samples, raster->data);
    return samples;
}

static void encode_band(int index, void *data)
{
    const BandBatch *batch = data;
    batch->writer->encode(batch->writer->raster, &batch->bands[index], batch->writer->data);
}

bool mrn_bands_write(const MrnBandWriter *writer, MrnProgress *progress, GError **error)
{
    int height = writer->raster->height;
    size_t band_bytes = (size_t)writer->rows * mrn_raster_row_bytes(writer->raster);
    int most = mrn_parallel_get_threads() * (int)CLAMP(BYTES_A_THREAD / band_bytes, 1, BANDS_A_THREAD);
    most = MIN(most, (height + writer->rows - 1) / writer->rows);
    if (!mrn_memory_check((uint64_t)most * band_bytes * GROWTH, error))
        return false;

    g_autofree MrnRowBand *bands = g_new(MrnRowBand, most);
    BandBatch batch = {writer, bands};
    bool good = true;
    for (int row = 0; good && row < height;) {
        int count = 0;
        for (; count < most && row < height; count++, row += writer->rows)
            bands[count] = (MrnRowBand){.first = row, .count = MIN(writer->rows, height - row)};
        MrnProgress part =
            mrn_progress_part(progress, (double)bands[0].first / height, (double)MIN(row, height) / height);
        good = mrn_parallel_run(count, encode_band, &batch, &part, error);
        for (int i = 0; i < count; i++) {
            good = good && writer->write(&bands[i], writer->data, error);
            g_free(bands[i].bytes);
        }
    }
    return good;
}

typedef struct {
    MrnOutput *output;
    uint32_t checksum;
} CheckedOutput;

static bool append_band(const MrnRowBand *band, void *data, GError **error)
{
    CheckedOutput *file = data;
    file->checksum = libdeflate_crc32(file->checksum, band->bytes, band->size);
    return mrn_output_write(file->output, band->bytes, band->size, error);
}

bool mrn_bands_write_with_sidecar(MrnOutputSet *set, const char *path, const MrnRaster *raster,
                                  const char *header, MrnEncodeBandFunc encode, MrnProgress *progress,
                                  GError **error)
{
    CheckedOutput file = {mrn_output_set_add(set, path, error), libdeflate_crc32(0, header, strlen(header))};
    MrnBandWriter writer = {raster, mrn_raster_band_rows(raster), encode, append_band, &file};
    if (!file.output || !mrn_output_write(file.output, header, strlen(header), error) ||
        !mrn_bands_write(&writer, progress, error))
        return false;
    uint64_t size = mrn_output_get_size(file.output);
    return mrn_output_close(file.output, error) &&
           mrn_sidecar_write(set, path, raster, size, file.checksum, error);
}
