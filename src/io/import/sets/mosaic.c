/* Sheet after sheet fills what is still void. A few tiles at a time are read, one on each core, and let go as
 * soon as they are copied, so that the ground is never held twice. */
#include "io/import/sets/mosaic.h"

#include "base/kernel.h"
#include "io/formats/formats.h"
#include "io/import/sets/regrid.h"

#include <string.h>

/* Small tiles are read in larger batches. */
#define MOST_AT_ONCE 64
#define SAMPLES_A_CORE ((size_t)1 << 20)
/* The cells that resampling needs around those that it covers. */
#define MARGIN 3

typedef struct {
    const MrnPiece *piece;
    int x, y; /* of its window, in the grid that it goes into */
    MrnImportOptions options;
    MrnImportReport report;
    MrnProgress progress;
    MrnDecoding decoding;
    GError *error;
} Reading;

typedef struct {
    MrnDecoding *whole;
    MrnGrid *grid;
    MrnGeoreference place; /* of that grid; it borrows its system */
    MrnDecoding first;     /* whose scale all take; its samples are gone */
    int read, resampled;   /* tiles */
} Joining;

typedef struct {
    MrnGrid *grid;
    const Reading *reading;
    const MrnDecoding *first;
} Pasting;

MRN_VECTORIZED static void paste_part(const MrnTilePart *part, void *data)
{
    const Pasting *pasting = data;
    MrnRect rect = part->rect;
    float samples[MRN_TILE_CELLS];
    int width = mrn_rect_width(rect), x = rect.x0 - pasting->reading->x, y = rect.y0 - pasting->reading->y;
    bool is_new = !mrn_grid_has_tile(pasting->grid, part->column, part->row);
    bool is_whole = is_new && mrn_rect_area(rect) == MRN_TILE_CELLS;
    float *cells = is_whole ? mrn_grid_edit_tile(pasting->grid, part->column, part->row)
                            : mrn_grid_edit_voids(pasting->grid, part);
    mrn_decoding_read_like(&pasting->reading->decoding, pasting->first,
                           (MrnRect){x, y, x + width, y + mrn_rect_height(rect)}, is_whole ? cells : samples);
    for (int row = 0; row < mrn_rect_height(rect) && !is_whole; row++) {
        float *line = cells + part->offset + row * MRN_TILE_SIZE;
        const float *from = samples + row * width;
        for (int i = 0; i < width; i++)
            if (isnan(line[i]) || (mrn_sample_marks_void(line[i]) && !isnan(from[i])))
                line[i] = from[i];
    }
}

static void read_piece(int index, void *data)
{
    Reading *reading = (Reading *)data + index;
    const MrnPiece *piece = reading->piece;
    const MrnDecoding *tile = &reading->decoding;
    if (mrn_decode_member(piece->file, &reading->decoding, &reading->error) && piece->is_exact &&
        (tile->file_width != piece->cells.x1 || tile->file_height != piece->cells.y1)) {
        mrn_fail(&reading->error, MRN_ERROR_INVALID, _("the tiles have sizes that do not fit together"));
        mrn_member_blame(piece->file, &reading->error);
    }
}

static void take_description(const MrnPiece *piece, const MrnSheet *sheet, MrnDecoding *tile)
{
    tile->georeference.present = true;
    tile->unit = piece->unit != 0 ? piece->unit : tile->unit != 0 ? tile->unit : sheet->height_unit;
    if (!piece->is_described || tile->metadata.present)
        return;
    if (!isnan(piece->void_value) && tile->layout.channels == 1)
        mrn_decoding_declare_void(tile, piece->void_value);
    tile->is_elevation |= piece->is_elevation && tile->layout.channels == 1;
    tile->scale = piece->scale;
    tile->offset = piece->offset + tile->bias * piece->scale;
}

static bool paste(Joining *joining, const MrnSheet *sheet, Reading *reading, MrnGrid *grid, GError **error)
{
    MrnDecoding *tile = &reading->decoding, *first = joining->read == 0 ? tile : &joining->first;
    if (reading->error) {
        g_propagate_error(error, g_steal_pointer(&reading->error));
        return false;
    }
    take_description(reading->piece, sheet, tile);
    mrn_import_report_merge(joining->whole->report, &reading->report);
    MrnRect rect = {reading->x, reading->y, reading->x + tile->grid->width, reading->y + tile->grid->height};
    if (!mrn_decode_check_alike(reading->piece->file, tile, first, error) ||
        !mrn_grid_each_tile(grid, rect, paste_part, &(Pasting){grid, reading, first}, NULL, error))
        return false;
    first->layout.from_integers &= tile->layout.from_integers;
    g_clear_pointer(&tile->grid, mrn_grid_free);
    if (joining->read++ == 0) {
        joining->first = *tile;
        joining->first.options = joining->whole->options;
        *tile = (MrnDecoding){0};
    }
    return true;
}

/* The first and the end of the samples of a lattice, along one axis, that lie from `from` to before `to`. */
static bool clip_run(int64_t from, int64_t to, int start, int count, int step, int *first, int *length)
{
    int64_t begin = (MAX(from - start, 0) + step - 1) / step,
            end = MIN((MAX(to - start, 0) + step - 1) / step, count);
    *first = (int)MIN(begin, count);
    *length = (int)MAX(end - begin, 0);
    return end > begin;
}

/* False if the piece has none of `lattice`, which is in the cells of its sheet. */
static bool prepare(Reading *reading, const MrnPiece *piece, MrnLattice lattice, const MrnDecoding *whole)
{
    MrnLattice window = {.step = lattice.step};
    MrnRect cells = piece->cells;
    *reading = (Reading){piece, .options = *whole->options};
    if (!clip_run(piece->x + cells.x0, piece->x + cells.x1, lattice.x, lattice.columns, lattice.step,
                  &reading->x, &window.columns) ||
        !clip_run(piece->y + cells.y0, piece->y + cells.y1, lattice.y, lattice.rows, lattice.step,
                  &reading->y, &window.rows))
        return false;
    window.x = lattice.x + reading->x * lattice.step - piece->x;
    window.y = lattice.y + reading->y * lattice.step - piece->y;
    if (piece->is_described)
        g_snprintf(reading->options.band, sizeof reading->options.band, "%.0d", piece->band);
    reading->decoding = (MrnDecoding){&reading->options, &reading->report, &reading->progress,
                                      .is_tile = true, .window = window};
    return true;
}

/* `grid` gets the samples of `lattice`. */
static bool read_sheet(Joining *joining, const MrnSheet *sheet, MrnLattice lattice, MrnGrid *grid,
                       MrnProgress *progress, GError **error)
{
    g_autofree Reading *batch = g_new(Reading, MOST_AT_ONCE);
    int cores = mrn_parallel_get_threads();
    bool good = true;
    for (guint next = 0, total = sheet->pieces->len; good && next < total;) {
        double from = (double)next / total;
        int count = 0;
        for (size_t samples = 0;
             next < total && count < MOST_AT_ONCE && (count < cores || samples < cores * SAMPLES_A_CORE);
             next++)
            if (prepare(&batch[count], sheet->pieces->pdata[next], lattice, joining->whole))
                samples += mrn_lattice_count(batch[count++].decoding.window);
        for (int i = 0; i < count; i++)
            batch[i].progress = mrn_progress_part(progress, from, count == 1 ? (double)next / total : from);
        mrn_parallel_for(count, read_piece, batch);
        for (int i = 0; i < count; i++) {
            good = good && paste(joining, sheet, &batch[i], grid, error);
            mrn_decoding_clear(&batch[i].decoding);
            mrn_import_report_clear(&batch[i].report);
            g_clear_error(&batch[i].error);
        }
        good = good && mrn_progress_report(progress, (double)next / total, error);
    }
    return good;
}

/* Its tiles are joined before they are resampled, so that no seam shows. */
static bool resample_sheet(Joining *joining, const MrnSheet *sheet, MrnProgress *progress, GError **error)
{
    double box[4];
    if (!mrn_regrid_find_box(&joining->place, mrn_grid_bounds(joining->grid), sheet->place, box, error))
        return false;
    int thinned = joining->whole->window.step,
        step = thinned > 1 ? (int)CLAMP(thinned / sheet->cell, 1, MRN_MAX_FILE_SIDE) : 1;
    double margin = MARGIN * step + (box[2] - box[0] + box[3] - box[1]) / 100;
    MrnRect extent = sheet->extent, rect = {(int)CLAMP(box[0] - margin, extent.x0, extent.x1),
                                            (int)CLAMP(box[1] - margin, extent.y0, extent.y1),
                                            (int)CLAMP(box[2] + margin, extent.x0, extent.x1),
                                            (int)CLAMP(box[3] + margin, extent.y0, extent.y1)};
    if (mrn_rect_is_empty(rect))
        return true;
    MrnLattice lattice = {rect.x0, rect.y0, (mrn_rect_width(rect) - 1) / step + 1,
                          (mrn_rect_height(rect) - 1) / step + 1, step};
    if (!mrn_terrain_check_size(MAX(lattice.columns, MRN_MIN_SIDE), MAX(lattice.rows, MRN_MIN_SIDE), error))
        return false;
    g_autoptr(MrnGrid) grid = mrn_grid_new(lattice.columns, lattice.rows, MRN_CELL_FLOAT);
    MrnProgress reading = mrn_progress_part(progress, 0, 0.5),
                resampling = mrn_progress_part(progress, 0.5, 1);
    int before = joining->read;
    if (!read_sheet(joining, sheet, lattice, grid, &reading, error))
        return false;
    joining->resampled += joining->read - before;
    MrnGeoreference place = *sheet->place;
    mrn_transform_take_window(place.transform, lattice);
    mrn_grid_void_gaps(grid);
    return mrn_regrid(grid, &place, joining->grid, &joining->place, &resampling, error);
}

static bool read_sheets(Joining *joining, const MrnMosaic *mosaic, GError **error)
{
    double done = 0, total = mosaic->pieces->len;
    for (guint i = 0; i < mosaic->sheets->len; i++) {
        const MrnSheet *sheet = &g_array_index(mosaic->sheets, MrnSheet, i);
        MrnProgress part =
            mrn_progress_part(joining->whole->progress, done / total, (done + sheet->pieces->len) / total);
        done += sheet->pieces->len;
        MrnLattice lattice = joining->whole->window;
        lattice.x -= sheet->is_aligned ? sheet->x : 0;
        lattice.y -= sheet->is_aligned ? sheet->y : 0;
        if (!(sheet->is_aligned ? read_sheet(joining, sheet, lattice, joining->grid, &part, error)
                                : resample_sheet(joining, sheet, &part, error)))
            return false;
    }
    return joining->read > 0 ||
           mrn_fail(error, MRN_ERROR_INVALID, _("every sample is a void, so there is no ground"));
}

static void set_place(MrnDecoding *decoding, const MrnGeoreference *place)
{
    g_clear_pointer(&decoding->georeference.wkt, g_ref_string_release);
    decoding->georeference = *place;
    decoding->georeference.wkt = place->wkt ? g_ref_string_acquire(place->wkt) : NULL;
    decoding->is_settled = true;
}

static void take_result(Joining *joining, bool is_foreign)
{
    MrnDecoding *whole = joining->whole, *first = &joining->first;
    /* The first tile's metadata gives the spacing of its own cells. */
    first->has_moved |= is_foreign || whole->window.step > 1;
    first->is_gridded = false;
    first->report = whole->report;
    first->progress = whole->progress;
    first->window = whole->window;
    mrn_decoding_clear(whole);
    *whole = *first;
    *first = (MrnDecoding){0};
    set_place(whole, &joining->place);
    mrn_grid_void_gaps(joining->grid);
    mrn_decoding_take_joined(whole, g_steal_pointer(&joining->grid));

    MrnImportReport *report = whole->report;
    report->tiles = joining->read;
    if (joining->read > 1)
        mrn_import_note(report, _("%u tiles were joined by their georeference."), (unsigned)joining->read);
    if (joining->resampled > 0)
        mrn_import_note(report,
                        g_dngettext(GETTEXT_PACKAGE,
                                    "%d tile had another grid or coordinate system, and was resampled.",
                                    "%d tiles had another grid or coordinate system, and were resampled.",
                                    (gulong)joining->resampled),
                        joining->resampled);
}

bool mrn_mosaic_decode(MrnMosaic *mosaic, MrnDecoding *whole, GError **error)
{
    if (whole->as_picture || (whole->is_tile && !whole->header_only))
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("it is a set of tiles, and one file is needed here"));
    if (!mrn_mosaic_plan(mosaic, error))
        return false;
    MrnRect extent = mosaic->extent;
    if (whole->header_only) {
        set_place(whole, &mosaic->place);
        mrn_transform_shift(whole->georeference.transform, extent.x0, extent.y0);
        whole->layout = (MrnSampleLayout){mrn_rect_width(extent), mrn_rect_height(extent)};
        return true;
    }
    if (!mrn_decoding_choose_window(whole, &mosaic->place, extent, error))
        return false;
    Joining joining = {whole, mrn_grid_new(whole->window.columns, whole->window.rows, MRN_CELL_FLOAT),
                       mosaic->place};
    mrn_transform_take_window(joining.place.transform, whole->window);
    bool good = read_sheets(&joining, mosaic, error);
    if (good)
        take_result(&joining,
                    joining.resampled > 0 || g_array_index(mosaic->pieces, MrnPiece, 0).is_described);
    mrn_decoding_clear(&joining.first);
    mrn_grid_free(joining.grid);
    return good;
}
