/* GDAL's virtual rasters, as lists of tiles. GDAL would open whatever they name, with any driver and on any
 * server, and run code from them; so they are read here, and only what places plain rasters is understood. */
#include "io/files/collection.h"
#include "io/files/text.h"
#include "io/formats/formats.h"
#include "io/import/band-choice.h"
#include "io/import/place.h"
#include "io/import/sets/mosaic.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_BYTES ((uint64_t)64 << 20)
#define MOST_ELEMENTS 2000000
#define MOST_DEPTH 16

/* An element, whose attributes are children too. */
typedef struct Element {
    const char *name, *text;
    struct Element *parent, *first, *last, *next;
} Element;

typedef struct {
    GStringChunk *texts;
    GPtrArray *elements; /* the first holds the root */
    Element *open;
    int depth;
} Document;

static void clear_document(Document *document)
{
    g_string_chunk_free(document->texts);
    g_ptr_array_unref(document->elements);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Document, clear_document)

static Element *add_element(Document *document, const char *name, const char *text)
{
    Element *element = g_new(Element, 1), *parent = document->open;
    *element = (Element){g_string_chunk_insert_const(document->texts, name),
                         *text ? g_string_chunk_insert(document->texts, text) : "", parent};
    g_ptr_array_add(document->elements, element);
    if (parent) {
        *(parent->last ? &parent->last->next : &parent->first) = element;
        parent->last = element;
    }
    return element;
}

static void begin_element(GMarkupParseContext *context, const char *name, const char **keys,
                          const char **values, void *data, GError **error)
{
    Document *document = data;
    document->open = add_element(document, name, "");
    for (; *keys; keys++, values++)
        add_element(document, *keys, *values);
    if (++document->depth > MOST_DEPTH || document->elements->len > MOST_ELEMENTS)
        mrn_fail(error, MRN_ERROR_LIMIT, _("the set has more than the limit of %d tiles"),
                 MRN_MAX_TILE_FILES);
}

static void end_element(GMarkupParseContext *context, const char *name, void *data, GError **error)
{
    Document *document = data;
    document->open = document->open->parent;
    document->depth--;
}

static void take_text(GMarkupParseContext *context, const char *text, gsize length, void *data,
                      GError **error)
{
    Document *document = data;
    g_autofree char *copy = g_strstrip(g_strndup(text, length));
    if (*copy)
        document->open->text = g_string_chunk_insert(document->texts, copy);
}

static bool is_named(const Element *element, const char *name)
{
    return g_ascii_strcasecmp(element->name, name) == 0;
}

/* These take NULL for the parent. */
static const Element *find(const Element *parent, const char *name)
{
    const Element *child = parent ? parent->first : NULL;
    while (child && !is_named(child, name))
        child = child->next;
    return child;
}

static const char *get_text(const Element *parent, const char *name)
{
    const Element *child = find(parent, name);
    return child ? child->text : "";
}

static double get_number(const Element *parent, const char *name, double otherwise)
{
    double value = 0;
    return mrn_numbers_parse(get_text(parent, name), ",", &value, 1) == 1 ? value : otherwise;
}

static const Element *parse(const MrnSource *source, Document *document, GError **error)
{
    static const GMarkupParser parser = {begin_element, end_element, take_text};
    if (source->size > MOST_BYTES) {
        g_autofree char *limit = g_format_size_full(MOST_BYTES, G_FORMAT_SIZE_IEC_UNITS);
        mrn_fail(error, MRN_ERROR_LIMIT, _("the file is larger than the limit of %s"), limit);
        return NULL;
    }
    const Element *top = document->open = add_element(document, "", "");
    g_autoptr(GMarkupParseContext) context =
        g_markup_parse_context_new(&parser, G_MARKUP_TREAT_CDATA_AS_TEXT, document, NULL);
    g_autoptr(MrnTextReader) reader = mrn_text_reader_new(source);
    g_autoptr(GError) failure = NULL;
    for (char *line = NULL; !failure && mrn_text_reader_next(reader, &line, &failure) && line;)
        if (g_markup_parse_context_parse(context, line, -1, &failure))
            g_markup_parse_context_parse(context, "\n", 1, &failure);
    if (!failure && g_markup_parse_context_end_parse(context, &failure) && find(top, "VRTDataset"))
        return find(top, "VRTDataset");
    if (failure && failure->domain == MRN_ERROR)
        g_propagate_error(error, g_steal_pointer(&failure));
    else
        mrn_fail(error, MRN_ERROR_DAMAGED, _("line %lld: the XML is cut off or damaged"),
                 (long long)mrn_text_reader_get_line_number(reader));
    return NULL;
}

bool mrn_vrt_recognize(const MrnSource *source)
{
    g_autofree char *text = mrn_text_decode(source->head, MIN(source->size, sizeof source->head));
    return text && text[strspn(text, " \t\n")] == '<' && strstr(text, "<VRTDataset");
}

static bool fail_unsupported(const char *what, GError **error)
{
    return mrn_fail(error, MRN_ERROR_UNSUPPORTED,
                    _("a VRT with %.40s is not read; convert it to GeoTIFF with gdal_translate"), what);
}

static bool is_under(const char *path, const char *folder)
{
    size_t length = strlen(folder);
    return strncmp(path, folder, length) == 0 && (path[length] == '/' || length == 1);
}

/* The name is judged before the disk is asked, and again once links are followed. A file that is missing is
 * named when its turn comes, as it may lie outside the bounds. */
static const MrnMember *add_file(MrnCollection *collection, const char *folder, const char *name,
                                 GError **error)
{
    g_autofree char *plain = g_strdelimit(g_strdelimit(g_strdup(name), "\\", '/'), "\n", ' ');
    g_autofree char *path = g_canonicalize_filename(plain, folder);
    char *real = *name && !strchr(name, ':') && is_under(path, folder) && !g_str_has_prefix(path, "/vsi")
                     ? realpath(path, NULL)
                     : strdup("");
    bool is_allowed = !real || is_under(real, folder);
    free(real);
    if (is_allowed)
        return mrn_collection_add(collection, path, error);
    mrn_fail(error, MRN_ERROR_INVALID,
             _("it names “%.200s”, but a VRT may only use files under its own folder"), plain);
    return NULL;
}

/* Offsets, then sizes. */
static bool read_rect(const Element *element, double rect[4])
{
    static const char *const names[] = {"xOff", "yOff", "xSize", "ySize"};
    for (int i = 0; i < 4; i++) {
        rect[i] = get_number(element, names[i], NAN);
        if (!(fabs(rect[i]) <= MRN_MAX_FILE_SIDE) || (i >= 2 && rect[i] < 1e-3))
            return false;
    }
    return true;
}

static bool place_source(MrnPiece *piece, const Element *source, const MrnMosaic *mosaic, GError **error)
{
    double from[4] = {0, 0, mosaic->extent.x1, mosaic->extent.y1},
           to[4] = {0, 0, mosaic->extent.x1, mosaic->extent.y1};
    if ((find(source, "SrcRect") || find(source, "DstRect")) &&
        !(read_rect(find(source, "SrcRect"), from) && read_rect(find(source, "DstRect"), to)))
        return mrn_fail(error, MRN_ERROR_DAMAGED, _("the header is damaged"));
    piece->cells =
        (MrnRect){(int)MAX(floor(from[0] + 1e-3), 0), (int)MAX(floor(from[1] + 1e-3), 0),
                  (int)MAX(ceil(from[0] + from[2] - 1e-3), 1), (int)MAX(ceil(from[1] + from[3] - 1e-3), 1)};
    piece->cells.x1 = MAX(piece->cells.x1, piece->cells.x0 + 1);
    piece->cells.y1 = MAX(piece->cells.y1, piece->cells.y0 + 1);
    piece->place = (MrnGeoreference){.present = true};
    double *transform =
        memcpy(piece->place.transform, mosaic->place.transform, sizeof piece->place.transform);
    mrn_transform_shift(transform, to[0], to[1]);
    for (int axis = 0; axis < 6; axis += 3) {
        transform[axis + 1] *= to[2] / from[2];
        transform[axis + 2] *= to[3] / from[3];
    }
    mrn_transform_shift(transform, -from[0], -from[1]);
    return true;
}

static bool describe(MrnPiece *piece, const Element *band, const Element *source, MrnDecoding *decoding,
                     GError **error)
{
    static const char *const changes[] = {"LUT", "Exponent", "ColorTableComponent", "Kernel"};
    for (size_t i = 0; i < G_N_ELEMENTS(changes); i++)
        if (find(source, changes[i]))
            return fail_unsupported(changes[i], error);
    double scale = get_number(band, "Scale", 1), number = get_number(source, "SourceBand", 1);
    bool are_colors = g_str_equal(get_text(band, "ColorInterp"), "Red") && !*decoding->options->band;
    piece->is_described = true;
    piece->is_elevation =
        find(band, "Scale") || find(band, "Offset") || !g_str_equal(get_text(band, "dataType"), "Byte");
    piece->band = are_colors ? 0 : (int)CLAMP(number, 1, 1e6);
    piece->void_value = get_number(source, "NODATA", get_number(band, "NoDataValue", NAN));
    piece->scale = scale * get_number(source, "ScaleRatio", 1);
    piece->offset = scale * get_number(source, "ScaleOffset", 0) + get_number(band, "Offset", 0);
    piece->unit = mrn_import_parse_unit(get_text(band, "UnitType"), decoding->report);
    return true;
}

static const Element *choose_band(const Element *root, MrnDecoding *decoding, GError **error)
{
    g_autoptr(GPtrArray) bands = g_ptr_array_new(), list = g_ptr_array_new();
    for (const Element *band = root->first; band; band = band->next) {
        if (is_named(band, "VRTRasterBand") && !g_str_equal(get_text(band, "ColorInterp"), "Alpha")) {
            g_ptr_array_add(bands, (void *)band);
            g_ptr_array_add(list, (void *)get_text(band, "Description"));
        }
    }
    g_ptr_array_add(list, NULL);
    const char *const *names = (const char *const *)list->pdata;
    const MrnImportOptions *options = decoding->options;
    int number = 1;
    if (bands->len == 0)
        number = mrn_fail(error, MRN_ERROR_DAMAGED, _("it holds no terrain"));
    else if (*options->band)
        number = mrn_band_find(names, options->band, error);
    else if (bands->len > 1 && !g_str_equal(get_text(bands->pdata[0], "ColorInterp"), "Red"))
        number = mrn_band_guess(names, MRN_CHANNEL_LUMINANCE, false, decoding->report, error);
    if (number > 0 && (*options->band || (decoding->report->guessed & MRN_GUESSED_BAND)))
        mrn_band_report(names, number, decoding->report);
    return number > 0 ? bands->pdata[number - 1] : NULL;
}

static bool list_sources(const Element *root, const Element *band, MrnCollection *collection,
                         const char *folder, MrnMosaic *mosaic, MrnDecoding *decoding, GError **error)
{
    /* What gdalwarp writes is one raster with a place of its own, to be resampled. */
    const Element *warped = find(find(root, "GDALWarpOptions"), "SourceDataset");
    if (warped) {
        const MrnMember *file = add_file(collection, folder, warped->text, error);
        if (find(warped->parent, "Cutline"))
            return file && fail_unsupported("Cutline", error);
        return file && mrn_mosaic_add(mosaic, file, error) &&
               mrn_mosaic_survey(mosaic, decoding->options, NULL, error);
    }
    if (find(band, "subClass") && !g_str_equal(get_text(band, "subClass"), "VRTSourcedRasterBand"))
        return fail_unsupported(get_text(band, "subClass"), error);
    g_autoptr(GPtrArray) sources = g_ptr_array_new();
    for (const Element *source = band->first; source; source = source->next)
        if (g_str_has_suffix(source->name, "Source"))
            g_ptr_array_add(sources, (void *)source);
    /* In a VRT the last lies on top. */
    for (guint i = sources->len; i-- > 0;) {
        const MrnMember *file =
            add_file(collection, folder, get_text(sources->pdata[i], "SourceFilename"), error);
        MrnPiece *piece = file ? mrn_mosaic_add(mosaic, file, error) : NULL;
        if (!piece || !place_source(piece, sources->pdata[i], mosaic, error) ||
            !describe(piece, band, sources->pdata[i], decoding, error))
            return false;
    }
    return sources->len > 0 || mrn_fail(error, MRN_ERROR_DAMAGED, _("it holds no terrain"));
}

static bool read_grid(const Element *root, MrnMosaic *mosaic, GError **error)
{
    double width = get_number(root, "rasterXSize", 0), height = get_number(root, "rasterYSize", 0),
           inverse[6];
    if (!(MIN(width, height) >= 1 && MAX(width, height) <= MRN_MAX_FILE_SIDE))
        return mrn_terrain_check_sides((int64_t)CLAMP(width, 0, 1e15), (int64_t)CLAMP(height, 0, 1e15),
                                       error);
    mosaic->extent = (MrnRect){0, 0, (int)width, (int)height};
    mosaic->place = (MrnGeoreference){true, {0, 1, 0, height, 0, -1}};
    double *transform = mosaic->place.transform;
    if (find(root, "GeoTransform") && !(mrn_transform_parse(get_text(root, "GeoTransform"), transform) &&
                                        mrn_transform_invert(transform, inverse)))
        return mrn_fail(error, MRN_ERROR_DAMAGED, _("the header is damaged"));
    if (transform[1] < 0 || transform[5] > 0)
        return fail_unsupported(_("rows from the south or the east"), error);
    const char *system = get_text(root, "SRS");
    g_autofree char *wkt = mrn_place_dup_system(system);
    mosaic->place.wkt = wkt ? g_ref_string_new(wkt) : NULL;
    return true;
}

bool mrn_vrt_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    if (source->is_member || source->neighbours || (decoding->is_tile && !decoding->header_only))
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED,
                        _("a VRT inside another, or in an archive, is not read"));
    g_autofree char *named = g_path_get_dirname(source->path);
    char *real = realpath(named, NULL);
    g_autofree char *folder = g_strdup(real);
    free(real);
    if (!folder)
        return mrn_fail_with_errno(error, named);
    g_auto(Document) document = {g_string_chunk_new(4096), g_ptr_array_new_with_free_func(g_free)};
    g_autoptr(MrnCollection) collection = mrn_collection_new(folder);
    g_auto(MrnMosaic) mosaic = mrn_mosaic_make();
    const Element *root = parse(source, &document, error);
    const Element *band = root && read_grid(root, &mosaic, error) ? choose_band(root, decoding, error) : NULL;
    if (!band || !list_sources(root, band, collection, folder, &mosaic, decoding, error) ||
        !mrn_mosaic_decode(&mosaic, decoding, error))
        return false;
    decoding->georeference.present = find(root, "GeoTransform") != NULL;
    decoding->report->format = "vrt";
    return true;
}
