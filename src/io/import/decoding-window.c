/* The part of a file that is read: the samples within --bounds, and for a preview only some of those. */
#include "io/import/decoding.h"

#include "io/import/place.h"

#include <math.h>

/* A preview has at most this many samples a side. */
#define PREVIEW_SIDE 1024
/* A sample that rounding has put this far outside the bounds, in cells, is within. */
#define SLACK 1e-6

/* West, south, east and north on the map. */
static void find_box(const double transform[6], MrnRect rect, double box[4])
{
    box[0] = box[1] = INFINITY;
    box[2] = box[3] = -INFINITY;
    for (int corner = 0; corner < 4; corner++) {
        double point[2] = {corner % 2 ? rect.x1 : rect.x0, corner / 2 ? rect.y1 : rect.y0};
        mrn_transform_apply(transform, point);
        for (int axis = 0; axis < 2; axis++) {
            box[axis] = fmin(box[axis], point[axis]);
            box[axis + 2] = fmax(box[axis + 2], point[axis]);
        }
    }
}

MrnRect mrn_bounds_find_samples(const double bounds[4], const MrnGeoreference *place, MrnRect extent)
{
    double inverse[6], box[4], low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    if (!mrn_transform_invert(place->transform, inverse))
        return (MrnRect){0};
    find_box(place->transform, extent, box);
    /* Longitudes run from -180 in some files, and from 0 in others. */
    double turn = mrn_place_is_in_degrees(place) && (bounds[2] <= box[0] || bounds[0] >= box[2])
                      ? 360 * round((box[0] + box[2] - bounds[0] - bounds[2]) / 720)
                      : 0;
    for (int corner = 0; corner < 4; corner++) {
        double point[2] = {bounds[corner % 2 * 2] + turn, bounds[corner / 2 * 2 + 1]};
        mrn_transform_apply(inverse, point);
        for (int axis = 0; axis < 2; axis++) {
            low[axis] = fmin(low[axis], ceil(point[axis] - 0.5 - SLACK));
            high[axis] = fmax(high[axis], floor(point[axis] - 0.5 + SLACK) + 1);
        }
    }
    return (MrnRect){(int)CLAMP(low[0], extent.x0, extent.x1), (int)CLAMP(low[1], extent.y0, extent.y1),
                     (int)CLAMP(high[0], extent.x0, extent.x1), (int)CLAMP(high[1], extent.y0, extent.y1)};
}

static MrnNumberText print_coordinate(double value)
{
    MrnNumberText number;
    g_ascii_formatd(number.text, sizeof number.text, "%.10g", value);
    return number;
}

static char *dup_box(const MrnGeoreference *place, MrnRect extent)
{
    double box[4];
    find_box(place->transform, extent, box);
    return g_strjoin(",", print_coordinate(box[0]).text, print_coordinate(box[1]).text,
                     print_coordinate(box[2]).text, print_coordinate(box[3]).text, NULL);
}

bool mrn_decoding_choose_window(MrnDecoding *decoding, const MrnGeoreference *place, MrnRect extent,
                                GError **error)
{
    const MrnImportOptions *options = decoding->options;
    if (options->has_bounds && !place->present)
        return mrn_fail(
            error, MRN_ERROR_INVALID,
            _("--bounds needs a georeference, which the file lacks; the operation crop takes a part"));
    MrnRect rect = options->has_bounds ? mrn_bounds_find_samples(options->bounds, place, extent) : extent;
    g_autofree char *box = place->present ? dup_box(place, extent) : NULL;
    int width = mrn_rect_width(rect), height = mrn_rect_height(rect), step = 1;
    if (options->has_bounds && MIN(width, height) < MRN_MIN_SIDE)
        return mrn_fail(error, MRN_ERROR_INVALID,
                        _("fewer than 2 × 2 samples lie within --bounds; the whole covers %s"), box);
    if (place->present && options->most_samples > 0 &&
        ((int64_t)width * height > options->most_samples || MAX(width, height) > MRN_MAX_SIDE))
        step = MAX(MIN((MAX(width, height) - 1) / PREVIEW_SIDE + 1, MIN(width, height) - 1), 1);
    decoding->window = (MrnLattice){rect.x0, rect.y0, (width - 1) / step + 1, (height - 1) / step + 1, step};
    if (place->present) {
        decoding->report->whole_width = width;
        decoding->report->whole_height = height;
        decoding->report->step = step;
        decoding->report->guessed |= step > 1 ? MRN_GUESSED_PART : 0;
    }
    g_autoptr(GError) refusal = NULL;
    if (mrn_decoding_check_size(decoding, decoding->window.columns, decoding->window.rows, &refusal))
        return true;
    if (!place->present || decoding->as_picture || MIN(width, height) < MRN_MIN_SIDE)
        return mrn_fail(error, refusal->code, "%s", refusal->message);
    return mrn_fail(error, refusal->code, _("%s; --bounds reads a part of %s"), refusal->message, box);
}

MrnLattice mrn_decoding_get_wanted(const MrnDecoding *decoding)
{
    MrnLattice wanted = decoding->window;
    if (decoding->layout.east_first)
        wanted.x = (int)decoding->layout.width - 1 - wanted.x - (wanted.columns - 1) * wanted.step;
    if (decoding->layout.south_first)
        wanted.y = (int)decoding->layout.height - 1 - wanted.y - (wanted.rows - 1) * wanted.step;
    return wanted;
}

void mrn_transform_take_window(double transform[6], MrnLattice window)
{
    double back = (window.step - 1) / 2.0;
    mrn_transform_shift(transform, window.x - back, window.y - back);
    for (int axis = 0; axis < 6; axis += 3) {
        transform[axis + 1] *= window.step;
        transform[axis + 2] *= window.step;
    }
}

void mrn_decoding_take_window(MrnDecoding *decoding)
{
    MrnLattice window = decoding->window;
    if (window.columns == decoding->layout.width && window.rows == decoding->layout.height)
        return;
    mrn_transform_take_window(decoding->georeference.transform, window);
    decoding->has_moved |= window.step > 1;
    decoding->layout.width = decoding->metadata.layout.width = window.columns;
    decoding->layout.height = decoding->metadata.layout.height = window.rows;
}
