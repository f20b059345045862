/* Detecting the layout of bare samples. The first byte also chooses what is known of it. */
#include "fuzz/decode.h"
#include "fuzz/fuzz.h"
#include "support/samples.h"

void fuzz_input(GBytes *input)
{
    static const char *const names[] = {"a.raw", "a.r8", "a.r16", "a.r32"};
    unsigned choice = g_bytes_get_size(input) ? *(const uint8_t *)g_bytes_get_data(input, NULL) : 0;
    MrnImportOptions options = {.raw = {.type = choice / 4 % 5, .order = choice / 20 % 3}};
    if (choice >= 180)
        options.raw.width = options.raw.height = 8;
    fuzz_decode(names[choice % 4], input, mrn_headerless_read, &options);
}

void fuzz_make_seeds(GPtrArray *seeds)
{
    for (int bytes = 1; bytes <= 4; bytes *= 2) {
        g_ptr_array_add(seeds, samples_bare(8, 8, bytes, true));
        g_ptr_array_add(seeds, samples_bare(24, 17, bytes, false));
    }
}
