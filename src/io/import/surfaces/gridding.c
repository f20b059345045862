#include "io/import/surfaces/gridding.h"

#include <math.h>
#include <string.h>

/* In cells: the points around the bounds that still count, and how far short of a sample rounding may leave
 * the last. */
#define MARGIN 64
#define SLACK 0.01
/* Samples along the longer side, for a spacing that is suggested. */
#define LEAST_SIDE 200
#define MOST_SIDE 16384

void mrn_gridding_clear(MrnGridding *gridding)
{
    g_clear_pointer(&gridding->grid, mrn_grid_free);
}

void mrn_gridding_suggest(MrnGridding *gridding, double points)
{
    static const double steps[] = {1, 2, 2.5, 5, 10};
    double across = (gridding->high[0] - gridding->low[0]) * gridding->metres[0],
           down = (gridding->high[1] - gridding->low[1]) * gridding->metres[1];
    double wanted = fmin(sqrt(across * down / points), MAX(across, down) / LEAST_SIDE);
    wanted = fmin(fmax(fmax(wanted, MAX(across, down) / MOST_SIDE), MRN_MIN_SPACING), MRN_MAX_SPACING);
    double power = pow(10, floor(log10(wanted)));
    size_t i = 0;
    while (i + 1 < G_N_ELEMENTS(steps) && steps[i] * power < 0.95 * wanted)
        i++;
    gridding->spacing[0] = gridding->spacing[1] =
        g_ascii_strtod(mrn_note_number(steps[i] * power).text, NULL);
}

/* Widens a run of samples by the margin, and by one more for the points past the last. */
static void widen(int *first, int *count, int step, int64_t whole)
{
    int before = MIN(*first / step, MARGIN);
    int64_t after = (whole - 1 - *first) / step + 1 - *count;
    *first -= before * step;
    *count += before + (int)MIN(after, MARGIN) + 1;
}

bool mrn_gridding_begin(MrnGridding *gridding, MrnDecoding *decoding, GError **error)
{
    const MrnImportOptions *options = decoding->options;
    bool is_given = options->spacing_x > 0;
    double spacing[2] = {is_given ? options->spacing_x : gridding->spacing[0],
                         is_given ? options->spacing_y : gridding->spacing[1]};
    int64_t sides[2];
    if (!(gridding->high[0] > gridding->low[0] && gridding->high[1] > gridding->low[1]))
        return mrn_fail(error, MRN_ERROR_INVALID, _("the points lie on one line, so there is no ground"));
    for (int axis = 0; axis < 2; axis++) {
        gridding->cell[axis] = spacing[axis] / gridding->metres[axis];
        sides[axis] =
            (int64_t)fmin((gridding->high[axis] - gridding->low[axis]) / gridding->cell[axis] + SLACK, 1e15) +
            1;
        /* The outline must reach the last sample. */
        gridding->stretch[axis] = fmax(((double)sides[axis] - 1) * gridding->cell[axis] /
                                           (gridding->high[axis] - gridding->low[axis]),
                                       1);
    }
    const double *cell = gridding->cell;
    memcpy(
        decoding->georeference.transform,
        (double[]){gridding->low[0] - cell[0] / 2, cell[0], 0, gridding->high[1] + cell[1] / 2, 0, -cell[1]},
        sizeof decoding->georeference.transform);
    decoding->is_elevation = decoding->is_gridded = decoding->report->is_gridded = true;
    if (!is_given) {
        decoding->report->guessed |= MRN_GUESSED_SPACING;
        mrn_import_note(decoding->report,
                        _("The file has no grid, so samples were taken %s m apart (--spacing)."),
                        mrn_note_number(spacing[0]).text);
    }
    g_autoptr(GError) failure = NULL;
    if (!mrn_decoding_begin(
            decoding, (MrnSampleLayout){sides[0], sides[1], 1, MRN_RAW_F32, G_BYTE_ORDER == G_BIG_ENDIAN},
            &failure))
        return failure->code == MRN_ERROR_LIMIT
                   ? mrn_fail(error, MRN_ERROR_LIMIT, _("with a --spacing of %s m: %s"),
                              mrn_note_number(spacing[0]).text, failure->message)
                   : mrn_fail(error, failure->code, "%s", failure->message);
    MrnLattice *lattice = &gridding->lattice;
    *lattice = mrn_decoding_get_wanted(decoding);
    decoding->spacing_x = spacing[0] * lattice->step;
    decoding->spacing_y = spacing[1] * lattice->step;
    widen(&lattice->x, &lattice->columns, lattice->step, sides[0]);
    widen(&lattice->y, &lattice->rows, lattice->step, sides[1]);
    gridding->grid = mrn_grid_new(lattice->columns, lattice->rows, MRN_CELL_FLOAT);
    return true;
}

bool mrn_gridding_place(const MrnGridding *gridding, double east, double north, MrnSpot *spot)
{
    MrnLattice lattice = gridding->lattice;
    double cells[2] = {(east - gridding->low[0]) / gridding->cell[0],
                       (gridding->high[1] - north) / gridding->cell[1]};
    for (int axis = 0; axis < 2; axis++) {
        cells[axis] *= gridding->stretch[axis];
        cells[axis] =
            floor((cells[axis] - (axis ? lattice.y : lattice.x)) / lattice.step * MRN_SPOT_UNITS + 0.5);
        if (!(cells[axis] >= MRN_LEAST_SPOT && cells[axis] <= MRN_MOST_SPOT))
            return false;
    }
    spot->x = (int32_t)cells[0];
    spot->y = (int32_t)cells[1];
    return true;
}

typedef struct {
    const MrnGridding *gridding;
    MrnDecoding *decoding;
} Handing;

static void hand_tile(const MrnTilePart *part, void *data)
{
    const Handing *handing = data;
    const MrnSampleLayout *layout = &handing->decoding->layout;
    MrnLattice lattice = handing->gridding->lattice;
    MrnRect rect = mrn_rect_intersect(part->rect,
                                      (MrnRect){0, 0, (int)(layout->width - 1 - lattice.x) / lattice.step + 1,
                                                (int)(layout->height - 1 - lattice.y) / lattice.step + 1});
    const float *cells = mrn_grid_get_tile(handing->gridding->grid, part->column, part->row);
    for (int y = rect.y0; y < rect.y1; y++, cells += MRN_TILE_SIZE)
        mrn_decoding_put(handing->decoding, lattice.x + rect.x0 * lattice.step, lattice.y + y * lattice.step,
                         mrn_rect_width(rect), lattice.step, cells);
    mrn_grid_share_tile(handing->gridding->grid, NULL, part->column, part->row);
}

bool mrn_gridding_finish(MrnGridding *gridding, MrnDecoding *decoding, GError **error)
{
    MrnProgress end = mrn_progress_part(decoding->progress, 1, 1);
    return mrn_grid_each_tile(gridding->grid, mrn_grid_bounds(gridding->grid), hand_tile,
                              &(Handing){gridding, decoding}, &end, error);
}
