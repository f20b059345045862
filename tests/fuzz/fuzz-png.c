/* PNG. Each input is also tried with its checksums mended, since few mutations would get past them. */
#include "fuzz/decode.h"
#include "fuzz/fuzz.h"
#include "support/samples.h"

#include <libdeflate.h>
#include <png.h>
#include <string.h>

static GBytes *mend_checksums(GBytes *input)
{
    size_t size = g_bytes_get_size(input);
    uint8_t *bytes = g_memdup2(g_bytes_get_data(input, NULL), size);
    for (size_t at = 8, length; at + 12 <= size && (length = png_get_uint_32(bytes + at)) <= size - at - 12;
         at += length + 12) {
        uint8_t *body = bytes + at + 8;
        /* One stored block: two bytes of zlib, five of the block, the rows, and their Adler-32. */
        if (memcmp(body - 4, "IDAT", 4) == 0 && length > 11 && body[2] == 1)
            png_save_uint_32(body + length - 4, libdeflate_adler32(1, body + 7, length - 11));
        png_save_uint_32(body + length, libdeflate_crc32(0, body - 4, length + 4));
    }
    return g_bytes_new_take(bytes, size);
}

void fuzz_input(GBytes *input)
{
    g_autoptr(GBytes) mended = mend_checksums(input);
    fuzz_decode("a.png", input, mrn_png_read, &(MrnImportOptions){0});
    fuzz_decode("a.png", mended, mrn_png_read, &(MrnImportOptions){.channel = g_bytes_get_size(input) % 7});
}

void fuzz_make_seeds(GPtrArray *seeds)
{
    static const int types[] = {PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GA, PNG_COLOR_TYPE_RGB,
                                PNG_COLOR_TYPE_RGBA};
    for (int i = 0; i < 8; i++)
        g_ptr_array_add(seeds, samples_png(5, 4, types[i % 4], i < 4 ? 8 : 16, false, PNG_ALL_FILTERS));
    g_ptr_array_add(seeds, samples_png(9, 9, PNG_COLOR_TYPE_PALETTE, 2, true, PNG_ALL_FILTERS));
    MrnRaster raster = samples_raster(2, 2, 1, MRN_SAMPLE_U16, (const uint16_t[]){1, 60000, 300, 4000});
    raster.scale = &(MrnRasterScale){1, 2, 3, 4};
    g_ptr_array_add(seeds, samples_encode_png(&raster));
}
