#include "io/import/sets/mosaic-plan.h"

#include "io/formats/formats.h"
#include "io/gdal/module.h"
#include "io/import/place.h"
#include "io/import/sets/regrid.h"

#include <math.h>
#include <string.h>

/* How far rounded coordinates may put a tile's corner off the grid, in cells. */
#define TOLERANCE 0.1
/* Far past the largest terrain, and half of what an int holds. */
#define FARTHEST 1e9
/* A tile is compared with this many of the latest sheets. */
#define MOST_TRIED_SHEETS 256
#define MOST_SYSTEMS 256

void mrn_piece_clear(MrnPiece *piece)
{
    g_clear_pointer(&piece->place.wkt, g_ref_string_release);
}

static void clear_piece(void *piece)
{
    mrn_piece_clear(piece);
}

static void clear_sheet(void *sheet)
{
    g_ptr_array_unref(((MrnSheet *)sheet)->pieces);
}

MrnMosaic mrn_mosaic_make(void)
{
    MrnMosaic mosaic = {.pieces = g_array_new(false, true, sizeof(MrnPiece)),
                        .sheets = g_array_new(false, true, sizeof(MrnSheet))};
    g_array_set_clear_func(mosaic.pieces, clear_piece);
    g_array_set_clear_func(mosaic.sheets, clear_sheet);
    return mosaic;
}

void mrn_mosaic_clear(MrnMosaic *mosaic)
{
    g_clear_pointer(&mosaic->pieces, g_array_unref);
    g_clear_pointer(&mosaic->sheets, g_array_unref);
    g_clear_pointer(&mosaic->place.wkt, g_ref_string_release);
}

MrnPiece *mrn_mosaic_add(MrnMosaic *mosaic, const MrnMember *file, GError **error)
{
    if (mosaic->pieces->len == MRN_MAX_TILE_FILES) {
        mrn_fail(error, MRN_ERROR_LIMIT, _("the set has more than the limit of %d tiles"),
                 MRN_MAX_TILE_FILES);
        return NULL;
    }
    MrnPiece piece = {.file = file, .void_value = NAN};
    g_array_append_val(mosaic->pieces, piece);
    return &g_array_index(mosaic->pieces, MrnPiece, mosaic->pieces->len - 1);
}

bool mrn_piece_survey(MrnPiece *piece, const MrnImportOptions *options, MrnProgress *progress, GError **error)
{
    g_auto(MrnImportReport) report = {0};
    g_auto(MrnDecoding) header = {options, &report, progress, .is_tile = true};
    if (!mrn_decode_header(piece->file, &header, error))
        return false;
    piece->place = header.georeference;
    header.georeference.wkt = NULL;
    piece->cells = (MrnRect){0, 0, (int)header.layout.width, (int)header.layout.height};
    piece->is_elevation = header.is_elevation || header.metadata.present;
    piece->has_colors = header.layout.channels >= 3;
    piece->has_bytes = header.layout.white == UINT8_MAX;
    return true;
}

typedef struct {
    MrnMosaic *mosaic;
    const MrnImportOptions *options;
    MrnProgress *progress;
    GError **errors;
    atomic_int first_bad;
} Survey;

static void survey_piece(int index, void *data)
{
    Survey *survey = data;
    MrnPiece *piece = &g_array_index(survey->mosaic->pieces, MrnPiece, index);
    double count = survey->mosaic->pieces->len;
    MrnProgress part = mrn_progress_part(survey->progress, index / count, index / count);
    if (index < survey->first_bad && mrn_rect_is_empty(piece->cells) &&
        !mrn_piece_survey(piece, survey->options, &part, &survey->errors[index]))
        survey->first_bad = index;
}

bool mrn_mosaic_survey(MrnMosaic *mosaic, const MrnImportOptions *options, MrnProgress *progress,
                       GError **error)
{
    int count = (int)mosaic->pieces->len;
    g_autofree GError **errors = g_new0(GError *, (size_t)count);
    Survey survey = {mosaic, options, progress, errors, count};
    mrn_parallel_run(count, survey_piece, &survey, progress, NULL);
    GError *_Atomic first = NULL;
    for (int i = 0; i < count; i++)
        if (errors[i])
            mrn_keep_first_error(&first, errors[i]);
    return mrn_finish_tasks(first, progress, error);
}

/* Whether the `cells` at `place` are cells of `grid` too, and which of those the first of all is. */
static bool locate(const MrnGeoreference *grid, const MrnGeoreference *place, MrnRect cells, int *x, int *y)
{
    double inverse[6], origin[2] = {0};
    if (!mrn_transform_invert(grid->transform, inverse))
        return false;
    for (int corner = 0; corner < 3; corner++) {
        double own[2] = {corner == 1 ? cells.x1 : cells.x0, corner == 2 ? cells.y1 : cells.y0};
        double cell[2] = {own[0], own[1]};
        mrn_transform_apply(place->transform, cell);
        mrn_transform_apply(inverse, cell);
        for (int axis = 0; axis < 2; axis++) {
            origin[axis] = corner == 0 ? round(cell[axis] - own[axis]) : origin[axis];
            if (!(fabs(cell[axis] - own[axis] - origin[axis]) <= TOLERANCE && fabs(origin[axis]) < FARTHEST &&
                  fabs(cell[axis]) < FARTHEST))
                return false;
        }
    }
    *x = (int)origin[0];
    *y = (int)origin[1];
    return true;
}

static MrnRect move_rect(MrnRect rect, int x, int y)
{
    return (MrnRect){rect.x0 + x, rect.y0 + y, rect.x1 + x, rect.y1 + y};
}

/* The degrees that put a tile on the same side of the date line as the first. */
static double find_turn(const MrnGeoreference *first, const MrnGeoreference *place)
{
    return mrn_place_is_in_degrees(first) && mrn_place_is_in_degrees(place)
               ? 360 * round((first->transform[0] - place->transform[0]) / 360)
               : 0;
}

MrnNeighbour mrn_piece_compare(const MrnPiece *piece, const MrnPiece *other)
{
    MrnGeoreference place = other->place;
    place.transform[0] += find_turn(&piece->place, &place);
    int x = 0, y = 0;
    if (!place.present || !mrn_place_systems_agree(piece->place.wkt, place.wkt) ||
        !locate(&piece->place, &place, other->cells, &x, &y) ||
        mrn_rect_is_empty(mrn_rect_intersect(mrn_rect_grow(piece->cells, 1), move_rect(other->cells, x, y))))
        return MRN_NEIGHBOUR_UNRELATED;
    return x == 0 && y == 0 ? MRN_NEIGHBOUR_SAME_PLACE : MRN_NEIGHBOUR_ADJOINING;
}

/* Tiles on both sides of the date line are neighbours, but a whole globe keeps its edges. */
static void cross_date_line(GArray *pieces)
{
    MrnPiece *all = (MrnPiece *)pieces->data;
    const MrnGeoreference *first = NULL;
    double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    for (guint i = 0; i < pieces->len; i++) {
        if (!mrn_place_is_in_degrees(&all[i].place))
            continue;
        first = first ? first : &all[i].place;
        for (int turned = 0; turned < 2; turned++) {
            double west = all[i].place.transform[0] + turned * find_turn(first, &all[i].place);
            low[turned] = fmin(low[turned], west);
            high[turned] = fmax(high[turned], west);
        }
    }
    for (guint i = 0; first && high[1] - low[1] < high[0] - low[0] - 1e-3 && i < pieces->len; i++)
        all[i].place.transform[0] += find_turn(first, &all[i].place);
}

/* `known` remembers each text, as comparing two is slow. A tile that names no system is in the first. */
static int find_system(GHashTable *known, GPtrArray *systems, char *wkt)
{
    void *found = NULL;
    if (!wkt || g_hash_table_lookup_extended(known, wkt, NULL, &found))
        return GPOINTER_TO_INT(found);
    guint index = 0;
    while (index < systems->len && !mrn_place_systems_agree(systems->pdata[index], wkt))
        index++;
    if (index == systems->len)
        g_ptr_array_add(systems, wkt);
    g_hash_table_insert(known, wkt, GINT_TO_POINTER(index));
    return (int)index;
}

static double find_height_unit(const char *wkt)
{
    const MrnGdal *gdal = wkt && strstr(wkt, "VERT") ? mrn_gdal_load(NULL) : NULL;
    MrnMapSystem system = {0};
    return gdal && gdal->describe(wkt, (double[3][2]){{0}}, &system) ? system.height_unit : 0;
}

static void add_to_sheet(GArray *sheets, MrnPiece *piece, int system, guint most_tried)
{
    for (guint i = sheets->len - MIN(sheets->len, most_tried); i < sheets->len; i++) {
        MrnSheet *sheet = &g_array_index(sheets, MrnSheet, i);
        if (sheet->system == system &&
            locate(sheet->place, &piece->place, piece->cells, &piece->x, &piece->y)) {
            sheet->extent = mrn_rect_union(sheet->extent, move_rect(piece->cells, piece->x, piece->y));
            g_ptr_array_add(sheet->pieces, piece);
            return;
        }
    }
    MrnSheet sheet = {&piece->place, system, find_height_unit(piece->place.wkt), piece->cells,
                      g_ptr_array_new()};
    g_ptr_array_add(sheet.pieces, piece);
    g_array_append_val(sheets, sheet);
}

static bool form_sheets(MrnMosaic *mosaic, GError **error)
{
    g_autoptr(GHashTable) known = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GPtrArray) systems = g_ptr_array_new();
    find_system(known, systems, mosaic->place.wkt);
    for (guint i = 0; i < mosaic->pieces->len; i++) {
        MrnPiece *piece = &g_array_index(mosaic->pieces, MrnPiece, i);
        double inverse[6];
        if (!piece->place.present || !mrn_transform_invert(piece->place.transform, inverse)) {
            mrn_fail(error, MRN_ERROR_INVALID, _("it has no georeference, and the other tiles have"));
            return mrn_member_blame(piece->file, error);
        }
        add_to_sheet(mosaic->sheets, piece, find_system(known, systems, piece->place.wkt),
                     mosaic->place.present ? 1 : MOST_TRIED_SHEETS);
        if (systems->len > MOST_SYSTEMS)
            return mrn_fail(error, MRN_ERROR_LIMIT,
                            _("the tiles have more than the limit of %d coordinate systems"), MOST_SYSTEMS);
    }
    for (guint i = 0; i < mosaic->sheets->len && systems->len > 0; i++) {
        MrnPiece *first = g_array_index(mosaic->sheets, MrnSheet, i).pieces->pdata[0];
        if (!first->place.wkt)
            first->place.wkt = g_ref_string_acquire(systems->pdata[0]);
    }
    return true;
}

static bool find_box(const MrnSheet *sheet, MrnRect rect, const MrnGeoreference *grid, double box[4],
                     GError **error)
{
    return mrn_regrid_find_box(sheet->place, rect, grid, box, error) ||
           mrn_member_blame(((const MrnPiece *)sheet->pieces->pdata[0])->file, error);
}

static bool measure_cells(MrnMosaic *mosaic, const MrnGeoreference *grid, GError **error)
{
    for (guint i = 0; i < mosaic->sheets->len; i++) {
        MrnSheet *sheet = &g_array_index(mosaic->sheets, MrnSheet, i);
        int x = sheet->extent.x0 + mrn_rect_width(sheet->extent) / 2,
            y = sheet->extent.y0 + mrn_rect_height(sheet->extent) / 2;
        double box[4];
        if (!find_box(sheet, (MrnRect){x, y, x + 1, y + 1}, grid, box, error))
            return false;
        sheet->cell = fmin(fmax(sqrt((box[2] - box[0]) * (box[3] - box[1])), 1 / FARTHEST), FARTHEST);
        sheet->coarseness = (int)lround(2 * log2(sheet->cell));
    }
    return true;
}

static int compare_sheets(const void *a, const void *b)
{
    const MrnSheet *first = a, *second = b;
    return first->coarseness != second->coarseness ? first->coarseness - second->coarseness
                                                   : second->is_aligned - first->is_aligned;
}

/* The finest grid loses nothing. Of several as fine, that with most of the ground resamples least. */
static bool choose_grid(MrnMosaic *mosaic, int *system, GError **error)
{
    const MrnSheet *sheets = (const MrnSheet *)mosaic->sheets->data, *best = sheets;
    if (!measure_cells(mosaic, sheets[0].place, error))
        return false;
    g_array_sort(mosaic->sheets, compare_sheets);
    for (guint i = 1; i < mosaic->sheets->len && sheets[i].coarseness == best->coarseness; i++)
        best = sheets[i].pieces->len > best->pieces->len ? &sheets[i] : best;
    mosaic->place = *best->place;
    mosaic->place.wkt = best->place->wkt ? g_ref_string_acquire(best->place->wkt) : NULL;
    *system = best->system;
    return true;
}

bool mrn_mosaic_plan(MrnMosaic *mosaic, GError **error)
{
    bool is_given = mosaic->place.present;
    int system = 0;
    if (!is_given)
        cross_date_line(mosaic->pieces);
    if (!form_sheets(mosaic, error) || (!is_given && !choose_grid(mosaic, &system, error)) ||
        !measure_cells(mosaic, &mosaic->place, error))
        return false;
    for (guint i = 0; i < mosaic->sheets->len; i++) {
        MrnSheet *sheet = &g_array_index(mosaic->sheets, MrnSheet, i);
        sheet->is_aligned = sheet->system == system &&
                            locate(&mosaic->place, sheet->place, sheet->extent, &sheet->x, &sheet->y);
        if (is_given)
            continue;
        double box[4];
        if (!sheet->is_aligned && !find_box(sheet, sheet->extent, &mosaic->place, box, error))
            return false;
        int ends[4];
        for (int side = 0; side < 4 && !sheet->is_aligned; side++)
            ends[side] = (int)lround(CLAMP(box[side], -FARTHEST, FARTHEST));
        mosaic->extent =
            mrn_rect_union(mosaic->extent, sheet->is_aligned ? move_rect(sheet->extent, sheet->x, sheet->y)
                                                             : (MrnRect){ends[0], ends[1], ends[2], ends[3]});
    }
    if (!is_given)
        g_array_sort(mosaic->sheets, compare_sheets);
    return true;
}
