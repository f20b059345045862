#include "io/import/sets/named-tiles.h"

#include "io/formats/formats.h"
#include "io/import/sets/mosaic-plan.h"
#include "tiles/store.h"

#include <math.h>
#include <string.h>

/* Another arrangement than the names suggest must fit this many times better. */
#define CLEARLY_BETTER 2
/* Shared edges differ by less than this part of the step from one sample to the next. */
#define SHARED_BELOW 0.1

typedef struct {
    char *stem, *marks[2], *extension; /* the name is stem, mark, number, mark, number, extension */
    int numbers[2];
} Name;

typedef struct {
    const MrnMember *file;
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

static GRegex *make_pattern(void)
{
    return g_regex_new(
        "^(.*?)([_-][xy]?|(?<![^/])[xy])([0-9]{1,6})([_-][xy]?|[xy])([0-9]{1,6})((?:\\.[a-z][a-z0-9]*)+)$",
        G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
}

static bool parse_like(const GRegex *pattern, const char *text, const Name *like, Name *name)
{
    return g_str_has_prefix(text, like->stem) && parse_name(pattern, text, name) &&
           g_str_equal(name->stem, like->stem) && g_str_equal(name->marks[0], like->marks[0]) &&
           g_str_equal(name->marks[1], like->marks[1]) && g_str_equal(name->extension, like->extension);
}

GPtrArray *mrn_named_tiles_list(const char *path)
{
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GRegex) pattern = make_pattern();
    g_autofree char *base = g_path_get_basename(path), *folder = g_path_get_dirname(path);
    g_auto(Name) own = {0};
    g_autoptr(GDir) entries = parse_name(pattern, base, &own) ? g_dir_open(folder, 0, NULL) : NULL;
    for (const char *entry;
         entries && (entry = g_dir_read_name(entries)) && paths->len <= MRN_MAX_TILE_FILES;) {
        g_auto(Name) name = {0};
        if (parse_like(pattern, entry, &own, &name))
            g_ptr_array_add(paths, g_build_filename(folder, entry, NULL));
    }
    return paths;
}

static void clear_set(Set *set)
{
    g_array_unref(set->tiles);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Set, clear_set)

/* Of the files that are named like the first. */
static Set find_set(const GPtrArray *files)
{
    Set set = {g_array_new(false, false, sizeof(Tile))};
    g_array_set_clear_func(set.tiles, clear_tile);
    g_autoptr(GRegex) pattern = make_pattern();
    g_auto(Name) own = {0};
    if (!parse_name(pattern, ((const MrnMember *)files->pdata[0])->name, &own))
        return set;
    set.axes_are_named = strpbrk(own.marks[0], "xyXY") != NULL;
    int highest[2] = {own.numbers[0], own.numbers[1]};
    memcpy(set.lowest, highest, sizeof highest);
    for (guint index = 0; index < files->len; index++) {
        const MrnMember *file = files->pdata[index];
        g_auto(Name) name = {0};
        if (!parse_like(pattern, file->name, &own, &name))
            continue;
        Tile tile = {file, {name.numbers[0], name.numbers[1]}};
        g_array_append_val(set.tiles, tile);
        for (int i = 0; i < 2; i++) {
            set.lowest[i] = MIN(set.lowest[i], name.numbers[i]);
            highest[i] = MAX(highest[i], name.numbers[i]);
        }
    }
    for (int i = 0; i < 2; i++)
        set.counts[i] = highest[i] - set.lowest[i] + 1;
    g_array_sort(set.tiles, compare_tiles);
    return set;
}

bool mrn_named_tiles_are_one_set(const GPtrArray *files)
{
    g_auto(Set) set = find_set(files);
    return set.tiles->len == files->len;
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
                            g_array_index(set->tiles, Tile, i).file->name);
        if (order > 0)
            return mrn_fail(error, MRN_ERROR_INVALID, _("tile %d, %d of the set is missing"),
                            wanted.numbers[0], wanted.numbers[1]);
    }
    return true;
}

bool mrn_named_tiles_measure(const GPtrArray *files, int *columns, int *rows)
{
    g_auto(Set) set = find_set(files);
    *columns = set.counts[0];
    *rows = set.counts[1];
    return (set.axes_are_named || MAX(set.lowest[0], set.lowest[1]) <= 1) && check_complete(&set, NULL);
}

static bool decode_tiles(const Set *set, const MrnImportOptions *options, const MrnDecoding *whole,
                         GError **error)
{
    double count = set->tiles->len;
    const MrnDecoding *first = &g_array_index(set->tiles, Tile, 0).decoding;
    for (guint i = 0; i < set->tiles->len; i++) {
        Tile *tile = &g_array_index(set->tiles, Tile, i);
        MrnProgress part = mrn_progress_part(whole->progress, 0.9 * i / count, 0.9 * (i + 1) / count);
        tile->decoding = (MrnDecoding){options, whole->report, &part};
        bool good = mrn_decode_member(tile->file, &tile->decoding, error);
        tile->decoding.progress = NULL;
        if (!good || !mrn_decode_check_alike(tile->file, &tile->decoding, first, error) ||
            (i == 0 &&
             !mrn_store_check_room(set->tiles->len * mrn_grid_full_bytes(first->grid->width,
                                                                         first->grid->height, MRN_CELL_FLOAT),
                                   error)))
            return false;
    }
    whole->report->whole_width = whole->report->whole_height = 0;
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
    corner->options = whole->options;
    mrn_decoding_take_joined(corner, g_steal_pointer(&grid));
    mrn_decoding_clear(whole);
    *whole = *corner;
    *corner = (MrnDecoding){0};
    return true;
}

bool mrn_named_tiles_decode(const GPtrArray *files, MrnDecoding *whole, GError **error)
{
    g_auto(Set) found = find_set(files);
    const Set *set = &found;
    MrnImportOptions options = *whole->options;
    options.most_samples = 0;
    if (options.has_bounds)
        return mrn_decoding_choose_window(whole, &(MrnGeoreference){0}, (MrnRect){0}, error);
    if (!check_complete(set, error) || !decode_tiles(set, &options, whole, error))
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
