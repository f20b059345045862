#include "io/import/surfaces/facets.h"

#include "io/import/sets/regrid.h"

#include <math.h>

/* Narrower triangles are quicker to try at every sample. */
#define LEAST_CLIPPED_WIDTH 8

static int floor_cell(int32_t position)
{
    return (position - MRN_LEAST_SPOT) / MRN_SPOT_UNITS + MRN_LEAST_SPOT / MRN_SPOT_UNITS;
}

static int ceil_cell(int32_t position)
{
    return floor_cell(position + MRN_SPOT_UNITS - 1);
}

/* Narrows the columns to about those of row `y` that lie inside the edge. */
static void clip_row(MrnSpot from, MrnSpot to, int y, int *first, int *end)
{
    if (from.y == to.y)
        return;
    double crossing =
        (from.x + (double)(to.x - from.x) * (y * MRN_SPOT_UNITS - from.y) / (to.y - from.y)) / MRN_SPOT_UNITS;
    if (to.y > from.y)
        *end = (int)CLAMP(crossing + 2, *first, *end);
    else
        *first = (int)CLAMP(crossing - 1, *first, *end);
}

void mrn_facet_draw(MrnSpot a, MrnSpot b, MrnSpot c, MrnRect rect, float *samples)
{
    MrnRect box = mrn_rect_intersect(
        rect, (MrnRect){ceil_cell(MIN(a.x, MIN(b.x, c.x))), ceil_cell(MIN(a.y, MIN(b.y, c.y))),
                        floor_cell(MAX(a.x, MAX(b.x, c.x))) + 1, floor_cell(MAX(a.y, MAX(b.y, c.y))) + 1});
    int64_t area = mrn_rect_is_empty(box) ? 0 : mrn_spots_turn(a, b, c);
    if (area < 0)
        mrn_facet_draw(a, c, b, rect, samples);
    for (int y = box.y0; y < box.y1 && area > 0; y++) {
        int first = box.x0, end = box.x1;
        if (end - first >= LEAST_CLIPPED_WIDTH) {
            clip_row(a, b, y, &first, &end);
            clip_row(b, c, y, &first, &end);
            clip_row(c, a, y, &first, &end);
        }
        float *line = samples + (size_t)(y - rect.y0) * (size_t)mrn_rect_width(rect);
        for (int x = first; x < end; x++) {
            MrnSpot sample = {x * MRN_SPOT_UNITS, y * MRN_SPOT_UNITS};
            int64_t of_b = mrn_spots_turn(c, a, sample), of_c = mrn_spots_turn(a, b, sample),
                    of_a = area - of_b - of_c;
            if ((of_a | of_b | of_c) < 0)
                continue;
            float height =
                (float)(((double)of_a * a.height + (double)of_b * b.height + (double)of_c * c.height) /
                        (double)area);
            line[x - rect.x0] = line[x - rect.x0] > height ? line[x - rect.x0] : height;
        }
    }
}

typedef struct {
    const MrnSpot *spots;
    const uint32_t (*triangles)[3];
    size_t count;
    MrnGrid *grid;
    MrnProgress *progress;
} Drawing;

static void draw_band(int row, void *data)
{
    const Drawing *drawing = data;
    MrnGrid *grid = drawing->grid;
    MrnRect band = mrn_rect_intersect(
        (MrnRect){0, row * MRN_TILE_SIZE, grid->width, (row + 1) * MRN_TILE_SIZE}, mrn_grid_bounds(grid));
    g_autofree float *samples = g_new(float, mrn_rect_area(band));
    for (size_t i = 0; i < mrn_rect_area(band); i++)
        samples[i] = NAN;
    for (size_t i = 0; i < drawing->count && (i % 256 != 0 || !mrn_progress_is_cancelled(drawing->progress));
         i++) {
        const uint32_t *corners = drawing->triangles[i];
        MrnSpot a = drawing->spots[corners[0]], b = drawing->spots[corners[1]],
                c = drawing->spots[corners[2]];
        if (MAX(a.y, MAX(b.y, c.y)) >= band.y0 * MRN_SPOT_UNITS &&
            MIN(a.y, MIN(b.y, c.y)) < band.y1 * MRN_SPOT_UNITS)
            mrn_facet_draw(a, b, c, band, samples);
    }
    for (int column = 0; column < grid->tiles_across; column++) {
        MrnTilePart part = mrn_grid_get_part(grid, column, row, band);
        float *cells = mrn_grid_edit_voids(grid, &part);
        for (int y = 0; y < mrn_rect_height(band); y++, cells += MRN_TILE_SIZE)
            for (int x = 0; x < mrn_rect_width(part.rect); x++)
                cells[x] = isnan(cells[x]) ? samples[y * grid->width + part.rect.x0 + x] : cells[x];
    }
}

bool mrn_facets_draw(const MrnSpot *spots, const uint32_t (*triangles)[3], size_t count, MrnGrid *grid,
                     MrnProgress *progress, GError **error)
{
    Drawing drawing = {spots, triangles, count, grid, progress};
    return mrn_parallel_run(grid->tiles_down, draw_band, &drawing, progress, error) &&
           mrn_progress_report(progress, 1, error);
}
