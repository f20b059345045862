/* Three steps that know little of each other: listing files, finding each one's rectangle on a common grid
 * (`locate`), and copying its samples there (`paste`). */
#include "io/import/mosaic.h"

#include "io/formats/formats.h"
#include "io/import/place.h"
#include "terrain/georeference.h"

#include <math.h>
#include <string.h>

/* How far rounded coordinates may put a tile's corner off the grid, in cells. */
#define TOLERANCE 0.1
/* Far past the largest terrain, and well within an int. */
#define FARTHEST 1e9

typedef struct {
    MrnDecoding decoding;
    MrnRect rect; /* in cells from the corner of the first tile */
} PlacedTile;

typedef struct {
    char *path;
    double distance;
} Namesake;

static bool is_hemisphere(const char *name, size_t at)
{
    return strchr("nsewNSEW", name[at]) &&
           (g_ascii_isdigit(name[at + 1]) ||
            (at > 0 && g_ascii_isdigit(name[at - 1]) && !g_ascii_isalpha(name[at + 1])));
}

/* The name with one mark for every number and every hemisphere. The numbers go to `numbers`. */
static char *dup_pattern(const char *name, GArray *numbers)
{
    GString *pattern = g_string_new(NULL);
    size_t stem = mrn_path_stem_length(name);
    for (size_t at = 0; name[at]; at++) {
        if (at < stem && g_ascii_isdigit(name[at])) {
            double number = (double)g_ascii_strtoull(name + at, NULL, 10);
            g_array_append_val(numbers, number);
            g_string_append_c(pattern, '0');
            at += strspn(name + at, "0123456789") - 1;
        } else if (at < stem && is_hemisphere(name, at)) {
            g_string_append_c(pattern, strchr("nsNS", name[at]) ? 'n' : 'e');
        } else if (name[at] != '-' || !g_ascii_isdigit(name[at + 1])) {
            g_string_append_c(pattern, g_ascii_tolower(name[at]));
        } else if (at > 0 && g_ascii_isdigit(name[at - 1])) {
            g_string_append_c(pattern, '-');
        }
    }
    return g_string_free(pattern, false);
}

static int compare_namesakes(const void *a, const void *b)
{
    const Namesake *first = a, *second = b;
    return first->distance == second->distance  ? strcmp(first->path, second->path)
           : first->distance < second->distance ? -1
                                                : 1;
}

GPtrArray *mrn_mosaic_list_namesakes(const char *path)
{
    g_autofree char *base = g_path_get_basename(path), *folder = g_path_get_dirname(path);
    g_autoptr(GArray) own = g_array_new(false, false, sizeof(double));
    g_autoptr(GArray) found = g_array_new(false, false, sizeof(Namesake));
    g_autofree char *own_pattern = dup_pattern(base, own);
    g_autoptr(GDir) entries = own->len > 0 ? g_dir_open(folder, 0, NULL) : NULL;
    for (const char *entry; entries && (entry = g_dir_read_name(entries));) {
        g_autoptr(GArray) numbers = g_array_new(false, false, sizeof(double));
        g_autofree char *pattern = dup_pattern(entry, numbers);
        if (!g_str_equal(pattern, own_pattern) || g_str_equal(entry, base))
            continue;
        Namesake namesake = {.path = g_build_filename(folder, entry, NULL)};
        for (guint i = 0; i < MIN(own->len, numbers->len); i++)
            namesake.distance += fabs(g_array_index(numbers, double, i) - g_array_index(own, double, i));
        g_array_append_val(found, namesake);
    }
    g_array_sort(found, compare_namesakes);
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < found->len; i++)
        g_ptr_array_add(paths, g_array_index(found, Namesake, i).path);
    return paths;
}

static MrnRect get_bounds(const MrnDecoding *tile)
{
    return (MrnRect){0, 0, (int)tile->layout.width, (int)tile->layout.height};
}

/* The cells of the first tile's grid that `tile` covers. */
static bool locate(const MrnDecoding *first, const MrnDecoding *tile, MrnRect *rect, GError **error)
{
    const MrnGeoreference *grid = &first->georeference, *place = &tile->georeference;
    double inverse[6];
    if (!place->present || !mrn_transform_invert(grid->transform, inverse))
        return mrn_fail(error, MRN_ERROR_INVALID, _("it has no georeference, and the other tiles have"));
    if (!mrn_place_systems_agree(grid->wkt, place->wkt))
        return mrn_fail(error, MRN_ERROR_INVALID, _("its coordinate system is not that of the other tiles"));

    /* Tiles on both sides of the date line are neighbours. */
    double turns =
        mrn_place_is_in_degrees(grid) ? round((place->transform[0] - grid->transform[0]) / 360) : 0;
    double origin[2] = {0};
    for (int corner = 0; corner < 3; corner++) {
        double own[2] = {corner == 1 ? (double)tile->layout.width : 0,
                         corner == 2 ? (double)tile->layout.height : 0};
        double cell[2] = {own[0], own[1]};
        mrn_transform_apply(place->transform, cell);
        cell[0] -= 360 * turns;
        mrn_transform_apply(inverse, cell);
        for (int axis = 0; axis < 2; axis++) {
            origin[axis] = corner == 0 ? round(cell[axis]) : origin[axis];
            if (!(fabs(cell[axis] - own[axis] - origin[axis]) <= TOLERANCE && fabs(origin[axis]) < FARTHEST))
                return mrn_fail(error, MRN_ERROR_INVALID,
                                _("its cells have another size than those of the other tiles, or lie between "
                                  "them"));
        }
    }
    *rect = (MrnRect){(int)origin[0], (int)origin[1], (int)origin[0] + (int)tile->layout.width,
                      (int)origin[1] + (int)tile->layout.height};
    return true;
}

MrnNeighbour mrn_mosaic_compare(const MrnDecoding *tile, const char *path)
{
    g_auto(MrnImportReport) report = {0};
    g_auto(MrnDecoding) other = {.options = tile->options, .report = &report};
    MrnRect own = get_bounds(tile), rect = {0};
    if (!mrn_decode_header(path, &other) || !locate(tile, &other, &rect, NULL) ||
        mrn_rect_is_empty(mrn_rect_intersect(mrn_rect_grow(own, 1), rect)))
        return MRN_NEIGHBOUR_UNRELATED;
    return rect.x0 == 0 && rect.y0 == 0 ? MRN_NEIGHBOUR_SAME_PLACE : MRN_NEIGHBOUR_ADJOINING;
}

static void fill_with_voids(float *cells)
{
    for (int i = 0; i < MRN_TILE_CELLS; i++)
        cells[i] = NAN;
}

typedef struct {
    MrnGrid *grid;
    const MrnDecoding *tile, *first;
    MrnRect rect; /* of the tile, in the grid */
} Pasting;

static void paste_part(const MrnTilePart *part, void *data)
{
    const Pasting *pasting = data;
    MrnRect rect = part->rect;
    float samples[MRN_TILE_CELLS];
    int width = mrn_rect_width(rect), x = rect.x0 - pasting->rect.x0, y = rect.y0 - pasting->rect.y0;
    mrn_decoding_read_like(pasting->tile, pasting->first,
                           (MrnRect){x, y, x + width, y + mrn_rect_height(rect)}, samples);
    bool is_new = !mrn_grid_peek_tile(pasting->grid, part->column, part->row);
    float *cells = mrn_grid_edit_tile(pasting->grid, part->column, part->row);
    if (is_new)
        fill_with_voids(cells);
    for (int row = 0; row < mrn_rect_height(rect); row++) {
        float *line = cells + part->offset + row * MRN_TILE_SIZE;
        const float *from = samples + row * width;
        for (int i = 0; i < width; i++)
            if (isnan(line[i]) || (mrn_sample_marks_void(line[i]) && !isnan(from[i])))
                line[i] = from[i];
    }
}

static void void_gap(const MrnTilePart *part, void *grid)
{
    if (!mrn_grid_peek_tile(grid, part->column, part->row))
        fill_with_voids(mrn_grid_edit_tile(grid, part->column, part->row));
}

/* The tile's samples are let go at once, so that the ground is never held twice. */
static bool paste(MrnGrid *grid, MrnRect extent, MrnDecoding *tile, MrnRect rect, const MrnDecoding *first,
                  MrnProgress *progress, GError **error)
{
    Pasting pasting = {
        .grid = grid,
        .tile = tile,
        .first = first,
        .rect = {rect.x0 - extent.x0, rect.y0 - extent.y0, rect.x1 - extent.x0, rect.y1 - extent.y0},
    };
    bool good = mrn_grid_each_tile(grid, pasting.rect, paste_part, &pasting, progress, error);
    g_clear_pointer(&tile->grid, mrn_grid_free);
    return good;
}

/* `extent` grows to hold the tile, and is checked before the next is read. */
static bool read_tile(const MrnDecoding *first, const char *path, PlacedTile *tile, MrnRect *extent,
                      MrnProgress *progress, GError **error)
{
    if (!mrn_decode_tile(path, first, &tile->decoding, progress, error))
        return false;
    if (locate(first, &tile->decoding, &tile->rect, error)) {
        *extent = mrn_rect_union(*extent, tile->rect);
        if (mrn_terrain_check_size((int64_t)extent->x1 - extent->x0, (int64_t)extent->y1 - extent->y0, error))
            return true;
    }
    g_prefix_error(error, "%s: ", path);
    return false;
}

static void clear_tile(void *tile)
{
    mrn_decoding_clear(&((PlacedTile *)tile)->decoding);
}

bool mrn_mosaic_join(MrnDecoding *whole, const GPtrArray *paths, GError **error)
{
    g_autoptr(GArray) tiles = g_array_new(false, true, sizeof(PlacedTile));
    g_array_set_clear_func(tiles, clear_tile);
    g_array_set_size(tiles, paths->len);
    MrnRect extent = get_bounds(whole);
    double count = paths->len;
    for (guint i = 0; i < paths->len; i++) {
        MrnProgress part = mrn_progress_part(whole->progress, 0.8 * i / count, 0.8 * (i + 1) / count);
        if (!read_tile(whole, paths->pdata[i], &g_array_index(tiles, PlacedTile, i), &extent, &part, error))
            return false;
    }

    g_autoptr(MrnGrid) grid = mrn_grid_new(mrn_rect_width(extent), mrn_rect_height(extent), MRN_CELL_FLOAT);
    if (!paste(grid, extent, whole, get_bounds(whole), whole, NULL, error))
        return false;
    for (guint i = 0; i < tiles->len; i++) {
        PlacedTile *tile = &g_array_index(tiles, PlacedTile, i);
        MrnProgress part =
            mrn_progress_part(whole->progress, 0.8 + 0.2 * i / count, 0.8 + 0.2 * (i + 1) / count);
        whole->layout.from_integers &= tile->decoding.layout.from_integers;
        if (!paste(grid, extent, &tile->decoding, tile->rect, whole, &part, error))
            return false;
    }
    mrn_grid_each_tile(grid, mrn_grid_bounds(grid), void_gap, grid, NULL, NULL);
    mrn_transform_shift(whole->georeference.transform, extent.x0, extent.y0);
    mrn_decoding_take_joined(whole, g_steal_pointer(&grid));
    mrn_import_note(whole->report, _("%u tiles were joined by their georeference."), paths->len + 1);
    return true;
}
