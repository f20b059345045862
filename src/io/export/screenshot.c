#include "io/export/screenshot.h"

#include "io/formats/raster-writer.h"

#include <string.h>

typedef struct {
    const uint8_t *pixels;
    size_t row_bytes;
} PixelRows;

static void read_rows(int first, int count, void *samples, void *data)
{
    const PixelRows *rows = data;
    memcpy(samples, rows->pixels + first * rows->row_bytes, count * rows->row_bytes);
}

bool mrn_screenshot_write(const char *path, const uint8_t *pixels, int width, int height, GError **error)
{
    PixelRows rows = {pixels, (size_t)3 * width};
    MrnRaster raster = {width, height, 3, MRN_SAMPLE_U8, read_rows, &rows};
    g_autoptr(MrnOutputSet) set = mrn_output_set_new();
    return mrn_raster_write(set, path, MRN_RASTER_PNG, &raster, NULL, error) &&
           mrn_output_set_commit(set, error);
}
