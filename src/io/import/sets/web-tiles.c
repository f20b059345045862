#include "io/import/sets/web-tiles.h"

#include "io/formats/formats.h"
#include "io/import/place.h"
#include "io/import/sets/mosaic.h"

#include <math.h>
#include <string.h>

#define DEEPEST_ZOOM 30
/* In metres: half of the map's side. */
#define HALF_WORLD (G_PI * 6378137)
/* Tiles that are asked how their heights are packed. The sea's do not tell. */
#define MOST_PROBES 16
#define WEB_MERCATOR_WKT                                                                                     \
    "PROJCS[\"WGS 84 / Pseudo-Mercator\"," MRN_WGS84_WKT ",PROJECTION[\"Mercator_1SP\"],"                    \
    "PARAMETER[\"central_meridian\",0],PARAMETER[\"scale_factor\",1],PARAMETER[\"false_easting\",0],"        \
    "PARAMETER[\"false_northing\",0],UNIT[\"metre\",1],AXIS[\"Easting\",EAST],AXIS[\"Northing\",NORTH],"     \
    "EXTENSION[\"PROJ4\",\"+proj=merc +a=6378137 +b=6378137 +lat_ts=0 +lon_0=0 +x_0=0 +y_0=0 +k=1 "          \
    "+units=m +nadgrids=@null +wktext +no_defs\"],AUTHORITY[\"EPSG\",\"3857\"]]"

typedef struct {
    int zoom, x, y;
} Address;

/* The folder that was opened may be that of a zoom level, so the whole path counts. */
static bool parse_address(const MrnMember *file, Address *address)
{
    g_autofree char *path =
        file->is_inside ? g_strdup(file->path) : g_canonicalize_filename(file->path, NULL);
    int *numbers[] = {&address->y, &address->x, &address->zoom};
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++) {
        char *slash = strrchr(path, '/');
        size_t digits = slash ? strspn(slash + 1, "0123456789") : 0;
        if (digits == 0 || digits > 9 || !strchr(i == 0 ? ".@" : "", slash[1 + digits]))
            return false;
        *numbers[i] = (int)g_ascii_strtoll(slash + 1, NULL, 10);
        *slash = '\0';
    }
    return address->zoom <= DEEPEST_ZOOM && MAX(address->x, address->y) < 1 << address->zoom;
}

bool mrn_web_tiles_recognize(const GPtrArray *files)
{
    guint found = 0;
    for (guint i = 0; i < files->len; i++)
        found += parse_address(files->pdata[i], &(Address){0});
    return 2 * found > files->len;
}

static MrnChannel find_packing(const MrnMosaic *mosaic, const MrnDecoding *whole)
{
    MrnImportOptions options = {0};
    int votes[MRN_N_CHANNELS] = {0};
    MrnChannel best = MRN_CHANNEL_LUMINANCE, second;
    for (guint i = 0, count = mosaic->pieces->len; i < count; i += (count - 1) / MOST_PROBES + 1) {
        g_auto(MrnImportReport) report = {0};
        MrnProgress none = mrn_progress_part(whole->progress, 0, 0);
        g_auto(MrnDecoding) tile = {&options, &report, &none};
        MrnChannel channel = mrn_decode_member(g_array_index(mosaic->pieces, MrnPiece, i).file, &tile, NULL)
                                 ? mrn_color_survey_suggest(&tile.survey, &second)
                                 : MRN_CHANNEL_LUMINANCE;
        if (channel != MRN_CHANNEL_LUMINANCE && ++votes[channel] > votes[best])
            best = channel;
    }
    return best;
}

/* gdal2tiles counts rows from the south, and then leaves this file beside the zoom levels. */
static bool counts_from_south(const MrnMember *file)
{
    g_autofree char *key = g_ascii_strdown(file->path, -1);
    size_t length = strlen(key);
    for (int slashes = 0; length > 0 && slashes < 3; length--)
        slashes += key[length - 1] == '/';
    g_autofree char *marker = g_strdup_printf("%.*s/tilemapresource.xml", (int)length, key);
    return g_hash_table_contains(file->neighbours, marker);
}

/* Some servers add a border of a pixel or two, or of half a pixel, to a side that is a power of two. */
static void place_tiles(MrnMosaic *mosaic, int zoom, MrnRect cells, bool from_south)
{
    int core = 1 << g_bit_nth_msf((gulong)cells.x1, -1);
    core = cells.x1 - core <= 4 ? core : cells.x1;
    double side = ldexp(2 * HALF_WORLD, -zoom), cell = side / core, border = (cells.x1 - core) * cell / 2;
    char *wkt = g_ref_string_new(WEB_MERCATOR_WKT);
    for (guint i = 0; i < mosaic->pieces->len; i++) {
        MrnPiece *piece = &g_array_index(mosaic->pieces, MrnPiece, i);
        Address address = {0};
        parse_address(piece->file, &address);
        int y = from_south ? (1 << zoom) - 1 - address.y : address.y;
        piece->cells = cells;
        piece->place = (MrnGeoreference){
            true,
            {address.x * side - HALF_WORLD - border, cell, 0, HALF_WORLD - y * side + border, 0, -cell},
            g_ref_string_acquire(wkt)};
        piece->is_exact = true;
    }
    g_ref_string_release(wkt);
}

bool mrn_web_tiles_decode(const GPtrArray *files, MrnDecoding *whole, GError **error)
{
    g_auto(MrnMosaic) mosaic = mrn_mosaic_make();
    Address address;
    int zoom = 0;
    for (guint i = 0; i < files->len; i++)
        zoom = parse_address(files->pdata[i], &address) ? MAX(zoom, address.zoom) : zoom;
    for (guint i = 0; i < files->len; i++)
        if (parse_address(files->pdata[i], &address) && address.zoom == zoom &&
            !mrn_mosaic_add(&mosaic, files->pdata[i], error))
            return false;
    g_auto(MrnPiece) first = {g_array_index(mosaic.pieces, MrnPiece, 0).file};
    MrnProgress none = mrn_progress_part(whole->progress, 0, 0);
    if (!mrn_piece_survey(&first, whole->options, &none, error))
        return false;
    if (first.cells.x1 != first.cells.y1) {
        mrn_fail(error, MRN_ERROR_INVALID, _("the tiles have sizes that do not fit together"));
        return mrn_member_blame(first.file, error);
    }
    place_tiles(&mosaic, zoom, first.cells, counts_from_south(first.file));
    mrn_import_note(whole->report, _("The web tiles of zoom level %d were read."), zoom);

    const MrnImportOptions *given = whole->options;
    MrnImportOptions options = *given;
    if (first.has_colors && options.channel == MRN_CHANNEL_LUMINANCE && !*options.band)
        options.channel = find_packing(&mosaic, whole);
    if (options.channel != given->channel) {
        whole->report->guessed |= MRN_GUESSED_CHANNEL;
        mrn_import_note(whole->report, _("Their colours were read as --channel %s."),
                        mrn_channel_name(options.channel));
    }
    whole->options = &options;
    bool good = mrn_mosaic_decode(&mosaic, whole, error);
    whole->options = given;
    return good;
}
