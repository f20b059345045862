/* Text clean-up, and the grids that are read from it. */
#include "fuzz/decode.h"
#include "fuzz/fuzz.h"
#include "io/files/text.h"

#include <string.h>

/* Line by line gives the same as all at once. */
static void compare_readers(GBytes *input)
{
    g_autofree char *whole = mrn_text_decode(g_bytes_get_data(input, NULL), g_bytes_get_size(input));
    if (!whole)
        return;
    g_assert(g_utf8_validate(whole, -1, NULL) && !strchr(whole, '\r'));
    g_autoptr(MrnSource) source = mrn_source_new_from_bytes("", input);
    g_autoptr(MrnTextReader) reader = mrn_text_reader_new(source);
    g_autoptr(GString) joined = g_string_new(NULL);
    for (char *line = NULL; mrn_text_reader_next(reader, &line, NULL) && line;)
        g_string_append(g_string_append(joined, line), mrn_text_reader_line_is_open(reader) ? "" : "\n");
    g_assert(g_str_equal(joined->str, whole));
}

static bool read_grid(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    bool is_xyz = mrn_xyz_recognize(source) || !mrn_ascii_grid_recognize(source);
    return (is_xyz ? mrn_xyz_read : mrn_ascii_grid_read)(source, decoding, error);
}

void fuzz_input(GBytes *input)
{
    compare_readers(input);
    fuzz_decode("a.txt", input, read_grid, &(MrnImportOptions){0});
}

void fuzz_make_seeds(GPtrArray *seeds)
{
    static const char *const texts[] = {
        "Höhe 🏔\nncols 3\nnrows 2\nxllcenter 8\nyllcorner 47\ncellsize 0.001\nNODATA_value -9\n1 -9 "
        "3e2\nnan −5.5 1,234.5\n",
        "NCOLS;2\r\nNROWS;2\r\nDX;2,5\r\nDY;3\r\n\"1,5\";\"2\"\r\n\r\n3;4",
        "lat,lon,height (m)\n1,0,5\n1,1,6\n# gap\n0,0,7\n0,1,8\n2,1,9\n",
        "0 0 1\n10 0.3 2\n2.7 1 3\n5.1 0.77 4\n7 0.2 5\n",
        ",0,1,2,3,4\n0,1.5,2,3,4,5\n1,6,NaN,8,9,10\n2,5,4,3,2,1\n",
    };
    static const char *const encodings[] = {"UTF-8", "UTF-16", "UTF-16BE", "UTF-32LE"};
    for (size_t i = 0; i < G_N_ELEMENTS(texts) * G_N_ELEMENTS(encodings); i++) {
        size_t size = 0;
        char *bytes = g_convert(texts[i % G_N_ELEMENTS(texts)], -1, encodings[i / G_N_ELEMENTS(texts)],
                                "UTF-8", NULL, &size, NULL);
        g_ptr_array_add(seeds, g_bytes_new_take(bytes, size));
    }
}
