/* Netpbm, and what is checked of other pictures before gdk-pixbuf sees them. */
#include "fuzz/decode.h"
#include "fuzz/fuzz.h"
#include "support/samples.h"

static bool read_picture(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    if (mrn_pnm_recognize(source))
        return mrn_pnm_read(source, decoding, error);
    if (mrn_bmp_recognize(source))
        return mrn_bmp_read(source, decoding, error);
    return (source->head[0] == 0xFF ? mrn_jpeg_read : mrn_tga_read)(source, decoding, error);
}

void fuzz_input(GBytes *input)
{
    fuzz_decode("a.tga", input, read_picture, &(MrnImportOptions){0});
}

void fuzz_make_seeds(GPtrArray *seeds)
{
    for (int i = 0; i < 2; i++) {
        GBytes *picture = samples_picture(5, 4, i ? "bmp" : "jpeg");
        if (picture)
            g_ptr_array_add(seeds, picture);
        g_ptr_array_add(seeds, samples_tga(5, 4, i));
        g_ptr_array_add(seeds, samples_pgm(5, 4, 255, i));
        g_ptr_array_add(seeds, samples_pgm(5, 4, 4095, i));
    }
}
