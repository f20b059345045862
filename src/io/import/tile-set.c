#include "io/import/tile-set.h"

#include "io/formats/formats.h"
#include "io/import/mosaic.h"
#include "tiles/store.h"

#include <math.h>
#include <string.h>

/* Another arrangement than the names suggest must fit this many times better. */
#define CLEARLY_BETTER 2
/* Shared edges differ by less than this part of the step from one sample to the next. */
#define SHARED_BELOW 0.1
/* Of the files named like one that is opened alone, this many are asked whether they adjoin it. */
#define MOST_PROBES 8

typedef struct {
    char *stem, *marks[2], *extension; /* the name is stem, mark, number, mark, number, extension */
    int numbers[2];
} Name;

typedef struct {
    char *path;
    int numbers[2];
    MrnDecoding decoding;
} Tile;

typedef struct {
    GArray *tiles; /* once complete: by the second number, then the first */
    int lowest[2], counts[2];
    bool axes_are_named;
} Set;

typedef struct {
    bool swapped;     /* the first number counts rows */
    bool south_first; /* rows are counted from the south */
} TileOrder;

/* The mean differences across the seams, and between the two lines just inside them. */
typedef struct {
    double across, inside;
    bool sizes_fit;
} Seams;

static void clear_name(Name *name)
{
    g_free(name->stem);
    g_free(name->marks[0]);
    g_free(name->marks[1]);
    g_free(name->extension);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Name, clear_name)

static void clear_tile(void *data)
{
    Tile *tile = data;
    g_free(tile->path);
    mrn_decoding_clear(&tile->decoding);
}

static bool parse_name(const GRegex *pattern, const char *text, Name *name)
{
    g_autoptr(GMatchInfo) match = NULL;
    if (!g_regex_match(pattern, text, 0, &match))
        return false;
    *name = (Name){g_match_info_fetch(match, 1),
                   {g_match_info_fetch(match, 2), g_match_info_fetch(match, 4)},
                   g_match_info_fetch(match, 6)};
    bool y_first = strpbrk(name->marks[0], "yY");
    for (int i = 0; i < 2; i++) {
        g_autofree char *digits = g_match_info_fetch(match, 3 + 2 * i);
        name->numbers[y_first ? 1 - i : i] = (int)g_ascii_strtoll(digits, NULL, 10);
    }
    return true;
}

static int compare_tiles(const void *a, const void *b)
{
    const int *first = ((const Tile *)a)->numbers, *second = ((const Tile *)b)->numbers;
    return first[1] != second[1] ? first[1] - second[1] : first[0] - second[0];
}

static void find_set(const char *path, Set *set)
{
    g_autoptr(GRegex) pattern = g_regex_new(
        "^(.*?)([_-][xy]?|^[xy])([0-9]{1,6})([_-][xy]?|[xy])([0-9]{1,6})((?:\\.[a-z][a-z0-9]*)+)$",
        G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
    g_autofree char *base = g_path_get_basename(path), *folder = g_path_get_dirname(path);
    g_auto(Name) own = {0};
    g_autoptr(GDir) entries = parse_name(pattern, base, &own) ? g_dir_open(folder, 0, NULL) : NULL;
    if (!entries)
        return;
    set->axes_are_named = strpbrk(own.marks[0], "xyXY") != NULL;
    int highest[2] = {own.numbers[0], own.numbers[1]};
    memcpy(set->lowest, highest, sizeof highest);
    for (const char *entry; (entry = g_dir_read_name(entries)) && set->tiles->len <= MRN_MAX_TILE_FILES;) {
        g_auto(Name) name = {0};
        if (!g_str_has_prefix(entry, own.stem) || !parse_name(pattern, entry, &name) ||
            !g_str_equal(name.stem, own.stem) || !g_str_equal(name.marks[0], own.marks[0]) ||
            !g_str_equal(name.marks[1], own.marks[1]) || !g_str_equal(name.extension, own.extension))
            continue;
        Tile tile = {g_build_filename(folder, entry, NULL), {name.numbers[0], name.numbers[1]}};
        g_array_append_val(set->tiles, tile);
        for (int i = 0; i < 2; i++) {
            set->lowest[i] = MIN(set->lowest[i], name.numbers[i]);
            highest[i] = MAX(highest[i], name.numbers[i]);
        }
    }
    for (int i = 0; i < 2; i++)
        set->counts[i] = highest[i] - set->lowest[i] + 1;
    g_array_sort(set->tiles, compare_tiles);
}

static bool check_count(guint count, GError **error)
{
    return count <= MRN_MAX_TILE_FILES ||
           mrn_fail(error, MRN_ERROR_LIMIT, _("the set has more than the limit of %d tiles"),
                    MRN_MAX_TILE_FILES);
}

static bool check_complete(const Set *set, GError **error)
{
    if (!check_count(set->tiles->len, error))
        return false;
    for (int i = 0; i < MAX((int64_t)set->counts[0] * set->counts[1], set->tiles->len); i++) {
        Tile wanted = {.numbers = {set->lowest[0] + i % set->counts[0], set->lowest[1] + i / set->counts[0]}};
        int order =
            i < (int)set->tiles->len ? compare_tiles(&g_array_index(set->tiles, Tile, i), &wanted) : 1;
        if (order < 0)
            return mrn_fail(error, MRN_ERROR_INVALID, _("two tiles have the numbers of %s"),
                            g_array_index(set->tiles, Tile, i).path);
        if (order > 0)
            return mrn_fail(error, MRN_ERROR_INVALID, _("tile %d, %d of the set is missing"),
                            wanted.numbers[0], wanted.numbers[1]);
    }
    return true;
}

/* `whole` holds one of the tiles, and says what kind all must be of. */
static bool decode_tiles(const Set *set, const MrnDecoding *whole, GError **error)
{
    double count = set->tiles->len;
    if (!mrn_store_check_room(
            set->tiles->len * mrn_grid_full_bytes(whole->grid->width, whole->grid->height, MRN_CELL_FLOAT),
            error))
        return false;
    for (guint i = 0; i < set->tiles->len; i++) {
        Tile *tile = &g_array_index(set->tiles, Tile, i);
        MrnProgress part = mrn_progress_part(whole->progress, 0.9 * i / count, 0.9 * (i + 1) / count);
        if (!mrn_decode_tile(tile->path, whole, &tile->decoding, &part, error))
            return false;
    }
    return true;
}

static int count_along(const Set *set, TileOrder order, int axis)
{
    return set->counts[order.swapped ? 1 - axis : axis];
}

static MrnDecoding *get_tile(const Set *set, TileOrder order, int column, int row)
{
    row = order.south_first ? count_along(set, order, 1) - 1 - row : row;
    return &g_array_index(set->tiles, Tile,
                          order.swapped ? column * set->counts[0] + row : row * set->counts[0] + column)
                .decoding;
}

/* `after` lies east of `before` (axis 0) or south of it (axis 1). */
static void measure_seam(const MrnDecoding *before, const MrnDecoding *after, int axis, Seams *seams)
{
    int width = before->grid->width, height = before->grid->height, length = axis ? width : height;
    seams->sizes_fit &= length == (axis ? after->grid->width : after->grid->height);
    g_autofree float *inner = g_new(float, 3 * (size_t)length);
    float *last = inner + length, *next = last + length;
    mrn_decoding_read_like(before, before,
                           axis ? (MrnRect){0, height - 2, width, height - 1}
                                : (MrnRect){width - 2, 0, width - 1, height},
                           inner);
    mrn_decoding_read_like(
        before, before,
        axis ? (MrnRect){0, height - 1, width, height} : (MrnRect){width - 1, 0, width, height}, last);
    mrn_decoding_read_like(after, before, axis ? (MrnRect){0, 0, width, 1} : (MrnRect){0, 0, 1, height},
                           next);
    for (int i = 0; i < length; i++) {
        double across = fabs((double)next[i] - last[i]), inside = fabs((double)last[i] - inner[i]);
        if (across + inside < MRN_MAX_METRES) {
            seams->across += across / length;
            seams->inside += inside / length;
        }
    }
}

static Seams measure_seams(const Set *set, TileOrder order)
{
    Seams seams = {.sizes_fit = true};
    for (int row = 0; row < count_along(set, order, 1); row++) {
        for (int column = 0; column < count_along(set, order, 0); column++) {
            if (column > 0)
                measure_seam(get_tile(set, order, column - 1, row), get_tile(set, order, column, row), 0,
                             &seams);
            if (row > 0)
                measure_seam(get_tile(set, order, column, row - 1), get_tile(set, order, column, row), 1,
                             &seams);
        }
    }
    return seams;
}

/* Programs disagree on where rows start and which number comes first, but only one way do the edges meet. */
static TileOrder choose_order(const Set *set, bool flip_y, Seams *best)
{
    TileOrder chosen = {false, flip_y};
    *best = measure_seams(set, chosen);
    for (int i = 1; i < (set->axes_are_named ? 2 : 4); i++) {
        TileOrder order = {i >= 2, flip_y != i % 2};
        Seams seams = measure_seams(set, order);
        if (seams.sizes_fit && (!best->sizes_fit || seams.across * CLEARLY_BETTER < best->across)) {
            chosen = order;
            *best = seams;
        }
    }
    return chosen;
}

/* Each tile is let go as soon as it is copied, and `whole` takes the facts of the north-west one. */
static bool join(const Set *set, TileOrder order, int overlap, MrnDecoding *whole, GError **error)
{
    int columns = count_along(set, order, 0), rows = count_along(set, order, 1);
    MrnDecoding *corner = get_tile(set, order, 0, 0);
    int64_t width = overlap, height = overlap;
    for (int column = 0; column < columns; column++)
        width += get_tile(set, order, column, 0)->grid->width - overlap;
    for (int row = 0; row < rows; row++)
        height += get_tile(set, order, 0, row)->grid->height - overlap;
    if (!mrn_terrain_check_size(width, height, error))
        return false;

    g_autoptr(MrnGrid) grid = mrn_grid_new((int)width, (int)height, MRN_CELL_FLOAT);
    g_autofree float *line = g_new(float, (size_t)width);
    for (int row = 0, top = 0; row < rows; row++) {
        if (!mrn_progress_report(whole->progress, 0.9 + 0.1 * row / rows, error))
            return false;
        int down = get_tile(set, order, 0, row)->grid->height;
        for (int column = 0, left = 0; column < columns; column++) {
            MrnDecoding *tile = get_tile(set, order, column, row);
            int across = tile->grid->width;
            for (int y = 0; y < down; y++) {
                mrn_decoding_read_like(tile, corner, (MrnRect){0, y, across, y + 1}, line);
                mrn_grid_write(grid, (MrnRect){left, top + y, left + across, top + y + 1}, line);
            }
            g_clear_pointer(&tile->grid, mrn_grid_free);
            left += across - overlap;
        }
        top += down - overlap;
    }
    corner->progress = whole->progress;
    mrn_decoding_take_joined(corner, g_steal_pointer(&grid));
    mrn_decoding_clear(whole);
    *whole = *corner;
    *corner = (MrnDecoding){0};
    return true;
}

static bool decode_set(const Set *set, MrnDecoding *whole, GError **error)
{
    if (!check_complete(set, error) || !decode_tiles(set, whole, error))
        return false;
    Seams seams;
    TileOrder order = choose_order(set, whole->options->flip_y, &seams);
    if (!seams.sizes_fit)
        return mrn_fail(error, MRN_ERROR_INVALID, _("the tiles have sizes that do not fit together"));
    /* Level seams tell nothing; then sizes such as 513 are the ones made for sharing. */
    bool shared = seams.across + seams.inside == 0 ? get_tile(set, order, 0, 0)->grid->width % 2 == 1
                                                   : seams.across < SHARED_BELOW * seams.inside;
    if (whole->options->tile_edges)
        shared = whole->options->tile_edges == MRN_TILE_EDGES_SHARED;

    MrnImportReport *report = whole->report;
    report->tile_columns = count_along(set, order, 0);
    report->tile_rows = count_along(set, order, 1);
    mrn_import_note(report,
                    shared ? _("%d × %d tiles that share their edges were joined (--tile-edges).")
                           : _("%d × %d tiles that do not share their edges were joined (--tile-edges)."),
                    report->tile_columns, report->tile_rows);
    if (order.swapped)
        mrn_import_note(report, _("The edges meet if the first number counts rows."));
    if (order.south_first)
        mrn_import_note(report, _("The edges meet if rows are counted from the south."));
    return join(set, order, shared, whole, error);
}

/* The names of archives and lists of points have to do, as their headers take long to read. */
static bool has_neighbour(const char *path, const MrnDecoding *tile, const GPtrArray *namesakes)
{
    bool is_slow =
        mrn_path_has_any_suffix(path, (const char *const[]){".zip", ".gz", ".xyz", ".csv", ".txt", NULL});
    for (guint i = 0; i < MIN(namesakes->len, MOST_PROBES); i++)
        if (is_slow || mrn_mosaic_compare(tile, namesakes->pdata[i]) == MRN_NEIGHBOUR_ADJOINING)
            return true;
    return false;
}

static void note_set(const char *path, const Set *set, const GPtrArray *namesakes, const MrnDecoding *tile)
{
    MrnImportReport *report = tile->report;
    /* Numbers that start higher are more often dates or map sheets. */
    if (set->tiles->len > 1 && (set->axes_are_named || MAX(set->lowest[0], set->lowest[1]) <= 1) &&
        check_complete(set, NULL)) {
        report->tile_columns = set->counts[0];
        report->tile_rows = set->counts[1];
        report->guessed |= MRN_GUESSED_TILES;
        mrn_import_note(report, _("The file is one of %d × %d tiles, and was opened alone (--join-tiles)."),
                        set->counts[0], set->counts[1]);
    } else if (namesakes && has_neighbour(path, tile, namesakes)) {
        report->guessed |= MRN_GUESSED_TILES;
        mrn_import_note(
            report, _("The file is one of %u tiles with such names, and was opened alone (--join-tiles)."),
            namesakes->len + 1);
    }
}

static bool join_set(const Set *set, const GPtrArray *namesakes, MrnDecoding *first, GError **error)
{
    /* Some programs give every tile the same corner, and then only the names tell where it lies. */
    bool by_place =
        namesakes && !(set->tiles->len > 1 && namesakes->len > 0 &&
                       mrn_mosaic_compare(first, namesakes->pdata[0]) == MRN_NEIGHBOUR_SAME_PLACE);
    if (!by_place && set->tiles->len == 0)
        return mrn_fail(
            error, MRN_ERROR_INVALID,
            _("--join-tiles needs a name like NAME_x0_y0.png or NAME_0_0.png, or a georeference"));
    if ((by_place ? namesakes->len + 1 : set->tiles->len) == 1) {
        mrn_import_note(first->report, _("No other tile lies beside the file."));
        return true;
    }
    if (!by_place)
        return decode_set(set, first, error);
    if (first->options->tile_edges)
        mrn_import_note(first->report,
                        _("The georeference says where tiles overlap, so --tile-edges made no difference."));
    return check_count(namesakes->len + 1, error) && mrn_mosaic_join(first, namesakes, error);
}

bool mrn_tile_set_decode(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    g_autoptr(GArray) tiles = g_array_new(false, false, sizeof(Tile));
    g_array_set_clear_func(tiles, clear_tile);
    Set set = {tiles};
    find_set(source->path, &set);

    bool joins = decoding->options->join_tiles;
    MrnProgress *whole = decoding->progress, first = mrn_progress_part(whole, 0, joins ? 0.1 : 1),
                rest = mrn_progress_part(whole, 0.1, 1);
    decoding->progress = &first;
    bool good = mrn_decode(source, decoding, error);
    g_autoptr(GPtrArray) namesakes =
        good && decoding->georeference.present ? mrn_mosaic_list_namesakes(source->path) : NULL;
    decoding->progress = &rest;
    if (good && joins)
        good = join_set(&set, namesakes, decoding, error);
    else if (good)
        note_set(source->path, &set, namesakes, decoding);
    decoding->progress = whole;
    return good;
}
