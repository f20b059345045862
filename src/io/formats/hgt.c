/* SRTM tiles: bare big-endian metres over one degree square, named after the south-west corner. They are read
 * here because GDAL refuses one that was renamed. */
#include "io/formats/formats.h"
#include "io/import/place.h"
#include "io/import/world-file.h"

#define VOID_VALUE (-32768)

bool mrn_hgt_recognize(const MrnSource *source)
{
    return mrn_path_has_suffix(source->path, ".hgt");
}

static bool find_corner(const char *path, double *west, double *south)
{
    g_autofree char *name = g_path_get_basename(path);
    g_auto(GStrv) parts = NULL;
    g_autofree char *valid = g_utf8_make_valid(name, -1);
    parts = g_regex_split_simple("([NS])([0-8][0-9])_?([EW])([01][0-9][0-9])", valid, G_REGEX_CASELESS, 0);
    if (g_strv_length(parts) < 5)
        return false;
    *south = g_ascii_strtod(parts[2], NULL) * (g_ascii_toupper(parts[1][0]) == 'S' ? -1 : 1);
    *west = g_ascii_strtod(parts[4], NULL) * (g_ascii_toupper(parts[3][0]) == 'W' ? -1 : 1);
    return true;
}

bool mrn_hgt_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    static const int sizes[][2] = {{1201, 1201}, {3601, 3601}, {1801, 3601}, {7201, 7201}};
    MrnSampleLayout layout = {.channels = 1, .type = MRN_RAW_S16, .big_endian = true};
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++) {
        if (source->size == 2ULL * (unsigned)sizes[i][0] * (unsigned)sizes[i][1]) {
            layout.width = sizes[i][0];
            layout.height = sizes[i][1];
        }
    }
    if (layout.width == 0)
        return mrn_fail(error, MRN_ERROR_DAMAGED, _("the file is cut off: no SRTM tile has %llu bytes"),
                        (unsigned long long)source->size);

    decoding->is_elevation = true;
    mrn_decoding_declare_void(decoding, VOID_VALUE);
    mrn_aux_file_apply(decoding, source);
    double across = 1.0 / (double)(layout.width - 1), down = 1.0 / (double)(layout.height - 1), west = 0,
           south = 0;
    if (find_corner(source->path, &west, &south)) {
        const double transform[6] = {west - across / 2, across, 0, south + 1 + down / 2, 0, -down};
        mrn_place_set(decoding, &layout, transform, MRN_WGS84_WKT);
    } else if (decoding->options->spacing_x == 0) {
        decoding->spacing_x = decoding->spacing_y = down * MRN_METRES_PER_DEGREE;
        decoding->report->guessed |= MRN_GUESSED_SPACING;
        mrn_import_note(decoding->report, _("The name gives no place, as N42E001.hgt does, so the cells were "
                                            "taken as square (--spacing)."));
    }
    return mrn_decoding_begin(decoding, layout, error) && mrn_decoding_read_rows(decoding, source, 0, error);
}
