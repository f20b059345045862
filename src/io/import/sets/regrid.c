/* Only a mesh of points is reprojected, since a projection is smooth and far slower than a filter. */
#include "io/import/sets/regrid.h"

#include "base/kernel.h"
#include "io/gdal/module.h"
#include "io/import/place.h"

#include <string.h>

#define BOX_POINTS 17
#define MOST_MESH_CELLS 512
#define LEAST_MESH_STEP 16
/* Of the source, for one tile of the result. */
#define MOST_READ_SAMPLES ((size_t)1 << 20)

typedef struct {
    const MrnGrid *from;
    MrnGrid *to;
    /* Where the samples of this lattice of `to` lie in `from`, counted from its first sample. */
    MrnLattice mesh;
    double *columns, *rows;
} Regridding;

/* From positions in cells at `from` to those at `to`. Longitudes are taken the short way from `near`, a
 * column at `to`. */
static bool convert(const MrnGeoreference *from, const MrnGeoreference *to, double near, int count, double *x,
                    double *y, GError **error)
{
    double inverse[6];
    if (!mrn_transform_invert(to->transform, inverse))
        return mrn_fail(error, MRN_ERROR_DAMAGED, _("the size of a cell must be above 0"));
    for (int i = 0; i < count; i++) {
        double point[2] = {x[i], y[i]};
        mrn_transform_apply(from->transform, point);
        x[i] = point[0];
        y[i] = point[1];
    }
    bool wraps = false;
    if (!mrn_place_systems_agree(from->wkt, to->wkt)) {
        const MrnGdal *gdal = mrn_gdal_load(error);
        if (!gdal)
            return false;
        if (!gdal->reproject(from->wkt, to->wkt, count, x, y))
            return mrn_fail(error, MRN_ERROR_INVALID,
                            _("its coordinate system cannot be converted to the terrain’s"));
        wraps = mrn_place_is_in_degrees(to);
    }
    double middle = to->transform[0] + near * to->transform[1];
    for (int i = 0; i < count; i++) {
        double point[2] = {wraps ? middle + remainder(x[i] - middle, 360) : x[i], y[i]};
        mrn_transform_apply(inverse, point);
        x[i] = point[0];
        y[i] = point[1];
    }
    return true;
}

bool mrn_regrid_find_box(const MrnGeoreference *from, MrnRect rect, const MrnGeoreference *to, double box[4],
                         GError **error)
{
    double x[BOX_POINTS * BOX_POINTS], y[BOX_POINTS * BOX_POINTS];
    for (int row = 0, i = 0; row < BOX_POINTS; row++) {
        for (int column = 0; column < BOX_POINTS; column++, i++) {
            x[i] = rect.x0 + (double)mrn_rect_width(rect) * column / (BOX_POINTS - 1);
            y[i] = rect.y0 + (double)mrn_rect_height(rect) * row / (BOX_POINTS - 1);
        }
    }
    if (!convert(from, to, 0, G_N_ELEMENTS(x), x, y, error))
        return false;
    memcpy(box, (double[]){INFINITY, INFINITY, -INFINITY, -INFINITY}, 4 * sizeof *box);
    for (size_t i = 0; i < G_N_ELEMENTS(x); i++)
        if (isfinite(x[i] + y[i]))
            memcpy(box,
                   (double[]){fmin(box[0], x[i]), fmin(box[1], y[i]), fmax(box[2], x[i]), fmax(box[3], y[i])},
                   4 * sizeof *box);
    return box[0] <= box[2] || mrn_fail(error, MRN_ERROR_INVALID,
                                        _("its coordinate system cannot be converted to the terrain’s"));
}

float *mrn_grid_edit_voids(MrnGrid *grid, const MrnTilePart *part)
{
    bool is_new = !mrn_grid_has_tile(grid, part->column, part->row);
    float *cells = mrn_grid_edit_tile(grid, part->column, part->row);
    for (int i = 0; is_new && i < MRN_TILE_CELLS; i++)
        cells[i] = NAN;
    return cells;
}

static void void_gap(const MrnTilePart *part, void *grid)
{
    if (!mrn_grid_has_tile(grid, part->column, part->row))
        mrn_grid_edit_voids(grid, part);
}

void mrn_grid_void_gaps(MrnGrid *grid)
{
    mrn_grid_each_tile(grid, mrn_grid_bounds(grid), void_gap, grid, NULL, NULL);
}

MRN_INLINE float cubic(float before, float from, float to, float after, float t)
{
    float rise = to - from, first = (to - before) / 2, second = (after - from) / 2;
    return from + t * (first + t * (3 * rise - 2 * first - second + t * (first + second - 2 * rise)));
}

/* `near` is the north-west of the 4 x 4 samples around the point, in rows that are `stride` apart. */
MRN_INLINE float interpolate(const float *near, int stride, float east, float south)
{
    float lines[4];
    for (int row = 0; row < 4; row++) {
        const float *line = near + row * stride;
        lines[row] = cubic(line[0], line[1], line[2], line[3], east);
    }
    float smooth = cubic(lines[0], lines[1], lines[2], lines[3], south);
    const float four[4] = {near[stride + 1], near[stride + 2], near[2 * stride + 1], near[2 * stride + 2]};
    if (!isnan(smooth))
        return mrn_clamp(smooth, mrn_min(mrn_min(four[0], four[1]), mrn_min(four[2], four[3])),
                         mrn_max(mrn_max(four[0], four[1]), mrn_max(four[2], four[3])));
    float nearest = four[(east >= 0.5f) + 2 * (south >= 0.5f)], sum = 0, total = 0;
    for (int i = 0; i < 4; i++) {
        float share = isnan(four[i]) ? 0 : (i % 2 ? east : 1 - east) * (i / 2 ? south : 1 - south);
        sum += share > 0 ? share * (four[i] - nearest) : 0;
        total += share;
    }
    return nearest + sum / total;
}

/* Voids stand for what lies outside the grid, and for the marks of no data. */
static void read_source(const MrnGrid *grid, MrnRect box, float *samples)
{
    mrn_grid_read(grid, box, samples);
    for (int y = box.y0; y < box.y1; y++)
        for (int x = box.x0; x < box.x1; x++, samples++)
            if (x < 0 || y < 0 || x >= grid->width || y >= grid->height ||
                (!(fabsf(*samples) < 9000) && mrn_sample_marks_void(*samples)))
                *samples = NAN;
}

/* The samples of the source that a part of the result needs. */
static MrnRect find_source(const Regridding *regridding, MrnRect rect)
{
    MrnLattice mesh = regridding->mesh;
    double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    for (int row = (rect.y0 - mesh.y) / mesh.step; row <= (rect.y1 - 1 - mesh.y) / mesh.step + 1; row++) {
        for (int column = (rect.x0 - mesh.x) / mesh.step; column <= (rect.x1 - 1 - mesh.x) / mesh.step + 1;
             column++) {
            for (int axis = 0; axis < 2; axis++) {
                double position =
                    (axis ? regridding->rows : regridding->columns)[row * mesh.columns + column];
                low[axis] = fmin(low[axis], position);
                high[axis] = fmax(high[axis], position);
            }
        }
    }
    double width = regridding->from->width, height = regridding->from->height;
    if (low[0] > width || low[1] > height || high[0] < -1 || high[1] < -1)
        return (MrnRect){0};
    return (MrnRect){(int)fmax(low[0], 0) - 3, (int)fmax(low[1], 0) - 3, (int)fmin(high[0], width) + 4,
                     (int)fmin(high[1], height) + 4};
}

MRN_INLINE double locate(const double *cell, int stride, double east, double south)
{
    double north = cell[0] + east * (cell[1] - cell[0]);
    return north + south * (cell[stride] + east * (cell[stride + 1] - cell[stride]) - north);
}

MRN_VECTORIZED static void regrid_tile(const MrnTilePart *part, void *data)
{
    const Regridding *regridding = data;
    const MrnGrid *from = regridding->from;
    MrnLattice mesh = regridding->mesh;
    MrnRect box = find_source(regridding, part->rect);
    if (mrn_rect_is_empty(box))
        return;
    g_autofree float *source =
        mrn_rect_area(box) <= MOST_READ_SAMPLES ? g_new(float, mrn_rect_area(box)) : NULL;
    if (source)
        read_source(from, box, source);
    float cells[MRN_TILE_CELLS], near[16];
    int width = mrn_rect_width(part->rect), shift = __builtin_ctz((unsigned)mesh.step);
    double per_step = 1.0 / mesh.step;
    mrn_grid_edit_voids(regridding->to, part);
    mrn_grid_read(regridding->to, part->rect, cells);
    for (int y = part->rect.y0 - mesh.y, i = 0; y < part->rect.y1 - mesh.y; y++) {
        for (int x = part->rect.x0 - mesh.x; x < part->rect.x0 - mesh.x + width; x++, i++) {
            if (!isnan(cells[i]))
                continue;
            int node = (y >> shift) * mesh.columns + (x >> shift);
            double east = (x & (mesh.step - 1)) * per_step, south = (y & (mesh.step - 1)) * per_step;
            double column = locate(regridding->columns + node, mesh.columns, east, south),
                   row = locate(regridding->rows + node, mesh.columns, east, south);
            if (!(column >= -0.5 && row >= -0.5 && column < from->width - 0.5 && row < from->height - 0.5))
                continue;
            int west = (int)(column + 1) - 2, north = (int)(row + 1) - 2;
            if (!source)
                read_source(from, (MrnRect){west, north, west + 4, north + 4}, near);
            int stride = source ? mrn_rect_width(box) : 4;
            cells[i] = interpolate(source ? source + (north - box.y0) * stride + west - box.x0 : near, stride,
                                   (float)(column - west - 1), (float)(row - north - 1));
        }
    }
    mrn_grid_write(regridding->to, part->rect, cells);
}

bool mrn_regrid(const MrnGrid *from, const MrnGeoreference *from_place, MrnGrid *to,
                const MrnGeoreference *to_place, MrnProgress *progress, GError **error)
{
    double box[4];
    if (!mrn_regrid_find_box(from_place, mrn_grid_bounds(from), to_place, box, error))
        return false;
    /* The outline may bend between the points that were tried. */
    double margin = 2 + (box[2] - box[0] + box[3] - box[1]) / 100;
    MrnRect rect = {(int)CLAMP(box[0] - margin, 0, to->width), (int)CLAMP(box[1] - margin, 0, to->height),
                    (int)CLAMP(box[2] + margin, 0, to->width), (int)CLAMP(box[3] + margin, 0, to->height)};
    if (mrn_rect_is_empty(rect))
        return true;
    int step = LEAST_MESH_STEP;
    while (step * MOST_MESH_CELLS < MAX(mrn_rect_width(rect), mrn_rect_height(rect)))
        step *= 2;
    MrnLattice mesh = {rect.x0, rect.y0, (mrn_rect_width(rect) - 1) / step + 2,
                       (mrn_rect_height(rect) - 1) / step + 2, step};
    g_autofree double *columns = g_new(double, mrn_lattice_count(mesh)),
                      *rows = g_new(double, mrn_lattice_count(mesh));
    for (int row = 0, i = 0; row < mesh.rows; row++) {
        for (int column = 0; column < mesh.columns; column++, i++) {
            columns[i] = mesh.x + column * step + 0.5;
            rows[i] = mesh.y + row * step + 0.5;
        }
    }
    MrnGeoreference samples = *from_place;
    mrn_transform_shift(samples.transform, 0.5, 0.5);
    Regridding regridding = {from, to, mesh, columns, rows};
    return convert(to_place, &samples, from->width / 2.0, mesh.columns * mesh.rows, columns, rows, error) &&
           mrn_grid_each_tile(to, rect, regrid_tile, &regridding, progress, error);
}
