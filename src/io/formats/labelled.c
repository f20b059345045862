/* Bare samples that a text describes: the .hdr of ESRI and ENVI, and the labels of ISIS and PDS, which stand
 * in front of the samples or in a file of the same name. Either of the two files may be opened. */
#include "io/files/text.h"
#include "io/formats/formats.h"

#include <string.h>

#define MOST_LABEL_BYTES ((size_t)1 << 20)

static const char *const sample_suffixes[] = {".bil", ".flt", ".img", ".dem",  ".bsq", ".bip",
                                              ".dat", ".bin", ".raw", ".envi", ".cub", NULL};

static bool matches(const char *pattern, const char *text)
{
    return g_regex_match_simple(pattern, text, G_REGEX_CASELESS | G_REGEX_MULTILINE | G_REGEX_RAW, 0);
}

/* GDAL's driver for a text that starts so, or NULL. */
static const char *find_driver(const MrnSource *label)
{
    g_autofree char *text = g_strndup((const char *)label->head, MIN(label->size, sizeof label->head));
    if (mrn_path_has_suffix(label->path, ".hdr"))
        return g_str_has_prefix(text, "ENVI") ? "ENVI" : matches("^\\W*ncols\\s", text) ? "EHdr" : NULL;
    if (strstr(text, "IsisCube"))
        return "ISIS3";
    if (strstr(text, "^QUBE"))
        return "ISIS2";
    if (strstr(text, "PDS_VERSION_ID") || strstr(text, "ODL_VERSION_ID"))
        return "PDS";
    return strstr(text, "Product_Observational") && strstr(text, "pds.nasa.gov/pds4") ? "PDS4" : NULL;
}

static MrnSource *open_label(const MrnSource *samples)
{
    static const struct {
        const char *suffix;
        bool keeps_extension;
    } names[] = {{".hdr", true}, {".hdr"}, {".lbl"}, {".xml"}};
    g_autoptr(MrnSource) own = mrn_source_open_companion(samples, MRN_SIDECAR_SUFFIX, true);
    bool may_have_one = mrn_path_has_any_suffix(samples->path, sample_suffixes) ||
                        !samples->path[mrn_path_stem_length(samples->path)];
    for (size_t i = 0; i < G_N_ELEMENTS(names) && may_have_one && !own; i++) {
        g_autoptr(MrnSource) label =
            mrn_source_open_companion(samples, names[i].suffix, names[i].keeps_extension);
        if (label && find_driver(label))
            return g_steal_pointer(&label);
    }
    return NULL;
}

static MrnSource *open_samples(const MrnSource *header)
{
    MrnSource *samples = NULL;
    for (const char *const *suffix = sample_suffixes; *suffix && !samples; suffix++)
        samples = mrn_source_open_companion(header, *suffix, false);
    return samples ? samples : mrn_source_open_companion(header, "", false);
}

bool mrn_labelled_recognize(const MrnSource *source)
{
    g_autoptr(MrnSource) label = open_label(source);
    /* The .hdr may be that of a namesake. */
    return find_driver(source) ||
           (label && !mrn_ascii_grid_recognize(source) && !mrn_usgs_dem_recognize(source));
}

/* Newer releases of GDAL resolve ".." by themselves, which would lead out of the sandbox; and all of them
 * remember a compressed file by its name, which there is always the same. */
static bool check_label(const MrnSource *label, GError **error)
{
    size_t size = MIN(label->size, MOST_LABEL_BYTES);
    g_autofree char *text = g_malloc0(size + 1);
    if (!mrn_source_read(label, 0, text, size, error))
        return false;
    if (matches("(\\^\\w+\\s*=|file_name)[^\\n]{0,500}\\.\\.[/\\\\]", text))
        return mrn_fail(error, MRN_ERROR_INVALID, _("it refers to another file, which is not followed"));
    return !matches("^file.compression\\s*=\\s*0*[1-9]", text) ||
           mrn_fail(error, MRN_ERROR_UNSUPPORTED,
                    _("%s files are not supported; convert it to GeoTIFF, EXR or PNG"), "gzip ENVI");
}

bool mrn_labelled_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    g_autoptr(MrnSource) beside = find_driver(source) ? NULL : open_label(source);
    const MrnSource *label = beside ? beside : source;
    const char *driver = find_driver(label);
    if (!driver)
        return mrn_fail(error, MRN_ERROR_DAMAGED, _("the header is damaged"));
    bool is_header = driver[0] == 'E';
    g_autoptr(MrnSource) samples = is_header && !beside ? open_samples(source) : NULL;
    if (is_header && !beside && !samples)
        return mrn_fail(error, MRN_ERROR_IO,
                        _("it is only a header, and its .bil, .flt or .img file is missing"));
    decoding->report->format = !is_header         ? driver[0] == 'I' ? "isis" : "pds"
                               : driver[1] == 'N' ? "envi"
                                                  : "bil";
    return check_label(label, error) && mrn_gdal_read_elevation(!is_header ? label
                                                                : samples  ? samples
                                                                           : source,
                                                                driver, decoding, error);
}
